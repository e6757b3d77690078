"""The system that `cg` solves: its true residuals, and CG's steps, watched for a breakdown.

From a point x with residual r, a pass solves A d = -r from d = 0, and x + d is CG's iterate.
"""

import contextlib
import math
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from cglab import operators
from cglab.inputs import Array
from cglab.linear._scaling import Scaling
from cglab.linear._vectors import dot, norm
from cglab.linear._watch import Watch
from cglab.linear.methods import Step, cg_practical, pcg
from cglab.operators import Breakdown

# Dividing each row by its diagonal entry may make ||r|| / ||b|| this much worse before we believe
# that figure instead. Most differences of stiffness stay below it; a boundary penalty is far above.
HIDDEN = 1e6


class Point(NamedTuple):
    """An x, and what its true residual r = Ax - b says about it."""

    x: Array
    norm: float  # ||r||
    fair_norm: float  # the same; but more if r is small beside b only because some rows are huge
    rhs: Array  # -r / 2**power, with a norm between 1 and 2, for a pass that starts here
    power: int


class System:
    """Ax = b with its preconditioner and tolerance. An unsymmetric A is refused."""

    def __init__(self, A: Any, b: Array, preconditioner: Any, rtol: float, atol: float) -> None:
        self.A, self.b, self.dtype = A, b, np.result_type(A.dtype, b.dtype)
        self.eps, self.b_norm = float(np.finfo(self.dtype).eps), norm(b)
        self.tolerance, self.atol = max(rtol * self.b_norm, atol), atol
        self.looks_singular = False  # until a pass finds a direction with next to no curvature
        rows = operators.require_symmetric(A)
        self.uneven_rows = rows if rows.max() > HIDDEN * rows.min() else None
        inverse, inverse_size, self.symmetric_preconditioner = None, 1.0, True
        if preconditioner is not None:
            inverse = operators.preconditioner_product(preconditioner, len(b), self.dtype)
            self.symmetric_preconditioner, inverse_size = operators.probe(inverse)
        A = operators.with_dtype(A, self.dtype)
        self.scaling = Scaling.choose(A, rows.max(), inverse, inverse_size, self.dtype)

    def point(self, x: Array) -> Point:
        """Compute the true residual of x."""
        r = operators.residual(self.A, x, self.b)
        size = norm(r)
        fair_size = self._fair_norm(r, size)
        power = math.frexp(size)[1] - 1
        r /= -(2.0**power)
        return Point(x, size, fair_size, r.astype(self.dtype, copy=False), power)

    def _fair_norm(self, r: Array, size: float) -> float:
        """Return ||r||, unless it meets rtol only because huge rows make ||b|| huge."""
        rows = self.uneven_rows
        if rows is None or not self.atol < size <= self.tolerance:
            return size
        worse = np.divide(norm(r / rows) / size, norm(self.b / rows) / self.b_norm)
        return size * worse if HIDDEN < worse < math.inf else size

    def tolerance_for_small_rows(self) -> float:
        """Return an ||r|| that meets the tolerance fairly, even if it is all in the least row."""
        rows = self.uneven_rows
        assert rows is not None
        return self.tolerance / self.b_norm * norm(self.b / rows) * rows.min()

    def steps(self, start: Point) -> Iterator[tuple[float, Step]]:
        """Yield each step of a pass after the norm of its updated residual, or raise Breakdown."""
        A, inverse = self.scaling.A, self.scaling.inverse
        if inverse is None:
            method = cg_practical(A, start.rhs, np.zeros_like(start.rhs))
        else:
            method = pcg(A, start.rhs, np.zeros_like(start.rhs), self._solve)
        watch, unit = Watch(self.eps, preconditioned=inverse is not None), 2.0**start.power
        try:
            for step in method:
                rr = step.rr or dot(step.r, step.r)
                watch.check(step.alpha, step.beta, rr)
                self.looks_singular |= watch.looks_singular
                yield math.sqrt(rr) * unit, step
                del step  # so that p is freed before the next product
        except ZeroDivisionError:  # p'Ap = 0
            raise Breakdown("not_positive_definite") from None

    def _solve(self, r: Array) -> Array:
        y = self.scaling.inverse @ r
        if not 0 < dot(r, y) < math.inf:
            raise Breakdown("bad_preconditioner")
        return y

    def x_after(self, start: Point, step: Step) -> Array:
        """Return the iterate that a step stands for, as a new array."""
        d = np.ldexp(step.x, start.power + self.scaling.A_power)
        return np.add(d, start.x, out=d)

    def unscaled(self, start: Point, step: Step) -> Step:
        """Return a step in the caller's units, in new arrays."""
        r = np.ldexp(step.r, start.power)
        p = np.ldexp(step.p, start.power - self.scaling.inverse_power)
        alpha = np.ldexp(step.alpha, self.scaling.A_power + self.scaling.inverse_power)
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
