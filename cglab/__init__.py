"""A course on conjugate gradient methods: the package under the notebooks."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cglab.linear.multigrid import multigrid
    from cglab.linear.preconditioners import ichol, jacobi, spectral, ssor, tridiagonal
    from cglab.linear.solver import cg
    from cglab.matrix_market import read_matrix
    from cglab.nonlinear import lbfgs, nonlinear_cg

__all__ = [
    "cg",
    "ichol",
    "jacobi",
    "lbfgs",
    "multigrid",
    "nonlinear_cg",
    "read_matrix",
    "spectral",
    "ssor",
    "tridiagonal",
]

# Everything is loaded on first use. A solver then does not pay for Matplotlib, and Jupyter's
# server, which loads our extension at every start, does not pay for NumPy and SciPy.
_HOMES = {
    "cg": "linear.solver",
    "multigrid": "linear.multigrid",
    "read_matrix": "matrix_market",
    **dict.fromkeys(
        ["ichol", "jacobi", "spectral", "ssor", "tridiagonal"], "linear.preconditioners"
    ),
    **dict.fromkeys(["lbfgs", "nonlinear_cg"], "nonlinear"),
}
_MODULES = (
    *("check", "compare", "exact", "explorers", "figures", "functions", "language", "linear"),
    *(
        "matrices",
        "matrix_market",
        "nonlinear",
        "plots",
        "practice",
        "restoration",
        "show",
        "theory",
    ),
)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return _version()
    if name in _MODULES:
        return importlib.import_module(f"cglab.{name}")
    if name in _HOMES:
        globals()[name] = getattr(importlib.import_module(f"cglab.{_HOMES[name]}"), name)
        return globals()[name]
    raise AttributeError(f"module 'cglab' has no attribute {name!r}")


def _version() -> str:
    from importlib import metadata

    try:
        return metadata.version("cglab")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_MODULES})  # for tab completion
