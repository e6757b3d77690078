"""Find the first step at which a list of iterates stops being (preconditioned) CG's, and why.

Only the iterates are read, so the sign of the residual and the form of each formula are free.
"""

import numpy as np
from numpy.linalg import norm

from cglab.check._calling import UNKNOWN, close, fail, finite, likely
from cglab.inputs import Array

_RESIDUAL = "Either r does not match x, which is a slip in the line that updates r, or p is wrong."
_STILL = (
    "Is x updated before it is stored? Move x before r and p are computed from it. Alpha is zero "
    "if a vector in it is out of date, or has itself become zero."
)
_MIXED = "Beta mixes the two forms: its top is from one, and its bottom from the other."
_LATE = "x moves along the next direction, not this one. Move x before r and p are updated."
_STALE = "Alpha's denominator is zero, or nearly so. Is the product with p still the first step's?"
_NEARLY = "It is nearly right, but the error is far more than rounding in float64 explains."
_MISFIT = "You square the misfit Bx - c. CG's residual here is B^T times the misfit."


def require_moved(X: Array, k: int) -> Array:
    """Return the move from x_k to x_{k+1}, which must be finite and not zero."""
    if k == 1 and not np.isfinite(X[2]).all():
        slip = "Look for a division by zero. Update r after x has moved, or p comes out as zero."
        if np.isinf(X[2]).any():  # a zero p would give NaN
            slip = _STALE
        fail("Step 2", "x_2 is not finite: it holds NaN or infinity.", slip)
    finite(X[k + 1], f"Step {k + 1}", f"x_{k + 1}")
    if close(X[k + 1], X[k], 1e-14):
        fail(f"Step {k + 1}", f"x_{k + 1} equals x_{k}, which is not the solution.", _STILL)
    return X[k + 1] - X[k]


def off_line(move: Array, direction: Array) -> float:
    """Return the sine of the angle between two vectors."""
    along = (move @ direction) / (direction @ direction) * direction
    return float(norm(move - along) / norm(move))


def require_exact_step(
    A: Array, r: Array, p: Array, move: Array, k: int, slips: list[tuple[float, str]]
) -> None:
    """The move along p must end where the new residual is orthogonal to p."""
    alpha, exact = (move @ p) / (p @ p), -(r @ p) / (p @ A @ p)
    if abs(alpha - exact) <= 1e-6 * max(abs(exact), 1e-3 * norm(r) * norm(p) / (p @ A @ p)):
        return
    slips = [
        (-exact, "The step has the right length and the wrong sign. Which sign has your r?"),
        (1.0, "Alpha is 1. Either it is not used, or its denominator is not the curvature."),
        (-(r @ p) / (p @ p), "Alpha's denominator is p^T p. It should measure curvature."),
        (exact * (p @ A @ p) / (p @ A @ A @ p), "Alpha's denominator has the matrix in it twice."),
        (exact * np.sqrt(p @ A @ p), "Alpha's denominator is a norm, where its square belongs."),
        (1 / exact, "Alpha is upside down."),
        *slips,
    ]
    otherwise = UNKNOWN
    if k and abs(alpha) > 1e8 * abs(exact):
        otherwise = _STALE
    fail(
        f"Step {k + 1}",
        f"the direction is right, but x_{k + 1} is not the minimiser along it: r_{k + 1} is not "
        f"orthogonal to p_{k}. The step is {alpha / exact:.6g} times the exact one.",
        likely(alpha, slips, _NEARLY if close(alpha, exact, 1e-4) else otherwise),
    )


def _wrong_start(A: Array, b: Array, x0: Array, W: Array, move: Array) -> str:
    r0 = A @ x0 - b
    y0 = W @ r0
    r1 = r0 - (r0 @ y0) / (y0 @ A @ y0) * (A @ y0)
    slips = [
        (W @ r1 + (r1 @ W @ r1) / (r0 @ y0) * y0, _LATE),
        (W @ r1, "x moves along the new residual. Move x along p, before r is updated."),
        (W @ b, "This is right only if x0 = 0. Compute the first residual from x0."),
        (W @ (A @ x0 + b), "The two terms of the first residual should have opposite signs."),
        (A @ x0 - b, "The first direction has not been through the preconditioner."),
        (np.linalg.solve(A, b) - x0, "It jumps to the solution. Return the iterates of CG itself."),
    ]
    return next((words for v, words in slips if off_line(move, v) < 1e-6), UNKNOWN)


def _in_plane(move: Array, u: Array, v: Array) -> bool:
    plane = np.column_stack([u, v])
    return close(plane @ np.linalg.lstsq(plane, move)[0], move)


