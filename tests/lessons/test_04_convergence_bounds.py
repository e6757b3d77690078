"""Each check of lesson 04 passes as it stands, and fails when a hypothesis is broken."""

import numpy as np
import pytest
from lesson_code import run

from cglab import linear, matrices, theory

DOWNHILL = {"linear.cg_practical": "linear.steepest_descent"}
BREAKS = {
    "best polynomial": (["least = [1]"], DOWNHILL),
    "distinct eigenvalues": (
        ["for top, last in"],
        {"cg_practical, full, load)": "steepest_descent, full, load, steps=3)"},
    ),
    "eigenvalue bound": (["The last problem has"], DOWNHILL),
    "one step for a large outlier": (
        ["alone, large, small"],
        {'["100", "1000"]': '["1/50", "1/500"]'},
    ),
    "steepest descent's factor": (["zigzag ="], {"[0, 100]]": "[0, 101]]"}),
    "kappa bound, an eigenvalue outside": (
        ["bound for κ = 100"],
        {'("1", "0.01")': '("0.1", "0.01")', 'errors["1"]': 'errors["0.1"]'},
    ),
    "kappa bound in floats": (["np.geomspace(1, 1000, 1000)"], DOWNHILL),
    "kappa bound in floats, kappa understated": (
        ["np.geomspace(1, 1000, 1000)"],
        {"kappa_bound(1000,": "kappa_bound(700,"},
    ),
}


@pytest.mark.parametrize(("cells", "swap"), BREAKS.values(), ids=BREAKS)
def test_the_check_can_fail(cells, swap):
    run(4, *cells)
    with pytest.raises(AssertionError):
        run(4, *cells, swap=swap)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kappa", [100, 1e4])
def test_the_kappa_bound_survives_rounding_on_full_matrices(kappa, seed):
    A = 1e5 * matrices.with_spectrum(np.geomspace(1, kappa, 200), seed)
    x_star = np.random.default_rng(seed).standard_normal(200)
    steps = int(10 * kappa**0.5)
    trace = linear.run(linear.cg_practical, A, A @ x_star, steps=steps, rtol=1e-14)
    errors = theory.a_norm_errors(A, trace.x, x_star)
    assert (errors / errors[0] <= theory.kappa_bound(kappa, range(len(errors)))).all()


@pytest.mark.parametrize("b", ["lam", "1 / lam", "np.resize([3, -1, 2], len(lam))"])
def test_a_large_outlier_costs_one_step_at_most_and_a_small_one_no_less(b):
    swap = {"np.ones(len(lam))": b, "assert large <= alone + 2 < small": ""}
    alone, large, small = run(4, "alone, large, small", swap=swap)["steps"].values()
    assert large <= alone + 2 and large <= small


@pytest.mark.parametrize("seed", range(3))
def test_the_cluster_is_ahead_after_seven_steps_for_other_b(seed):
    b, left = np.random.default_rng(seed).standard_normal(50), []
    clustered = np.r_[np.linspace(0.95, 1.05, 45), np.linspace(20, 100, 5)]
    for lam in (clustered, np.linspace(0.95, 100, 50)):
        x = linear.run(linear.cg_practical, np.diag(lam), b, steps=7).x
        errors = theory.a_norm_errors(np.diag(lam), x, b / lam)
        left.append(errors[7] / errors[0])
    assert left[0] < left[1] / 10


def test_a_far_cluster_costs_more_for_another_b_too():
    run(4, "for top, last in", swap={"np.ones(12)": "np.resize([3, -1, 2], 12)"})
