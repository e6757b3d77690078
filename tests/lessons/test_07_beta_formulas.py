"""Each check of lesson 07 passes as written, and fails when a hypothesis is broken."""

import numpy as np
import pytest
from lesson_code import run

SETUP = ["textbook = partial(", "def solve("]
CYCLE, BAND = ["def ideal("], ["def ratios("]
BREAKS = {
    "the bounds on the cosine need FR's search": (["stuck = solve("], "c2=0.1)", "c2=0.45)"),
    "the circles jam only FR": (["def on_circles"], 'needed("FR", 89)', 'needed("PR", 89)'),
    "the cycle needs a negative beta": (CYCLE, 'cycle, "PR"', 'cycle, "PR+"'),
    "the cycle needs the ideal search": (CYCLE, "line_search=ideal", 'line_search="exact"'),
    "the band needs the bound on beta": (
        BAND,
        "t = ratios(name,",
        't = ratios(name.replace("FR-", ""),',
    ),
    "only HS keeps the conjugacy condition": (
        ["y, p_new ="],
        "solve(rosenbrock, name,",
        'solve(rosenbrock, name.replace("HS", "DY"),',
    ),
    "the identity in the proof needs DY": (
        [*BAND, "y, p_new =", "loose = partial("],
        'solve(rosenbrock, "DY"',
        'solve(rosenbrock, "FR"',
    ),
    "seven eighths needs the whole correction": (
        ["triples ="],
        "BETAS[name](new",
        'BETAS[name.replace("HZ", "DK")](new',
    ),
    "the formulas agree only after exact steps": (
        ["g_short ="],
        "(cg.r[k + 1], cg.r[k]",
        "((9 * cg.r[k + 1] + cg.r[k]) / 10, cg.r[k]",
    ),
}


@pytest.mark.parametrize(("cells", "old", "new"), BREAKS.values(), ids=BREAKS)
def test_the_check_can_fail(cells, old, new):
    run(7, *SETUP, *cells)
    with pytest.raises(AssertionError):
        run(7, *SETUP, *cells, swap={old: new})


@pytest.mark.parametrize("beta", ["PR", "HS"])
def test_the_cycle_has_its_period_and_its_factor(beta):
    trace = run(7, *SETUP, *CYCLE, swap={'cycle, "PR"': f'cycle, "{beta}"'})["cycling"]
    assert trace.x[-4:, 0] == pytest.approx([0.812518, 1, -0.812518, -1], abs=1e-6)
    assert trace.beta[-2:] == pytest.approx([8.32386, -0.152872], rel=1e-5)
    assert trace.f[-1] / trace.f[-3] == pytest.approx(0.78586, rel=1e-5)
    assert trace.descent_ratio == pytest.approx(-1)  # descent is never lost


def test_the_direction_of_the_cycle_is_beta_times_the_last_and_the_steps_stay_long():
    trace = run(7, *SETUP, *CYCLE)["cycling"]
    lengths = np.linalg.norm(trace.p[1:], axis=1)
    assert lengths[1:] / lengths[:-1] == pytest.approx(abs(trace.beta[2:]), rel=1e-5)
    assert abs(trace.p[1:, 0]) == pytest.approx(lengths, rel=1e-5)  # along the u axis
    assert np.linalg.norm(np.diff(trace.x, axis=0), axis=1).min() > 0.18


@pytest.mark.parametrize("first_trial", ["same_decrease", "same_length", "unit_step"])
@pytest.mark.parametrize("search", ["strong_wolfe", "exact"])
def test_an_ordinary_search_escapes_the_cycle(search, first_trial):
    lesson = run(7, *SETUP)
    cycle = lesson["functions"].pr_cycle()
    result = lesson["solve"](cycle, "PR", line_search=search, first_trial=first_trial, maxiter=60)
    assert result.fun < -4


@pytest.mark.parametrize("k", [1, 2, 10, 51])
def test_strong_wolfe_escapes_from_the_middle_of_the_cycle(k):
    lesson = run(7, *SETUP, *CYCLE)
    cycle, trace = lesson["cycle"], lesson["cycling"]
    result = lesson["textbook"](
        cycle.fun, trace.x[k], cycle.jac, beta="PR", p0=trace.p[k], maxiter=100
    )
    assert result.fun < 0 < trace.f.min()
