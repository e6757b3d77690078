"""Show source code, tables and progress in a notebook."""

import inspect
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from IPython import get_ipython
from IPython.display import display

from cglab.listing import without_annotations

__all__ = ["matrix", "progress", "source", "table"]

T = TypeVar("T")


def source(*functions: Any) -> None:
    """Show the real source of functions, less its type annotations: what you read is what runs."""
    code = "\n\n".join(without_annotations(inspect.getsource(f)) for f in functions)
    _display(code, f"```python\n{code}```")


def table(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """Show a table. Floats get three digits, and a vector is shown as (a, b, ...)."""
    cells = [list(header), *([_text(value) for value in row] for row in rows)]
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
        f"{name} =", *("    " + "  ".join(map(str.rjust, row, widths)) for row in cells), sep="\n"
    )


def progress(items: Iterable[T], label: str = "working") -> Iterator[T]:
    """Yield the items, while one line counts them off."""
    items = list(items)
    line = display({"text/plain": label}, raw=True, display_id=True) if get_ipython() else None
    for done in range(len(items) + 1):
        text = f"{label}: {done} of {len(items)} done"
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
    return str(value)


def _display(plain: str, markdown: str) -> None:
    if get_ipython():
        display({"text/plain": plain, "text/markdown": markdown}, raw=True)
    else:
        print(plain)
