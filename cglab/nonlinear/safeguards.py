"""What keeps a run going when a line search fails, and explains it when nothing does."""

import contextlib
import math
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from cglab.inputs import Array, returned_number
from cglab.nonlinear.first_trials import FirstTrial
from cglab.nonlinear.line import NOISE, Line, LineSearchError
from cglab.nonlinear.objective import Objective
from cglab.nonlinear.preconditioned import as_direction, as_gradient
from cglab.nonlinear.searches import Search
from cglab.nonlinear.steps import State

SAFEGUARDS = ("uphill", "curvature", "retry", "undefined", "rounding", "rescale")
MAX_RETRIES = 5  # in a row; a wrong gradient could otherwise creep downhill for ever
SHORTEST, LONGEST = 1e-300, 1e280  # first trials that leave a search room within float64
ROUNDINGS = 1e3  # the rounding errors that may pile up in one value of f or g
SAFE_POWER = 100  # within 2**-100 and 2**100, g can shrink or grow a long way before g'g fails
MAX_POWER = 900  # neither f nor the scale may come near the largest float, 2**1024

Method = Callable[..., Iterator[State]]  # (fun, jac, x, p0) -> a generator of steps.py


class GuardedSearch:
    """The chosen line search and first-trial rule, with their answers checked."""

    line: Line = None  # type: ignore[assignment]  # the latest, once there is one

    def __init__(
        self, objective: Objective, search: Search, rule: FirstTrial, safeguards: frozenset[str]
    ) -> None:
        self.objective, self.search, self.rule = objective, search, rule
        self.safeguards = safeguards
        self.scale = 1.0  # f along `line` is the caller's f times this
        self.counts: Counter[str] = Counter()

    def first_trial(self, line: Line, previous: Line | None) -> float:
        self.line = line
        if not -math.inf < line.slope0 < 0:
            status = "uphill" if 0 < line.g @ line.g < math.inf else "rounding"
            raise LineSearchError("p is not a descent direction", status)
        alpha = returned_number(self.rule(line, previous), "first_trial")
        if alpha < 0:
            raise ValueError(f"first_trial must return a positive step, not {alpha:g}")
        return min(max(SHORTEST, alpha), LONGEST)

    def __call__(self, line: Line, alpha: float) -> float:
        line.free_slopes = self.objective.together
        if "rounding" not in self.safeguards:
            line.noise = 0.0
        try:
            alpha = returned_number(self.search(line, alpha), "line_search")
        finally:
            undefined = list(line.values.values()).count(math.inf)
            self.counts["undefined"] += undefined
            self.counts["rounding"] += line.trusted_slope
        if undefined and "undefined" not in self.safeguards:
            raise LineSearchError("a trial point was undefined", "undefined")
        if not alpha > 0:  # as when backtracking halves its step to nothing
            raise LineSearchError("the step is not positive")
        return alpha

    def trials(self) -> Array:
        """Return the latest search's rows (alpha, h, slope) in the caller's units."""
        return self.line.trials * [self.scale, 1 / self.scale, 1 / self.scale] / [1, 1, self.scale]

    def diagnosis(self, error: LineSearchError, share_of_g: float) -> str:
        """Name the cause of the latest failure. max|g| is down to this share of its first value."""
        if error.status != "line_search":
            return error.status
        line, noise = self.line, ROUNDINGS * float(self.objective.precision.eps)
        finite = {alpha: h for alpha, h in line.values.items() if h < math.inf}
        if len(finite) < len(line.values) and max(finite.values()) <= line.h0 + line.noise:
            return "undefined"
        # Was there anything to gain? Ask the parabola through the furthest trial.
        alpha = max(finite)
        fall = np.float64(-alpha * line.slope0)
        gain = fall * (fall / abs(finite[alpha] - line.h0 + fall)) / 4
        size_of_f = abs(line.h0) + np.abs(line.g) @ np.abs(line.x)  # x is rounded too
        return "rounding" if share_of_g < noise or gain < noise * size_of_f else "line_search"

    def lowest_seen(self, best: State) -> State:
        """Return `best`, unless some search passed over a lower point."""
        objective, (f, x) = self.objective, self.objective.lowest
        if f < best.f - NOISE * abs(f):
            line = Line(objective.value, objective.gradient, x, np.zeros_like(x), f, best.g)
            with contextlib.suppress(LineSearchError):  # the gradient may be undefined there
                g = line.step(1.0)[2]
                return State(x, f, g, -g)
        return best


def with_retries(
    method: Method, start: State, search: GuardedSearch, p0: Array | None
) -> Iterator[tuple[State, bool]]:
    """Yield each state, and whether x has moved to get there.

    After a failed search, the method starts anew from the lowest trial, or else from where it is.
    """
    safeguards, failures, lower = search.safeguards, 0, None
    while True:
        scale = _safe_scale(start) if "rescale" in safeguards else 1.0
        search.counts["rescale"] += scale != 1
        steps = _begin(method, search.objective, start, p0, scale)
        first = _plain(next(steps), scale)._replace(alpha=start.alpha, restart=start.restart)
        yield (state := first), lower is not None
        search.scale = scale  # only now, since the failed search is recorded with that state
        try:
            for step in steps:
                state, failures = _plain(step, scale), 0
                yield state, True
        except LineSearchError as error:
            failures += 1
            safeguard = "uphill" if error.status == "uphill" else "retry"
            needed = {safeguard, "undefined"} if error.status == "undefined" else {safeguard}
            if not needed <= safeguards or error.status == "unbounded" or failures > MAX_RETRIES:
                raise
            lower = _lowest_trial(search.line, scale)
            if not lower and state is first and p0 is None:  # it would be the same search again
                raise
            start, p0 = (lower or state)._replace(restart=safeguard), None


def _lowest_trial(line: Line, scale: float) -> State | None:
    for alpha in sorted(line.values, key=line.value):
        if line.value(alpha) < line.h0 and line.slope(alpha) < math.inf:
            return _plain(State(*line.step(alpha), line.p, alpha), scale)
    return None


def _safe_scale(start: State) -> float:
    """Return a factor for f that brings an extreme g near 1. A power of two changes no digit."""
    power = -math.frexp(np.abs(start.g).max())[1]
    if abs(power) <= SAFE_POWER:
        return 1.0
    return 2.0 ** max(min(power, MAX_POWER, MAX_POWER - math.frexp(start.f)[1]), -MAX_POWER)


def _begin(
    method: Method, objective: Objective, start: State, p0: Array | None, scale: float
) -> Iterator[State]:
    """Start the method on f times `scale`, without computing f and g at the start again."""
    return method(
        lambda x: scale * (start.f if x is start.x else objective.value(x)),
        lambda x: scale * start.g if x is start.x else objective.gradient(x, scale),
        start.x,
        None if p0 is None else scale * p0,
    )


def _plain(state: State, scale: float) -> State:
    """Return a state in the caller's units, and in plain arrays."""
    x, f, g, p, alpha, beta, restart = state
    g, p = as_gradient(g), as_direction(p)
    if scale != 1:
        f, g, p, alpha = f / scale, g / scale, p / scale, alpha * scale
    return State(x, f, g, p, alpha, beta, restart)
