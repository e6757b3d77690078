"""The two solvers: they check their arguments, then hand a generator to the driver."""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from cglab import inputs
from cglab.inputs import Array, count, nonnegative, returned_number, vector
from cglab.nonlinear import first_trials, restarts, searches
from cglab.nonlinear.betas import BETAS, Beta
from cglab.nonlinear.driver import Settings, drive
from cglab.nonlinear.objective import Objective
from cglab.nonlinear.preconditioned import preconditioned
from cglab.nonlinear.safeguards import SAFEGUARDS, GuardedSearch
from cglab.nonlinear.shapes import require_flat_will_do
from cglab.nonlinear.steps import State, cg_steps, lbfgs_steps
from cglab.operators import preconditioner_product

Function = Callable[..., Any]

_GTOL = 1e-6
_STEPS_PER_UNKNOWN, _LEAST_STEPS = 200, 1000  # SciPy's limit, but with more room for a small n
_LOOSE_SEARCH = partial(searches.approximate_wolfe, c2=0.9, probe=False)
_HABITS = {  # from SciPy
    "M": "nonlinear_cg takes preconditioner=",
    "maxcor": "lbfgs takes memory=",
    "return_all": "write trace=True",
    "options": "pass each option as a keyword",
    **dict.fromkeys(["c1", "c2"], "write line_search=functools.partial(strong_wolfe, c2=...)"),
    **dict.fromkeys(["ftol", "xtol", "norm"], "the only test is max|g| <= gtol"),
}


def nonlinear_cg(
    fun: Function,
    x0: Any,
    jac: Function | bool,
    *,
    beta: str | Beta = "HS+",
    restart: str | Function | Sequence[str | Function] | None = "adaptive",
    line_search: str | Function = "approximate_wolfe",
    first_trial: str | Function = "same_length",
    p0: Any = None,
    preconditioner: Any = None,
    safeguards: bool | Collection[str] = True,
    gtol: float | Callable[[float], float] | None = None,
    maxiter: int | None = None,
    trace: bool | str = False,
    callback: Function | None = None,
    **from_minimize: Any,
) -> OptimizeResult:
    """Minimise `fun` from `x0` by nonlinear conjugate gradients; `jac` returns the gradient.

    beta         "FR", "PR", "PR+", "FR-PR", "HS", "HS+", "DY", "HZ", "DK", or beta(g_new, g, p)
    restart      None, "adaptive", "periodic", "orthogonality", "angle",
                 rule(steps, g_new, g, p_new), or a list of these
    line_search  "approximate_wolfe", "strong_wolfe", "weak_wolfe", "goldstein", "exact",
                 or search(line, alpha)
    first_trial  "same_length", "same_decrease", "unit_step", or rule(line, previous)
    p0           the first direction, in place of -g_0
    preconditioner  takes g and returns y with M y = g, as in `cg`
    safeguards   True, False for the textbook method, or the names of those to keep
    gtol         stop at max|g| <= gtol, by default 1e-6; a function of f gives a relative test
    maxiter      the most steps to take; by default max(1000, 200 n)
    trace        True keeps the history in `result.trace`; "scalars" leaves out the vectors
    callback     callback(x) after each step; it may raise StopIteration

    The result has x, fun, jac, success, status, message, nit, nfev, njev, restarts, safeguards
    and trace. This function also serves as `method=` of `scipy.optimize.minimize`.
    """
    search = _search(fun, jac, line_search, first_trial, safeguards, from_minimize)
    start = _start(search.objective, x0)
    settings = _settings(len(start.x), gtol, maxiter, trace, callback, from_minimize)
    formula = _own_beta(beta) if callable(beta) else _part(beta, "beta", BETAS)
    chosen = restart if isinstance(restart, list | tuple) else [] if restart is None else [restart]
    named = _named(restarts) | {"adaptive": restarts.watching(lambda: search.line)}
    rules = [_part(rule, "restart", named) for rule in chosen]
    if "uphill" in search.safeguards:
        rules.insert(0, restarts.uphill)
    if p0 is not None:
        p0 = vector(p0, "p0", len(start.x)).astype(float)
        if preconditioner is not None:
            raise ValueError("p0 cannot be used with a preconditioner: M p0 would be needed")
    if preconditioner is not None:
        preconditioner = preconditioner_product(preconditioner, len(start.x), float)

    def method(fun: Function, jac: Function, x: Array, p0: Array | None) -> Iterator[State]:
        jac = jac if preconditioner is None else preconditioned(jac, preconditioner)
        return cg_steps(fun, jac, x, formula, search, search.first_trial, rules, p0)

    return drive(method, start, search, settings, p0)


