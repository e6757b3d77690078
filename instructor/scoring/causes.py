"""Say why a test failed, where the cause lies outside the function that it tests."""

import re
import unicodedata

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from ..assignments import task_of
from ..reading.identify import functions_in
from ..running.execute import STOPPED, runnable
from ..running.forgiving import SKIPPED

_STUB = re.compile(r"^\s*raise NotImplementedError", re.MULTILINE)
_UNDEFINED = re.compile(r"name '(\w+)' is not defined")
#: Those that Unicode does not itself map to ASCII.
_FULL_WIDTH = dict(zip("。、【】“”‘’《》", ".,[]\"\"''<>", strict=True))
_MAX_SKIPPED = 5


def _error(cell: NotebookNode) -> NotebookNode | None:
    return next((out for out in cell.get("outputs", []) if out.output_type == "error"), None)


def _defines(cell: NotebookNode, name: str) -> bool:
    binds = rf"^({name} *=[^=]|(import|from) .*\b{name}\b)"
    return name in functions_in(cell.source) or bool(re.search(binds, cell.source, re.MULTILINE))


def _wrong_keyboard(cell: NotebookNode) -> str:
    """Name a sign that a Chinese input method typed in place of Python's."""
    error = _error(cell)
    found = error and error.ename == "SyntaxError" and re.search(r"U\+(\w{4})", error.evalue)
    if not found:
        return ""
    typed = chr(int(found[1], 16))
    meant = _FULL_WIDTH.get(typed) or unicodedata.normalize("NFKC", typed)
    if not meant.isascii():
        return ""
    line = next(
        (line.strip()[:80] for line in cell.source.splitlines() if typed in line.partition("#")[0]),
        "",
    )
    return (
        f"`{line}` has a full-width `{typed}` where Python needs `{meant}`, so its cell did not run"
    )


def of_cells(notebook: NotebookNode) -> list[str]:
    """Return notes on the student's lines that were skipped, or that Python could not read."""
    own = [cell for cell in notebook.cells if cell.metadata.own]
    outputs = [output for cell in own for output in cell.get("outputs", [])]
    lines = [f"`{o.metadata[SKIPPED]}`" for o in outputs if SKIPPED in o.get("metadata", {})]
    shown = ", ".join(lines[:_MAX_SKIPPED] + ["..."] * (len(lines) > _MAX_SKIPPED))
    skipped = [f"these lines fail where the work is graded, and were skipped: {shown}"]
    return [*(skipped if lines else []), *map(_wrong_keyboard, own)]


def _stopped_early(cell: NotebookNode, name: str) -> str:
    error = _error(cell)
    if error is None:
        return ""
    if error.ename == STOPPED:
        return f"the cell that defines {name} hung or crashed, so it was left out"
    stopped = f"the cell that defines {name} stopped with {error.ename}: {error.evalue[:200]}"
    return _wrong_keyboard(cell) or stopped


def cause(notebook: NotebookNode, test: NotebookNode) -> str:
    """Return a note on a failed test, or "" if its own message says all that is known."""
    error = _error(test)
    if error is None:
        return ""
    place = next(place for place, cell in enumerate(notebook.cells) if cell is test)
    above = list(filter(runnable, notebook.cells[:place]))
    below = [cell for cell in notebook.cells[place:] if runnable(cell) and cell.metadata.own]
    undefined = _UNDEFINED.findall(error.evalue)
    tested = functions_in("\n".join(cell.source for cell in notebook.cells))
    tested &= set(re.findall(r"\w+", test.metadata.visible))

    for name in [*undefined, *sorted(tested)]:
        versions = [cell for cell in above if _defines(cell, name)]
        theirs = [cell for cell in versions if cell.metadata.own]
        if theirs and (reason := _stopped_early(theirs[-1], name)):
            return reason
        if not theirs and any(_defines(cell, name) for cell in below):
            return f"{name} is defined only below the test that needs it, and cells run in order"
        if not theirs and any(c.metadata.own and _defines(c, name) for c in notebook.cells):
            return f"{name} is defined in a text cell or a test cell, where it is not run"
        if theirs and not versions[-1].metadata.own and is_solution(versions[-1]):
            return f"the unfinished {name} that was handed out comes later, and replaces the answer"
    if re.search("NotImplementedError|not written yet", error.ename + error.evalue):
        task = task_of(notebook, test)
        if any(cell.metadata.own and _STUB.search(cell.source) for cell in task):
            return "the line `raise NotImplementedError()` is still in the answer, and is reached"
    return ""


def message(test: NotebookNode) -> str:
    """Return what a failed test said, or "" if it passed."""
    error = _error(test)
    if error is None:
        return ""
    if error.ename == "AssertionError":
        return error.evalue or "A further test, on other data, failed."
    return f"{error.ename}: {error.evalue}"
