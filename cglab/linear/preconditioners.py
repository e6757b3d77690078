"""Preconditioners. Each applies the inverse of M, so it also serves as `M=` in SciPy's solvers."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from cglab import inputs
from cglab.inputs import Array
from cglab.linear.incomplete_cholesky import PivotError, factorise
from cglab.operators import Product, require_symmetric, square_matrix, with_dtype


class Preconditioner(LinearOperator):
    """The map r -> y with M y = r. SSOR and IC(0) keep K, with M = K K', as `factor`."""

    def __init__(
        self,
        name: str,
        n: int,
        solve: Callable[[Array], Array],
        factor: sparse.csr_array | None = None,
        shift: float = 0.0,
    ) -> None:
        super().__init__(np.float64, (n, n))
        self._name, self._solve, self.factor, self.shift = name, solve, factor, shift

    def _matvec(self, r: Array) -> Array:
        return self._solve(inputs.real_array(r, "r").reshape(-1))

    def _adjoint(self) -> "Preconditioner":
        return self

    def __repr__(self) -> str:
        return f"<preconditioner for {self.shape[0]} unknowns: {self._name}>"


def jacobi(A: Any) -> Preconditioner:
    """M is the diagonal of A."""
    diagonal = _entries(A).diagonal().copy()
    return Preconditioner("Jacobi", len(diagonal), lambda r: r / diagonal)


def tridiagonal(A: Any) -> Preconditioner:
    """M is the tridiagonal part of A. It need not be positive definite, and is then refused."""
    A = _entries(A)
    try:
        bands = linalg.cholesky_banded([np.append(0, A.diagonal(1)), A.diagonal()])
    except linalg.LinAlgError:
        raise ValueError(
            "the tridiagonal part of A is not positive definite (this can happen even if A is), "
            "so it cannot precondition CG; try cglab.jacobi, cglab.ssor or cglab.ichol"
        ) from None

    def solve(r: Array) -> Array:
        return linalg.cho_solve_banded((bands, False), r, check_finite=False)

    return Preconditioner("tridiagonal part", A.shape[0], solve)


def ssor(A: Any, omega: float = 1.0) -> Preconditioner:
    """M = (D + omega L) D^-1 (D + omega L)' / (omega (2 - omega)), where A = L + D + L'."""
    A = sparse.csr_array(_entries(A))
    if not 0 < (omega := inputs.nonnegative(omega, "omega")) < 2:
        raise ValueError(f"omega must lie strictly between 0 and 2, not {omega}")
    D = A.diagonal()
    scale = sparse.diags_array(1 / np.sqrt(omega * (2 - omega) * D))
    K = (sparse.diags_array(D) + omega * sparse.tril(A, -1)) @ scale
    return _from_factor(f"SSOR, omega = {omega:g}", sparse.csr_array(K))


def ichol(A: Any, shift: float | str = "auto") -> Preconditioner:
    """M = K K', where K is the incomplete Cholesky factor IC(0) of A + shift diag(A).

    IC(0) can break down even if A is positive definite. "auto" then tries the shifts 0.001,
    0.002, 0.004, ... in turn. The result reports the one it used as `shift`.
    """
    A = sparse.csr_array(_entries(A))
    if isinstance(shift, str) and shift != "auto":
        raise ValueError(f'shift must be "auto" or a number, not {shift!r:.40}')
    tried = 0.0 if shift == "auto" else inputs.nonnegative(shift, "shift")
    while True:
        try:
            return _from_factor(f"IC(0), shift = {tried:g}", factorise(A, tried), tried)
        except PivotError as error:
            if shift != "auto":
                advice = 'use shift="auto" or a larger shift'
                raise ValueError(f"IC(0) breaks down: {error}; {advice}") from None
            # A shift of the longest row's length makes a definite A diagonally dominant.
            if tried > np.diff(A.indptr).max():
                raise ValueError(f"A is not positive definite: {error} despite a shift") from None
            tried = max(2 * tried, 1e-3)


def spectral(A: Any, k: int, *, which: str = "largest") -> Preconditioner:
    """Move the k "largest" or "smallest" eigenvalues of A onto the next one, and leave the rest."""
    A = square_matrix(A)
    size, n = float(require_symmetric(A).max()), A.shape[0]
    if (k := inputs.count(k, "k")) >= n:
        raise ValueError(f"k must be less than the number of unknowns, {n}; got {k}")
    if which not in ("largest", "smallest"):
        raise ValueError(f'which must be "largest" or "smallest", not {which!r:.40}')
    try:
        values, vectors = _extreme_eigenpairs(A, size, k + 1, which)
    except RuntimeError as error:  # from ARPACK, or from SuperLU if A is singular
        raise ValueError(f"the {which} eigenvalues of A were not found: {error}") from None
    order = np.argsort(-values if which == "largest" else values)
    values, V = values[order], vectors[:, order[:k]]
    if not values.min() > 0:
        raise ValueError(f"A is not positive definite: it has eigenvalue {size * values.min():.3g}")
    gain = values[k] / values[:k] - 1
    return Preconditioner(f"{k} {which} eigenvalues moved", n, lambda r: r + V @ (gain * (r @ V)))


def _extreme_eigenpairs(A: Any, size: float, k: int, which: str) -> tuple[Array, Array]:
    """Return the k largest or smallest eigenvalues of A / size, and their eigenvectors."""
    n, largest = A.shape[0], which == "largest"
    B = LinearOperator((n, n), lambda v: A @ v.reshape(-1) / size, dtype=np.float64)
    if n <= max(500, 3 * k):
        return linalg.eigh(B @ np.eye(n), subset_by_index=(n - k, n - 1) if largest else (0, k - 1))
    start = np.random.default_rng(0).random(n)
    if largest or isinstance(A, Product):
        return eigsh(B, k, which="LA" if largest else "SA", v0=start)
    # Products alone seldom find the small end of an ill-conditioned spectrum, so factorise A.
    return eigsh(sparse.csc_array(with_dtype(A, np.float64) / size), k, sigma=0, v0=start)


def _entries(A: Any) -> Any:
    """Return A in float64, known to be symmetric with a positive diagonal."""
    A = square_matrix(A)
    if isinstance(A, Product):
        raise TypeError("A is a LinearOperator, but this preconditioner needs the entries of A")
    require_symmetric(A)
    diagonal = A.diagonal()
    if diagonal[i := diagonal.argmin()] <= 0:
        raise ValueError(f"A is not positive definite: A[{i}, {i}] = {diagonal[i]:g}")
    return with_dtype(A, np.float64)


def _from_factor(name: str, K: sparse.csr_array, shift: float = 0.0) -> Preconditioner:
    # SuperLU, told not to reorder or pivot, leaves a triangular matrix as it is and solves with
    # it at compiled speed; spsolve_triangular prepares the matrix anew on every call.
    C = sparse.csc_array(K)
    C.indices, C.indptr = C.indices.astype(np.intc), C.indptr.astype(np.intc)
    lu = splu(C, permc_spec="NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)
    return Preconditioner(name, K.shape[0], lambda r: lu.solve(lu.solve(r), "T"), K, shift)
