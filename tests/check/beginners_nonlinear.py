"""Right and wrong answers to the coding tasks of homework 5 and 6, for test_beginners.py."""

from check.beginners_linear import COLUMN, LEFT_OVER, ONE_ARRAY, VECTOR_STAR
from check.zoo import Task

TASKS = {}

TASKS["strong_wolfe"] = Task(
    "strong_wolfe",
    ["", "awkward", "thrifty"],
    """
def answer(h, dh, alpha, c1, c2):
    h0, d0 = h(0), dh(0)
    low, high = 0, np.inf
    while True:
        value, slope = h(alpha), dh(alpha)
        if not value <= h0 + c1 * alpha * d0:
            high = alpha
        elif abs(slope) <= c2 * abs(d0):
            return alpha
        elif slope > 0:
            high = alpha
        else:
            low = alpha
        if high == np.inf:
            alpha = 4 * alpha
        else:
            t = dh(low) / (dh(low) - dh(high)) if 0 < dh(high) < np.inf else 0.5
            alpha = low + min(max(t, 0.2), 0.8) * (high - low)
""",
    right=[
        "4 * alpha => 10 * alpha",
        "high == np.inf => high is None && 0, np.inf => 0, None",
        "not value <= h0 => not np.isfinite(value) or value > h0",
        "abs(slope) <= c2 * abs(d0) => c2 * d0 <= slope <= -c2 * d0",
        "return alpha => return np.array([alpha])",
        "while True => for _ in range(50)",
    ],
    wrong={
        "value, slope = h(alpha), dh(alpha) => pass && low, high = => "
        "value, slope = h(alpha), dh(alpha); low, high =": "afresh",
        "    low, high = 0, np.inf\n =>  && value, slope = => "
        "low, high = 0, np.inf; value, slope =": ("It must shrink"),
        "value, slope = h(alpha), dh(alpha) => h, slope = h(alpha), dh(alpha); value = h": "reused",
        "h(0), dh(0) => h, dh": "Call it, with brackets",
        "alpha, c1, c2 => alpha, c2, c1": "order of the arguments",
        "low + min => min": "It must shrink",
        "min(max(t, 0.2), 0.8) => np.min(np.max(t, 0.2), 0.8)": "is an axis",
        "min(max(t, 0.2), 0.8) => t": "away from the ends",
        "0, np.inf => 0, 10": "go further",
        "c1 * alpha * d0 => c1 * d0": "lost its alpha",
        "not value <= h0 + c1 * alpha * d0 => "
        "value > h0 + c1 * alpha * d0 or value == np.nan": "NaN",
        "while True => for _ in range(3)": "every path",
    },
    unnamed=[
        "value, slope = h => slope, value = h",
        "h(0), dh(0) => h(alpha), dh(alpha)",
        "min(max(t, 0.2), 0.8) => max(min(t, 0.2), 0.8)",
    ],
)

TASKS["beta_fr"] = Task(
    "beta",
    ["FR"],
    "def answer(g_new, g, p):\n    return (g_new @ g_new) / (g @ g)",
    right=[
        "(g_new @ g_new) / (g @ g) => g_new.T @ g_new / g.dot(g)",
        "(g_new @ g_new) / (g @ g) => np.sum(g_new**2) / np.sum(g * g)",
        "(g @ g) => (g @ g + 1e-300)",
    ],
    wrong={
        "(g_new @ g_new) / (g @ g) => (g_new * g_new) / (g * g)": VECTOR_STAR,
        "(g_new @ g_new) / (g @ g) => g_new**2 / g**2": "entry by entry",
        "/ (g @ g) => / g @ g": "Brackets",
        "(g @ g) => norm(g) ^ 2": "A power is written **",
        "(g_new, g, p) => (g, g_new, p)": "order of the arguments",
        "(g_new, g, p) => (g_new, g)": "Keep the def line",
        "(g @ g) => (g_old @ g_old) && def answer => g_old = np.ones(5)\ndef answer": LEFT_OVER,
        "return => print": "return",
    },
)

