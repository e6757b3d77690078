"""Checks on a matrix and on a preconditioner. They cost a few products and a few vectors."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from cglab.inputs import Array, real_array, require_finite

# Rounding leaves u'Av - v'Au near eps. An operator that solves a system, takes differences or works
# in a lower precision leaves up to this much, and is still symmetric enough.
LOOSE_SYMMETRY = 1e-5
MAKERS = dict.fromkeys(["jacobi", "tridiagonal", "ssor", "ichol"], "A")  # and what they take
MAKERS |= {"spectral": "A, k", "multigrid": "A, shape"}
SEEDS = np.random.SeedSequence(0), np.random.SeedSequence(1)  # made once: a small solve notices


class Breakdown(Exception):
    """CG cannot take another step. The text is the status that says why."""


class Product:
    """A caller's function v -> Av, made safe to use as `A @ v`."""

    def __init__(
        self, function: Callable[[Array], Any], n: int, dtype: Any, name: str = "A"
    ) -> None:
        self.function, self.shape, self.dtype, self.name = function, (n, n), np.dtype(dtype), name
        self.returns_float32 = False

    def __matmul__(self, v: Array) -> Array:
        name = f"the result of {self.name}"
        result = real_array(self.function(v.copy()), name)  # it may write to its argument
        if result.size != len(v):
            raise ValueError(f"{name} has shape {result.shape}; it must have {len(v)} entries")
        self.returns_float32 = result.dtype == np.float32
        return result.reshape(-1).astype(v.dtype, copy=False)


def square_matrix(A: Any) -> Any:
    """Return A as a finite square array, a CSR or CSC array, or a Product."""
    if is_operator := hasattr(A, "matvec"):
        A = aslinearoperator(A)
        dtype = real_array(np.zeros(0, A.dtype), "A").dtype
    elif sparse.issparse(A):
        if not (A.format in ("csr", "csc") and A.dtype.char in "fd"):
            A = sparse.csr_array(A, dtype=real_array(np.zeros(0, A.dtype), "A").dtype)
        require_finite(A.data, "A")
    elif callable(A):
        raise TypeError("A is a function; wrap it: scipy.sparse.linalg.LinearOperator((n, n), A)")
    else:
        A = real_array(A, "A")
        require_finite(A, "A")
    if len(A.shape) != 2 or A.shape[0] != A.shape[1] or A.shape[0] == 0:
        raise ValueError(f"A must be a square matrix with at least one row; its shape is {A.shape}")
    return Product(A.matvec, A.shape[0], dtype) if is_operator else A


def with_dtype(A: Any, dtype: Any) -> Any:
    """Convert A's entries. A sparse array's own `astype` would tidy the caller's copy in place."""
    if isinstance(A, Product) or A.dtype == dtype:
        return A
    return (A.copy() if sparse.issparse(A) else A).astype(dtype)


def require_symmetric(A: Any) -> Array:
    """Refuse an asymmetry that is more than rounding. Return the size of each row's diagonal entry.

    An operator has no diagonal to read, so one size stands for all its rows.
    """
    if isinstance(A, Product):
        symmetric, size = probe(A)
        if not math.isfinite(size):
            raise ValueError("A returns NaN or infinity for a finite vector")
        rows, evidence = np.array([size or 1.0]), None if symmetric else "u'Av and v'Au differ"
    else:
        rows = abs(A.diagonal())
        if not rows.all():
            entries = A.data if sparse.issparse(A) else A
            rows[rows == 0] = rows.max() or abs(entries).max(initial=0) or 1.0
        evidence = _unequal_pair(A, np.sqrt(rows))
    if evidence:
        raise ValueError(
            f"A is not symmetric ({evidence}), and CG needs symmetry. If rows were cleared to fix "
            "boundary values, subtract A[free][:, fixed] @ values from b[free] and clear those "
            "columns too. If only the last digits differ, pass (A + A.T) / 2. Otherwise use a "
            "method such as scipy.sparse.linalg.gmres"
        )
    return rows.astype(float, copy=False)


