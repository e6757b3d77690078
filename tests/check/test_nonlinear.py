"""check.strong_wolfe and check.nonlinear_cg, on right and wrong solutions."""

import pytest
from check.zoo import cases, passes, refused, written

from cglab import check

BISECTION = """
def answer(h, dh, alpha, c1, c2):
    low, high = 0, np.inf
    while True:
        if not h(alpha) <= h(0) + c1 * alpha * dh(0):
            high = alpha
        elif abs(dh(alpha)) <= c2 * abs(dh(0)):
            return alpha
        elif dh(alpha) > 0:
            high = alpha
        else:
            low = alpha
        alpha = 2 * alpha if high == np.inf else (low + high) / 2
"""
SECANT = (
    "(low + high) / 2 => between(dh, low, high)\n"
    "def between(dh, low, high):\n"
    "    t = dh(low) / (dh(low) - dh(high)) if 0 < dh(high) < np.inf else 0.5\n"
    "    return low + np.clip(t, 0.2, 0.8) * (high - low)"
)
# The plan of Nocedal and Wright: a first phase, then a zoom whose ends may be in either order.
ZOOM = """
def answer(h, dh, alpha, c1, c2):
    h0, d0 = h(0), dh(0)
    def zoom(lo, hi):
        for _ in range(60):
            a = (lo + hi) / 2
            if not h(a) <= h0 + c1 * a * d0 or h(a) >= h(lo):
                hi = a
                continue
            if abs(dh(a)) <= -c2 * d0:
                break
            if dh(a) * (hi - lo) >= 0:
                hi = lo
            lo = a
        return a
    before = 0
    while True:
        if not h(alpha) <= h0 + c1 * alpha * d0 or (before and h(alpha) >= h(before)):
            return zoom(before, alpha)
        if abs(dh(alpha)) <= -c2 * d0:
            return alpha
        if dh(alpha) >= 0:
            return zoom(alpha, before)
        before, alpha = alpha, 2 * alpha
"""


@pytest.mark.parametrize("source", [BISECTION, ZOOM], ids=["bisection", "zoom"])
def test_halving_is_right_but_not_thrifty(source):
    passes(check.strong_wolfe, written(source), "awkward")
    refused(check.strong_wolfe, written(source), "On a par", "4 are allowed", "curve", "thrifty")


@pytest.mark.parametrize("part", ["awkward", "thrifty"])
def test_interpolation(part):
    passes(check.strong_wolfe, written(BISECTION, SECANT), part)


DECREASE, CURVATURE = "fails sufficient decrease", "fails the curvature condition"


@cases(
    ("abs(dh(alpha)) <= c2 * abs(dh(0)) => dh(alpha) >= c2 * dh(0)", "On", CURVATURE, "weak Wolfe"),
    ("abs(dh(alpha)) <= c2 * abs(dh(0)) => dh(alpha) <= -c2 * dh(0)", "On", CURVATURE, "too short"),
    ("c2 * abs(dh(0)) => c2 * dh(0)", "On a parabola", "still going", "h'(0) is negative"),
    ("c2 * abs(dh(0)) => 0.1 * abs(dh(0))", "On a parabola", CURVATURE, "c2"),
    ("not h(alpha) <= h(0) + c1 * alpha * dh(0) => False", "On", DECREASE, "flat slope"),
    ("+ c1 * alpha => - c1 * alpha", "On", DECREASE, "h'(0) is negative"),
    (" + c1 * alpha * dh(0) => ", "On", DECREASE, "Too small a decrease"),
    ("dh(alpha) > 0 => dh(alpha) < 0", "On a parabola", "still going", "wrong end moves"),
    ("2 * alpha if => alpha if", "On a parabola", "still going", "grow by a factor"),
    ("return alpha => return low", "On a parabola", CURVATURE, "met both conditions"),
    ("return alpha => return alpha, h(alpha)", "On a parabola", "one number", "alone"),
    ("not h(alpha) <= => h(alpha) >", "On a line on which h is nan", "nan", "NaN", "awkward"),
    ("2 * alpha if => alpha + 1 if", "On a parabola", "still going", "by a factor", "awkward"),
)
def test_wrong_search(edits, expected):
    refused(check.strong_wolfe, written(BISECTION, *edits), *expected)