TASKS["beta_pr_plus"] = Task(
    "beta",
    ["PR+"],
    "def answer(g_new, g, p):\n    y = g_new - g\n    return max(g_new @ y / (g @ g), 0)",
    right=[
        "max(g_new @ y / (g @ g), 0) => np.clip(g_new @ y / (g @ g), 0, None)",
        "max(g_new @ y / (g @ g), 0) => np.max([0, (g_new @ g_new - g_new @ g) / norm(g) ** 2])",
        "max(g_new @ y / (g @ g), 0) => (g_new @ y > 0) * (g_new @ y) / (g @ g)",
    ],
    wrong={
        "max( => np.max(": "np.max",
        "y = g_new - g => y = g - g_new": "sign of y",
        "y = g_new - g => y = g_new; y -= g": "makes no copy",
        "g_new @ y / => g_new @ g_new - g_new @ g /": "bracket is missing",
        "g_new @ y / => g_new * y /": VECTOR_STAR,
        "max( => min(": "max, not min",
    },
    unnamed=["g_new @ y / => np.maximum(g_new * y, 0).sum() /"],
)

TASKS["nonlinear_cg"] = Task(
    "nonlinear_cg",
    ["", "uphill", "stop"],
    """
def answer(grad, x0, steps, beta, search):
    x = x0.copy()
    g = grad(x)
    p = -g
    X = [x.copy()]
    for k in range(steps):
        if np.max(np.abs(g)) <= 1e-6: break
        x += search(x, p) * p
        g_new = grad(x)
        p = -g_new + beta(g_new, g, p) * p
        if g_new @ p >= 0: p = -g_new
        g = g_new
        X.append(x.copy())
    return X
""",
    right=[
        "if g_new @ p >= 0: p = -g_new => pass && x += search => "
        "p = p if g @ p < 0 else -g; x += search",
        "g = g_new\n => g[:] = g_new\n",
        "np.max(np.abs(g)) <= 1e-6 => all(abs(v) <= 1e-6 for v in g)",
        "np.max(np.abs(g)) <= 1e-6 => np.allclose(g, 0, atol=1e-6)",
        "g_new @ p >= 0 => not np.dot(grad(x), p) < 0",
        "search(x, p) => search(p=p, x=x)",
        "        g_new = grad(x) => "
        "        if k == steps - 1: return [*X, x]\n        g_new = grad(x)",
    ],
    wrong={
        "g_new @ p >= 0 => g @ p >= 0": "new gradient, not the old",
        ">= 0: p = -g_new => >= 0: p = -g": "minus the old gradient",
        "g_new @ p >= 0 => g_new @ p >= 0 or g @ p >= 0": "new gradient, not the old",
        "if g_new @ p >= 0: p = -g_new => pass && p = -g_new + => "
        "p = -g_new if g_new @ p >= 0 else -g_new +": "new direction",
        ">= 0: p = -g_new => >= 0: p == -g_new": "not downhill",
        ">= 0: p = -g_new => >= 0: p = g_new": "points uphill",
        "g_new @ p >= 0 => g_new * p >= 0": VECTOR_STAR,
        "g_new = grad(x) => g_new = g\n        g_new[:] = grad(x)": ONE_ARRAY,
        "p = -g\n => p = g\n    p *= -1\n": ONE_ARRAY,
        "append(x.copy()) => append(x)": "Store copies",
        "x0.copy() => x0": "makes no copy",
        "g = g_new\n => pass\n": "brought up to date",
        "x += search(x, p) * p\n        g_new = grad(x) => "
        "g_new = grad(x); x += search(x, p) * p": ("Move x, then evaluate"),
        "p = -g_new + beta(g_new, g, p) * p => "
        "beta = beta(g_new, g, p)\n        p = -g_new + beta * p": ("reused for its result"),
        "beta(g_new, g, p) * p => beta * p": "Call it, with brackets",
        "beta(g_new, g, p) => beta(g, g_new, p)": "first argument",
        "beta(g_new, g, p) => beta(g_new, g)": "number of arguments",
        "beta(g_new, g, p) * p => beta(g_new, g, p) * -g": "not the old direction",
        "search(x, p) * p => search(x, p)": "That point is x + alpha p",
        "-g_new + beta(g_new, g, p) * p => beta(g_new, g, p) * (p - g_new)": "old direction alone",
        "x += search => if p == None: p = -g\n        x += search": "is None",
        "search(x, p) => search(p, x)": "point is its first argument",
        "p = -g_new + => p_new = -g_new +": "has not changed",
        "p = -g_new + => p = -g_new[:, None] +": COLUMN,
        "np.max(np.abs(g)) => np.abs(g)": "whole array",
        "np.max(np.abs(g)) => np.max(g)": "largest entry in size",
        "np.max(np.abs(g)) => np.min(np.abs(g))": "largest entry in size",
        "1e-6 => 10e-6": "1e-6",
    },
)

