"""Make the students' copies from the sources."""

import math
import re
from itertools import zip_longest
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.preprocessors import ClearHiddenTests, ClearOutput, ClearSolutions, LockCells
from nbgrader.utils import is_solution

from cglab import language
from cglab.delivery import deliver
from cglab.language import documents
from cglab.stamps import fingerprint, restamp

from .assignments import (
    FORMAT,
    ROOT,
    STAMP,
    Assignment,
    Refusal,
    current_seed,
    every,
    is_test,
    name_of,
    points,
    starts_task,
    task_of,
)

_MARKER = re.compile(r"(BEGIN|END)[ _]*(SOLUTION|HIDDEN[ _]*TESTS?|MARK[ _]*SCHEME)", re.IGNORECASE)
_PAIRS = [("BEGIN SOLUTION", "END SOLUTION"), ("BEGIN HIDDEN TESTS", "END HIDDEN TESTS")]
_POINTS = r"(\d+(?:\.\d+)?) points?"
_KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def _require_paired_markers(assignment: Assignment) -> None:
    """nbgrader passes a misspelt marker, and the secret after it, straight through."""
    for number, cell in enumerate(assignment.source.cells, 1):
        markers = [found[0] for found in _MARKER.finditer(cell.source)]
        pairs = list(zip_longest(markers[::2], markers[1::2]))
        if any(pair not in _PAIRS for pair in pairs):
            raise Refusal(
                f"{assignment.path.name}: cell {number} has a stray or misspelt marker among "
                f"{', '.join(markers)}. Use {' or '.join(map(' ... '.join, _PAIRS))}."
            )


def _require_stated_points(assignment: Assignment) -> None:
    """The title, each task's heading and its parts, and each test say what they are worth."""
    source = assignment.source
    claims = [
        ("the title", re.findall(rf"\*\*{_POINTS}", source.cells[0].source)[:1], source.cells)
    ]
    for cell in source.cells:
        heading, _, text = cell.source.partition("\n")
        if is_test(cell):
            claims.append((name_of(cell), re.findall(f"^# {_POINTS}", heading), [cell]))
        elif starts_task(cell):
            task = task_of(source, cell)
            claims.append((f"“{heading}”", re.findall(rf"\({_POINTS}\)", heading), task))
            claims.append(
                (f"the text under “{heading}”", re.findall(rf"\({_POINTS}\)", text), task)
            )
    for where, numbers, cells in claims:
        stated, worth = sum(map(float, numbers)), sum(map(points, cells))
        if numbers and not math.isclose(stated, worth):
            raise Refusal(
                f"in {assignment.path.name}, {where} says {stated:g} points, "
                f"but the cells' metadata gives {worth:g}"
            )


def student_copy(assignment: Assignment, seed: int) -> NotebookNode:
    """Return the assignment without its solutions, rubrics and hidden tests."""
    _require_paired_markers(assignment)
    notebook = assignment.seeded(seed)
    try:
        for step in (LockCells, ClearSolutions, ClearHiddenTests, ClearOutput):
            notebook, _ = step().preprocess(notebook, {})
    except RuntimeError as error:
        raise Refusal(f"{assignment.path.name}: {error}") from None
    for number, cell in enumerate(notebook.cells):
        cell.source = cell.source.rstrip()
        # A second name, for editors that drop cell metadata.
        cell.id = name_of(cell) or cell.get("id") or f"cell-{number}"
        cell.metadata = {
            key: cell.metadata[key]
            for key in ("deletable", "editable", "nbgrader")
            if key in cell.metadata
        }
        if is_solution(cell):
            cell.pop("attachments", None)
    notebook.nbformat_minor = 5
    notebook.metadata = {
        "kernelspec": _KERNEL,
        "language_info": {"name": "python"},
        STAMP: {"format": FORMAT, "seed": seed},
    }
    restamp(notebook)
    return notebook


def in_language(copy: NotebookNode, assignment: Assignment, lang: str) -> NotebookNode:
    """Return a student's copy with its text translated. Its ids and tests stay the same."""
    with language.using(lang):
        path = ROOT / "notebooks/homework" / assignment.path.name
        return nbformat.from_dict(documents.notebook(copy, path))


def _holds_work(path: Path) -> bool:
    """Has anyone typed in this copy since it was generated?"""
    try:
        notebook = nbformat.read(path, as_version=4)
        return notebook.metadata[STAMP]["blank"] != fingerprint(notebook)
    except (ValueError, KeyError, AttributeError, nbformat.ValidationError):
        return True


def generate(root: Path = ROOT, *, check: bool = False) -> None:
    """Bring notebooks/homework up to date, or with `check` only refuse if it is not."""
    folder = root / "notebooks" / "homework"
    seed, assignments = current_seed(root), every(root)
    for assignment in assignments:
        _require_stated_points(assignment)
    texts = {
        folder / assignment.path.name: nbformat.writes(student_copy(assignment, seed)) + "\n"
        for assignment in assignments
    }
    stale = [
        path
        for path, text in texts.items()
        if not path.exists() or path.read_text(encoding="utf-8", errors="replace") != text
    ]
    orphans = [p for p in sorted(folder.glob("*.ipynb")) if p not in texts and not _holds_work(p)]
    if check and stale + orphans:
        names = ", ".join(path.name for path in stale + orphans)
        raise Refusal(f"stale in notebooks/homework: {names}. Run: python -m instructor generate")
    if edited := [path.name for path in stale if path.exists() and _holds_work(path)]:
        raise Refusal(
            f"nothing was written, because someone has typed in {', '.join(edited)}. "
            f"Move that work out of {folder}, then run this again."
        )
    for path in stale:
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(texts[path], encoding="utf-8", newline="\n")
        print(f"wrote notebooks/homework/{path.name}")
    for path in orphans:
        path.unlink()
        print(f"removed notebooks/homework/{path.name}, a blank copy with no source")
    print(f"The {len(texts)} students' copies are up to date, with seed {seed}.")
    if stale:
        print("Copies that were handed out earlier are still graded with their own seed.")


def translate(lang: str, root: Path = ROOT) -> None:
    """Write the students' copies in another language, outside what is committed."""
    copies = (
        (each.path.name, in_language(student_copy(each, current_seed(root)), each, lang))
        for each in every(root)
    )
    files = ((name, f"{nbformat.writes(copy)}\n".encode()) for name, copy in copies)
    deliver(root / "build" / f"homework-{lang}", files)
