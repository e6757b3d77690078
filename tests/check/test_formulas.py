"""The checkers of the short formulas, on right and wrong solutions."""

import pytest
from check.zoo import cases, passes, refused, written

from cglab import check
from cglab.nonlinear import BETAS


def formula(text):
    return written(f"def answer(g_new, g, p):\n    y = g_new - g\n    return {text}")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("FR", "(norm(g_new) / norm(g)) ** 2"),
        ("FR", "sum(v * v for v in g_new) / sum(v * v for v in g)"),
        ("PR+", "np.maximum(0, y @ g_new) / (g @ g)"),
        ("PR+", "(g_new @ y) / (g @ g) if g_new @ g_new > g_new @ g else 0"),
        ("HS", "np.array([g_new @ y / (p @ y)])"),
    ],
)
def test_right_beta(name, text):
    passes(check.beta, formula(text), name)


@pytest.mark.parametrize(
    ("name", "text", "slip"),
    [
        ("FR", "norm(g_new) / norm(g)", "norms where their squares belong"),
        ("FR", "(g @ g) / (g_new @ g_new)", "changed places"),
        ("FR", "(g_new @ g_new) / norm(g)", "denominator is a norm"),
        ("FR", "-(g_new @ g_new) / (g @ g)", "sign"),
        ("FR", "(g_new @ y) / (g @ g)", "value of PR."),
        ("PR+", "(g_new @ y) / (g @ g)", "value of PR."),
        ("PR+", "abs(g_new @ y) / (g @ g)", "not cut off"),
        ("PR+", "min(0, g_new @ y) / (g @ g)", "cut off at zero"),
        ("PR+", "max(0, g_new @ y) / (g_new @ g_new)", "has the new gradient"),
    ],
)
def test_wrong_beta(name, text, slip):
    refused(check.beta, formula(text), "After an inexact step", f"{name} is", slip, name)


@pytest.mark.parametrize("name", BETAS)
def test_each_formula_passes_under_its_own_name_only(name):
    passes(check.beta, BETAS[name], name)
    for other in BETAS.keys() - {name}:
        refused(check.beta, BETAS[name], "After", f"{other} is", "This is the value of", other)
    refused(check.new_beta, BETAS[name], "After", f"agrees with {name} ", "blend")


@pytest.mark.parametrize(
    "text",
    [
        "(g_new @ y) / -(g @ p)",
        "(g_new @ y + g_new @ g_new) / (2 * g @ g)",
        "max(0, g_new @ y) / max(g @ g, y @ p)",
        "max(0, (g_new @ y) / -(g @ p))",
        "(g_new @ g_new - norm(g_new) / norm(g) * abs(g_new @ g)) / (g @ g)",
        "0 if abs(g_new @ g) > 0.2 * (g_new @ g_new) else (g_new @ y) / (g @ g)",
    ],
)
def test_new_betas(text):
    passes(check.new_beta, formula(text))


@pytest.mark.parametrize(
    ("text", "author"),
    [
        ("(g_new @ y) / -(g @ p)", "Liu and Storey"),
        ("max(0, g_new @ y) / -(g @ p)", "Liu and Storey"),
        ("(g_new @ g_new) / -(g @ p)", "Fletcher"),
        ("max(0, g_new @ y) / max(g @ g, y @ p)", None),
    ],
)
def test_a_published_beta_is_told_whom_to_credit(text, author, capsys):
    check.new_beta(formula(text))
    said = capsys.readouterr().out
    assert f"But it is {author}" in said if author else "But" not in said


def test_a_beta_copied_from_the_lesson_is_not_new():
    hybrid = formula("max(0, min(g_new @ y, g_new @ g_new) / (y @ p))")
    refused(check.new_beta, hybrid, "After", "hybrid of notebook 11", "blend")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.9 * (g_new @ y) / (g @ g)", ("Step 2", "not conjugate", "should vanish")),
        ("0", ("Step 2", "not conjugate", "should vanish")),
        ("(g_new @ y) / (g @ g) + g_new @ p", ("With f multiplied", "units", "above the line")),
    ],
)
def test_wrong_new_betas(text, expected):
    refused(check.new_beta, formula(text), *expected)


RESTART = """
def answer(steps, g_new, g, p_new):
    gg = g_new @ g_new
    return steps >= len(g) or abs(g_new @ g) >= 0.2 * gg or not -1.2 <= g_new @ p_new / gg <= -0.8
"""