TASKS["memoryless_bfgs"] = Task(
    "memoryless_bfgs",
    ["", "large"],
    """
def answer(g_new, s, y, gamma):
    q = g_new.copy()
    a = (s @ g_new) / (y @ s)
    q -= a * y
    q -= (y @ q) / (y @ s) * s
    return -(gamma * q + a * s)
""",
    right=[
        "q -= a * y => q = q - y * a",
        "(y @ q) => (y @ g_new - a * (y @ y))",
        "(y @ s) => np.sum(s * y)",
        "-(gamma * q + a * s) => list(-np.array([gamma, a]) @ np.array([q, s]))",
    ],
    wrong={
        "g_new.copy() => g_new": "makes no copy",
        "(y @ q) => (y @ g_new)": "terms that hold it",
        "(s @ g_new) => (s * g_new)": VECTOR_STAR,
        "q -= a * y => q = (np.eye(len(s)) - y @ s.T / (y @ s)) @ q": "np.outer",
        "q -= a * y => q = (np.eye(len(s)) - np.outer(y, s) / (y @ s)) @ q": "on paper",
        "q -= a * y => q = q[:, None] - a * y": COLUMN,
        "-(gamma * q + a * s) => -gamma * q + a * s": "terms that hold it",
        "-(gamma * q + a * s) => -gamma * (q + a * s)": "all of H but its last term",
        "-(gamma * q + a * s) => -(q + a * s / gamma)": "Gamma scales",
        "g_new, s, y, gamma => g_new, y, s, gamma": "order of the arguments",
    },
)

TASKS["needs_restart"] = Task(
    "restart",
    [""],
    """
def answer(steps, g_new, g, p_new):
    gg = g_new @ g_new
    if steps >= len(g): return True
    if abs(g_new @ g) >= 0.2 * gg: return True
    if abs(g_new @ p_new + gg) > 0.2 * gg: return True
    return False
""",
    right=[
        "len(g) => g_new.size",
        "abs(g_new @ p_new + gg) > 0.2 * gg => not np.isclose(g_new @ p_new, -gg, 0.2, 0)",
        "abs(g_new @ p_new + gg) > 0.2 * gg => "
        "(g_new @ p_new < -1.2 * gg) | (g_new @ p_new > -0.8 * gg)",
        "return False => return np.False_",
    ],
    wrong={
        "    return False\n => ": "every path",
        "len(g) => n && def answer => n = 20\ndef answer": LEFT_OVER,
        "len(g) => g.shape": "A shape is a tuple",
        "g_new @ g_new => norm(g_new)": "square",
        "g_new @ g) => g_new * g)": VECTOR_STAR,
        "abs(g_new @ g) => abs(g_new) @ abs(g)": "inner product first",
        "p_new + gg => p_new - gg": "ideal value is negative",
        "> 0.2 * gg: => > 0.2 * -gg:": "ideal value is negative",
        "> 0.2 * gg: => > 0.2:": "ratio",
        "g_new @ p_new => g @ p_new": "new gradient",
        "abs(g_new @ p_new + gg) > 0.2 * gg => "
        "g_new @ p_new < -1.2 * gg | g_new @ p_new > -0.8 * gg": ("Put brackets"),
        "return True => return 'True'": "without quotes",
    },
)

