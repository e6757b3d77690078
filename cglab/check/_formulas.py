"""Checkers for three short functions: a restart rule, memoryless BFGS and a profile."""

from functools import partial
from itertools import product

import numpy as np
from numpy.linalg import norm

from cglab.check._calling import (
    UNKNOWN,
    Function,
    call,
    checker,
    choose,
    close,
    fail,
    generator,
    likely,
    number,
    peak_memory,
    vector,
)
from cglab.check._problems import spd
from cglab.inputs import Array

_RESTART_SLIPS = {
    "norm": "You have the norm of g_new, where its square belongs.",
    "entries": "In (4.21), take the inner product first, and then its size.",
    "sign": "The ideal value is negative: it is -g_new^T g_new.",
    "absolute": "The 20% is a ratio: it is 0.2 times g_new^T g_new.",
    "old overlap": "The right side of (4.21) has the new gradient. You have the old one.",
    "reversed": "The comparison in (4.21) is the wrong way round.",
    "inside": "The test of the slope is the wrong way round: it should fire outside the band.",
    "always": "It is always True. The slope and its ideal value both take the new gradient. The "
    "ideal value is negative, while 20% of its size is positive.",
}


def _restarts(slip: str, steps: int, g_new: Array, g: Array, p_new: Array) -> bool:
    """Apply the rule, with one of the known slips in it."""
    size = norm(g_new) if slip == "norm" else g_new @ g_new
    overlap = abs(g_new) @ abs(g) if slip == "entries" else abs(g_new @ g)
    gap = abs(g_new @ p_new + (-size if slip == "sign" else size))
    allowed = 0.2 if slip == "absolute" else 0.2 * size
    overlaps = overlap >= 0.2 * (g @ g if slip == "old overlap" else size)
    overlaps, strays = overlaps != (slip == "reversed"), (gap > allowed) != (slip == "inside")
    return bool(slip == "always" or steps >= len(g) or overlaps or strays)


@checker
def restart(function: Function, *, seed: int = 0) -> str:
    """Check function(steps, g_new, g, p_new), which says whether any of three tests fires.

    They are steps >= n; (4.21) with nu = 0.2; and g_new^T p_new / g_new^T g_new outside
    [-1.2, -0.8].
    """
    rng = generator(seed)
    n = int(rng.integers(5, 9))
    quiet = "no test fires, so the answer should be False."
    periodic = "n steps have passed, so the answer should be True."
    overlaps = "(4.21) holds, so the answer should be True."
    strays = "the slope is more than 20% from its ideal value, so the answer should be True."
    band = "The ends of the band are -1.2 and -0.8 times g_new^T g_new."
    cases = [  # steps, the ratio in (4.21), the descent ratio, the verdict, a hint
        (
            1,
            0.0,
            -1.0,
            quiet,
            "This is the ideal step. Print your tests, to see which fires.",
        ),
        (n - 1, 0.0, -1.0, quiet, "The periodic test fires a step early."),
        (n, 0.0, -1.0, periodic, "One test is enough, and n itself counts. n is len(g)."),
        (n + 2, 0.0, -1.0, periodic, "The test should fire after n steps too."),
        (2, 0.18, -1.0, quiet, "Your (4.21) fires too soon: nu is 0.2."),
        (2, 0.22, -1.0, overlaps, "Your (4.21) is missing, or fires too late: nu is 0.2."),
        (2, -0.22, -1.0, overlaps, "The gradients may overlap with either sign."),
        (2, 0.0, -0.82, quiet, band),
        (2, 0.0, -1.18, quiet, band),
        (2, 0.0, -0.78, strays, f"Nothing fires at the upper end. {band}"),
        (2, 0.0, -1.22, strays, "The band has two ends."),
        (2, 0.0, 1.0, strays, "The sign of the slope matters."),
    ]
    states, answers = [], []
    for size, case in product([0.2, 5.0, 1.0], cases):
        steps, overlap, descent, verdict, slip = case
        u, v, w = np.linalg.qr(rng.standard_normal((n, 3)))[0].T * size
        where = f"With n={n}, steps={steps}, overlap {overlap:g} and descent ratio {descent:g}"
        given = {
            "steps": steps,
            "g_new": u,
            "g": overlap * u + 2 * size * v,
            "p_new": descent * u + w,
        }
        states.append((given, where, verdict, slip))
        answers.append(call(function, where, partial(number, where=where), **given))
    for (_, where, verdict, slip), said in zip(states, answers, strict=True):
        if said != (verdict != quiet):
            for changed, words in _RESTART_SLIPS.items():
                if answers == [_restarts(changed, **given) for given, *_ in states]:
                    slip = words
            fail(where, verdict, slip)
    return "each of the three tests fires when it should, and only then."


