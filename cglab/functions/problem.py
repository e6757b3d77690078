"""A test problem: a function, its gradient and its usual start."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cglab.inputs import Array

__all__ = ["Problem"]


@dataclass(eq=False)
class Problem:
    """`minimum` and `minimiser` are None where no closed form is known.

    `box` is a window (left, right, bottom, top) for drawing a function of two variables.
    """

    name: str
    fun: Callable[[Any], Any] = field(repr=False)
    jac: Callable[[Any], Array] = field(repr=False)
    x0: Any = field(repr=False)
    minimum: float | None = None
    minimiser: Any = field(default=None, repr=False)
    box: tuple[float, float, float, float] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        self.x0 = np.array(self.x0, dtype=float)
        if self.minimiser is not None:
            self.minimiser = np.array(self.minimiser, dtype=float)

    @property
    def n(self) -> int:
        return len(self.x0)


def sum_of_squares(
    residuals: Callable[..., list[Any]], jacobian: Callable[..., list[Any]]
) -> tuple[Callable[[Any], Any], Callable[[Any], Array]]:
    """Return f = sum of r_i^2 and its gradient 2 J^T r. Both arguments take x_0, x_1, ..."""

    def fun(x: Any) -> Any:
        return sum(r * r for r in residuals(*np.asarray(x, dtype=float)))

    def jac(x: Any) -> Array:
        x = np.asarray(x, dtype=float)
        return 2 * np.array(residuals(*x)) @ np.array(jacobian(*x))

    return fun, jac
