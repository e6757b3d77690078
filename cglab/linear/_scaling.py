"""Keep r'r and p'Ap in range, whatever the units of A, M and b.

A pass works on A, M^-1 and r, each multiplied by a power of two. That changes no digit. For a
matrix of ordinary size the power is 0, and costs nothing.
"""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from cglab.linear._vectors import dot
from cglab.operators import Product

SAFE_SHARE = 1 / 8  # p'Ap multiplies up to five sizes, so each may use this much of the exponents


@dataclass(frozen=True)
class Scaling:
    """The operators that a pass uses: 2**A_power A, and 2**inverse_power M^-1 if there is an M."""

    A: Any
    A_power: int
    inverse: Any = None
    inverse_power: int = 0

    @classmethod
    def choose(cls, A: Any, A_size: float, inverse: Any, inverse_size: float, dtype: Any) -> Self:
        scaled_A, A_power = _near_one(A, A_size, dtype)
        if inverse is None:
            return cls(scaled_A, A_power)
        inverse, inverse_power = _near_one(inverse, inverse_size, dtype)
        if A_power or inverse_power:  # what counts now is the size of A on vectors that M favours
            y = inverse @ np.ones(A.shape[0], dtype)
            size = np.ldexp(dot(y, scaled_A @ y) / y.sum(dtype=float), -A_power)
            if 0 < size < math.inf:
                scaled_A, A_power = _near_one(A, size, dtype)
        return cls(scaled_A, A_power, inverse, inverse_power)


def _near_one(A: Any, size: float, dtype: Any) -> tuple[Any, int]:
    """Return 2**k A and k. Half comes before the product, half after: neither overflows."""
    half = -math.frexp(size)[1] // 2
    if abs(2 * half) < SAFE_SHARE * np.finfo(dtype).maxexp:
        return A, 0
    return Product(lambda v: np.ldexp(A @ np.ldexp(v, half), half), A.shape[0], dtype), 2 * half
