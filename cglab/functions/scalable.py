"""Test problems of any size n. A value or a gradient costs O(n)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cglab.functions.problem import Problem
from cglab.inputs import Array, count, real_array, require_finite, vector

__all__: list[str] = []


def quadratic(A: Any, b: Any, x0: Any = None) -> Problem:
    """x^T A x / 2 - b^T x for a dense symmetric positive definite A, from x0 or else from 0."""
    b = vector(b, "b").astype(float)
    n, A = len(b), real_array(A, "A").astype(float)
    require_finite(A, "A")
    if A.shape != (n, n):
        raise ValueError(f"A must have shape {(n, n)} to match b, not {A.shape}")
    if np.abs(A - A.T).max() > 1e-10 * np.abs(A).max() or np.linalg.eigvalsh(A)[0] <= 0:
        raise ValueError("A must be symmetric and positive definite")
    x0, minimiser = np.zeros(n) if x0 is None else vector(x0, "x0", n), np.linalg.solve(A, b)

    def fun(x: Any) -> Any:
        x = np.moveaxis(np.asarray(x), 0, -1)  # so that a grid [X, Y] works too
        return ((x @ A / 2 - b) * x).sum(axis=-1)

    box = None
    if n == 2:
        (x, y), r = minimiser, 1.5 * np.abs(x0 - minimiser).max() or 1.0
        box = (x - r, x + r, y - r, y + r)
    return Problem("quadratic", fun, lambda x: A @ x - b, x0, float(fun(minimiser)), minimiser, box)


def genrose(n: int = 500) -> Problem:
    """GENROS: 1 + sum of 100 (x_i - x_{i-1}^2)^2 + (x_i - 1)^2, a chain of Rosenbrock valleys."""
    n = count(n, "n", 2)

    def fun(x: Array) -> float:
        valley, offset = x[1:] - x[:-1] ** 2, x[1:] - 1
        return 1 + 100 * (valley @ valley) + offset @ offset

    def jac(x: Array) -> Array:
        valley, g = x[1:] - x[:-1] ** 2, np.zeros(n)
        g[1:] = 200 * valley + 2 * (x[1:] - 1)
        g[:-1] -= 400 * x[:-1] * valley
        return g

    return _problem("GENROS", fun, jac, np.arange(1, n + 1) / (n + 1), 1.0, np.ones(n))


def powell_singular(n: int = 1000) -> Problem:
    """XPOWSING: n / 4 copies of Powell's quartic, whose Hessian is singular at the minimiser."""
    n = _multiple(n, 4)

    def terms(x: Array) -> tuple[Array, Array, Array, Array]:
        a, b, c, d = x.reshape(-1, 4).T
        return a + 10 * b, c - d, b - 2 * c, a - d

    def fun(x: Array) -> float:
        s, t, u, v = terms(x)
        return s @ s + 5 * (t @ t) + u**2 @ u**2 + 10 * (v**2 @ v**2)

    def jac(x: Array) -> Array:
        s, t, u, v = terms(x)
        u, v = 4 * u * u * u, 40 * v * v * v
        return np.column_stack([2 * s + v, 20 * s + u, 10 * t - 2 * u, -10 * t - v]).ravel()

    return _problem("XPOWSING", fun, jac, np.tile([3, -1, 0, 1], n // 4), 0.0, np.zeros(n))


def tridia(n: int = 1000) -> Problem:
    """TRIDIA: (x_1 - 1)^2 + sum of i (2 x_i - x_{i-1})^2, a quadratic with tridiagonal Hessian."""
    n = count(n, "n", 2)
    i = np.arange(2.0, n + 1)

    def fun(x: Array) -> float:
        return (x[0] - 1) ** 2 + i @ (2 * x[1:] - x[:-1]) ** 2

    def jac(x: Array) -> Array:
        w, g = 2 * i * (2 * x[1:] - x[:-1]), np.zeros(n)
        g[0], g[1:] = 2 * (x[0] - 1), 2 * w
        g[:-1] -= w
        return g

    return _problem("TRIDIA", fun, jac, np.ones(n), 0.0, 0.5 ** np.arange(n))


def trigonometric(n: int = 1000) -> Problem:
    """TRIGON: the sum of squares of n - sum(cos x) + i (1 - cos x_i) - sin x_i."""
    n = count(n, "n", 1)
    i = np.arange(1.0, n + 1)

    def residuals(x: Array) -> Array:
        versine = 2 * np.sin(x / 2) ** 2  # 1 - cos x, without the cancellation
        return versine.sum() + i * versine - np.sin(x)

    def jac(x: Array) -> Array:
        r, sine = residuals(x), np.sin(x)
        return 2 * (r.sum() * sine + r * (i * sine - np.cos(x)))

    return _problem("TRIGON", _squared(residuals), jac, np.full(n, 1 / n), 0.0, np.zeros(n))


def extended_rosenbrock(n: int = 1000) -> Problem:
    """n / 2 separate copies of Rosenbrock's function."""
    n = _multiple(n, 2)

    def fun(x: Array) -> float:
        valley, offset = x[1::2] - x[::2] ** 2, 1 - x[::2]
        return 100 * (valley @ valley) + offset @ offset

    def jac(x: Array) -> Array:
        valley, offset = x[1::2] - x[::2] ** 2, 1 - x[::2]
        return np.column_stack([-400 * x[::2] * valley - 2 * offset, 200 * valley]).ravel()

    return _problem("extended Rosenbrock", fun, jac, np.tile([-1.2, 1], n // 2), 0.0, np.ones(n))


def broyden_tridiagonal(n: int = 1000) -> Problem:
    """The sum of squares of (3 - 2 x_i) x_i - x_{i-1} - 2 x_{i+1} + 1; it has local minima."""
    n = count(n, "n", 2)

    def residuals(x: Array) -> Array:
        return (3 - 2 * x) * x + 1 - np.convolve(x, [2, 0, 1])[1:-1]

    def jac(x: Array) -> Array:
        r = residuals(x)
        return 2 * ((3 - 4 * x) * r - np.convolve(r, [1, 0, 2])[1:-1])

    return _problem("Broyden tridiagonal", _squared(residuals), jac, -np.ones(n), 0.0)


def variably_dimensioned(n: int = 100) -> Problem:
    """||x - 1||^2 + s^2 + s^4 with s = sum of i (x_i - 1): steep in one direction only."""
    n = count(n, "n", 1)
    i = np.arange(1.0, n + 1)

    def fun(x: Array) -> float:
        s = i @ (x - 1)
        return (x - 1) @ (x - 1) + s**2 + s**4

    def jac(x: Array) -> Array:
        s = i @ (x - 1)
        return 2 * (x - 1) + (2 * s + 4 * s**3) * i

    return _problem("variably dimensioned", fun, jac, 1 - i / n, 0.0, np.ones(n))


def penalty(n: int = 100) -> Problem:
    """1e-5 ||x - 1||^2 + (||x||^2 - 1/4)^2: a thin spherical valley."""
    n = count(n, "n", 1)
    return _problem(
        "penalty",
        lambda x: 1e-5 * ((x - 1) @ (x - 1)) + (x @ x - 0.25) ** 2,
        lambda x: 2e-5 * (x - 1) + 4 * (x @ x - 0.25) * x,
        np.arange(1, n + 1),
    )


def exponential_sum(n: int = 1000) -> Problem:
    """The sum of i (exp(x_i) - x_i) / 10: convex, with a minimum so large that rounding matters."""
    n = count(n, "n", 1)
    w = np.arange(1, n + 1) / 10
    return _problem(
        "exponential sum",
        lambda x: w @ (np.exp(x) - x),
        lambda x: w * np.expm1(x),
        np.ones(n),
        n * (n + 1) / 20,
        np.zeros(n),
    )


def _problem(
    name: str, fun: Callable[[Array], Any], jac: Callable[[Array], Array], *rest: Any
) -> Problem:
    """Let the function and its gradient take lists as well as arrays."""
    return Problem(
        name, lambda x: fun(np.asarray(x, float)), lambda x: jac(np.asarray(x, float)), *rest
    )


def _squared(residuals: Callable[[Array], Array]) -> Callable[[Array], float]:
    return lambda x: np.square(residuals(x)).sum()


def _multiple(n: int, block: int) -> int:
    if count(n, "n", block) % block:
        raise ValueError(f"n must be a multiple of {block}, not {n}")
    return int(n)