TASKS["profile"] = Task(
    "performance_profile",
    [""],
    """
def answer(costs, tau):
    best = costs.min(axis=1)
    ratios = costs / best[:, None]
    return (ratios <= tau).sum(axis=0) / costs.shape[0]
""",
    right=[
        "costs / best[:, None] => (costs.T / best).T",
        "costs / best[:, None] => np.array([row / min(row) for row in costs])",
        "(ratios <= tau).sum(axis=0) / costs.shape[0] => np.mean(ratios <= tau, 0).tolist()",
        "costs / best[:, None] => costs.copy(); ratios /= best.reshape(-1, 1)",
    ],
    wrong={
        "best[:, None] => best": "Print the shapes",
        "costs / best[:, None] => costs; ratios /= best[:, None]": "makes no copy",
        "costs.min(axis=1) => np.full(len(costs), costs.min())": "along rows",
        "costs.min(axis=1) => min(costs)": "whole array",
        "costs.min(axis=1) => costs.max(axis=1)": "least cost",
        "sum(axis=0) => sum()": "axis=0",
        "costs.shape[0] => costs.shape[1]": "number of problems",
        "costs.shape[0] => costs.size": "number of problems",
        "(ratios <= tau) => ~(ratios > tau) * np.ones(1) && return ~ => return (~ && ones(1) => "
        "ones(1))": ("nobody solves"),
        "ratios <= tau => costs <= tau": "least cost",
        "costs / best[:, None] => costs // best[:, None]": "//",
    },
)

TASKS["my_beta"] = Task(
    "new_beta",
    [""],
    """
def answer(g_new, g, p):
    y = g_new - g
    FR, PR, HS = g_new @ g_new / (g @ g), g_new @ y / (g @ g), g_new @ y / (y @ p)
    return (PR + HS) / 2
""",
    right=[
        "(PR + HS) / 2 => 0.9 * PR + 0.1 * FR",
        "(PR + HS) / 2 => np.median([FR, PR, HS])",
        "(PR + HS) / 2 => np.sqrt(FR * abs(PR))",
        "(PR + HS) / 2 => min(max(PR, 0), 5 * FR)",
        "(PR + HS) / 2 => min(max(PR, 0), 10)",
        "(PR + HS) / 2 => HS - 0.1 * (g_new @ p) / (p @ p)",
        "(PR + HS) / 2 => max(0, min(PR, FR))",
    ],
    wrong={
        "(PR + HS) / 2 => PR + HS / 2": "weights",
        "(PR + HS) / 2 => PR * (1 + 1e-7)": "changes the value",
        "(PR + HS) / 2 => PR + 1e-5 * (g_new @ p) / (g @ g)": "changes the value",
        "(PR + HS) / 2 => 0.9999 * HS + 0.0001 * FR": "changes the value",
        "(PR + HS) / 2 => max(PR, 1e-4 * FR)": "changes the value",
        "(PR + HS) / 2 => min(PR, 1e6)": "changes the value",
        "(PR + HS) / 2 => HS - (y @ y) * (g_new @ p) / (y @ p) ** 2": "changes the value",
        "(PR + HS) / 2 => HS - 2 * (y @ y) * (g_new @ p) / (y @ p) ** 2": "changes the value",
        "(PR + HS) / 2 => HS - (g_new @ p) / norm(p)": "above the line",
        "(PR + HS) / 2 => np.max(PR, HS)": "is an axis",
        "(PR + HS) / 2 => PR + g_new * p / (g @ g)": VECTOR_STAR,
        "y = g_new - g => y = g_new; y -= g": "makes no copy",
    },
)
