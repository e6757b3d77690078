"""Each check of lesson 02 passes as it stands, and fails when a hypothesis is broken."""

import numpy as np
import pytest
from lesson_code import run

from cglab import exact, linear

FIRST, RUN = "x, directions, coefficients =", "the very directions"
BREAKS = {
    "corrections for an unsymmetric A": ([FIRST], {"[3, 1, 1, 0, -1]": "[3, 1, 2, 0, -1]"}),
    "corrections after inexact steps": ([FIRST], {"(p @ A @ p) * p": "(p @ A @ p) * p / 2"}),
    "steepest descent's directions": ([FIRST, RUN], {"cg_preliminary": "steepest_descent"}),
    "spans after a tilted start": (
        [FIRST, RUN, "krylov = ["],
        {"krylov = [": "run = linear.run(linear.cg_preliminary, A, b, p0=b + 1)\nkrylov = ["},
    ),
    "random unsymmetric matrices": (
        ["for _ in range(20)"],
        {
            "B.T @ B +": "B.T @ B + np.tri(6) +",
            "-5, 6, 6))": "-5, 6, 6), steps=3)",
            "assert not trial.r[-1].any()": "",
        },
    ),
    "random problems, steepest descent": (
        ["for _ in range(20)"],
        {"cg_preliminary": "steepest_descent"},
    ),
}


@pytest.mark.parametrize(("cells", "swap"), BREAKS.values(), ids=BREAKS)
def test_the_check_can_fail(cells, swap):
    run(2, *cells)
    with pytest.raises(AssertionError):
        run(2, *cells, swap=swap)


@pytest.mark.parametrize("seed", range(5))
def test_a_random_first_direction_breaks_all_five_claims(seed):
    p0 = np.random.default_rng(seed).integers(1, 9, 5).tolist()
    run(2, FIRST, "tilted = linear.run", swap={"[2, 0, 1, 0, 0]": str(p0)})


def test_the_pencil_exercise_tells_beta_from_its_inverse():
    A, b = exact.fractions([[2, 2], [2, 5]]), exact.fractions([0, 5])
    right = linear.run(linear.cg_preliminary, A, b)
    inverted = -right.r[1] + right.p[0] / right.beta[1]
    wrong = linear.run(linear.conjugate_directions, A, b, directions=[right.p[0], inverted])
    assert not right.r[2].any() and wrong.r[2].all()
