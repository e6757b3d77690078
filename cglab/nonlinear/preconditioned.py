"""Preconditioned CG is plain CG with another inner product, so only the vectors have to change.

Each vector is kept in two forms: as a gradient g, and as the direction y with M y = g. The inner
product takes one of each. So `g_new @ g_new` in a formula becomes g'y, `g @ p` stays g'p, and
`-g_new + beta * p` is the direction -y + beta p, just as in Algorithm 3.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from cglab.inputs import Array
from cglab.operators import Breakdown, Product


def _refuse(*_: Any, **__: Any) -> Any:
    raise TypeError(
        "with a preconditioner, a beta or a restart rule may only add vectors, scale them, and use "
        "@, numpy.dot or numpy.linalg.norm, since M changes the inner product"
    )


class Vector:
    """`find_y` runs only when y is needed, so the trials of a line search cost no solve."""

    def __init__(self, g: Array, find_y: Callable[[], Array]) -> None:
        self.g, self._find_y = g, find_y

    @cached_property
    def y(self) -> Array:
        return self._find_y()

    def __matmul__(self, other: "Vector") -> Any:
        return self.g @ other.y if isinstance(other, Vector) else _refuse()

    def __add__(self, other: "Vector") -> "Vector":
        return _both(self.g + other.g, self.y + other.y) if isinstance(other, Vector) else _refuse()

    def __mul__(self, c: float) -> "Vector":
        return (
            _both(c * self.g, c * self.y) if isinstance(c, int | float | np.floating) else _refuse()
        )

    def __sub__(self, other: "Vector") -> "Vector":
        return self + -other

    def __neg__(self) -> "Vector":
        return self * -1.0

    def __truediv__(self, c: float) -> "Vector":
        return self * (1 / c)

    def __len__(self) -> int:
        return len(self.g)

    def __array_function__(self, function: Any, types: Any, vectors: Any, options: Any) -> Any:
        if function is np.linalg.norm and len(vectors) == 1 and not options:
            return np.sqrt(self @ self)
        return vectors[0] @ vectors[1] if function in (np.dot, np.vdot, np.inner) else _refuse()

    def any(self) -> bool:
        return bool(self.g.any())

    def copy(self) -> "Vector":
        return self  # nothing changes a Vector

    __rmul__, dot, T = __mul__, __matmul__, property(copy)
    __array_priority__ = 1.0  # so that a NumPy number times a Vector comes to __rmul__
    __array__ = __getitem__ = __pow__ = __abs__ = sum = max = _refuse


def preconditioned(jac: Callable[[Array], Array], inverse: Product) -> Any:
    """Return `jac`, made to give Vectors. `inverse` applies the inverse of M."""

    def solve(g: Array) -> Array:
        y = (inverse @ g).copy()  # the preconditioner may reuse its array
        if g.any() and not 0 < (g / np.abs(g).max()) @ y < math.inf:
            raise Breakdown("bad_preconditioner")
        return y

    return lambda x: Vector(g := jac(x), lambda: solve(g))


def as_gradient(v: Any) -> Array:
    return v.g if isinstance(v, Vector) else v


def as_direction(v: Any) -> Array:
    return v.y if isinstance(v, Vector) else v


def _both(g: Array, y: Array) -> Vector:
    return Vector(g, lambda: y)
