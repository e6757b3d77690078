"""What surrounds a generator of steps: take a step, record it, decide whether to stop, report.

solvers.py has checked the arguments. The steps come from steps.py by way of `with_retries`, which
rescales an extreme f. After a failed line search it restarts from the lowest trial, which counts as
a step; it lets a `LineSearchError` through only when a restart is futile or is switched off.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import OptimizeResult

from cglab import inputs
from cglab.inputs import Array
from cglab.nonlinear.line import NOISE, LineSearchError
from cglab.nonlinear.safeguards import SAFEGUARDS, GuardedSearch, Method, with_retries
from cglab.nonlinear.steps import State
from cglab.nonlinear.trace import Recorder
from cglab.operators import Breakdown

# f counts as unbounded once it is below -FAR times its size at the start.
# By then its first value is lost in the rounding of its last, with four digits to spare.
FAR = 1e20
# CG may wander for a cycle of n steps before f or max|g| reaches a new low. So wait two cycles,
# and a little more for a small n; but do not spend more than about 2,000 steps on waiting.
EXTRA_PATIENCE, LONGEST_CYCLE = 50, 1000

MESSAGES = {
    "converged": "The gradient meets the tolerance.",
    "maxiter": "The step limit, maxiter, was reached before the gradient met the tolerance.",
    "uphill": "The direction does not point downhill, and no safeguard restarted the method.",
    "unbounded": "f appears to be unbounded below: it keeps falling as x moves away.",
    "undefined": "Points where f or its gradient is not finite block the way down.",
    "rounding": (
        "Rounding error in {dtype} hides any further progress: gtol may be too small for this f. "
        "If the gradient is still large, check it."
    ),
    "line_search": (
        "The line search found no acceptable step. Check the gradient, for example with "
        "cglab.nonlinear.check_gradient; if it is right, f may have a kink or be noisy here."
    ),
    "bad_preconditioner": "The preconditioner is not positive definite: g'y > 0 failed.",
    "callback": "The callback raised StopIteration.",
    "trace_limit": 'The trace reached its memory limit; trace="scalars" keeps no vectors.',
}


@dataclass(frozen=True)
class Settings:
    """The caller's arguments, already checked."""

    tolerance: Callable[[float], float]  # for max|g|, given f
    maxiter: int
    trace: bool | str
    callback: Callable[[State], object]


def drive(
    method: Method, start: State, search: GuardedSearch, settings: Settings, p0: Array | None = None
) -> OptimizeResult:
    """Run `method` from `start` until there is a reason to stop."""
    objective, progress = search.objective, Progress(start)
    recorder = Recorder(search, settings.trace)
    with np.errstate(all="ignore"):  # failures are found from the numbers, never from warnings
        recorder.add(start, moved=False)  # the first state replaces this row, if there is one
        try:
            for state, moved in with_retries(method, start, search, p0):
                progress.note(state, moved)  # x has not moved at x0, nor at some retries
                recorder.add(state, moved)
                status = reason_to_stop(progress, settings, recorder.nbytes)
                if moved and inputs.asks_to_stop(settings.callback, state):
                    status = status or "callback"
                if status:
                    break
        except LineSearchError as error:
            # Rounding is blamed if little is left of the first gradient, or of f's possible fall.
            status = search.diagnosis(error, share_of_g=progress.least_g / np.abs(start.g).max())
            progress.best = search.lowest_seen(progress.best)  # it may be a trial, not an iterate
        except Breakdown as breakdown:  # of the preconditioner
            status = str(breakdown)

    answer = progress.latest if status == "converged" else progress.best
    counts = search.counts + progress.restarts  # "undefined" acts in a search; "uphill" restarts
    return Result(
        x=answer.x,
        fun=answer.f,
        jac=answer.g,
        success=status == "converged",
        status=status,
        message=MESSAGES[status].format(dtype=objective.precision.dtype),
        nit=progress.nit,
        nfev=objective.nfev,
        njev=objective.njev,
        restarts=dict(progress.restarts),
        safeguards={name: counts[name] for name in SAFEGUARDS if name in search.safeguards},
        trace=recorder.trace(),
    )


class Progress:
    """How far a run has come."""

    def __init__(self, start: State) -> None:
        self.latest = self.best = start
        self.nit = 0
        self.restarts: Counter[str] = Counter()
        self.g_max = self.least_g = np.abs(start.g).max()
        self.least_f = start.f
        self.idle = 0  # steps since f or max|g| last reached a new low
        self.size_of_f = max(1.0, abs(start.f))  # at least 1, since a tiny f(x0) is no yardstick

    def note(self, state: State, moved: bool) -> None:
        self.latest, self.g_max = state, np.abs(state.g).max()
        self.nit += moved
        if state.restart:
            self.restarts[state.restart] += 1
        if self.nit == 1:  # f(x0) may be 0 by chance, so the first step has a say too
            self.size_of_f = max(self.size_of_f, abs(state.f))
        self.idle = 0 if state.f < self.least_f or self.g_max < self.least_g else self.idle + moved
        self.least_f, self.least_g = min(self.least_f, state.f), min(self.least_g, self.g_max)
        # Values within NOISE of each other may differ by rounding alone; then the later one wins.
        if state.f <= self.least_f + NOISE * abs(self.least_f):
            self.best = state


def reason_to_stop(progress: Progress, settings: Settings, trace_bytes: int) -> str:
    """Return the status that ends the run at the latest iterate, or "" to go on."""
    state = progress.latest
    patience = 2 * min(len(state.x), LONGEST_CYCLE) + EXTRA_PATIENCE
    if progress.g_max <= settings.tolerance(state.f):
        return "converged"
    if state.f < -FAR * progress.size_of_f:
        return "unbounded"
    if progress.nit >= settings.maxiter:
        return "maxiter"
    if progress.idle > patience and state is progress.best:  # within NOISE of the least f
        return "rounding"
    if trace_bytes > inputs.MAX_TRACE_BYTES:
        return "trace_limit"
    return ""


class Result(OptimizeResult):
    """SciPy cannot print a result that holds an empty dict, so ours are shown as text."""

    def __repr__(self) -> str:
        shown = {name: str(v) if isinstance(v, dict) else v for name, v in self.items()}
        return repr(OptimizeResult(shown))
