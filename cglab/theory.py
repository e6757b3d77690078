"""What the theorems predict about a linear run, and checks that a run obeys them."""

from typing import Any

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from cglab import exact, inputs
from cglab.inputs import Array
from cglab.linear import Trace

__all__ = [
    "a_norm_errors",
    "check_krylov",
    "condition_estimate",
    "cosines",
    "eigenvalue_bound",
    "kappa_bound",
    "krylov_defects",
    "residual_polynomial",
    "ritz_values",
    "steepest_descent_bound",
]


def a_norm_errors(A: Any, iterates: Any, solution: Any) -> Array:
    """Return ||x_k - x*||_A for each row x_k of `iterates`, in float64."""
    X, solution = np.atleast_2d(np.asarray(iterates)), np.ravel(solution)
    if X.shape[1:] != solution.shape:
        raise ValueError(f"iterates has shape {X.shape}, but solution has {len(solution)} entries")
    # Rounding, or an indefinite A, can make e'Ae negative. That must not pass for an error of 0.
    return np.sqrt([abs(float(e @ np.ravel(A @ e))) for e in X - solution])


def cosines(vectors: Any, A: Any = None) -> Array:
    """Return |u'Av| / (||u||_A ||v||_A) for all pairs of rows u, v. By default A = I."""
    V = np.asarray(vectors)
    gram = abs((V @ (V.T if A is None else A @ V.T)).astype(float))
    lengths = np.sqrt(np.where(gram.diagonal() > 0, gram.diagonal(), 1))
    return gram / lengths / lengths[:, None]


def steepest_descent_bound(kappa: float, k: Any) -> Array:
    """Bound ||e_k||_A / ||e_0||_A for steepest descent: ((kappa - 1) / (kappa + 1))^k."""
    if not inputs.nonnegative(kappa, "kappa") >= 1:
        raise ValueError(f"kappa is a condition number, so it must be at least 1, not {kappa}")
    return ((kappa - 1) / (kappa + 1)) ** np.asarray(k, dtype=float)


def kappa_bound(kappa: float, k: Any) -> Array:
    """Bound ||e_k||_A / ||e_0||_A for CG: 2 ((sqrt(kappa) - 1) / (sqrt(kappa) + 1))^k."""
    steepest_descent_bound(kappa, 0)  # refuses a kappa that is none
    return 2 * steepest_descent_bound(kappa**0.5, k)


def eigenvalue_bound(eigenvalues: Any) -> Array:
    """Bound ||e_k||_A / ||e_0||_A for CG at k = 0, ..., n, by the square root of (4.14)."""
    values = np.sort(inputs.vector(eigenvalues, "eigenvalues"))
    if values[0] <= 0:
        raise ValueError(f"eigenvalues must be positive, but one is {values[0]:g}")
    return np.append(1.0, (values[::-1] - values[0]) / (values[::-1] + values[0]))


def residual_polynomial(trace: Trace, k: int, t: Any) -> Array:
    """Evaluate at the points t the polynomial R_k for which a CG run has r_k = R_k(A) r_0.

    This is CG's own recurrence, with the number t in place of the matrix A.
    """
    t = np.asarray(t)
    r, p = 1 + 0 * t, 0 * t
    for alpha, beta in zip(*_coefficients(trace, k), strict=True):
        p = -r + beta * p
        r = r + alpha * t * p
    return r


def ritz_values(trace: Trace, k: int | None = None) -> Array:
    """Return the roots of R_k (by default the last one), from CG's alpha and beta alone.

    They estimate eigenvalues of A, or of M^-1 A if the run was preconditioned.
    """
    alpha, beta = (c.astype(float) for c in _coefficients(trace, k))
    if len(alpha) == 0:
        return alpha
    if alpha.min() <= 0 or beta.min() < 0:
        raise ValueError("trace has a negative alpha or beta, so it is not CG on a definite matrix")
    diagonal = 1 / alpha + np.append(0, beta[1:] / alpha[:-1])
    return eigvalsh_tridiagonal(diagonal, np.sqrt(beta[1:]) / alpha[:-1])


def condition_estimate(trace: Trace, k: int | None = None) -> float:
    """Estimate kappa from below: the ratio of the extreme Ritz values after k steps."""
    values = ritz_values(trace, k)
    if len(values) == 0:
        raise ValueError("a condition estimate needs at least one step")
    return float(values[-1] / values[0])


def krylov_defects(A: Any, trace: Trace) -> dict[str, Any]:
    """Measure how far a run in fractions is from each claim of the Krylov theorem; 0 is perfect.

    For inner products it is the largest in size. For two spans it is the number of dimensions
    that they do not share, at the worst k.
    """
    if trace.r.dtype != object:
        raise TypeError("trace must be a run in fractions; for floats, look at theory.cosines")
    A, P = exact.fractions(A), trace.p
    R = trace.r[: len(P)]
    K = list(R[:1])
    while len(K) < len(P):
        K.append(A @ K[-1])

    def largest_below_diagonal(gram: Array) -> Any:
        return max(abs(gram[np.tril_indices(len(gram), -1, len(P))]), default=0)

    def unshared(V: Array) -> int:
        pairs = ((V[:k], K[:k]) for k in range(1, len(P) + 1))
        gaps = (2 * exact.rank([*U, *W]) - exact.rank(U) - exact.rank(W) for U, W in pairs)
        return max(gaps, default=0)

    return {
        "(4.11a) residuals are orthogonal": largest_below_diagonal(trace.r @ R.T),
        "(4.11b) residuals span the Krylov subspace": unshared(R),
        "(4.11c) directions span the Krylov subspace": unshared(P),
        "(4.11d) directions are conjugate": largest_below_diagonal(P @ A @ P.T),
        "(4.8) residuals are orthogonal to earlier directions": largest_below_diagonal(
            trace.r @ P.T
        ),
    }


def check_krylov(A: Any, trace: Trace) -> None:
    """Raise AssertionError, naming the claims that fail, unless every defect is exactly 0."""
    if failed := [claim for claim, defect in krylov_defects(A, trace).items() if defect != 0]:
        raise AssertionError("these claims fail: " + "; ".join(failed))


def _coefficients(trace: Trace, k: int | None) -> tuple[Array, Array]:
    if not isinstance(trace, Trace):
        raise TypeError("trace must come from linear.run, or be cglab.cg(..., trace=True).trace")
    k = len(trace.alpha) if k is None else inputs.count(k, "k")
    if k > len(trace.alpha):
        raise ValueError(f"k is {k}, but the trace has only {len(trace.alpha)} steps")
    return trace.alpha[:k], trace.beta[:k]