def lbfgs(
    fun: Function,
    x0: Any,
    jac: Function | bool,
    *,
    memory: int = 10,
    scaling: bool = True,
    line_search: str | Function = _LOOSE_SEARCH,
    first_trial: str | Function = "quasi_newton_step",
    safeguards: bool | Collection[str] = True,
    gtol: float | Callable[[float], float] | None = None,
    maxiter: int | None = None,
    trace: bool | str = False,
    callback: Function | None = None,
    **from_minimize: Any,
) -> OptimizeResult:
    """Minimise `fun` from `x0` by limited-memory BFGS; `jac` returns the gradient.

    memory       how many pairs (s, y) to keep
    scaling      start each update from (s^T y / y^T y) I, or if False from I;
                 memory=1 with scaling=False is memoryless BFGS
    line_search  by default `approximate_wolfe` with c2=0.9 and probe=False

    The other arguments, and the result, are as for `nonlinear_cg`.
    """
    search = _search(fun, jac, line_search, first_trial, safeguards, from_minimize)
    start = _start(search.objective, x0)
    settings = _settings(len(start.x), gtol, maxiter, trace, callback, from_minimize)
    memory, careful = count(memory, "memory", 1), "curvature" in search.safeguards

    def method(fun: Function, jac: Function, x: Array, p0: None) -> Iterator[State]:
        return lbfgs_steps(fun, jac, x, memory, search, search.first_trial, scaling, careful)

    return drive(method, start, search, settings)


def _search(
    fun: Any, jac: Any, line_search: Any, first_trial: Any, safeguards: Any, extra: dict[str, Any]
) -> GuardedSearch:
    if isinstance(safeguards, bool | np.bool_ | None):
        safeguards = SAFEGUARDS if safeguards else ()
    elif not isinstance(safeguards, list | tuple | set | frozenset):
        safeguards = [safeguards]
    if unknown := [name for name in safeguards if name not in SAFEGUARDS]:
        names = ", ".join(SAFEGUARDS)
        raise ValueError(f"safeguards must be among {names}; got {unknown[0]!r:.40}")
    return GuardedSearch(
        Objective(fun, jac, extra.get("args", ())),
        _part(line_search, "line_search", _named(searches)),
        _part(first_trial, "first_trial", _named(first_trials)),
        frozenset(safeguards),
    )


def _start(objective: Objective, x0: Any) -> State:
    x = vector(x0, "x0").astype(float)
    f, g = objective.start(x, "x0")
    if np.ndim(x0) == 2:
        require_flat_will_do(objective, x.reshape(np.shape(x0)), f, g)
    return State(x, f, g, -g)


def _settings(
    n: int, gtol: Any, maxiter: Any, trace: Any, callback: Any, extra: dict[str, Any]
) -> Settings:
    """`extra` is what `minimize` adds to the arguments, or a habit from using it."""
    for name in ("bounds", "constraints", "hess", "hessp"):
        value = extra.pop(name, None)
        if value is not None and not (isinstance(value, list | tuple) and len(value) == 0):
            raise ValueError(f"{name} cannot be used: the method is unconstrained and first-order")
    if "args" in extra:  # a later SciPy may pass further arguments, which will default to None
        extra = {name: v for name, v in extra.items() if v is not None and name != "args"}
    tol = extra.pop("tol", None)
    if gtol is None:  # as in SciPy, gtol wins over tol
        gtol = _GTOL if tol is None else nonnegative(tol, "tol")
    if extra.pop("disp", False):
        raise TypeError("the solver prints nothing: leave out disp, and print result.message")
    inputs.refuse_unknown(extra, _HABITS)
    if not callable(gtol):
        gtol = nonnegative(gtol, "gtol")
    if trace not in (False, True, "scalars"):
        raise ValueError(f'trace must be True, False or "scalars", not {trace!r:.40}')
    return Settings(
        (lambda f: nonnegative(gtol(f), "gtol(f)")) if callable(gtol) else lambda f: gtol,
        max(_STEPS_PER_UNKNOWN * n, _LEAST_STEPS) if maxiter is None else count(maxiter, "maxiter"),
        trace,
        _state_callback(callback),
    )


def _named(module: Any) -> dict[str, Function]:
    return {name: getattr(module, name) for name in module.__all__}


def _part(choice: Any, argument: str, named: Mapping[str, Function]) -> Function:
    """Look up an interchangeable part by name, or accept the caller's own function."""
    if callable(choice):
        return choice
    if isinstance(choice, str) and choice in named:
        return named[choice]
    error = ValueError if isinstance(choice, str) else TypeError
    names = ", ".join(map(repr, named))
    raise error(f"{argument} must be a function or one of {names}; got {choice!r:.40}")


def _own_beta(formula: Beta) -> Beta:
    """A formula written with * for @ gives a vector, which would broadcast without complaint."""
    return lambda *vectors: returned_number(formula(*(v.copy() for v in vectors)), "beta")


def _state_callback(callback: Function | None) -> Callable[[State], object]:
    """Accept both of SciPy's forms, callback(x) and callback(intermediate_result)."""
    inputs.optional_function(callback, "callback")
    if callback is None:
        return lambda state: None
    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-in functions have no signature
        wants_result = False
    if wants_result:
        return lambda s: callback(
            intermediate_result=OptimizeResult(x=s.x.copy(), fun=s.f, jac=s.g.copy())
        )
    return lambda s: callback(s.x.copy())
