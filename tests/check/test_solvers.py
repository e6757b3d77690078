"""check.cg, check.pcg and check.least_squares, on right and wrong solutions."""

import numpy as np
import pytest
from check.zoo import cases, passes, refused, written

import cglab
from cglab import check

CG = """
def answer(A, b, x0, steps):
    x = x0.copy()
    r = A @ x - b
    p = -r
    X = [x]
    for k in range(steps):
        rr = r @ r
        if rr == 0: break
        Ap = A @ p
        alpha = rr / (p @ Ap)
        x = x + alpha * p
        old = r
        r = r + alpha * Ap
        beta = (r @ r) / rr
        p = -r + beta * p
        X.append(x)
    return X
"""
PRELIMINARY = [
    "alpha = rr => alpha = -(r @ p)",
    "r + alpha * Ap => A @ x - b",
    "(r @ r) / rr => (r @ Ap) / (p @ Ap)",
]
OTHER_SIGN = ["A @ x - b => b - A @ x", "p = -r => p = r", "r + alpha => r - alpha"]
IN_PLACE = [
    "x = x + => x +=",
    "r = r + => r +=",
    "[x] => [x.copy()]",
    "append(x) => append(x.copy())",
]
GENERATOR = ["X = [x] => yield x", "X.append(x) => yield x", "return X => return"]
RIGHT = {
    "the lecture's": [],
    "r = b - Ax": OTHER_SIGN,
    "p uphill": ["p = -r => p = r", "alpha = rr => alpha = -rr"],
    "Polak-Ribiere's beta": ["(r @ r) / rr => r @ (r - old) / rr"],
    "in place": IN_PLACE,
    "an array": ["return X => return np.array(X)"],
    "plain lists": ["return X => return [list(x) for x in X]"],
    "columns": ["return X => return tuple(x.reshape(-1, 1) for x in X)"],
    "a generator": GENERATOR,
    "a generator of one array": [*GENERATOR, "x = x + => x +="],
    "a tolerance": ["rr == 0 => norm(r) < 1e-10"],
    "a late stop": ["if rr == 0: break => if rr == 0: X.append(x); continue"],
    "dot": ["A @ p => A.dot(p)", "A @ x => np.dot(A, x)"],
    "p on the left": ["A @ p => p @ A"],
    "more arguments": ["x0, steps) => x0=None, steps=10, verbose=False)"],
}


@pytest.mark.parametrize("part", ["iterates", "one product", "early finish"])
@pytest.mark.parametrize("style", RIGHT)
def test_right_cg(style, part):
    passes(check.cg, written(CG, *RIGHT[style]), part)


def test_three_term_recurrence_has_no_directions_and_passes():
    def solver(A, b, x0, steps):
        X, rho, last = [x0], 1.0, None
        for k in range(steps):
            r = b - A @ X[k]
            gamma = (r @ r) / (r @ A @ r)
            if last:
                rho = 1 / (1 - gamma * (r @ r) / (last * rho))
            X.append(rho * (X[k] + gamma * r) + (1 - rho) * X[max(k - 1, 0)])
            last = gamma * (r @ r)
        return X

    passes(check.cg, solver)


def test_the_package_passes_its_own_checker(capsys):
    check.cg(lambda A, b, x0, steps: cglab.cg(A, b, x0, maxiter=steps, trace=True).trace.x)
    assert capsys.readouterr().out.startswith("Passed: ")


INEXACT, BENT = "is not the minimiser along it", "p_1 is not conjugate to p_0"


