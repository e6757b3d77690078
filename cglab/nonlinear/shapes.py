"""A guard for an x0 that is a column or a row, since `fun` is always given a flat x.

In X @ x - y, a flat X @ x and a column y broadcast to a square, and f is wrong with no error. So do
a column X @ x and a flat y. The shape of x that `fun` was written for is the one that avoids this.
"""

import warnings
from typing import Any

import numpy as np

from cglab.inputs import Array
from cglab.nonlinear.objective import Objective

SAME = 1e-3  # two values this close may differ by rounding in float32; broadcasting does far more


class Crossed(Exception):
    """A flat array met a column of the same length, and only one of them came from x."""


class Watched(np.ndarray):
    """An array that raises Crossed. So does whatever NumPy computes from it."""

    __array_priority__ = 1.0

    def __array_wrap__(self, result: Any, context: Any = None, scalar: bool = False, /) -> Any:
        if context and result.ndim == 2 and result.shape[1] > 1:
            m, operands = len(result), context[1]
            mixed = len({isinstance(v, Watched) for v in operands}) == 2
            if mixed and {np.shape(v) for v in operands} == {(m,), (m, 1)}:
                raise Crossed
        return super().__array_wrap__(result, context, scalar)


def require_flat_will_do(objective: Objective, x0: Array, f: float, g: Array) -> None:
    """Refuse a function that needs the shape of x0. f and g are its values for a flat x."""
    message = (
        f"x0 has shape {x0.shape}, but fun and jac are given a flat x, and that changes their "
        f"values. Pass x0.ravel(); if they need the shape, they must x.reshape{x0.shape}"
    )
    lowest = objective.lowest
    shaped, flat = (_attempt(objective.value, x.view(Watched)) for x in (x0, x0.ravel()))
    if isinstance(flat, Crossed) and not isinstance(shaped, Exception):
        raise ValueError(message)
    if not isinstance(shaped, Crossed):
        # Other libraries' arrays cannot be watched. If the values differ, either may be meant.
        other, atol = _attempt(objective.start, x0, "x0"), SAME * np.abs(g).max()
        if isinstance(other, tuple) and not np.allclose(np.r_[f, g], np.r_[other], SAME, atol):
            warnings.warn(message, stacklevel=4)
    objective.lowest = lowest  # those values are no part of the run


def _attempt(function: Any, *arguments: Any) -> Any:
    """Return the function's result, or else its exception."""
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            return function(*arguments)
    except Exception as error:
        return error
