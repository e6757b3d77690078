"""Show source code, tables, progress and remarks on a reader's matrix in a notebook."""

import inspect
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from IPython import get_ipython
from IPython.display import display
from scipy import sparse

from cglab.language import print, translate
from cglab.listing import without_annotations

__all__ = ["accuracy", "matrix", "matrix_size", "progress", "source", "table"]

T = TypeVar("T")
_LARGE_ERROR = 1e-4  # relative to the solution


def source(*functions: Any) -> None:
    """Show the real source of functions, less its type annotations: what you read is what runs."""
    code = "\n\n".join(without_annotations(inspect.getsource(f)) for f in functions)
    _display(code, f"```python\n{code}```")


def table(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """Show a table. Floats get three digits, and a vector is shown as (a, b, ...)."""
    cells = [[*map(translate, header)], *([_text(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    plain = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
    lines = [" | ".join(["", *(c.replace("|", r"\|") for c in row), ""]).strip() for row in cells]
    lines.insert(1, "|:--" * len(header) + "|")
    _display("\n".join(plain), "\n".join(lines))


def matrix(name: str, values: Any) -> None:
    """Print a named matrix in columns, with fractions written as fractions."""
    cells = [[_text(value) for value in row] for row in np.atleast_2d(values)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    print(
        f"{translate(name)} =",
        *("    " + "  ".join(map(str.rjust, row, widths)) for row in cells),
        sep="\n",
    )


def matrix_size(A: Any) -> None:
    """Print the size of a matrix from a file. Refuse one that is rectangular or half stored."""
    rows, columns = A.shape
    if rows != columns:
        raise ValueError(
            translate(
                f"This matrix has {rows} rows and {columns} columns, and CG needs a square one. "
                "If it is a least-squares problem, try A.T @ A."
            )
        )
    if bool(sparse.tril(A, -1).count_nonzero()) != bool(sparse.triu(A, 1).count_nonzero()):
        raise ValueError(
            translate(
                "This matrix is triangular, and CG needs a symmetric one. If the file holds half "
                "of a symmetric matrix, change 'general' to 'symmetric' in its first line."
            )
        )
    print(f"{rows} unknowns, {sparse.coo_array(A).count_nonzero()} nonzeros.")


def accuracy(result: Any, solution: Any) -> None:
    """Print how a run of `cglab.cg` ended, and explain a success that is far from the solution."""
    print(result.message)
    error = np.linalg.norm(result.x - solution) / np.linalg.norm(solution)
    if result.success and error > _LARGE_ERROR:
        print(
            f"Yet the relative error is {error:.2g}. Either the matrix is badly conditioned, and "
            "needs a smaller rtol, or it is singular, and CG has found another of many solutions."
        )


def progress(items: Iterable[T], label: str = "working") -> Iterator[T]:
    """Yield the items, while one line counts them off."""
    items = list(items)
    line = display({"text/plain": label}, raw=True, display_id=True) if get_ipython() else None
    for done in range(len(items) + 1):
        text = translate(f"{label}: {done} of {len(items)} done")
        if line:
            line.update({"text/plain": text}, raw=True)
        else:
            print(text, end="\r" if done < len(items) else "\n", file=sys.stderr)
        yield from items[done : done + 1]


def _text(value: Any) -> str:
    if isinstance(value, np.ndarray | list | tuple):
        return f"({', '.join(map(_text, value))})"
    if isinstance(value, float | np.floating):
        return f"{value:.0f}" if 999 < abs(float(value)) < 1e5 else f"{value + 0.0:.3g}"
    return translate(str(value))


def _display(plain: str, markdown: str) -> None:
    if get_ipython():
        display({"text/plain": plain, "text/markdown": markdown}, raw=True)
    else:
        sys.stdout.write(f"{plain}\n")
