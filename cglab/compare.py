"""Compare solvers under one set of rules: the harness counts the calls and judges success."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.optimize import minimize

from cglab.functions import Problem
from cglab.inputs import Array, count, nonnegative, real_array, vector

__all__ = ["Record", "benchmark", "costs", "measure", "profiles", "scipy_cg", "scipy_lbfgsb"]

Solver = Callable[..., Any]


@dataclass(frozen=True, eq=False)
class Record:
    """One solver's run on one problem, with an entry for each new low of max|g|."""

    problem: str
    gtol: float
    nfev: Array = field(repr=False)  # calls so far
    njev: Array = field(repr=False)
    gradient_norm: Array = field(repr=False)
    f: Array = field(repr=False)

    def cost(self, gtol: float | None = None, gradient_cost: float = 1.0) -> float:
        """Return nfev + gradient_cost * njev at the first max|g| <= gtol, or inf if never."""
        gtol = self.gtol if gtol is None else nonnegative(gtol, "gtol")
        if gtol < self.gtol:
            raise ValueError(f"gtol is {gtol:g}, but the run was stopped at {self.gtol:g}")
        calls = self.nfev + nonnegative(gradient_cost, "gradient_cost") * self.njev
        return float(calls[self.gradient_norm <= gtol].min(initial=math.inf))


class _Stop(BaseException):
    """Ends a run from inside the solver, past any `except Exception` of its own."""


def measure(
    solver: Solver,
    problem: Problem,
    gtol: float = 1e-6,
    budget: int = 2000,
    *,
    together: bool = False,
) -> Record:
    """Run `solver(fun, x0, jac, gtol=gtol)` for at most `budget` calls of fun and jac in all.

    It succeeds when it asks for a gradient with max|g| <= gtol, at a point no higher than x0.
    What the solver returns is not consulted. With `together`, the solver gets `jac=True` and a
    `fun` that returns (f, gradient) for the price of one call, so the cost is the points evaluated.
    """
    gtol, budget = nonnegative(gtol, "gtol"), count(budget, "budget", 1)
    if not callable(solver):
        raise TypeError(f"solver must be a function, not {solver!r:.40}")
    if not isinstance(problem, Problem):
        raise TypeError(f"a problem must be a Problem(name, fun, jac, x0), not {problem!r:.40}")
    x0 = vector(problem.x0, "x0").copy()
    if not math.isfinite(f0 := _value(problem, x0)):
        raise ValueError(f"{problem.name!r} has fun(x0) = {f0}; start where f is finite")
    calls, lows = [0, 0], [(0, 0, math.inf, f0)]

    def pay(kind: int) -> None:
        if sum(calls) == budget:
            raise _Stop
        calls[kind] += 1

    def fun(x: Any) -> Any:
        pay(0)
        return problem.fun(np.array(x))

    def jac(x: Any) -> Any:
        pay(1)
        return judged_gradient(x)

    def both(x: Any) -> Any:
        return fun(x), judged_gradient(x)

    def judged_gradient(x: Any) -> Array:
        g = np.array(problem.jac(np.array(x)))  # copies, in case the problem reuses its arrays
        size = float(np.abs(g).max())
        if size < lows[-1][2] and -math.inf < (f := _value(problem, x)) <= f0:
            lows.append((calls[0], calls[1], size, f))
            if size <= gtol:
                raise _Stop
        return g

    try:
        with np.errstate(all="ignore"):  # a trial step may overflow
            solver(both if together else fun, x0, True if together else jac, gtol=gtol)
    except _Stop:
        pass
    return Record(problem.name, gtol, *np.array(lows)[1:].T)


def benchmark(
    solvers: Mapping[str, Solver],
    problems: Iterable[Problem],
    gtol: float = 1e-6,
    budget: int = 2000,
    *,
    together: bool = False,
) -> dict[str, list[Record]]:
    """Measure every solver on every problem. Wrap `problems` in `show.progress` to watch."""
    if not isinstance(solvers, Mapping) or not all(map(callable, solvers.values())):
        raise TypeError("solvers must be a dictionary from names to functions")
    records: dict[str, list[Record]] = {name: [] for name in solvers}
    for problem in problems:
        for name, solver in solvers.items():
            try:
                records[name].append(measure(solver, problem, gtol, budget, together=together))
            except Exception as error:
                error.add_note(f"This happened while {name!r} ran on {problem!r:.60}.")
                raise
    return records


def costs(
    records: Mapping[str, list[Record]], gtol: float | None = None, gradient_cost: float = 1.0
) -> dict[str, Array]:
    """Return each solver's `Record.cost` on each problem."""
    if len({tuple(run.problem for run in runs) for runs in records.values()}) > 1:
        raise ValueError("the solvers were not run on the same problems in the same order")
    return {
        name: np.array([run.cost(gtol, gradient_cost) for run in runs])
        for name, runs in records.items()
    }


def profiles(costs: Mapping[str, Any], taus: Any) -> dict[str, Array]:
    """Return the share of problems that each solver solves within tau times the best cost."""
    if not isinstance(costs, Mapping):
        raise TypeError("costs must be a dictionary from names to lists of costs")
    table, taus = real_array(list(costs.values()), "costs"), real_array(taus, "taus")
    if not (taus >= 1).all():
        raise ValueError("taus are multiples of the best cost, so each must be at least 1")
    if table.ndim != 2 or table.size == 0 or not (table > 0).all():
        raise ValueError("costs must give each solver a positive cost, or inf, for each problem")
    best = table.min(axis=0)
    ratios = table / np.where(best < math.inf, best, 1)  # if all fail, each ratio stays inf
    within = (ratios < math.inf) & (ratios <= taus.reshape(-1, 1, 1))
    return dict(zip(costs, within.mean(axis=2).T, strict=True))


def scipy_cg(fun: Any, x0: Any, jac: Any, gtol: float = 1e-6) -> Any:
    """SciPy's nonlinear CG, with no step limit of its own."""
    return minimize(fun, x0, jac=jac, method="CG", options={"gtol": gtol, "maxiter": 10**9})


def scipy_lbfgsb(fun: Any, x0: Any, jac: Any, gtol: float = 1e-6) -> Any:
    """SciPy's L-BFGS-B, with no limits of its own, and told to stop on the gradient, not on f."""
    options = {"gtol": gtol, "ftol": 0, "maxiter": 10**9, "maxfun": 10**9}
    return minimize(fun, x0, jac=jac, method="L-BFGS-B", options=options)


def _value(problem: Problem, x: Any) -> float:
    """The harness's own look at f, which the solver does not pay for."""
    with np.errstate(all="ignore"):
        return float(np.asarray(problem.fun(np.array(x))).item())
