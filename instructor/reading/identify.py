"""Tell which cell of the assignment each cell of a submission is."""

import re
from dataclasses import replace
from difflib import get_close_matches

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from ..assignments import SEED_LINE, is_test
from .parse import Cell
from .untouched import untouched

#: How alike two tests must be, from 0 to 1, to count as versions of one another.
_ALIKE = 0.8


def functions_in(source: str) -> set[str]:
    """Return the functions and classes that code defines, even if it does not compile."""
    return set(re.findall(r"^(?:def|class) +(\w+)", source, re.MULTILINE))


def _heading(source: str) -> str:
    return source.partition("\n")[0].strip() if re.match("#+ ", source) else ""


def _same_text(cell: Cell, free: dict[str, NotebookNode]) -> str:
    """Name a cell that is as it was handed out. Blank written answers all look the same."""
    unstamped = replace(cell, stamp="")  # a stamp does not say which cell it is
    same = [
        name
        for name, given in free.items()
        if given.source.split() == cell.source.split() or untouched(unstamped, given)
    ]
    return same[0] if len(same) == 1 else ""


def _similar_text(cell: Cell, free: dict[str, NotebookNode]) -> str:
    """Name a question, the first code cell or a test, though it was edited or since revised."""
    fixed = {name: given for name, given in free.items() if not is_solution(given)}
    if not cell.is_code:
        headings = {_heading(c.source): n for n, c in fixed.items() if c.cell_type == "markdown"}
        return headings.get(_heading(cell.source), "") if _heading(cell.source) else ""
    if functions_in(cell.source):
        return ""
    if SEED_LINE.search(cell.source):
        return next((name for name, given in fixed.items() if SEED_LINE.search(given.source)), "")
    tests = {given.source: name for name, given in fixed.items() if is_test(given)}
    close = get_close_matches(cell.source, tests, 1, _ALIKE)
    return tests[close[0]] if close and re.match(r"# [\d.]+ point", cell.source) else ""


def _by_position(cells: list[Cell], names: list[str], blank: dict[str, NotebookNode]) -> None:
    """Give each missing answer the first cell of its kind after the cell that comes before it."""
    order = list(blank)
    for before, name in zip(order, order[1:], strict=False):
        if name in names or before not in names or not is_solution(blank[name]):
            continue
        for place in range(names.index(before) + 1, len(cells)):
            if names[place]:
                break
            if cells[place].source and cells[place].is_code == (blank[name].cell_type == "code"):
                names[place] = name
                break


def identify(cells: list[Cell], blank: dict[str, NotebookNode], notes: list[str]) -> list[str]:
    """Return each cell's id in the blank copy, or "" for a cell that the student added."""
    names = [next((name for name in cell.ids if name in blank), "") for cell in cells]
    if any(name and name not in cell.ids[:2] for name, cell in zip(names, cells, strict=True)):
        notes.append("an editor moved the cells' ids, as Colab does, which does no harm")
    with_ids = set(names)
    for match in _same_text, _similar_text:
        for place, cell in enumerate(cells):
            if not names[place]:
                names[place] = match(cell, {n: c for n, c in blank.items() if n not in names})
    _by_position(cells, names, blank)
    if found := len(set(names) - with_ids - {""}):
        notes.append(f"cells that had no id, and were matched by position and text: {found}")
    return names
