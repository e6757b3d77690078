"""The race of lesson 00 has the same winner on other plates, and its check can fail."""

import numpy as np
import pytest
from lesson_code import run

from cglab import linear, matrices


def test_the_check_can_fail():
    run(0, "misfit = {}")
    with pytest.raises(AssertionError):
        run(0, "misfit = {}", swap={"linear.cg_practical": "linear.steepest_descent"})


@pytest.mark.parametrize("side", [30, 50, 80])
@pytest.mark.parametrize("heat", ["even", "random", "one spot"])
def test_cg_gains_ten_digits_before_steepest_descent_gains_two(side, heat):
    A, n = matrices.poisson(side), side**2
    random = np.random.default_rng(side).standard_normal(n)
    b = {"even": np.ones(n), "random": random, "one spot": np.eye(1, n, n // 2 + side // 3)[0]}[
        heat
    ]
    steps = len(linear.run(linear.cg_practical, A, b, rtol=1e-10).alpha)
    left = linear.run(linear.steepest_descent, A, b, steps=steps).r[-1]
    assert np.linalg.norm(left) > 1e-2 * np.linalg.norm(b)
