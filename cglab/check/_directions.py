"""Checkers for making conjugate directions, and for minimising along them."""

from typing import Any

import numpy as np
from numpy.linalg import norm

from cglab.check._calling import (
    UNKNOWN,
    Function,
    call,
    checker,
    choose,
    fail,
    finite,
    generator,
    iterates,
    rows,
)
from cglab.check._counting import Counted, require_one_product
from cglab.check._problems import spd, system
from cglab.check._steps import off_line, require_exact_step, require_moved
from cglab.inputs import Array


def _independent(rng: np.random.Generator, m: int, n: int) -> Array:
    """Return m rows that are far from dependent, and far from orthogonal."""
    return (np.eye(m) + np.tril(rng.uniform(0.3, 0.7, (m, m)), -1)) @ spd(rng, n)[:m]


def _not_conjugate(A: Array, P: Array, V: Array, k: int, cosines: Array) -> str:
    if abs(P[:k] @ P[k]).max() < 1e-8 * norm(P[k]) * norm(P[:k]):
        return "The directions are orthogonal in the ordinary sense. Where is A?"
    if k > 1 and cosines[-1] < 1e-7:
        return "It is conjugate to the latest direction only. Every earlier one must be taken out."
    if off_line(P[k], V[k]) < 1e-8:
        return (
            "Nothing was taken out of this vector. Check the range of the inner loop, and "
            "that you subtract a multiple of the earlier direction."
        )
    if k > 1:
        return "p_0 and p_1 are right. Take out the directions that you have made, not the vectors."
    share = (V[1] @ A @ P[0]) / (P[0] @ A @ P[0]) * P[0]
    if off_line(P[1], V[1] + share) < 1e-8:
        return "The part along the earlier direction is added. Check the sign."
    for coefficient, words in [
        (
            (V[1] @ A @ P[0]) / (V[1] @ A @ V[1]),
            "The denominator belongs to the earlier direction.",
        ),
        (
            V[1] @ A @ P[0],
            "The coefficient has no denominator. The directions are not of length 1.",
        ),
        ((P[0] @ A @ P[0]) / (V[1] @ A @ P[0]), "The coefficient is upside down."),
        (
            (V[1] @ A @ P[0]) / (P[0] @ P[0]),
            "A belongs in both halves, and the denominator lacks it.",
        ),
        (
            (V[1] @ P[0]) / (P[0] @ A @ P[0]),
            "A belongs in both halves, and the numerator lacks it.",
        ),
    ]:
        if off_line(P[1], V[1] - coefficient * P[0]) < 1e-8:
            return words
    return UNKNOWN


def _require_basis(A: Array, V: Array, P: Array, case: str) -> None:
    """P must be conjugate, and each of its beginnings must span what V's does."""
    for k, p in enumerate(P[: len(V)]):
        where = f"Direction {k}. {case}" if case else f"Direction {k}"
        finite(p, where, f"p_{k}")
        if not p.any():
            fail(
                where, f"p_{k} is zero.", "Was a vector taken out of itself, or a zero vector kept?"
            )
        outside = p - V[: k + 1].T @ np.linalg.lstsq(V[: k + 1].T, p)[0]
        if norm(outside) > 1e-6 * norm(p):
            fail(
                where,
                f"p_{k} is not in the span of the first {k + 1} independent vectors.",
                "The vectors are the rows, in order. Only multiples of earlier directions may be "
                "subtracted."
                if not case
                else "Keep every vector that adds to the span, however short, and no other. "
                "Compare what is left of a vector with the length that it had.",
            )
        cosines = abs(P[:k] @ A @ p) / np.sqrt(((P[:k] @ A) * P[:k]).sum(axis=1) * (p @ A @ p))
        if k and cosines.max() > 1e-7:
            fail(
                where,
                f"p_{k} is not conjugate to p_{cosines.argmax()} "
                f"(their cosine in A is {cosines.max():.2g}).",
                _not_conjugate(A, P, V, k, cosines),
            )


