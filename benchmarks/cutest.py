"""Problems solved, and their cost, on unconstrained CUTEst problems, beside four peers.

    python -m benchmarks.cutest [--tuning]

docs/benchmarks.md gives the rules. `compare.measure` is the referee of every run.
"""

import argparse
import csv
import math
import statistics
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np
import pycgdescent

from benchmarks import _s2mpj
from benchmarks._timing import table, verdict
from cglab import compare, lbfgs, nonlinear_cg
from cglab.functions import Problem
from cglab.inputs import Array

GTOL = 1e-6
BUDGET = {"small": 1500, "large": 10_000}  # calls of f and g; two thirds as many points
SMALL = 50  # the most unknowns of a small problem, at its default size
LARGE = range(1000, 1501)
DENSE = {  # their terms grow faster than n, and S2MPJ takes too long to build them
    *("ARGLINA", "ARGLINB", "ARGTRIGLS", "BROWNAL", "INTEQNELS", "KSSLS", "MANCINO"),
    *("MSQRTALS", "MSQRTBLS", "SENSORS", "SPINLS", "TRIGON1", "TRIGON2"),
}
MANY_TERMS = {"FBRAIN3LS", "VESUVIALS", "VESUVIOLS", "VESUVIOULS"}  # small, with over 1,000 terms
POINTS_AIM = 0.7

# A family is the names that share their first four letters. These are variants under other names.
ALIASES = {
    **dict.fromkeys(["CHNR", "ERRI", "EXTR", "GENR"], "ROSE"),
    **dict.fromkeys(["SBRY", "SSBR", "BRYB"], "BROY"),
    **dict.fromkeys(["SCOS", "SSCO"], "COSI"),
    **dict.fromkeys(["MGH0", "MEYE", "KOWO", "OSBO"], "MGH1"),
    **{"SCUR": "CURL", "QUAR": "DQRT", "DANI": "DANW", "LOGH": "HAIR", "GENH": "HUMP"},
    **{"MODB": "BEAL", "LSC2": "LSC1"},
}


def cg_descent(fun: Any, x0: Array, jac: Any, gtol: float, **options: int) -> None:
    """CG_DESCENT asks for f, for g or for both. With `jac=True` it pays once for each point."""
    if jac is True:
        both, last = fun, {}

        def at(x: Array) -> Any:
            if last.get("x") != x.tobytes():
                last.update(x=x.tobytes(), answer=both(x))
            return last["answer"]

        fun, jac = (lambda x: at(x)[0]), (lambda x: at(x)[1])

    def fill(g: Array, x: Array) -> None:
        g[:] = jac(x)

    settings = pycgdescent.OptimizeOptions(**options)
    pycgdescent.minimize(fun, x0, jac=fill, tol=gtol, options=settings)


BASE = "SciPy CG"
SOLVERS: dict[str, Callable[..., Any]] = {
    BASE: compare.scipy_cg,
    "`nonlinear_cg`": partial(nonlinear_cg, maxiter=10**9),
    "CG_DESCENT, memory 0": partial(cg_descent, memory=0),
    "CG_DESCENT, default memory": cg_descent,
    "SciPy L-BFGS-B": compare.scipy_lbfgsb,
    "`lbfgs`": partial(lbfgs, maxiter=10**9),
}


def family(name: str) -> str:
    return ALIASES.get(name[:4], name[:4])


def catalogue() -> dict[str, dict[str, str]]:
    """Return S2MPJ's description of each unconstrained problem, in alphabetical order."""
    path = files("optiprofiler.problem_libs.s2mpj") / "probinfo_python.csv"
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    return dict(sorted((row["problem_name"], row) for row in rows if row["ptype"] == "u"))


def small_names() -> list[str]:
    rows = catalogue()
    return [name for name in rows if int(rows[name]["dim"]) <= SMALL and name not in MANY_TERMS]


def tuning_families() -> set[str]:
    """The family of every third small problem. No other has had a say in any default."""
    return {family(name) for name in small_names()[::3]}


def large_sizes() -> Iterator[tuple[str, int]]:
    """Yield each sparse problem that scales to 1,000 unknowns, with the argument that does it."""
    for name, row in catalogue().items():
        sizes = dict(zip(*(map(int, row[key].split()) for key in ("dims", "argins")), strict=True))
        listed = [argument for n, argument in sizes.items() if n in LARGE]
        argument_is_n = sizes and all(0 <= n - argument <= 10 for n, argument in sizes.items())
        if name not in DENSE and (listed or (argument_is_n and max(sizes) >= 100)):
            yield name, listed[0] if listed else LARGE.start


def problems(size: str, tuning: bool) -> list[Problem]:
    chosen = [(name,) for name in small_names()] if size == "small" else list(large_sizes())
    tuned = tuning_families()
    return [_s2mpj.load(_s2mpj.native(*c)) for c in chosen if (family(c[0]) in tuned) == tuning]


def costs(solver: Callable[..., Any], chosen: list[Problem], size: str, together: bool) -> Array:
    budget = BUDGET[size] * 2 // 3 if together else BUDGET[size]
    with warnings.catch_warnings(action="ignore"):
        runs = [compare.measure(solver, p, GTOL, budget, together=together) for p in chosen]
    return np.array([run.cost() for run in runs])


def ratio(ours: Array, theirs: Array, names: list[str]) -> float:
    """The geometric mean over the problems that both solve, with one vote for each family."""
    ratios: dict[str, list[float]] = {}
    for name, a, b in zip(names, ours, theirs, strict=True):
        if max(a, b) < math.inf:
            ratios.setdefault(family(name), []).append(a / b)
    return statistics.geometric_mean(map(statistics.geometric_mean, ratios.values()))


def report(size: str, tuning: bool) -> None:
    chosen = problems(size, tuning)
    names = [problem.name for problem in chosen]
    calls, points = (
        {name: costs(solver, chosen, size, together) for name, solver in SOLVERS.items()}
        for together in (False, True)
    )
    ours = "`nonlinear_cg`"

    def cells(name: str, cost: dict[str, Array]) -> list[str]:
        ratios = (f"{ratio(cost[name], cost[other], names):.2f}" for other in (BASE, ours))
        return [str(np.isfinite(cost[name]).sum()), *ratios]

    title = (
        f"{'Tuning' if tuning else 'Held out'}, {size}: {len(names)} problems in "
        f"{len(set(map(family, names)))} families, of median size "
        f"{statistics.median(problem.n for problem in chosen):g}."
    )
    header = ["solver", "solved", "calls / SciPy CG", "calls / ours"]
    header += ["solved, `jac=True`", "points / SciPy CG", "points / ours"]
    table(title, header, ([name, *cells(name, calls), *cells(name, points)] for name in SOLVERS))
    print(f"\nAim for points, {verdict(ratio(points[ours], points[BASE], names), POINTS_AIM)}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Compare solvers on CUTEst problems.")
    parser.add_argument("--tuning", action="store_true", help="leave out the held-out families")
    for tuning in [True] if parser.parse_args().tuning else [False, True]:
        for size in BUDGET:
            report(size, tuning)