def test_a_search_that_gives_up():
    search = written(ZOOM, "(hi - lo) >= 0 => (hi - lo) <= 0")
    refused(check.strong_wolfe, search, "On", CURVATURE, "is outside it")


LOOP = """
def answer(grad, x0, steps, beta, search):
    x, g = x0.copy(), grad(x0)
    p = -g
    X = [x]
    for k in range(steps):
        if abs(g).max() <= 1e-6: break
        alpha = search(x, p)
        x = x + alpha * p
        new = grad(x)
        p = -new + beta(new, g, p) * p
        g = new
        if g @ p >= 0: p = -g
        X.append(x)
    return X
"""


@pytest.mark.parametrize("part", ["iterates", "uphill", "stop"])
@pytest.mark.parametrize(
    "edits",
    [
        [],
        ["X = [x] => yield x", "x = x + => x +=", "X.append(x) => yield x", "return X => "],
        ["p = -new + beta(new, g, p) * p => p *= beta(new, g, p); p -= new"],
        ["beta(new, g, p) => beta(g_new=new, g=g, p=p)", "return X => return np.array(X)"],
        ["abs(g).max() <= => norm(grad(x), np.inf) <="],
    ],
)
def test_right_loop(edits, part):
    passes(check.nonlinear_cg, written(LOOP, *edits), part)


TURN = "is not the direction"


@cases(
    ("    p = -g\n    X =>     p = g\n    X", "Step 1:", TURN, "points uphill"),
    ("x + alpha => x - alpha", "After step 1", "wrong vector", "at the new point"),
    ("beta(new, g, p) => beta(g, new, p)", "After step 1", "wrong vector", "first argument"),
    ("new = grad(x) => g = new = grad(x)", "After step 1", "wrong vector", "overwritten"),
    ("g, p) * p => g, alpha * p) * p", "After step 1", "wrong vector", "not scaled"),
    ("g = new => pass", "After step 2", "wrong vector", "brought up to date"),
    ("-new + beta(new, g, p) * p => -new", "Step 2:", TURN, "steepest descent"),
    ("-new + beta => -new - beta", "Step 2:", TURN, "old direction comes in with the wrong sign"),
    ("g @ p >= 0 => g @ p <= 0", "Step 2:", TURN, "though the CG direction is downhill"),
    ("search(x, p) => search(x0, p)", "Step 2:", "does not start from x_1", "once per step"),
    ("X.append(x) => X.append(x - alpha * p)", "Step 1:", "not the point", "after it has moved"),
    ("g @ p >= 0 => False", "Step 3:", TURN, "not downhill", "uphill"),
    ("p >= 0 => p > 0", "With g_1", "not replaced", "Test with >=", "uphill"),
    (">= 0: p = -g => >= 0: p = -p", "Step 3:", TURN, "not a restart", "uphill"),
    ("abs(g).max() <= 1e-6 => False", "With max", "ends at x_20", "Before each step", "stop"),
    ("abs(g).max() => norm(g)", "With max", "first holds at x_3", "not the 2-norm", "stop"),
    ("abs(g).max() => abs(g.max())", "With max", "ends at x_0", "largest entry in size", "stop"),
    ("if abs(g) => if k and abs(g)", "With max|g_0| = 0", "ends at x_1", "g_0 included", "stop"),
)
def test_wrong_loop(edits, expected):
    refused(check.nonlinear_cg, written(LOOP, *edits), *expected)


def test_the_first_part_needs_neither_safeguard_nor_stop():
    bare = written(LOOP, "g @ p >= 0 => False", "abs(g).max() <= 1e-6 => False")
    passes(check.nonlinear_cg, bare)