@np.errstate(all="ignore")
def _unequal_pair(A: Any, scale: Array) -> str | None:
    """Find the row where Av and A'v differ most, and compare it with its column entry by entry.

    Dividing by `scale` gives A a unit diagonal, so that large entries in one part of the matrix
    cannot hide an asymmetry in another.
    """
    n, transpose, tolerance = len(scale), A.T, math.sqrt(np.finfo(A.dtype).eps)

    def gaps(v: Array, unit: float) -> Array:
        Av = A @ v / scale
        return abs(Av - transpose @ v / scale) / np.maximum(unit, abs(Av))

    rows = gaps(_noise(n, 0, A.dtype) / scale, 1)
    if rows[j := int(rows.argmax())] <= tolerance / 2:
        return None
    entries = gaps(np.eye(1, n, j, dtype=A.dtype)[0], scale[j])
    if not entries[i := int(entries.argmax())] > tolerance:
        return None
    i, j = sorted((i, j))
    return f"A[{i}, {j}] = {A[i, j]!s} but A[{j}, {i}] = {A[j, i]!s}"


def probe(A: Product) -> tuple[bool, float]:
    """Say whether u'Av = v'Au for two fixed, patternless vectors, and how large Av is."""
    u, v = (_noise(A.shape[0], seed, A.dtype) for seed in (0, 1))
    Av = A @ v
    size = float(abs(Av).max())
    if not 0 < size < math.inf:
        return True, size
    uAv = u @ (Av / size)  # before the next product, which may reuse the array Av
    gap = abs(uAv - v @ (A @ u / size))
    tolerance = max(LOOSE_SYMMETRY, math.sqrt(np.finfo(A.dtype).eps))
    return bool(gap <= tolerance * math.sqrt(len(u))), size


def preconditioner_product(
    preconditioner: Any, n: int, dtype: Any, name: str = "preconditioner"
) -> Product:
    """Return the preconditioner as a Product that applies the inverse of M."""
    if isinstance(preconditioner, np.ndarray | list | tuple) or sparse.issparse(preconditioner):
        raise TypeError(
            f"{name} is a bare matrix, which could mean M (as in the lecture) or its "
            "inverse (as in SciPy). If it is M, pass `lambda r: numpy.linalg.solve(M, r)` or "
            "`scipy.sparse.linalg.factorized(M)`. If it is the inverse, pass `lambda r: M_inv @ r`"
        )
    maker = getattr(preconditioner, "__qualname__", "")
    if maker in MAKERS and preconditioner.__module__.startswith("cglab."):
        raise TypeError(f"{name} has to be built first: pass {maker}({MAKERS[maker]})")
    if hasattr(preconditioner, "matvec"):
        if (shape := tuple(getattr(preconditioner, "shape", (n, n)))) != (n, n):
            raise ValueError(f"{name} has shape {shape}, but there are {n} unknowns")
        preconditioner = preconditioner.matvec
    if not callable(preconditioner):
        raise TypeError(
            f"{name} must be a function or LinearOperator that takes r and returns y with "
            f"M y = r, such as cglab.jacobi(A) or a factorisation's `.solve`; "
            f"got {type(preconditioner).__name__}"
        )
    return Product(preconditioner, n, dtype, "the preconditioner")


def residual(A: Any, x: Array, b: Array) -> Array:
    """Return Ax - b in float64, so that the rounding of a float32 product cannot flatter x."""
    if not x.any():
        return np.negative(b, dtype=np.float64)
    x = x.astype(np.float64, copy=False)
    if A.dtype == np.float64 or isinstance(A, Product):
        return A @ x - b
    rows = max(1, len(x) ** 2 // max(1, A.size))  # convert about one vector's worth at a time
    return np.concatenate([A[i : i + rows] @ x for i in range(0, len(x), rows)]) - b


def _noise(n: int, seed: int, dtype: Any) -> Array:
    """Return a fixed vector with no pattern and entries between 1/2 and 1 in size."""
    u = np.random.default_rng(SEEDS[seed]).random(n, dtype=dtype) - 0.5
    return u + np.copysign(0.5, u)
