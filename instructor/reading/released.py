"""The keys under which cglab 1.0 stored marks, so that those marks still count.

That release keyed a mark by the file's path and by the cells that it showed to the marker.
This repeats its choice of cells, and must never change.
"""

from collections import defaultdict

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from ..assignments import digest, is_test, is_written, starts_task
from .parse import Cell
from .untouched import unedited

Shown = list[tuple[str, dict[str, dict[str, str]]]]


def shown(cells: list[Cell], blank: dict[str, NotebookNode]) -> dict[str, Shown]:
    """Return, for each written part, the text and pictures that the release showed."""
    answers: dict[str, Shown] = {}
    following: dict[str, Shown] = defaultdict(list)
    previous = ""
    for cell in cells:
        name = cell.ids[0] or cell.ids[1]
        given = blank.get(name)
        is_code = given.cell_type == "code" if given else cell.is_code
        pictures = {
            file: {kind: content for kind, content in bundle.items() if kind.startswith("image/")}
            for file, bundle in cell.attachments.items()
            if not is_code
        }
        previous = name if given else previous
        if unedited(cell, given):
            continue
        if given and is_solution(given) and name not in answers:
            answers[name] = [(cell.source, pictures)]
        elif not is_test(given) if given else cell.source:
            following[previous].append((cell.source, pictures))
    parts: dict[str, Shown] = {}
    task: Shown = []
    for name, given in blank.items():
        if starts_task(given):
            task = []
        task += answers.get(name, []) + following[name]
        if is_written(given):
            parts[name] = task
    return parts


def key(label: str, part: str, work: Shown) -> str:
    """Return the key of the mark for this work."""
    return "k" + digest(label, part, work)
