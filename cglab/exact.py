"""Linear algebra in fractions, where a theorem's zero is exactly 0."""

import math
import numbers
import re
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from cglab.inputs import Array

__all__ = ["fractions", "rank", "solve"]

#: The longest side of an array of fractions.
MAX_SIZE = 50
#: The most digits in a numerator or a denominator during a run. The cost grows as their square.
MAX_DIGITS = 4000
# Too many digits, written out or as an exponent. `Fraction` would refuse them, or take very long.
_TOO_LONG = re.compile(rf"(?<![\d_])[\d_]{{{MAX_DIGITS + 1}}}|[eE][-+]?0*[1-9][\d_]{{4}}")


def fractions(values: Any) -> Array:
    """Return an array of Fractions. Write a tenth as "1/10": the float 0.1 is not quite that."""
    try:
        shape = np.shape(values)
    except ValueError:
        raise ValueError("the array is ragged: its rows have different lengths") from None
    require_small(shape)
    entries = np.array(values.toarray() if sparse.issparse(values) else values, dtype=object)
    result = np.vectorize(_fraction, otypes=[object])(entries)
    require_short(result)
    return result


def rank(vectors: Any) -> int:
    """Return the dimension of the span of the given vectors, with no tolerance."""
    rows = [fractions(v) for v in vectors]
    if any(row.ndim != 1 or len(row) != len(rows[0]) for row in rows):
        raise ValueError("vectors must be a sequence of vectors of one length")
    return len(_echelon(rows))


def solve(A: Any, b: Any) -> Array:
    """Solve Ax = b by Gaussian elimination, exactly."""
    A, b = fractions(A), fractions(b)
    if b.ndim != 1 or A.shape != (len(b), len(b)):
        raise ValueError(f"A must be n by n and b of length n, not {A.shape} and {b.shape}")
    rows = _echelon([[*row, entry] for row, entry in zip(A, b, strict=True)])
    if any(j not in rows for j in range(len(b))):
        raise ValueError("A is singular")
    x = np.zeros(len(b), dtype=object)
    for j, row in reversed(rows.items()):  # a row has zeros under the pivots of the earlier ones
        x[j] = Fraction(row[-1] - row[:-1] @ x, row[j])
        require_short(x)
    return x


class Matrix(np.ndarray):
    """An array of Fractions whose product with a vector is quick.

    Each sum of Fractions costs a greatest common divisor. Whole numbers need one for each row.
    """

    def __matmul__(self, v: Any) -> Any:
        A = np.asarray(self)
        if A.ndim != 2 or np.ndim(v) != 1 or not all(type(e) is Fraction for e in (*v, *A.flat)):
            return A @ v
        whole, below = _whole(v)
        return np.array([Fraction(row.dot(whole), d * below) for row, d in map(_whole, A)])


def _whole(entries: Any) -> tuple[Array, int]:
    """Return the numerators of some fractions over their common denominator, and that."""
    below = math.lcm(*(v.denominator for v in entries))
    return np.array([v.numerator * (below // v.denominator) for v in entries], object), below


def _echelon(rows: list[Any]) -> dict[int, Array]:
    """Eliminate in whole numbers. Return the rows that are left, by the column of their pivot."""
    kept: dict[int, Array] = {}
    for row, _ in map(_whole, rows):
        for j, earlier in kept.items():
            if row[j]:
                common = math.gcd(row[j], earlier[j])
                row = earlier[j] // common * row - row[j] // common * earlier
                row //= math.gcd(*row) or 1
        if row.any():
            pivot = int(np.flatnonzero(row)[0])
            require_short(row * Fraction(1, row[pivot]))
            kept[pivot] = row
    return kept


def _fraction(value: Any) -> Fraction:
    if isinstance(value, np.generic):
        value = value.item()  # a NumPy integer inside a Fraction would overflow
    if not isinstance(value, numbers.Real | str):
        raise TypeError(f"{value!r:.40} is not a real number, so it has no value as a fraction")
    if isinstance(value, str) and _TOO_LONG.search(value):
        raise ValueError(
            f"{value!r:.40} has over {MAX_DIGITS} digits, the limit of exact arithmetic"
        )
    try:
        return Fraction(value)  # type: ignore[arg-type]
    except (ValueError, OverflowError, ZeroDivisionError):
        raise ValueError(f"{value!r:.40} has no value as a fraction") from None


def require_small(shape: tuple[int, ...]) -> None:
    """Refuse an array with a side that is too long for exact arithmetic."""
    if max(shape, default=0) > MAX_SIZE:
        raise ValueError(
            f"exact arithmetic is limited to {MAX_SIZE} unknowns, and this array has shape "
            f"{shape}; use floats"
        )


def require_short(values: Array) -> int:
    """Return the digits in the longest fraction, unless they are too many to go on with."""
    bits = max((max(abs(v.numerator), v.denominator).bit_length() for v in values.flat), default=0)
    if (digits := int(bits * math.log10(2))) > MAX_DIGITS:
        raise ValueError(
            f"the fractions have grown past {MAX_DIGITS} digits, the limit of exact arithmetic; "
            "take fewer steps, smaller entries or fewer unknowns, or use floats"
        )
    return digits
