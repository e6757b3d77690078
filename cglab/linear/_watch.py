"""Watch CG's own scalars for signs that A is not positive definite. It takes no vector work."""

import math

from cglab.operators import Breakdown

FLAT = 8  # a curvature within this many rounding errors of 0, beside the largest, may be 0


class Watch:
    """Follows one pass. `looks_singular` tells of a direction with next to no curvature."""

    def __init__(self, eps: float, preconditioned: bool) -> None:
        self.flat, self.greatest_growth = FLAT * eps, eps**-2
        self.preconditioned = preconditioned
        self.growth = 1.0  # of r'y, since the pass began with a residual of about 1
        self.length = 0.0  # p'Mp / r'y
        self.steepest = 0.0  # the greatest p'Ap / p'Mp so far
        self.looks_singular = False

    def check(self, alpha: float, beta: float, rr: float) -> None:
        """Raise Breakdown if no positive definite A could have given this step."""
        if not (alpha > 0 and rr < math.inf):
            raise Breakdown("not_positive_definite" if alpha < 0 else "not_finite")

        # r'y can grow by a factor of kappa at most, and beta is its growth in one step.
        self.growth = self.growth * (beta or 1) if self.preconditioned else rr
        if self.growth > self.greatest_growth:
            raise Breakdown("not_positive_definite")

        # p'Ap / p'Mp lies between the extreme eigenvalues.
        self.length = 1 + beta * self.length
        curvature = 1 / (alpha * self.length)
        if curvature > self.steepest:
            self.steepest = curvature
        elif curvature < self.flat * self.steepest:
            self.looks_singular = True
