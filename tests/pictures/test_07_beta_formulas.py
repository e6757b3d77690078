"""What the figures and explorers of lesson 07 must show, read from their artists."""

import numpy as np
import pytest
from pictures.curves import curve, drawn, heights

from cglab import explorers, figures, functions


def test_fr_jams_and_pr_recovers_from_the_same_state():
    left, right = figures.jamming_and_recovery().axes
    for ax in (left, right):
        assert np.allclose(curve(ax, "PR, from step 200")[0], curve(ax, "FR")[200])
    f = curve(left, "FR")[:, 1]
    assert len(f) > 400 and f[-1] > 0.95 * f[30]
    assert curve(right, "FR")[200:, 1].max() < 0.15
    assert curve(right, "PR, from step 200")[1, 1] > 0.7
    assert curve(left, "PR, from step 200")[-1, 1] == pytest.approx(1)


def test_the_path_runs_downhill_from_the_chosen_start_to_the_minimiser():
    steps = {}
    for beta in ("FR", "PR"):
        (left, right), text = drawn(explorers.nonlinear_paths(), beta=beta)
        path, steps[beta] = curve(left, beta), len(curve(left, beta)) - 1
        assert np.allclose(path[[0, -1]], [[-1.2, 1], [1, 1]], atol=1e-4)
        assert (np.diff(functions.rosenbrock().fun(path.T)) < 0).all()
        gradients = [abs(functions.rosenbrock().jac(x)).max() for x in path]
        assert np.allclose(curve(right, beta)[:, 1], gradients)
        assert f"Converged at step {steps[beta]}." in text
    assert steps["PR"] < steps["FR"] / 1.5


def test_each_corner_of_himmelblaus_function_leads_to_its_own_minimiser():
    for across, up in [(20, 20), (20, 80), (80, 20), (80, 80)]:
        settings = {"function": functions.himmelblau().name, "across": across, "up": up}
        (left, _), _ = drawn(explorers.nonlinear_paths(), beta="HZ", **settings)
        end = curve(left, "HZ")[-1]
        assert functions.himmelblau().fun(end) < 1e-10
        assert np.array_equal(end > 0, [across > 50, up > 50])


def test_a_loose_search_sends_fr_uphill_but_never_dy_or_hz():
    explorer = explorers.nonlinear_paths()
    for beta in ("FR", "DY", "HZ"):
        texts = [drawn(explorer, beta=beta, c2=0.9, across=across)[1] for across in (10, 20, 90)]
        assert any("uphill" in text for text in texts) == (beta == "FR")


def test_restarts_are_circled_on_the_map_and_on_the_curve():
    (left, right), text = drawn(explorers.nonlinear_paths(), restart="periodic")
    path, circles = curve(left, "FR"), curve(left, "restart")
    assert np.array_equal(circles, path[2::2])
    assert len(curve(right, "restart")) == len(circles)
    assert text.endswith(f"Restarts: {len(circles)}")


def test_pr_closes_in_on_the_axis_with_a_large_gradient_and_pr_plus_leaves():
    left, right = figures.polak_ribiere_cycle().axes
    path, leaving = curve(left, "PR"), curve(left, "PR+")
    assert np.allclose(path[:, 0], np.tile([0.812518, 1, -0.812518, -1], 10), atol=1e-4)
    assert (np.diff(abs(path[:, 1])) < 0).all()
    assert np.array_equal(leaving[0], path[1]) and leaving[1, 1] > left.get_ylim()[1]
    direction, pr, plus = heights(right).values()
    assert pr.min() > 1 and plus[-1] < 1e-4
    assert direction[2:] / direction[:-2] == pytest.approx(1.27, abs=0.005)