@checker
def memoryless_bfgs(function: Function, part: str = "direction", *, seed: int = 0) -> str:
    """Check function(g_new, s, y, gamma), which returns -H g_new for one BFGS update of gamma I.

    The part "large" also asks that no n by n matrix is made.
    """
    choose(part, "direction", "large")
    rng = generator(seed)

    def direction(where: str, g: Array, s: Array, y: Array, gamma: float) -> Array:
        given = {"g_new": g, "s": s, "y": y, "gamma": gamma}
        return call(function, where, lambda result: vector(result, where, len(g)), **given)

    def require(
        where: str, p: Array, g: Array, s: Array, y: Array, gamma: float, slip: str
    ) -> None:
        # Apply the inverse of H, which is the BFGS update of the Hessian itself.
        back = (p - s * (s @ p) / (s @ s)) / gamma + y * (y @ p) / (y @ s)
        if not close(back, -g):
            swapped = (p - y * (y @ p) / (y @ y)) / gamma + s * (s @ p) / (y @ s)
            if close(swapped, -g):
                slip = "s and y have changed places. Check the order of s and y."
            slip = "This is H g_new. The direction is its negative." if close(back, g) else slip
            fail(where, "the result is not -H g_new.", slip)

    for gamma in 1.0, rng.uniform(0.1, 0.5):
        s, g = rng.standard_normal((2, 6))
        y, exact = spd(rng, 6) @ s, g - s * (s @ g) / (s @ s)
        cases = [
            (
                "an exact step",
                exact,
                "Here s^T g_new = 0, so only -g_new and a term along s are left.",
            ),
            ("an inexact step", g, "It is right if s^T g_new = 0. Check the terms that hold it."),
        ]
        for words, g_new, slip in cases:
            where = f"With gamma={gamma:.3g} and {words}"
            if gamma != 1:
                slip = "It is right for gamma = 1. Gamma scales all of H but its last term."
            require(where, direction(where, g_new, s, y, gamma), g_new, s, y, gamma, slip)
    if part == "direction":
        return "this is the memoryless BFGS direction, after exact and inexact steps."
    n, where = 1500, "With 1500 unknowns"
    s, g = rng.standard_normal((2, n))
    y = rng.uniform(1, 9, n) * s
    p, peak = peak_memory(lambda: direction(where, g, s, y, gamma))
    if peak > 4 * n * n:
        fail(
            where,
            f"the function held {peak / 1e6:.0f} MB at once, as an n by n matrix would.",
            "Multiply out H g_new on paper: (u v^T) w is a multiple of u.",
            sure=True,
        )
    require(where, p, g, s, y, gamma, UNKNOWN)
    return "the direction is made from vectors alone."


def _wrong_shares(costs: Array, tau: float, shares: Array) -> list[tuple[Array, str]]:
    """Return the shares that known slips give."""
    problems, solvers = costs.shape
    best = costs.min(axis=1, keepdims=True)
    counts = "Return shares between 0 and 1, not counts or percentages."
    divisor = "Divide by the number of problems, which is the number of rows."
    least = "Compare each cost with tau times the least cost in its row."
    return [
        (problems * shares, counts),
        (100 * shares, counts),
        (problems * shares / solvers, divisor),
        (shares / solvers, divisor),
        ((costs <= tau * costs.max(axis=1, keepdims=True)).mean(axis=0), least),
        ((costs <= tau * costs.min(axis=0)).mean(axis=0), f"Compare along rows. {least}"),
        ((costs <= tau * costs.min()).mean(axis=0), f"Compare along rows. {least}"),
        (1 - shares, "The comparison is the wrong way round."),
        ((costs <= tau).mean(axis=0), least),
        ((costs // best <= tau).mean(axis=0), "// rounds the ratio down. Use /."),
    ]


@checker
def performance_profile(function: Function, *, seed: int = 0) -> str:
    """Check function(costs, tau): for each column, the share of rows within tau of the row's best.

    A failure costs infinity, and is never within any factor.
    """
    rng, inf = generator(seed), np.inf
    cases = [  # costs (a row for each problem), tau, the shares, a hint
        ([[1, 3], [4, 1], [1, 9]], 2, [2 / 3, 1 / 3], UNKNOWN),
        ([[1, 3], [4, 1], [1, 9]], 5, [1, 2 / 3], "Count every problem within the factor tau."),
        ([[2, 2], [1, 4], [1, 2]], 1, [1, 1 / 3], "A tie is a win for both: the test is <=."),
        ([[1, 1.75], [1, 1.25], [4, 1]], 1.5, [2 / 3, 2 / 3], "Do not round tau or the ratios."),
        ([[1, inf], [3, 1], [inf, 1]], 4, [2 / 3, 2 / 3], "Divide by the number of all problems."),
        ([[1, 5], [inf, inf], [1, 1]], 2, [2 / 3, 1 / 3], "A problem that nobody solves counts "
         "against everybody, though inf <= inf is true."),
    ]  # fmt: skip
    for table, tau, listed, slip in cases:
        costs, shares = rng.permutation(np.array(table) * [[4.0], [32], [512]]), np.array(listed)
        where = f"With tau={tau} and costs {costs.tolist()}"
        convert = partial(vector, where=where, n=2, slip="Return a share for each column: axis=0.")
        found = call(function, where, convert, costs=costs, tau=tau)
        if not close(found, shares):
            if tau != 1 and np.isfinite(costs).all():  # the other cases each test one thing
                slip = likely(found, _wrong_shares(costs, tau, shares), slip)
            broken = f"the shares should be {np.round(shares, 3)}, not {np.round(found, 3)}."
            fail(where, broken, slip)
    return "the shares are right, with ties and failures too."