@pytest.mark.parametrize(
    "edits",
    [
        [],
        ["not -1.2 <= g_new @ p_new / gg <= -0.8 => abs(g_new @ (p_new + g_new)) > gg / 5"],
        ["return steps => return int(steps", "-0.8 => -0.8)"],
    ],
)
def test_right_restart(edits):
    passes(check.restart, written(RESTART, *edits))


@cases(
    ("steps >= => steps >", "With", "n steps have passed", "n itself counts"),
    ("steps >= => steps ==", "With", "n steps have passed", "after n steps too"),
    ("len(g) => len(g) - 1", "With", "no test fires", "a step early"),
    ("abs(g_new @ g) => g_new @ g", "With", "(4.21) holds", "either sign"),
    ("0.2 * gg => 0.1 * gg", "With", "no test fires", "too soon"),
    ("0.2 * gg => 0.2 * (g @ g)", "With", "no test fires", "the old one"),
    (">= 0.2 => <= 0.2", "With", "no test fires", "wrong way round"),
    ("-1.2 <=  => ", "With", "more than 20%", "two ends"),
    ("g_new @ p_new => -abs(g_new @ p_new)", "With", "more than 20%", "sign of the slope"),
    (" or  =>  and ", "With", "n steps have passed", "One test is enough"),
)
def test_wrong_restart(edits, expected):
    refused(check.restart, written(RESTART, *edits), *expected)


TWO_LOOP = """
def answer(g_new, s, y, gamma):
    rho = 1 / (y @ s)
    a = rho * (s @ g_new)
    q = gamma * (g_new - a * y)
    return -(q + (a - rho * (y @ q)) * s)
"""
MATRIX = """
def answer(g_new, s, y, gamma):
    V = np.eye(len(s)) - np.outer(y, s) / (y @ s)
    return -gamma * V.T @ (V @ g_new) - np.outer(s, s) @ g_new / (y @ s)
"""


def test_right_memoryless_bfgs():
    passes(check.memoryless_bfgs, written(TWO_LOOP), "large")
    passes(check.memoryless_bfgs, written(MATRIX))
    refused(check.memoryless_bfgs, written(MATRIX), "With 1500", "n by n", "on paper", "large")


@cases(
    ("return -( => return (", "With gamma=1 and an exact", "not -H g_new", "its negative"),
    ("g_new, s, y, => g_new, v, u, && rho = => s, y = u, v; rho =", "With", "not -H", "order of s"),
    ("(a - rho => (a + rho", "With gamma=1 and an exact", "not -H", "term along s"),
    ("gamma * (g => (g", "With gamma=0.", "not -H", "right for gamma = 1"),
    ("(a - rho => (gamma * a - rho", "With gamma=0.", "not -H", "all of H but its last term"),
    (
        "(g_new - a * y) => g_new && (a - rho => (-rho",
        "With gamma=1 and an inexact",
        "not -H",
        "right if s^T g_new = 0",
    ),
)
def test_wrong_memoryless_bfgs(edits, expected):
    refused(check.memoryless_bfgs, written(TWO_LOOP, *edits), *expected)


PROFILE = """
def answer(costs, tau):
    best = costs.min(axis=1, keepdims=True)
    good = np.isfinite(costs) & (costs <= tau * best)
    return good.mean(axis=0)
"""


@pytest.mark.parametrize(
    "edits",
    [
        [],
        ["np.isfinite(costs) & (costs <= tau * best) => costs / best <= tau"],
        ["good.mean(axis=0) => [sum(column) / len(costs) for column in good.T]"],
    ],
)
def test_right_profile(edits):
    passes(check.performance_profile, written(PROFILE, *edits))


@cases(
    ("axis=1 => axis=0", "With tau=2", "shares should be", "along rows"),
    ("mean(axis=0) => mean(axis=1)", "With tau=2", "length 2", "shapes"),
    ("good.mean => good.sum", "With tau=2", "shares should be", "not counts"),
    ("tau * best => best", "With tau=5", "shares should be", "within the factor"),
    ("<= => <", "With tau=1", "shares should be", "tie"),
    ("mean(axis=0) => sum(0) / np.isfinite(costs).sum(0)", "With tau=4", "shares", "all problems"),
    ("np.isfinite(costs) &  => ", "With tau=2", "shares should be", "nobody solves"),
)
def test_wrong_profile(edits, expected):
    refused(check.performance_profile, written(PROFILE, *edits), *expected)
