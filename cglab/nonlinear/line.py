"""The function along a line, h(alpha) = f(x + alpha p): all that a line search sees."""

import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from cglab.inputs import Array, vector
from cglab.nonlinear.domain import is_domain_error
from cglab.nonlinear.objective import ComplexValue, Objective
from cglab.nonlinear.preconditioned import as_direction, as_gradient

NOISE = 1e-10  # a relative change in f below this may be rounding error
QUADRATIC = 1e-3  # h counts as a parabola if it departs from one by less than this share


class LineSearchError(RuntimeError):
    """A line search found no acceptable step. `status` names the reason."""

    def __init__(self, message: str, status: str = "line_search") -> None:
        super().__init__(message)
        self.status = status


class Line:
    """h(alpha) = f(x + alpha p) and its slope. Each is computed once, and only when asked for.

    Where f or its gradient is undefined, h and its slope count as +inf, so a search backs off.
    `h0` and `slope0` are the values at alpha = 0. Pass `f` and `g` if they are known at x.
    """

    def __init__(
        self,
        fun: Callable[..., Any],
        jac: Any,
        x: Any,
        p: Any,
        f: float | None = None,
        g: Array | None = None,
    ) -> None:
        if f is None or g is None:
            x = vector(x, "x").astype(float)
            p = vector(p, "p", len(x)).astype(float)
            objective = Objective(fun, jac)
            fun, jac, (f, g) = objective.value, objective.gradient, objective.start(x, "x")
        self._fun, self._jac = fun, jac
        self.x, self.p, self.g = x, as_direction(p), as_gradient(g)
        self.h0, self.slope0 = float(f), float(self.g @ self.p)
        self.noise = NOISE * abs(self.h0) + sys.float_info.min
        self.free_slopes = False  # true if each value comes with its gradient, as with jac=True
        self.trusted_slope = False  # set by a search that let the slope overrule values of h
        self.alpha = math.nan  # the step taken, once there is one
        self.values = {0.0: self.h0}  # what is known so far, by alpha
        self.slopes = {0.0: self.slope0}
        self._at: tuple[float, Array] = (0.0, x)  # only the latest point and gradient are kept
        self._gradient = (0.0, g)

    def value(self, alpha: float) -> float:
        """h(alpha)."""
        if alpha not in self.values:
            h = float(self._evaluate(self._fun, alpha, math.nan))
            self.values[alpha] = h if math.isfinite(h) else math.inf
        return self.values[alpha]

    def slope(self, alpha: float) -> float:
        """h'(alpha) = g(x + alpha p)^T p."""
        if alpha not in self.slopes:
            g = self._evaluate(self._jac, alpha, None)
            slope = math.nan if g is None else float(np.vdot(as_gradient(g), self.p))
            if math.isfinite(slope):
                self.slopes[alpha], self._gradient = slope, (alpha, g)
            else:
                self.slopes[alpha] = self.values[alpha] = math.inf
        return self.slopes[alpha]

    def looks_quadratic(self, alpha: float) -> bool:
        """Say whether the trapezium rule, which is exact for a parabola, gives h(alpha) - h(0)."""
        change, trapezium = (
            self.value(alpha) - self.h0,
            alpha * (self.slope0 + self.slope(alpha)) / 2,
        )
        return abs(change - trapezium) <= QUADRATIC * abs(trapezium) < math.inf

    def step(self, alpha: float) -> tuple[Array, float, Array]:
        """Take the step: return x + alpha p, with f and the gradient there."""
        if not math.isfinite(self.value(alpha)) or not math.isfinite(self.slope(alpha)):
            raise LineSearchError(f"f or its gradient is not finite at {alpha = :g}", "undefined")
        self.alpha, x = alpha, self._point(alpha)
        g = self._gradient[1] if self._gradient[0] == alpha else self._jac(x)
        return x, self.values[alpha], g

    @property
    def trials(self) -> Array:
        """A row (alpha, h, slope) for each step tried, in order. NaN means "not asked for"."""
        known = self.values, self.slopes
        rows = [[a, *(k.get(a, math.nan) for k in known)] for a in known[0] | known[1] if a]
        return np.array(rows).reshape(-1, 3)

    def sample(self, alphas: Any) -> tuple[Array, Array]:
        """Return h and its slope at many steps, for drawing. They are not recorded as trials."""
        line = Line(self._fun, self._jac, self.x, self.p, self.h0, self.g)
        h, slope = np.array([(line.value(a), line.slope(a)) for a in vector(alphas, "alphas")]).T
        return h, slope

    def _point(self, alpha: float) -> Array:
        if self._at[0] != alpha:
            self._at = (alpha, self.x + alpha * self.p)
        return self._at[1]

    @np.errstate(all="ignore")
    def _evaluate(self, function: Callable[..., Any], alpha: float, undefined: Any) -> Any:
        """A trial may leave the domain of f. NumPy then warns, and other libraries raise."""
        try:
            return function(self._point(alpha))
        except (ArithmeticError, ComplexValue, np.linalg.LinAlgError):
            return undefined
        except ValueError as error:
            if is_domain_error(error):
                return undefined
            raise
