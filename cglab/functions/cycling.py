"""A function on which Polak-Ribiere with ideal line searches cycles, as Powell proved it can.

With x = (u, v, w), the function is v a(u) + w b(u) + (v^2 + w^2)^2 / 4 for |u| <= 1.05. On the u
axis it is zero, and its gradient (0, a(u), b(u)) is not. The iterates swing to and fro along the
axis while (v, w) shrinks, so f falls at every step and the gradient does not. Further out the
function blends into a shallow bowl, which aims the first step at the cycle.
"""

from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from cglab.functions.problem import Problem
from cglab.inputs import Array

__all__: list[str] = []

# Every digit matters: the cycle attracts only from close by, and five decimals lose it.
_COEFFICIENTS = np.array(
    [
        [-1.1667586605, -2.5049228938],
        [-0.1351086336, 1.153832728],
        [0.1188130883, 0.8367090044],
        [0.0647026371, 0.1459499254],
        [0.0046920097, -0.1364482517],
        [-0.0139782907, -0.1165849168],
        [-0.0102160322, -0.0389865842],
        [-0.0038272963, -0.0033499823],
        [-0.0007600407, 0.0014282076],
    ]
)  # of the Chebyshev polynomials T_0 ... T_17: the even ones make a, and the odd ones b
_A = Chebyshev((_COEFFICIENTS * [1, 0]).ravel())
_B = Chebyshev((_COEFFICIENTS * [0, 1]).ravel())
_A_SLOPE, _B_SLOPE = _A.deriv(), _B.deriv()
_CENTRE = (0.81251908, -0.0016170325, 0.00014937728)  # of the bowl
_CURVATURE = 0.0002946486
_BLEND_START, _BLEND_WIDTH = 1.05, 0.1
_REACH = 2.0  # only the bowl counts this far out, and a(u) and b(u) could overflow beyond
_START = (-2, -0.0021942852, -0.00054560017)


def pr_cycle() -> Problem:
    """Three unknowns, C^2, with bounded level sets. It is not Powell's own function.

    From x0, Polak-Ribiere cycles if each search stops at the first stationary point on its line.
    `fun` and `jac` also take many points at once, as the columns of an array.
    """
    return Problem("Polak-Ribiere cycle", _fun, _jac, _START)


def _fun(x: Any) -> Any:
    x = np.asarray(x, dtype=float)
    (inner, _), (bowl, _), (weight, _) = _inner(x), _bowl(x), _blend(x[0])
    return (1 - weight) * inner + weight * bowl


def _jac(x: Any) -> Array:
    x = np.asarray(x, dtype=float)
    (inner, inner_gradient), (bowl, bowl_gradient) = _inner(x), _bowl(x)
    weight, weight_slope = _blend(x[0])
    gradient = (1 - weight) * inner_gradient + weight * bowl_gradient
    gradient[0] += weight_slope * (bowl - inner)
    return gradient


def _inner(x: Array) -> tuple[Any, Array]:
    """The part that holds the cycle, and its gradient."""
    u, v, w = np.clip(x[0], -_REACH, _REACH), x[1], x[2]
    a, b, square = _A(u), _B(u), v**2 + w**2
    gradient = [v * _A_SLOPE(u) + w * _B_SLOPE(u), a + square * v, b + square * w]
    return v * a + w * b + square**2 / 4, np.array(gradient)


def _bowl(x: Array) -> tuple[Any, Array]:
    """The part outside, and its gradient."""
    offset = np.array([entry - centre for entry, centre in zip(x, _CENTRE, strict=True)])
    return 1 + _CURVATURE / 2 * (offset**2).sum(axis=0), _CURVATURE * offset


def _blend(u: Any) -> tuple[Any, Any]:
    """The bowl's share, which rises from 0 to 1 with two continuous derivatives, and its slope."""
    s = np.clip((np.abs(u) - _BLEND_START) / _BLEND_WIDTH, 0, 1)
    return s**3 * (10 - 15 * s + 6 * s**2), 30 * (s * (1 - s)) ** 2 * np.sign(u) / _BLEND_WIDTH
