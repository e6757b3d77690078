"""`cg`: Algorithms 2 and 3 with the checks, stopping tests and messages that real use needs.

CG updates its residual, and rounding makes that drift from the true one, Ax - b. So the work comes
in passes. Each runs until the updated residual is small enough, and then the true one is computed.
One pass nearly always does; if not, the next starts from there.

A `Point` is an x with the `norm` of its true residual. Success is judged by its `fair_norm`. That
is the same number, unless `norm` meets the tolerance only because huge rows (as from a boundary
penalty) hide the error in the others. Then it is measured with each row divided by its diagonal.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cglab import inputs
from cglab.inputs import Array
from cglab.linear._passes import Point, System
from cglab.linear.trace import Recorder, Trace
from cglab.operators import Breakdown, Product, residual, square_matrix

# n steps would do without rounding. With it CG may need many times n, above all for a small n.
STEPS_PER_UNKNOWN, LEAST_STEPS = 10, 1000
# A later pass aims at a quarter of its true residual, or less. If it does not even halve it, it has
# met the limit that rounding sets.
AIM, PROGRESS = 0.25, 0.5

MESSAGES = {
    "converged": "Converged",
    "maxiter": "Reached the limit on steps (raise maxiter, or use a preconditioner)",
    "rounding": "Rounding is the limit: {dtype} cannot reach this tolerance on this problem",
    "not_positive_definite": (
        "A is not positive definite: it is indefinite, or singular to working precision"
    ),
    "bad_preconditioner": "The preconditioner is not symmetric and positive definite",
    "not_finite": "A step overflowed {dtype}, or a product with A gave NaN or infinity",
    "callback": "The callback raised StopIteration",
    "row_scales": (
        "The rows' scales hide the error: large rows make ||b|| so large that the others are not "
        "solved. If a penalty fixes some unknowns, take them out: solve with A[free][:, free] and "
        "b[free] - A[free][:, fixed] @ values. Otherwise try preconditioner=cglab.jacobi(A)"
    ),
}
SCIPY_HABITS = {"M": "write preconditioner=, which applies the inverse of M", "tol": "write rtol="}


@dataclass(frozen=True)
class Result:
    """What `cg` found. With `success`, the true residual of `x` meets the tolerance."""

    x: Array
    success: bool
    status: str
    message: str
    nit: int
    restarts: int
    residual_norms: Array = field(repr=False)
    trace: Trace | None = field(repr=False)

    def __getitem__(self, i: int) -> Any:
        """So that `x, info = cg(...)` works as in SciPy, where info is 0 on success."""
        return (self.x, 0 if self.success else max(self.nit, 1))[i]


def cg(
    A: Any,
    b: Any,
    x0: Any = None,
    *,
    preconditioner: Any = None,
    rtol: float = 1e-8,
    atol: float = 0.0,
    maxiter: int | None = None,
    trace: bool = False,
    callback: Callable[[Array], object] | None = None,
    **unknown: Any,
) -> Result:
    """Solve Ax = b for a symmetric positive definite A, to ||Ax - b|| <= max(rtol ||b||, atol).

    A is a nested list, an array, a sparse array or a LinearOperator. `preconditioner` takes r and
    returns y with M y = r. `maxiter` is 10 n by default, and at least 1000. `callback(x)` follows
    each step, and `trace=True` keeps every step. The work is in float32 if A and b both are, and
    otherwise in float64. `cglab.linear.run` runs a method with no safeguards.
    """
    inputs.refuse_unknown(unknown, SCIPY_HABITS)
    A = square_matrix(A)
    n = A.shape[0]
    # Copies, because b or x0 may be the very array that an operator writes its results to.
    b = inputs.vector(b, "b", n).copy()
    x0 = None if x0 is None else inputs.vector(x0, "x0", n).copy()
    rtol, atol = inputs.nonnegative(rtol, "rtol"), inputs.nonnegative(atol, "atol")
    enough = max(STEPS_PER_UNKNOWN * n, LEAST_STEPS)
    maxiter = enough if maxiter is None else inputs.count(maxiter, "maxiter")
    inputs.optional_function(callback, "callback")

    with np.errstate(all="ignore"):  # failures are found from the numbers, never from warnings
        system = System(A, b, preconditioner, rtol, atol)  # this refuses an unsymmetric A
        if x0 is None or system.b_norm == 0:  # for b = 0 the solution is 0, wherever we start
            x0 = np.broadcast_to(system.dtype.type(0), n)  # takes no memory
        start = system.point(x0.astype(system.dtype, copy=False))
        if not (start.norm < math.inf and system.b_norm < math.inf):
            raise ValueError(f"b or A @ x0 is too large for {system.dtype}; rescale the problem")
        recorder = Recorder(start.x, residual(A, start.x, b)) if trace else None
        history = History(maxiter, callback, recorder, [start.norm])
        status, end = iterate(system, start, history)
    return report(system, status, end, history)


@dataclass
class History:
    """What the passes have done so far, and who is watching."""

    maxiter: int
    callback: Callable[[Array], object] | None
    recorder: Recorder | None
    norms: list[float]  # of the updated residual: at x0, then after each step
    passes: int = 0

    @property
    def nit(self) -> int:
        return len(self.norms) - 1


def iterate(system: System, here: Point, history: History) -> tuple[str, Point]:
    """Run passes until the true residual is small enough, or cannot be made so."""
    while here.fair_norm > system.tolerance:
        if history.nit >= history.maxiter:
            return "maxiter", here
        trouble, end = run_pass(system, here, history)
        if end.fair_norm <= system.tolerance:
            return "converged", end
        if not math.isfinite(end.fair_norm):
            return "not_finite", here
        first = history.passes == 1  # it solves, and the later ones only refine
        if first and trouble in ("maxiter", "callback"):
            return trouble, end  # even if ||r|| rose: what CG lowers is the A-norm of the error
        share_left = min(end.norm / here.norm, end.fair_norm / here.fair_norm)  # either may fall
        if share_left > 1:
            return trouble or "rounding", here
        if trouble or (share_left > PROGRESS and not first):
            return trouble or "rounding", end
        here = end
    return "converged", here


def run_pass(system: System, start: Point, history: History) -> tuple[str, Point]:
    """Return the trouble that cut a pass short ("" if none did), and the point to go on from."""
    target, before = system.tolerance, history.nit
    if start.fair_norm > start.norm:
        target = system.tolerance_for_small_rows()
    if history.passes:
        target = min(target, AIM * start.norm)
    # Once the updated residual has fallen by eps, it says nothing about the true one.
    target = max(target, system.eps * start.norm)
    history.passes += 1
    try:
        trouble, x = take_steps(system, start, target, history)
        end = system.point(x)
        if end.norm <= system.tolerance or not system.looks_singular:  # the usual case
            return trouble, end
    except Breakdown as breakdown:
        trouble = str(breakdown)
    # After a breakdown, or with a singular A, the last iterate may be far worse than earlier ones.
    return trouble, system.best_point(start, history.nit - before)


def take_steps(system: System, start: Point, target: float, history: History) -> tuple[str, Array]:
    """Take and record steps until the updated residual meets `target`, or the caller says stop."""
    norms, recorder, callback = history.norms, history.recorder, history.callback
    for norm, step in system.steps(start):
        norms.append(norm)
        if recorder:
            recorder.append(system.unscaled(start, step))
        if callback is not None and inputs.asks_to_stop(callback, system.x_after(start, step)):
            return "callback", system.x_after(start, step)
        if norm <= target or len(norms) > history.maxiter:  # norms[0] is no step
            return "" if norm <= target else "maxiter", system.x_after(start, step)
        del step  # so that p is freed before the next product
    raise AssertionError("CG ends by itself only at r = 0, which meets every target")


def report(system: System, status: str, end: Point, history: History) -> Result:
    """Name the cause of a failure, which may lie deeper than its symptom, and say it in words."""
    if status in ("maxiter", "not_positive_definite") and not system.symmetric_preconditioner:
        status = "bad_preconditioner"
    elif status != "callback" and end.norm <= system.tolerance < end.fair_norm:
        status = "row_scales"
    single = isinstance(system.A, Product) and system.A.returns_float32
    reason = MESSAGES[status].format(dtype="float32" if single else system.dtype)
    if system.looks_singular and status in ("maxiter", "rounding"):
        reason = f"{reason}; A is singular, or nearly so"
    nit = history.nit
    steps = "1 step" if nit == 1 else f"{nit} steps"
    return Result(
        x=end.x.copy(),
        success=status == "converged",
        status=status,
        message=f"{reason}. After {steps}, ||Ax - b|| = {end.norm:.1e} "
        f"against a tolerance of {system.tolerance:.1e}.",
        nit=nit,
        restarts=max(history.passes - 1, 0),
        residual_norms=np.array(history.norms),
        trace=history.recorder.trace() if history.recorder else None,
    )
