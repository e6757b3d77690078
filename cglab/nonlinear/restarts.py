"""Restart rules. Each takes (steps, g_new, g, p_new) and says whether to replace p_new by -g_new.

`steps` counts the steps since the last restart, so it is 1 or more.
"""

import math
from collections.abc import Callable

from numpy.linalg import norm

from cglab.inputs import Array
from cglab.nonlinear.line import Line

__all__ = ["angle", "orthogonality", "periodic"]

Restart = Callable[[int, Array, Array, Array], bool]

STREAK = 3  # one or two steps may look quadratic by chance
CYCLES = 6  # of n steps: rounding delays CG well past n, so a restart at n throws good work away


def periodic(steps: int, g_new: Array, g: Array, p_new: Array, every: int | None = None) -> bool:
    """Restart every n steps, or as often as `every` says."""
    return steps >= (len(g) if every is None else every)


def orthogonality(steps: int, g_new: Array, g: Array, p_new: Array, nu: float = 0.1) -> bool:
    """Restart when successive gradients are far from orthogonal. Powell takes nu = 0.2."""
    return abs(g_new @ g) >= nu * (g_new @ g_new)


def angle(steps: int, g_new: Array, g: Array, p_new: Array, min_cos: float = 0.1) -> bool:
    """Restart when p_new is nearly at right angles to -g_new: cos(theta) < min_cos."""
    return -(g_new @ p_new) < min_cos * norm(g_new) * norm(p_new)


def watching(last_line: Callable[[], Line]) -> Restart:
    """Make the rule "adaptive", as in CG_DESCENT, for one run. It needs the line just searched.

    CG is fast on a quadratic only if it starts along -g. So restart when f has looked quadratic
    for three steps running, unless it has done so since the last restart; and after 6 n steps.
    """
    streak = 0

    def adaptive(steps: int, g_new: Array, g: Array, p_new: Array) -> bool:
        nonlocal streak
        line = last_line()
        streak = min(streak + 1, steps) if line.looks_quadratic(line.alpha) else 0
        return streak == STREAK < steps or steps >= CYCLES * len(g)

    return adaptive


def uphill(steps: int, g_new: Array, g: Array, p_new: Array) -> bool:
    """The safeguard: restart when p_new is not a descent direction, or is not finite."""
    return not -math.inf < g_new @ p_new < 0 and bool(g_new.any())
