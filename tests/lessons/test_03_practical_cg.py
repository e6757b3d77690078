"""Each check of lesson 03 passes as it stands, and fails when a hypothesis is broken."""

import numpy as np
import pytest
from lesson_code import run

import cglab
from cglab import linear, matrices

FLOOR = "floor, estimate ="
BREAKS = {
    "Algorithms 1 and 2, unsymmetric A": (["one, two ="], {"[4, 2, 0, 2]": "[4, 2, 1, 2]"}),
    "no delay without rounding trouble": (
        ["ideal ="],
        {"cglab.cg(matrices.hilbert(n)": "cglab.cg(matrices.hilbert(n) + np.eye(n)"},
    ),
    "a floor that ignores the iterates": ([FLOOR], {"norm(x, axis=1).max()": "norm(x[-1])"}),
    "float64 has a lower floor": ([FLOOR, "greedy ="], {'cg(P.astype("float32")': "cg(P"}),
    "an error along the other eigenvector": (
        ["D, x_star, x ="],
        {"np.array([1, 1])": "np.array([0, 2])"},
    ),
}


@pytest.mark.parametrize(("cells", "swap"), BREAKS.values(), ids=BREAKS)
def test_the_check_can_fail(cells, swap):
    run(3, *cells)
    with pytest.raises(AssertionError):
        run(3, *cells, swap=swap)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_floor_follows_its_estimate_for_other_b_at_any_scale(seed, scale):
    b = f'{scale} * np.random.default_rng({seed}).standard_normal(900, "float32")'
    run(3, FLOOR, swap={'np.ones(900, "float32")': b, "x0 = size *": f"x0 = {scale} * size *"})


@pytest.mark.parametrize("seed", range(3))
def test_floats_need_twice_n_steps_for_a_random_b_too(seed):
    b = np.random.default_rng(seed).standard_normal(8)
    assert cglab.cg(matrices.hilbert(8), b, rtol=0, atol=1e-5, maxiter=200).nit > 16


@pytest.mark.parametrize("n", [12, 20])
def test_a_smooth_solution_passes_the_test_before_rounding_delays_it(n):
    H = matrices.hilbert(n)
    assert cglab.cg(H, H @ np.ones(n), rtol=0, atol=1e-6).nit < 10


@pytest.mark.parametrize("b", [matrices.hilbert(8).sum(axis=1), np.random.default_rng(0).random(8)])
def test_elimination_leaves_a_far_smaller_residual_than_n_steps_for_other_b(b):
    H = matrices.hilbert(8)
    points = np.linalg.solve(H, b), linear.run(linear.cg_practical, H, b).x[8]
    direct, cg = (np.linalg.norm(H @ x - b) for x in points)
    assert direct < cg / 10_000
