"""Test problems of fixed size. In two variables, `fun([X, Y])` evaluates a whole grid."""

from typing import Any

import numpy as np

from cglab.functions.problem import Problem, sum_of_squares
from cglab.inputs import Array

__all__: list[str] = []


def rosenbrock() -> Problem:
    """100 (y - x^2)^2 + (1 - x)^2: a narrow, curved valley."""
    fun, jac = sum_of_squares(
        lambda x, y: [10 * (y - x**2), 1 - x],
        lambda x, y: [[-20 * x, 10], [-1, 0]],
    )
    return Problem("Rosenbrock", fun, jac, [-1.2, 1], 0.0, [1, 1], (-2, 2, -1, 3))


def beale() -> Problem:
    """A flat valley between steep corners; from some starts, another valley leads to infinity."""
    fun, jac = sum_of_squares(
        lambda x, y: [c - x * (1 - y**i) for i, c in enumerate([1.5, 2.25, 2.625], 1)],
        lambda x, y: [[y**i - 1, i * x * y ** (i - 1)] for i in (1, 2, 3)],
    )
    return Problem("Beale", fun, jac, [1, 1], 0.0, [3, 0.5], (-0.5, 4, -1.5, 2))


def himmelblau() -> Problem:
    """(x^2 + y - 11)^2 + (x + y^2 - 7)^2: four minimisers, all with f = 0."""
    fun, jac = sum_of_squares(
        lambda x, y: [x**2 + y - 11, x + y**2 - 7],
        lambda x, y: [[2 * x, 1], [1, 2 * y]],
    )
    return Problem("Himmelblau", fun, jac, [1, 1], 0.0, [3, 2], (-5, 5, -5, 5))


def three_exponentials() -> Problem:
    """exp(x + 3y - 0.1) + exp(x - 3y - 0.1) + exp(-x - 0.1): convex, but far from quadratic."""

    def terms(v: Any) -> Array:
        x, y = np.asarray(v, dtype=float)
        return np.exp([x + 3 * y - 0.1, x - 3 * y - 0.1, -x - 0.1])

    return Problem(
        "three exponentials",
        lambda v: terms(v).sum(axis=0),
        lambda v: terms(v) @ np.array([[1, 3], [1, -3], [-1, 0]]),
        [-1, 1],
        float(np.sqrt(8) * np.exp(-0.1)),
        [-np.log(2) / 2, 0],
        (-2.5, 1.5, -1.25, 1.25),
    )


def freudenstein_roth() -> Problem:
    """From the usual start, most methods find a local minimum, f = 48.98, not the global one."""
    fun, jac = sum_of_squares(
        lambda x, y: [x - 13 + ((5 - y) * y - 2) * y, x - 29 + ((y + 1) * y - 14) * y],
        lambda x, y: [[1, (10 - 3 * y) * y - 2], [1, (3 * y + 2) * y - 14]],
    )
    return Problem("Freudenstein-Roth", fun, jac, [0.5, -2], 0.0, [5, 4], (-2, 20, -3, 5))


def powell_badly_scaled() -> Problem:
    """The minimiser is near (1.1e-5, 9.1), where the Hessian has a condition number over 1e17."""
    fun, jac = sum_of_squares(
        lambda x, y: [1e4 * x * y - 1, np.exp(-x) + np.exp(-y) - 1.0001],
        lambda x, y: [[1e4 * y, 1e4 * x], [-np.exp(-x), -np.exp(-y)]],
    )
    return Problem("Powell badly scaled", fun, jac, [0, 1], 0.0)


def brown_badly_scaled() -> Problem:
    """The two entries of the minimiser differ by twelve orders of magnitude."""
    fun, jac = sum_of_squares(
        lambda x, y: [x - 1e6, y - 2e-6, x * y - 2],
        lambda x, y: [[1, 0], [0, 1], [y, x]],
    )
    return Problem("Brown badly scaled", fun, jac, [1, 1], 0.0, [1e6, 2e-6])


def helical_valley() -> Problem:
    """A valley that winds round the z axis."""

    def residuals(x: Any, y: Any, z: Any) -> list[Any]:
        turns = (np.arctan2(y, x) / (2 * np.pi) + 0.25) % 1 - 0.25
        return [10 * (z - 10 * turns), 10 * (np.hypot(x, y) - 1), z]

    def jacobian(x: Any, y: Any, z: Any) -> list[Any]:
        radius = np.hypot(x, y)
        c = 50 / (np.pi * radius**2)
        return [[c * y, -c * x, 10], [10 * x / radius, 10 * y / radius, 0], [0, 0, 1]]

    fun, jac = sum_of_squares(residuals, jacobian)
    return Problem("helical valley", fun, jac, [-1, 0, 0], 0.0, [1, 0, 0])


def box_3d() -> Problem:
    """A fit of two decaying exponentials to ten points; a whole line of minimisers as well."""
    times = np.arange(1, 11) / 10
    pairs = list(zip(times, np.exp(-times) - np.exp(-10 * times), strict=True))
    fun, jac = sum_of_squares(
        lambda x, y, z: [np.exp(-t * x) - np.exp(-t * y) - z * c for t, c in pairs],
        lambda x, y, z: [[-t * np.exp(-t * x), t * np.exp(-t * y), -c] for t, c in pairs],
    )
    return Problem("Box 3-D", fun, jac, [0, 10, 20], 0.0, [1, 10, 1])


def wood() -> Problem:
    """Two coupled Rosenbrock valleys, with a saddle point on the way."""
    s, t = np.sqrt(90), np.sqrt(10)
    fun, jac = sum_of_squares(
        lambda a, b, c, d: (
            [10 * (b - a**2), 1 - a, s * (d - c**2), 1 - c] + [t * (b + d - 2), (b - d) / t]
        ),
        lambda a, b, c, d: [
            [-20 * a, 10, 0, 0],
            [-1, 0, 0, 0],
            [0, 0, -2 * s * c, s],
            [0, 0, -1, 0],
            [0, t, 0, t],
            [0, 1 / t, 0, -1 / t],
        ],
    )
    return Problem("Wood", fun, jac, [-3, -1, -3, -1], 0.0, np.ones(4))
