"""The keys under which the releases stored marks, so that those marks still count.

cglab 1.0 keyed a mark by the file's path and by the cells that it showed to the marker.
This repeats its choice of cells, and must never change.
"""

import re
from collections import defaultdict

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from ..assignments import digest, is_test, is_written, starts_task
from ..downloads import platforms, words
from ..downloads.handins import Upload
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


def identities(upload: Upload | None) -> list[str]:
    """Return whom cglab 1.1 may have taken for this file's owner: a step of its path."""
    if upload is None:
        return []
    stems = [words.stem(upload.file, depth) for depth in range(len(upload.file.steps))]
    first_copies = [re.sub(r" ?[(（]\d{1,2}[)）]$", "", stem) for stem in stems]
    on_canvas = filter(None, map(platforms.CANVAS.fullmatch, upload.file.steps))
    users = [f"{match['name'] or match['id']} {match['id']}" for match in on_canvas]
    return list(dict.fromkeys(stems + first_copies + users))