@cases(
    ("alpha = rr => alpha = -rr", "Step 1:", INEXACT, "wrong sign"),
    ("A @ x - b => b - A @ x", "Step 1:", INEXACT, "wrong sign"),
    ("(p @ Ap) => (p @ p)", "Step 1:", INEXACT, "not the curvature"),
    ("rr / (p @ Ap) => (p @ Ap) / rr", "Step 1:", INEXACT, "upside down"),
    ("x + alpha * p => x + p", "Step 1:", INEXACT, "not used"),
    ("alpha = rr => alpha = norm(r)", "Step 1:", INEXACT, "norm's square"),
    ("(p @ Ap) => (p @ Ap + 0.003)", "Step 1:", INEXACT, "nearly right"),
    ("A @ x - b => -b", "Step 1:", "parallel to the residual", "only if x0 = 0"),
    ("A @ x - b => A @ x + b", "Step 1:", "parallel to the residual", "opposite signs"),
    ("x + alpha * p => np.linalg.solve(A, b)", "Step 1:", "parallel", "jumps to the solution"),
    ("x = x + alpha * p => y = x + alpha * p", "Step 1:", "x_1 equals x_0", "Is x updated"),
    ("-r + beta * p => -r", "Step 2:", BENT, "steepest descent"),
    ("-r + beta * p => -r - beta * p", "Step 2:", BENT, "wrong sign"),
    ("-r + beta * p => r + beta * p", "Step 2:", BENT, "wrong sign"),
    ("(r @ r) / rr => rr / (r @ r)", "Step 2:", BENT, "upside down"),
    ("(r @ r) / rr => norm(r) / norm(old)", "Step 2:", BENT, "squares"),
    ("r = r + => r += && (r @ r) / rr => (r @ r) / (old @ old)", "Step 2:", BENT, "overwritten"),
    ("(r @ r) / rr => (r @ r) / (p @ Ap)", "Step 2:", BENT, "mixes the two forms"),
    ("(r @ r) / rr => (r @ Ap) / rr", "Step 2:", BENT, "mixes the two forms"),
    ("r + alpha * Ap => r - alpha * Ap", "Step 2:", BENT, "update of r has the wrong sign"),
    ("r + alpha * Ap => r + alpha * p", "Step 2:", BENT, "matrix times p"),
    ("r + alpha * Ap => r + Ap", "Step 2:", BENT, "lost its alpha"),
    (
        "r + alpha * Ap => (r + alpha * Ap) / rr",
        "Step 2:",
        BENT,
        "divided",
    ),  # as the lecture prints
    ("r = r + alpha * Ap => pass", "Step 2:", BENT, "Update r"),
    ("p = -r + beta * p => pass", "Step 2:", BENT, "direction has not changed"),
    ("-r + beta * p => -old + beta * p", "Step 2:", BENT, "direction has not changed"),
    ("(p @ Ap) => (r @ A @ r)", "Step 2:", INEXACT, "steepest descent's denominator"),
    ("x + alpha * p => x - alpha * r", "Step 2:", BENT, "move along p"),
    ("x + alpha * p => x0 + alpha * p", "Step 2:", BENT, "starts from x0"),
    (
        "p = -r\n => p = -r; first = r @ r\n && alpha = rr => alpha = first",
        *("Step 2:", INEXACT, "still the one from the first step"),
    ),
    (
        "p = -r\n => p = -r; first = r @ r\n && (r @ r) / rr => (r @ r) / first",
        *("Step 3:", "p_2 is not conjugate to p_1", "still the one from the first step"),
    ),
    ("beta * p => beta * -old", "Step 3:", "p_2 is not conjugate to p_0", "old residual"),
    ("alpha = rr => alpha = (np.nan if k == 3 else rr)", "Step 4:", "not finite", "division"),
    ("x0.copy() => np.zeros(len(b))", "Before step 1", "x0 itself", "starts from zero"),
    ("X = [x] => X = []", "Before step 1", "x0 itself", "before the loop"),
    ("x = x + => x +=", "With 8 unknowns", "all the iterates are the same", "Store copies"),
    ("range(steps) => range(steps - 1)", "With 8 unknowns", "there are 5", "range of the loop"),
    ("range(steps) => range(len(b))", "With 8 unknowns", "there are 9", "range of the loop"),
    ("    return X =>         return X", "With 8 unknowns", "there are 2", "return after it"),
    (" && ".join([*IN_PLACE, "x0.copy() => x0"]), "With 8", "its argument `x0`", "no copy"),
)
def test_wrong_cg(edits, expected):
    refused(check.cg, written(CG, *edits), *expected)


@cases(
    ("r - alpha => r + alpha", "Step 2:", BENT, "update of r has the wrong sign"),
    ("p = r + beta => p = -r + beta", "Step 2:", BENT, "wrong sign"),
    ("(r @ r) / rr => (r @ Ap) / (p @ Ap)", "Step 2:", BENT, "wrong sign"),
    ("x + alpha => x - alpha", "Step 1:", INEXACT, "wrong sign"),
)
def test_wrong_cg_in_the_other_sign_convention(edits, expected):
    refused(check.cg, written(CG, *OTHER_SIGN, *edits), *expected)


def test_the_two_forms_are_told_apart():
    preliminary, practical = written(CG, *PRELIMINARY), written(CG)
    passes(check.cg, preliminary, "true residual")
    refused(check.cg, preliminary, "Counting", "19 products", "reuse it", "one product")
    refused(check.cg, practical, "Step 1:", "never applied to x_1", "afresh", "true residual")


@cases(
    ("(p @ Ap) => (p @ A @ p)", "Counting", "19 products", "reuse it", "one product"),
    ("x = x0.copy() => x, A = x0, np.array(A)", "Counting", "no entries", "A @ v", "one product"),
    ("if rr == 0: break => pass", "With A = 2I, and x_1", "not finite", "0/0", "early finish"),
    (
        "if rr == 0: break => pass && X.append(x) => X.append(x)\n        if not r.any(): break",
        *("With A = 2I, and x_0", "not finite", "0/0", "early finish"),
    ),
    (
        "X.append(x) => if not r.any(): break\n        X.append(x)",
        *("With A = 2I", "not the solution", "before you leave", "early finish"),
    ),
)
def test_right_iterates_that_miss_a_further_part(edits, expected):
    solver = written(CG, *edits)
    passes(check.cg, solver)
    refused(check.cg, solver, *expected)


