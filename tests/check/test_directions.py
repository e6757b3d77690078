"""check.gram_schmidt and check.conjugate_directions, on right and wrong solutions."""

import pytest
from check.zoo import cases, passes, refused, written

from cglab import check

BASIS = """
def answer(A, vectors):
    P = []
    for v in vectors:
        p = v.copy()
        for q in P:
            p = p - (p @ A @ q) / (q @ A @ q) * q
        if norm(p) > 1e-8 * norm(v):
            P.append(p)
    return P
"""


@pytest.mark.parametrize(
    "edits",
    [
        [],
        ["(p @ A @ q) => (v @ A @ q)"],
        ["p = p - => p -=", "return P => return np.array(P)"],
        ["append(p) => append(-p / np.sqrt(p @ A @ p))"],
        ["norm(p) > 1e-8 * norm(v) => p @ A @ p > 1e-12 * (v @ A @ v)"],
        ["P.append(p) => P.append(p); yield p"],
    ],
)
def test_right_gram_schmidt(edits):
    passes(check.gram_schmidt, written(BASIS, *edits), "dependent")


FIRST, SECOND = ("Direction 1:", "not conjugate to p_0"), ("Direction 2:", "not conjugate")


@cases(
    (" @ A @  =>  @ ", *FIRST, "ordinary sense"),
    ("p = p - => p = p +", *FIRST, "Check the sign"),
    ("(q @ A @ q) => (q @ q)", *FIRST, "the denominator lacks it"),
    ("q in P => q in P[:-1]", *FIRST, "Nothing was taken out"),
    ("q in P => q in P[-1:]", *SECOND, "latest direction only"),
    ("p = p - (p => p = v - (v", *SECOND, "latest direction only"),
    ("q in P => q in vectors[: len(P)] && (p @ A => (v @ A", *SECOND, "that you have made"),
    ("return P => return P[::-1]", "Direction 0:", "not in the span", "in order"),
    ("return P => return np.array(P).T", "With 4 vectors", "shape (6, 4)", "columns"),
    ("in vectors => in vectors[1:]", "With 4 vectors", "4 directions, not 3", "each gives one"),
    ("v.copy() => v && p = p - => p -=", "With 4 vectors", "changed its argument", "no copy"),
)
def test_wrong_gram_schmidt(edits, expected):
    refused(check.gram_schmidt, written(BASIS, *edits), *expected)


@cases(
    ("norm(p) > 1e-8 * norm(v) => True", "scale is 1:"),
    ("norm(p) > 1e-8 * norm(v) => p.any()", "scale is 1:"),
    ("P.append(p) => P.append(p)\n        else: break", "scale is 1:"),
    ("1e-8 * norm(v) => 1e-8", "scale is 1e-12:"),
    ("1e-8 * norm(v) => 1e-8 * min(norm(v), 1)", "scale is 1e+12:"),
)
def test_wrong_test_for_dependence(edits, expected):
    function = written(BASIS, *edits)
    passes(check.gram_schmidt, function)
    refused(check.gram_schmidt, function, "With 7", *expected, "length", "dependent")


ALONG = """
def answer(A, b, x0, directions):
    x, r = x0, A @ x0 - b
    X = [x]
    for p in directions:
        Ap = A @ p
        alpha = -(r @ p) / (p @ Ap)
        x = x + alpha * p
        r = r + alpha * Ap
        X.append(x)
    return X
"""


@pytest.mark.parametrize(
    "edits",
    [
        [],
        ["A @ x0 - b => b - A @ x0", "-(r => (r", "r + alpha => r - alpha"],
        ["-(r @ p) => (b @ p - x @ Ap)"],
        [
            "X = [x] => x = x.copy(); yield x",
            "x = x + => x +=",
            "X.append(x) => yield x",
            "return X => ",
        ],
    ],
)
def test_right_steps(edits):
    passes(check.conjugate_directions, written(ALONG, *edits), "one product")


INEXACT = "not the minimiser along it"


@cases(
    ("-(r => (r", "Step 1:", INEXACT, "wrong sign"),
    ("-(r @ p) => (r @ r)", "Step 1:", INEXACT, "CG's own directions"),
    ("(p @ Ap) => (p @ p)", "Step 1:", INEXACT, "measure curvature"),
    ("A @ x0 - b => -b", "Step 1:", INEXACT, "only if x0 = 0"),
    ("in directions => in directions[::-1]", "Step 1:", "not parallel", "in order"),
    ("x = x + => x = x0 +", "Step 2:", "not parallel", "where the last ended"),
    ("r + alpha * Ap => A @ x - b", "Counting", "19 products", "reuse it", "one product"),
)
def test_wrong_steps(edits, expected):
    refused(check.conjugate_directions, written(ALONG, *edits), *expected)
