"""The system that `cg` solves: its true residuals, and CG's steps, watched for a breakdown.

From a point x with residual r, a pass solves A d = -r from d = 0, and x + d is CG's iterate.
It works on 2**a A, 2**m M^-1 and 2**-e r, which keeps r'r and p'Ap in range and changes no digit.
"""

import contextlib
import math
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from cglab import operators
from cglab.inputs import Array
from cglab.linear._vectors import dot, norm
from cglab.linear.methods import Step, cg_practical, pcg
from cglab.operators import Breakdown, Product

SAFE_SHARE = 1 / 8  # p'Ap multiplies up to five sizes, so each may use this much of the exponents
FLAT = 8  # a curvature within this many rounding errors of 0, beside the largest, may be 0
# Dividing each row by its diagonal entry may make ||r|| / ||b|| this much worse before we believe
# that figure instead. Most differences of stiffness stay below it; a boundary penalty is far above.
HIDDEN = 1e6


class Point(NamedTuple):
    """An x, and what its true residual r = Ax - b says about it."""

    x: Array
    norm: float  # ||r||
    fair_norm: float  # the same; but more if r is small beside b only because some rows are huge
    rhs: Array  # -r / 2**e, with a norm between 1 and 2, for a pass that starts here
    e: int


class System:
    """Ax = b with its preconditioner and tolerance. An unsymmetric A is refused."""

    def __init__(self, A: Any, b: Array, preconditioner: Any, rtol: float, atol: float) -> None:
        self.A, self.b, self.dtype = A, b, np.result_type(A.dtype, b.dtype)
        self.eps, self.b_norm = float(np.finfo(self.dtype).eps), norm(b)
        self.tolerance, self.atol = max(rtol * self.b_norm, atol), atol
        self.looks_singular = False  # until a pass finds a direction with next to no curvature
        rows = operators.require_symmetric(A)
        A, size = operators.with_dtype(A, self.dtype), rows.max()
        self.uneven_rows = rows if size > HIDDEN * rows.min() else None
        self.scaled_A, self.a = self._scaled(A, size)
        self.inverse, self.m, self.symmetric_preconditioner = None, 0, True
        if preconditioner is not None:
            inverse = operators.preconditioner_product(preconditioner, len(b), self.dtype)
            self.symmetric_preconditioner, size = operators.probe(inverse)
            self.inverse, self.m = self._scaled(inverse, size)
            if self.a or self.m:  # what counts now is the size of A on the vectors that M favours
                y = self.inverse @ np.ones(len(b), self.dtype)
                size = np.ldexp(dot(y, self.scaled_A @ y) / y.sum(dtype=float), -self.a)
                if 0 < size < math.inf:
                    self.scaled_A, self.a = self._scaled(A, size)

    def _scaled(self, A: Any, size: float) -> tuple[Any, int]:
        """Return 2**k A and k. Half comes before the product, half after: neither overflows."""
        half = -math.frexp(size)[1] // 2
        if abs(2 * half) < SAFE_SHARE * np.finfo(self.dtype).maxexp:
            return A, 0
        product = Product(lambda v: np.ldexp(A @ np.ldexp(v, half), half), A.shape[0], self.dtype)
        return product, 2 * half

    def point(self, x: Array) -> Point:
        """Compute the true residual of x."""
        r = operators.residual(self.A, x, self.b)
        size = fair = norm(r)
        if (rows := self.uneven_rows) is not None and self.atol < size <= self.tolerance:
            worse = np.divide(norm(r / rows) / size, norm(self.b / rows) / self.b_norm)
            fair = size * worse if HIDDEN < worse < math.inf else size
        e = math.frexp(size)[1] - 1
        r /= -(2.0**e)
        return Point(x, size, fair, r.astype(self.dtype, copy=False), e)

    def tolerance_for_small_rows(self) -> float:
        """Return an ||r|| that meets the tolerance fairly, even if it is all in the least row."""
        rows = self.uneven_rows
        assert rows is not None
        return self.tolerance / self.b_norm * norm(self.b / rows) * rows.min()

    def steps(self, start: Point) -> Iterator[tuple[float, Step]]:
        """Yield each step of a pass after the norm of its updated residual, or raise Breakdown."""
        problem = self.scaled_A, start.rhs, np.zeros_like(start.rhs)
        method = cg_practical(*problem) if self.inverse is None else pcg(*problem, self._solve)
        del problem  # the method has its own copy of the zeros
        unit, flat, greatest_growth = 2.0**start.e, FLAT * self.eps, self.eps**-2
        length, steepest, growth = 0.0, 0.0, 1.0
        try:
            for step in method:
                alpha, beta, rr = step.alpha, step.beta, step.rr or dot(step.r, step.r)
                if not (alpha > 0 and rr < math.inf):
                    raise Breakdown("not_positive_definite" if alpha < 0 else "not_finite")
                # r'y can grow by a factor of kappa at most, and beta is its growth in one step.
                growth = rr if self.inverse is None else growth * (beta or 1)
                if growth > greatest_growth:
                    raise Breakdown("not_positive_definite")
                # p'Ap / p'Mp lies between the extreme eigenvalues, and needs no vector work.
                length = 1 + beta * length  # p'Mp / r'y
                if (curvature := 1 / (alpha * length)) > steepest:
                    steepest = curvature
                elif curvature < flat * steepest:
                    self.looks_singular = True
                yield math.sqrt(rr) * unit, step
                del step  # so that p is freed before the next product
        except ZeroDivisionError:  # p'Ap = 0
            raise Breakdown("not_positive_definite") from None

    def _solve(self, r: Array) -> Array:
        y = self.inverse @ r
        if not 0 < dot(r, y) < math.inf:
            raise Breakdown("bad_preconditioner")
        return y

    def x_after(self, start: Point, step: Step) -> Array:
        """Return the iterate that a step stands for, as a new array."""
        d = np.ldexp(step.x, start.e + self.a)
        return np.add(d, start.x, out=d)

    def unscaled(self, start: Point, step: Step) -> Step:
        """Return a step in the caller's units, in new arrays."""
        e, a, m = start.e, self.a, self.m
        r, p, alpha = np.ldexp(step.r, e), np.ldexp(step.p, e - m), np.ldexp(step.alpha, a + m)
        return Step(self.x_after(start, step), r, p, alpha, step.beta)

    def best_point(self, start: Point, taken: int) -> Point:
        """Find the iterate of a pass with the least true residual, by taking its steps again.

        Only a failed pass needs this, and a sound one is spared a copy of x at every step.
        """
        best = start
        with contextlib.suppress(Breakdown):  # an operator may answer differently this time
            for _, step in islice(self.steps(start), taken):
                best = min(best, self.point(self.x_after(start, step)), key=lambda at: at.norm)
        return best
