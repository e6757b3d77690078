"""The vector operations of CG: BLAS for floats, plain NumPy for fractions.

All come from SciPy's BLAS. NumPy carries a second one with threads of its own, and a loop that
alternates between the two is several times slower than a loop that stays with either.
"""

from typing import Any

from scipy.linalg import blas

from cglab.inputs import Array

_DOT = {"f": blas.sdot, "d": blas.ddot}
_AXPY = {"f": blas.saxpy, "d": blas.daxpy}


def dot(u: Array, v: Array) -> Any:
    """Return u'v."""
    fast = _DOT.get(u.dtype.char)
    return fast(u, v) if fast else u @ v


def norm(v: Array) -> float:
    """Return the 2-norm in float64, free of overflow and underflow in the squares."""
    return float(blas.dnrm2(v))


def add(u: Array, c: Any, v: Array) -> Array:
    """Return u + c v. An array of floats u is overwritten with the result."""
    fast = _AXPY.get(u.dtype.char)
    return fast(v, u, len(u), c) if fast else u + c * v
