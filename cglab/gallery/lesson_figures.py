"""The figures that a lesson draws from its own code, which the package does not hold.

The cell that ends in such a figure has a tag like `figure:tiny_clusters`. To draw the figure, we
run the installed lesson from the top down to that cell. A student's copy is never run.
"""

import ast
import contextlib
import io
import json
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from cglab.delivery import original

TAG = "figure:"


@dataclass(frozen=True)
class Place:
    """Where a figure is drawn, and the caption that follows it there, as Markdown."""

    lesson: Path
    cell: int
    caption: str


@cache
def places() -> dict[str, Place]:
    """Map each tagged figure's name to its place, in the order of the course."""
    found = {}
    for lesson in sorted(original().glob("notebooks/[0-9]*.ipynb")):
        cells = _cells(lesson)
        for number, cell in enumerate(cells):
            for tag in cell["metadata"].get("tags", []):
                if tag.startswith(TAG):
                    caption = "".join(cells[number + 1]["source"]).partition("\n\n")[0]
                    found[tag.removeprefix(TAG)] = Place(lesson, number, caption)
    return found


def draw(lesson: Path, names: Iterable[str]) -> dict[str, Figure]:
    """Run a lesson once, quietly and in an empty folder, and return its figures of these names."""
    wanted = {places()[name].cell: name for name in names}
    namespace: dict[str, Any] = {"__name__": "__main__"}
    drawn = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),  # where a long cell shows its progress
    ):
        for number, cell in enumerate(_cells(lesson)[: max(wanted) + 1]):
            if cell["cell_type"] != "code":
                continue
            try:
                value = _run("".join(cell["source"]), namespace)
            except Exception as error:
                raise ValueError(
                    f"cell {number + 1} of {lesson.name} failed with {error!r}; "
                    "run that lesson in Jupyter to see why"
                ) from error
            if number in wanted:
                drawn[wanted[number]] = value
    return drawn


def _cells(lesson: Path) -> list[dict[str, Any]]:
    cells: list[dict[str, Any]] = json.loads(lesson.read_bytes())["cells"]
    return cells


def _run(source: str, namespace: dict[str, Any]) -> Any:
    """Run a cell, and return what Jupyter would show: the value of its last line."""
    module = ast.parse(source)
    last = module.body[-1] if module.body else None
    if not isinstance(last, ast.Expr):
        exec(compile(module, "<cell>", "exec"), namespace)
        return None
    module.body.pop()
    exec(compile(module, "<cell>", "exec"), namespace)
    return eval(compile(ast.Expression(last.value), "<cell>", "eval"), namespace)
