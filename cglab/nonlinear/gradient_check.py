"""Compare a gradient with differences of its function."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cglab.inputs import Array, nonnegative, vector
from cglab.nonlinear.line import Line
from cglab.nonlinear.objective import Objective
from cglab.nonlinear.searches import EPS

MAX_ENTRIES, AT_EACH_END = 200, 10
STEPS = (1e-7, 1e-5, 1e-3)  # relative to x: short for a sharp f, long for a noisy one
MARGIN = 10  # an entry is wrong only if it is off by this many times the estimate's uncertainty
CLEAR = 0.01  # and it passes only if that uncertainty is below this share of the largest entry


@dataclass(frozen=True, eq=False, repr=False)
class GradientCheck:
    """True if the gradient passed. `estimate` is NaN for the entries that were not examined."""

    ok: bool
    message: str
    gradient: Array
    estimate: Array

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return self.message


def check_gradient(fun: Callable[..., Any], x: Any, jac: Any, rtol: float = 1e-5) -> GradientCheck:
    """Compare `jac(x)` with central differences of `fun`, entry by entry.

    Choose an x with no special structure: many mistakes vanish at 0, at 1 and at the minimiser.
    Of a long vector, 200 entries are examined: those at both ends, and a sample of the rest.
    """
    x, rtol = vector(x, "x").astype(float), nonnegative(rtol, "rtol")
    objective = Objective(fun, jac)
    f, g = objective.start(x, "x")
    n, entries, rng = len(x), np.arange(len(x)), np.random.default_rng(0)
    if n > MAX_ENTRIES:
        ends = np.r_[entries[:AT_EACH_END], entries[-AT_EACH_END:]]
        middle = rng.choice(np.setdiff1d(entries, ends), MAX_ENTRIES - len(ends), replace=False)
        entries = np.r_[ends, middle]

    def along(p: Array) -> Line:
        return Line(objective.value, objective.gradient, x, p, f, g)

    estimate, doubt = np.full(n, math.nan), np.full(n, math.inf)
    with np.errstate(all="ignore"):
        noise = _noise(along(np.where(x, x, np.abs(x).max() or 1.0) * rng.uniform(0.5, 1, n)))
        for i in entries.tolist():
            estimate[i], doubt[i] = _derivative(along(np.eye(1, n, i)[0]), abs(x[i]), noise)
        wrong = np.flatnonzero(np.abs(g - estimate) > rtol * np.abs(estimate) + MARGIN * doubt)
        clear = doubt[entries] <= CLEAR * np.abs(np.r_[g, np.nan_to_num(estimate)]).max()
    if wrong.size:
        i = wrong[np.argmax(np.abs(g - estimate)[wrong])]
        message = (
            f"The gradient is wrong in {wrong.size} of the {entries.size} entries examined. "
            f"Entry {i} is {g[i]:.6g}, but differences of f give {estimate[i]:.6g}."
        )
        if np.allclose(g[wrong], -estimate[wrong], rtol=1e-3, atol=0):
            message += " The sign is reversed."
    elif not clear.all():
        message = "f is too noisy, and its differences too uncertain, to judge the gradient here."
    else:
        message = (
            f"The gradient agrees with differences of f in the {entries.size} entries examined."
        )
    return GradientCheck(not wrong.size and bool(clear.all()), message, g, estimate)


def _noise(line: Line) -> float:
    """Measure the error in f, as from float32: what a cubic cannot explain over a short way."""
    t = np.sqrt(np.arange(12))  # uneven, so as not to keep step with the rounding of x
    h = np.array([line.value(s) - line.h0 for s in t * STEPS[1]])
    return np.std(h - np.polyval(np.polyfit(t, h, 3), t)) if np.isfinite(h).all() else 0.0


def _derivative(line: Line, entry: float, noise: float) -> tuple[float, float]:
    """Return h'(0) and its uncertainty, from the step at which differences are steadiest.

    Short steps come first: a longer one may stride over a feature of f, so it has to agree.
    """
    best = (math.nan, math.inf)
    sizes = {entry, np.abs(line.x).max(), 1.0} - {0.0}
    for t in sorted(size * factor for size in sizes for factor in STEPS):
        if t > STEPS[0] / 10 * entry:  # a shorter step is lost in the rounding of x
            wide, narrow = ((line.value(s) - line.value(-s)) / (2 * s) for s in (t, t / 2))
            rounding = EPS * (abs(line.value(t)) + abs(line.value(-t)) + abs(line.h0)) / t
            doubt = abs(wide - narrow) + rounding + noise / t
            if doubt < best[1] and not abs(narrow - best[0]) > MARGIN**3 * best[1]:
                best = (narrow, doubt)
    return best