def _wrong_direction(X: Array, R: Array, W: Array, p: Array, Ap: Array, k: int, S: Array) -> str:
    """Name the slip that turns the direction p of step k into the move of step k + 1."""
    Y, move = R @ W, X[k + 1] - X[k]
    r, y, r_old, y_old = R[k], Y[k], R[k - 1], Y[k - 1]
    beta = (r @ y) / (r_old @ y_old)
    betas = [
        (0, "This is steepest descent. Is beta 0, or unused? Does x move along p, or along r?"),
        (-beta, "The old direction comes in with the wrong sign. Check the sign of beta's term."),
        (1, "Beta is 1. Was the old residual overwritten before beta was formed from it?"),
        (1 / beta, "Beta is upside down."),
        (np.sqrt(beta), "Beta compares norms, where it should compare their squares."),
        ((r @ y) / (R[0] @ Y[0]), "Beta's denominator is still the one from the first step."),
        ((r @ r) / (r_old @ r_old), "Beta is plain CG's. The preconditioner belongs in it."),
        ((y @ y) / (y_old @ y_old), "Beta has the preconditioner in it twice over."),
        ((r_old @ Ap) / (p @ Ap), "Beta is formed from the old residual. Update r first."),
        (S[k] / S[k - 1], _MISFIT),
        ((r @ y) / (p @ p), "Beta's denominator is p^T p, where the old residual belongs."),
        ((r @ y) / (p @ Ap), _MIXED),
        ((y @ Ap) / (r_old @ y_old), _MIXED),
    ]
    slips = [(-y + value * p, words) for value, words in betas]
    slips += [
        (
            p,
            "The direction has not changed. Update r using the matrix times p, then build p on it.",
        ),
        (
            -y - beta * y_old,
            "The new direction is built on the old residual, not the old direction.",
        ),
        (-r + beta * p, "The new direction is built on r, which has not been preconditioned."),
    ]
    for wrong_r, words in [
        (2 * r_old - r, "The update of r has the wrong sign for your r."),
        (r_old + Ap, "The update of r has lost its alpha."),
        (
            r_old + (r_old @ y_old) / (p @ Ap) * p,
            "The update of r has p in it. Update r using the matrix times p.",
        ),
        (r / (r_old @ y_old), "The new residual has been divided by something. It should not be."),
    ]:
        wrong_y = W @ wrong_r
        for value in (wrong_r @ wrong_y) / (r_old @ y_old), (wrong_y @ Ap) / (p @ Ap):
            slips.append((-wrong_y + value * p, words))
    if off_line(X[k + 1] - X[0], -y + beta * p) < 1e-6:
        return "This step starts from x0. Each step starts where the last one ended."
    for direction, words in slips:
        if off_line(move, direction) < 1e-6:
            return words
    if off_line(move, -y + beta * p) < 1e-4:
        return _NEARLY
    if _in_plane(move, y, p):
        return "It is built from the right two vectors, but beta is wrong or r has been altered."
    if not close(y, r) and _in_plane(move, W @ y_old, p):
        return "The direction does not use the new residual. Is solve given r, or another vector?"
    return f"The new direction is not made of the new residual and the last direction. {_RESIDUAL}"


def _broken(A: Array, moves: Array, k: int) -> str:
    """Say which of the Krylov theorem's claims about p_k is false."""
    gram = moves @ A @ moves.T
    for i in reversed(range(k)):
        if (cosine := abs(gram[k, i]) / np.sqrt(gram[k, k] * gram[i, i])) > 1e-7:
            return f"p_{k} is not conjugate to p_{i} (the cosine is {cosine:.2g}, not 0)."
    return f"p_{k} is not in the Krylov space that it should lie in."


def require_cg(
    A: Array, b: Array, X: Array, W: Array | None = None, misfits: Array | None = None
) -> None:
    """Test each step. W inverts a preconditioner; `misfits` are least squares' ||Bx - c||^2."""
    S = np.full(len(X), np.nan) if misfits is None else misfits
    start = "the residual r_0" if W is None else "y_0, where M y_0 = r_0"
    W = np.eye(len(b)) if W is None else W
    R = X @ A - b
    Y = R @ W
    p = -Y[0]
    for k in range(len(X) - 1):
        where, r, y = f"Step {k + 1}", R[k], Y[k]
        if norm(r) < 1e-6 * norm(R[0]):  # only rounding is left, so directions mean nothing
            finite(X[k + 1], where, f"x_{k + 1}")
            if norm(R[k + 1]) > 1e-4 * norm(R[0]):
                fail(where, f"x_{k} solves the system, and x_{k + 1} does not.", _RESIDUAL)
            continue
        move = require_moved(X, k)
        if k == 0 and (sine := off_line(move, p)) > 1e-6:
            slip = _NEARLY if sine < 1e-4 else _wrong_start(A, b, X[0], W, move)
            fail(where, f"the first move should be parallel to {start}, and is not.", slip)
        if k > 0:
            # The one direction in the plane of y_k and p_{k-1} that is conjugate to p_{k-1}.
            Ap = A @ p
            wanted = -y + (y @ Ap) / (p @ Ap) * p
            if off_line(move, wanted) > 1e-6:
                broken = _broken(A, np.diff(X[: k + 2], axis=0), k)
                fail(where, broken, _wrong_direction(X, R, W, p, Ap, k, S))
            p = wanted
        curvature = p @ A @ p
        slips = [
            (
                (r @ y) / (y @ A @ y),
                "Alpha has steepest descent's denominator. Which way do you go?",
            ),
            ((r @ r) / curvature, "Alpha is plain CG's. The preconditioner belongs in it."),
            ((y @ y) / curvature, "Alpha has the preconditioner in it twice over."),
            (S[k] / curvature, _MISFIT),
            (np.sqrt(r @ y / curvature), "Alpha compares norms, and needs each norm's square."),
            ((R[0] @ Y[0]) / curvature, "Alpha's numerator is still the one from the first step."),
            (np.sqrt(r @ y) / curvature, "Alpha has a norm where it needs the norm's square."),
        ]
        require_exact_step(A, r, p, move, k, slips)
