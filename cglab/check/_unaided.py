"""Notice when a function hands its task to a library."""

import functools
import inspect
import sys
from types import FrameType
from typing import Any

from cglab.check._calling import Function, drained, fail

#: SciPy's routines, by the public package that they live under, wherever inside it that may be.
#: In scipy.optimize every routine counts.
_ROUTINES = {
    "scipy.sparse.linalg": {
        *("bicg", "bicgstab", "cg", "cgs", "gcrotmk", "gmres", "lgmres", "lsmr", "lsqr"),
        *("minres", "qmr", "tfqmr", "splu", "spilu"),
    },
    "scipy.linalg": {"cholesky", "cho_factor", "cholesky_banded"},
    "numpy.linalg": {"cholesky"},
}
_SOLVER_PACKAGES = ("cglab", "scipy.optimize", "pyamg", "ilupp")
_HARMLESS = (
    "cglab.check",
    "cglab.matrices",
    "cglab.matrix_market",
    "cglab.functions",
    "cglab.exact",
    "cglab.inputs",
    "cglab.language",
    "cglab.listing",
    "cglab.show",
    "cglab.plots",
    "cglab.theory",
    "cglab.linear._vectors",
)


def _within(module: str, *packages: str) -> bool:
    return any(f"{module}.".startswith(f"{package}.") for package in packages)


@functools.cache
def _does_the_work(module: str, name: str) -> bool:
    if _within(module, *_SOLVER_PACKAGES):
        # cglab's own __init__ only loads the other modules, on first use.
        return module != "cglab" and name != "__getattr__" and not _within(module, *_HARMLESS)
    return any(name in names for package, names in _ROUTINES.items() if _within(module, package))


def _borrowed(frame: FrameType) -> tuple[str, str] | None:
    """Name the library and the routine that run in this frame, if they do a task's work."""
    module, name = str(frame.f_globals.get("__name__")), frame.f_code.co_name
    if not _does_the_work(module, name):
        return None
    caller: FrameType | None = frame
    while caller is not None and caller.f_globals is not globals():
        if caller.f_code.co_filename.startswith("<frozen importlib"):
            return None  # importing a module is not using it
        caller = caller.f_back
    return module.partition(".")[0], name


def _unwatched(function: Function) -> Function:
    def run(*args: Any, **kwargs: Any) -> Any:
        watcher = sys.getprofile()
        sys.setprofile(None)
        try:
            return function(*args, **kwargs)
        finally:
            sys.setprofile(watcher)

    return run


def unaided(function: Function) -> Function:
    """Wrap `function` so that it raises AssertionError if it calls a library's solver.

    That means cglab's methods, SciPy's iterative solvers and optimisers, and a Cholesky or sparse
    LU factorisation, under any name. Functions that it is given as arguments may use anything.
    """
    if not callable(function):
        return function  # the checker explains

    @functools.wraps(function)
    def watched(*args: Any, **kwargs: Any) -> Any:
        used: list[tuple[str, str]] = []

        def watch(frame: FrameType, event: str, _: Any) -> None:
            if event == "call" and not used and (routine := _borrowed(frame)):
                used.append(routine)

        args = tuple(_unwatched(a) if inspect.isroutine(a) else a for a in args)
        before = sys.getprofile()
        sys.setprofile(watch)
        try:
            return drained(function(*args, **kwargs))
        finally:
            sys.setprofile(before if callable(before) else None)
            if used:
                library, name = used[0]
                fail(
                    "In your code",
                    f"it calls {library}'s {name}, but the task is to write the method yourself.",
                    "Use NumPy's arithmetic. Compare with a library outside the function.",
                    sure=True,
                )

    return watched
