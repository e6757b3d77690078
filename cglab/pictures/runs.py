"""Nonlinear runs that several lessons draw, and the marks for their restarts."""

from functools import partial
from typing import Any

import numpy as np

from cglab import functions, nonlinear
from cglab.inputs import Array

RESTART: dict[str, Any] = {"ls": "", "marker": "o", "color": "k", "mfc": "w", "markersize": 4.5}
wolfe_cg = partial(
    nonlinear.nonlinear_cg, line_search="strong_wolfe", first_trial="same_decrease", restart=None
)
_ENDINGS = {"converged": "Converged", "maxiter": "Not finished", "uphill": "An uphill direction"}


def textbook(problem: functions.Problem, **changes: Any) -> Any:
    """Run Algorithm 4 with a trace, changing only the parts that are named."""
    parts = {"beta": "FR", "line_search": "strong_wolfe", "first_trial": "same_decrease"}
    options = {"x0": problem.x0, "restart": None, "safeguards": False, "trace": True}
    chosen: dict[str, Any] = parts | options | changes
    return nonlinear.nonlinear_cg(problem.fun, jac=problem.jac, **chosen)


def marked(ax: Any, values: Array, trace: Any, look: dict[str, Any]) -> None:
    """Draw a curve on a log scale, with a circle at each restart."""
    marks = np.flatnonzero(trace.restart)
    ax.semilogy(values, **look | {"marker": "", "linewidth": 1.3})
    ax.plot(marks, values[marks], label="restart", **RESTART)


def summary(result: Any) -> str:
    ending = _ENDINGS.get(result.status, "The line search failed")
    return f"{ending} at step {result.nit}.  Restarts: {sum(result.restarts.values())}"