CLEANED = [
    "X = [x] => X, R = [x], []",
    "old = r => R.append(r)",
    "beta = ( => for q in R: r = r - (q @ r) / (q @ q) * q\n        beta = (",
]
AT_ONCE = "for q in R: r = r - (q @ r) / (q @ q) * q => r = r - sum(q @ r / (q @ q) * q for q in R)"


@pytest.mark.parametrize("edits", [[], [AT_ONCE], OTHER_SIGN, ["rr == 0 => norm(r) < 1e-10"]])
def test_reorthogonalised(edits):
    passes(check.cg, written(CG, *CLEANED, *edits), "rounding")


@pytest.mark.parametrize("kept", ["[]", "R[-1:]", "R[-2:]"])
def test_too_little_reorthogonalisation(kept):
    solver = written(CG, *CLEANED, f"q in R => q in {kept}")
    refused(check.cg, solver, "Step", "is not orthogonal", "all the earlier ones", "rounding")


PCG = """
def answer(A, b, x0, steps, solve):
    x, r = x0, A @ x0 - b
    y = solve(r)
    p = -y
    X = [x]
    for k in range(steps):
        Ap = A @ p
        alpha = (r @ y) / (p @ Ap)
        x = x + alpha * p
        r0, y0 = r, y
        r = r + alpha * Ap
        y = solve(r)
        beta = (r @ y) / (r0 @ y0)
        p = -y + beta * p
        X.append(x)
    return X
"""


@pytest.mark.parametrize(
    "edits",
    [
        [],
        ["A @ x0 - b => b - A @ x0", "p = -y => p = y", "r + alpha => r - alpha"],
        ["(r @ y) / (r0 @ y0) => (y @ Ap) / (p @ Ap)"],
        ["(r @ y) / (r0 @ y0) => y @ (r - r0) / (r0 @ y0)"],
        GENERATOR,
    ],
)
def test_right_pcg(edits):
    passes(check.pcg, written(PCG, *edits), "one product")


@cases(
    ("solve(r) => r", "Step 1:", "parallel to y_0", "not been through the preconditioner"),
    ("p = -y\n => p = -r\n", "Step 1:", "parallel to y_0", "not been through the preconditioner"),
    ("alpha = ( => alpha = -(", "Step 1:", INEXACT, "wrong sign"),  # as the lecture prints
    ("alpha = (r @ y) => alpha = (r @ r)", "Step 1:", INEXACT, "plain CG's"),
    ("alpha = (r @ y) => alpha = (y @ y)", "Step 1:", INEXACT, "twice over"),
    ("(r @ y) / (r0 @ y0) => (r @ r) / (r0 @ r0)", "Step 2:", BENT, "plain CG's"),
    ("(r @ y) / (r0 @ y0) => (y @ y) / (y0 @ y0)", "Step 2:", BENT, "twice over"),
    ("-y + beta => -r + beta", "Step 2:", BENT, "not been preconditioned"),
    ("        y = solve(r) =>         pass", "Step 2:", "x_2 equals x_1", "out of date"),
    ("(r0 @ y0) => (r0 @ solve(r0))", "Counting", "19 solves", "Keep y", "one product"),
    ("r + alpha * Ap => A @ x - b", "Counting", "19 products", "reuse it", "one product"),
)
def test_wrong_pcg(edits, expected):
    refused(check.pcg, written(PCG, *edits), *expected)


NORMAL = ["(A, b, => (B, c,", "A @ x - b => B.T @ (B @ x - c)", "A @ p => B.T @ (B @ p)"]


@pytest.mark.parametrize("edits", [[], ["B.T @ (B @ p) => (B @ p) @ B"], IN_PLACE, GENERATOR])
def test_right_least_squares(edits):
    passes(check.least_squares, written(CG, *NORMAL, *edits), "two products")


@cases(
    ("B.T @ (B @ x - c) => B @ x - c", "With a 12 by 8", "ValueError", "shapes"),
    ("B.T @ (B @ x - c) => -B.T @ c", "Step 1:", "parallel", "only if x0 = 0"),
    ("(p @ Ap) => (Ap @ Ap)", "Step 1:", INEXACT, "matrix in it twice"),
    ("B.T @ (B @ p) => B.T @ B @ p", "Counting", "no entries", "Brackets", "two products"),
    ("(p @ Ap) => norm(B @ p)**2", "Counting", "29 products", "reuse", "two products"),
)
def test_wrong_least_squares(edits, expected):
    refused(check.least_squares, written(CG, *NORMAL, *edits), *expected)


def test_the_seed_chooses_the_problems():
    def first_matrix(seed):
        seen = []
        check.cg(lambda A, *rest: seen.append(A) or written(CG)(A, *rest), seed=seed)
        return seen[0]

    assert np.array_equal(first_matrix(3), first_matrix(3))
    assert not np.allclose(first_matrix(3), first_matrix(4))
