"""Each check of lesson 11 passes as written, and fails on a method that should not pass."""

from dataclasses import replace

import numpy as np
import pytest
from lesson_code import run
from lessons.breaking import assert_can_fail, each_break, passing

SETUP, LIBRARY, FORMULAS = "textbook = partial(", "drawn =", "formulas = ["
HYBRID = "rivals = {"
BREAKS = {
    "a wrong gradient is caught": (
        [SETUP, LIBRARY],
        {"0.1, p.jac)": "0.1, lambda x: 1.1 * p.jac(x))"},
    ),
    "the referee believes a solver that works": (
        [SETUP, "def boaster"],
        {'return {"x": x0, "success": True}': "return nonlinear.lbfgs(fun, x0, jac, gtol=gtol)"},
    ),
    "the profiles follow the costs": (["invented = {"], {"80, np.inf]": "80, 100]"}),
    "a slow fox changes no ranks": (["invented = {", '"fox"'], {"[4, 8, 12,": "[40, 80, 120,"}),
    "the beads' gradient is right with both springs": (
        ["def energy"],
        {"append=x[-1])": "append=x[-1]) + 100 * np.diff(x, prepend=x[0])"},
    ),
}


@each_break(BREAKS)
def test_the_check_can_fail(cells, swap):
    assert_can_fail(11, cells, swap)


@pytest.fixture(scope="module")
def lesson():
    """The lesson's names after the race of the formulas, which later cells build on."""
    return passing(11, SETUP, LIBRARY, FORMULAS)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cells", "swap"),
    [
        (["helix, rng"], {"0.01 * rng": "0 * rng"}),
        (["at_3 ="], {"profiles(costs, taus=3)": 'profiles(costs | {"FR": costs["PR"]}, taus=3)'}),
        (["def energy", "def hybrid", HYBRID], {'"hybrid": hybrid': '"hybrid": "DY"'}),
        (["48.98"], {"freudenstein_roth()": "rosenbrock()"}),
        (["fitted = {"], {", line_search=interpolate_first": ""}),
        (["fitted = {"], {"gain = ": 'both["fitted"] *= 1.25\ngain = '}),
    ],
    ids=["no move", "no gap", "no hybrid", "exercise 2", "exercise 3", "exercise 3, no net saving"],
)
def test_a_check_on_the_library_can_fail(lesson, cells, swap):
    """The lesson's own run shows that these pass unchanged."""
    with pytest.raises(AssertionError):
        run(11, *cells, names=lesson, swap=swap)


@pytest.mark.slow
@pytest.mark.parametrize("idle", ["gtol=1e9", "gtol=1e-2"], ids=["does nothing", "ignores gtol"])
def test_exercise_4_needs_a_solver_that_works(idle):
    """The lesson's own run shows that it passes unchanged."""
    restoration = passing(11, SETUP)["restoration"]
    scene = restoration.scene(256)
    names = {"scene": scene, "image": restoration.problem(restoration.photograph(scene))}
    with pytest.raises(AssertionError):
        run(11, "perf_counter", names=names, swap={"gtol=gtol": idle})


@pytest.mark.slow
def test_the_hybrids_verdict_holds_from_other_starts(lesson):
    rng = np.random.default_rng(1)
    moved = [
        replace(p, x0=p.x0 + 0.1 * abs(p.x0).max() * rng.standard_normal(p.n))
        for p in lesson["library"]
    ]
    run(11, "def energy", "def hybrid", HYBRID, names=lesson | {"library": moved})