@checker
def gram_schmidt(function: Function, part: str = "independent", *, seed: int = 0) -> str:
    """Check function(A, vectors), which returns conjugate directions with the same growing spans.

    The part "dependent" also asks that a vector which adds nothing to the span is left out.
    """
    choose(part, "independent", "dependent")
    rng = generator(seed)

    def run(A: Array, given: Array, kept: Array, case: str, slip: str) -> None:
        where = f"With {len(given)} vectors of length {len(A)}"
        if case:
            where = f"With {len(given)} vectors of length {len(A)}. {case}"
        P = call(
            function, where, lambda out: rows(out, where, len(A), "directions"), A=A, vectors=given
        )
        if len(P) != len(kept):
            fail(where, f"there should be {len(kept)} directions, not {len(P)}.", slip)
        _require_basis(A, kept, P, case)

    for m, n in (4, 6), (5, 5), (1, 3):
        V = _independent(rng, m, n)
        run(
            spd(rng, n),
            V,
            V,
            "",
            "These vectors are independent: each gives one direction. Is one skipped, or taken "
            "out of itself?",
        )
    if part == "independent":
        return "the directions are conjugate, and span what the vectors span."
    slip = (
        "Rounding leaves a dependent vector tiny, but seldom zero. Compare what is left with the "
        "length that the vector had, and carry on with the next vector. Take out, and return, "
        "only the directions that you keep."
    )
    for scale in 1.0, 1e-12, 1e12:
        V = scale * _independent(rng, 4, 7)
        given = np.array([V[0], V[1], 0.3 * V[0] - 1.7 * V[1], V[2], 0 * V[0], V[1] / 3, V[3]])
        run(
            spd(rng, 7),
            given,
            V,
            f"Three vectors are dependent, one of them is zero, and the scale is {scale:g}",
            slip,
        )
    return "dependent vectors are left out, whatever their scale."


def _wrong_alphas(A: Array, b: Array, R: Array, P: Array, k: int) -> list[tuple[float, str]]:
    """Return the lengths that known slips give step k, when the steps before it were exact."""
    r, p, curvature = R[k], P[k], P[k] @ A @ P[k]
    slips = [
        ((r @ r) / curvature, "That alpha holds only for CG's own directions."),
        (-(r @ r) / curvature, "That alpha holds only for CG's own directions."),
        ((b @ p) / curvature, "This is right only if x0 = 0. Compute the first residual from x0."),
        (-(r @ p) / (r @ A @ r), "The denominator of alpha should be p^T A p, not r^T A r."),
    ]
    if k:
        old, Ap = R[k - 1], A @ P[k - 1]
        alpha = -(old @ P[k - 1]) / (P[k - 1] @ Ap)
        residuals = [
            (R[0], "Alpha uses r_0 at every step, which is right only for conjugate directions. "
             "Update r."),
            (2 * old - r, "The update of r has the wrong sign for your r."),
            (old + Ap, "The update of r has lost its alpha."),
            (old - Ap, "The update of r has lost its alpha."),
            (old + alpha * P[k - 1], "The update of r needs A p, not p."),
            (old, "The residual is one step old. Update r after x has moved."),
            (R[0] + r - old, "The update of r starts from r_0, not from the latest residual."),
        ]  # fmt: skip
        slips += [(-(wrong @ p) / curvature, words) for wrong, words in residuals]
    return slips


@checker
def conjugate_directions(solver: Function, part: str = "iterates", *, seed: int = 0) -> str:
    """Check solver(A, b, x0, directions), which minimises along each in turn and returns x_0, ....

    The directions need not be conjugate. The part "one product" also asks for one product with A
    per direction.
    """
    choose(part, "iterates", "one product")
    rng = generator(seed)

    def run(matrix: Any, A: Array, b: Array, x0: Array, P: Array) -> None:
        where = f"With {len(b)} unknowns and {len(P)} directions"
        given = {"A": matrix, "b": b, "x0": x0, "directions": P}
        X = call(solver, where, lambda result: iterates(result, where, x0, len(P)), **given)
        for k, p in enumerate(P):
            move, r = require_moved(X, k), A @ X[k] - b
            if off_line(move, p) > 1e-6:
                slip = (
                    "The directions are the rows, in order. Each step starts where the last ended."
                )
                if off_line(move, A @ p) < 1e-6:
                    slip = "x moves along p, not along A p."
                fail(
                    f"Step {k + 1}", f"the move from x_{k} is not parallel to direction {k}.", slip
                )
            require_exact_step(A, r, p, move, k, _wrong_alphas(A, b, X @ A - b, P, k))

    # Along conjugate directions r_k^T p_k = r_0^T p_k, which hides most slips in the update of r.
    for m, n, overlap in (4, 7, 0.5), (5, 5, 0.0), (9, 12, 0.01):
        A, b, x0 = system(rng, n)
        Q = np.linalg.qr(rng.standard_normal((n, m)))[0]
        P = rng.uniform(0.5, 2, (m, 1)) * np.linalg.solve(np.linalg.cholesky(A).T, Q).T
        P[1:] += overlap * np.cumsum(P, axis=0)[:-1]
        run(A, A, b, x0, P)
    if part == "iterates":
        return "every step is an exact minimisation along its direction."
    counted = Counted(A)
    run(counted, A, b, x0, P)
    require_one_product(counted, len(P))
    return f"{len(P)} steps took {counted.products} products with A."
