"""Tell which of a student's work is their answer to a part, and what the grader gives it."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import PurePosixPath
from urllib.parse import unquote

from nbformat import NotebookNode

from ..assignments import digest, is_test, is_written, name_of, points, task_of
from ..downloads.handins import HandIn, Upload
from ..marking.sheet import Mark
from ..pages.cells import PICTURE
from ..reading import released
from ..reading.choose import Choice, released_key
from . import causes, versions
from .results import BESIDE, SAME, Answer, Earlier, Result

#: Two answers of fewer characters, such as "See the PDF", may be the same by chance.
_SHORTEST_COPY = 30
#: How many of the others are named in a note on the same text.
_MAX_NAMED = 3


def _is_prose(cell: NotebookNode) -> bool:
    return cell.cell_type != "code" or bool(cell.metadata.pictures)


def _content(cells: list[NotebookNode]) -> list[tuple[object, ...]]:
    return [(cell.source, cell.attachments, cell.metadata.pictures) for cell in cells]


def _copies(uploads: list[Upload]) -> list[str]:
    """Our copy of a file is named after its content."""
    return sorted({upload.file.path.name for upload in uploads if upload.file.path})


def _outline(cells: list[NotebookNode], files: list[Upload]) -> list[str]:
    """Return the work as sentences and lines of code, with a line for each picture and file."""
    lines: list[str] = []
    for cell in cells:
        lines += filter(str.strip, re.split(r"\n|(?<=\w\w\.) |(?<=。)", cell.source))
        pictures = [*cell.attachments.values(), *cell.metadata.pictures]
        lines += [f"[a picture, {digest(picture)[:6]}]" for picture in pictures]
    return [line[:5000] for line in lines] + [
        f"[a file, {name[:6]}{name[32:]}]" for name in _copies(files)
    ]


def _given(choice: Choice, cell: NotebookNode, has_work: bool) -> Mark:
    """Return the grader's own score. It leaves to the marker whatever might be an answer."""
    if not is_test(cell):
        return Mark() if has_work else Mark(0.0, "No answer.")
    if choice.counted is None:
        return Mark(0.0, "No notebook could be run; see the notes.")
    if failure := causes.message(cell):
        cause = causes.cause(choice.submission.notebook, cell)
        return Mark(0.0, f"Likely cause: {cause}.\n{failure}" if cause else failure)
    return Mark(points(cell))


def _released_keys(
    hand_in: HandIn,
    choice: Choice,
    cell: NotebookNode,
    inside: list[NotebookNode],
    outside: list[NotebookNode],
    files: list[Upload],
) -> list[Earlier]:
    """Return the keys under which cglab 1.1 and 1.0 may have stored this answer's mark."""
    part, work, attached = name_of(cell), _content(inside + outside), _copies(files)
    # What lies beside the task may have come later, or have been given to another row.
    beside = SAME if is_test(cell) else BESIDE
    shown = [(work, attached, SAME), (work, [], beside)]
    shown += [(_content(inside), names, beside) for names in (attached, [])]
    keys = [
        Earlier("k" + digest(identity, part, cells, names), standing)
        for cells, names, standing in shown
        for identity in [hand_in.identity, *released.identities(choice.counted)]
        if cells or names or standing == SAME
    ]
    if choice.counted and not is_test(cell):
        seen = choice.submission.released.get(part, [])
        whole = not attached and all((source, pasted) in seen for source, pasted, _ in work)
        old_key = released_key(choice.counted, choice.submission, part)
        keys.append(Earlier(old_key, SAME if whole else BESIDE))
    return keys


def answer(hand_in: HandIn, choice: Choice, cell: NotebookNode) -> Answer:
    """Return one person's answer to the part that this cell carries."""
    notebook = choice.submission.notebook
    own = {place: c for place, c in enumerate(notebook.cells) if c.metadata.own}
    in_task = {id(member) for member in task_of(notebook, cell)}
    places = [place for place, c in own.items() if id(c) in in_task]
    elsewhere = [place for place, c in own.items() if c.metadata.added and place not in places]
    inside = [own[place] for place in places]
    # Scratch code in another task, or a draft, is no part of an answer that stands in its own.
    outside = [own[place] for place in elsewhere if not inside or _is_prose(own[place])]
    files = [
        u for u in choice.others if u.file.path and not (inside and u.file.path.suffix == ".ipynb")
    ]
    given = _given(choice, cell, has_work=bool(inside or outside or files))
    old_keys = _released_keys(hand_in, choice, cell, inside, outside, files)

    if is_test(cell):
        task, task_files = inside or [c for c in outside if c.cell_type == "code"], []
        rest, rest_files = [], []
    elif inside:
        text = unquote("\n".join(c.source for c in inside))
        task, task_files = inside, [u for u in files if PurePosixPath(u.name).name in text]
        written = filter(is_written, notebook.cells)
        in_other_tasks = {id(member) for part in written for member in task_of(notebook, part)}
        rest = [c for c in outside if id(c) not in in_other_tasks]
        rest_files = [upload for upload in files if upload not in task_files]
    else:
        task, task_files, rest, rest_files = outside, files, [], []
    key = versions.key(
        hand_in.identity,
        name_of(cell),
        [_content(task), _copies(task_files), given.points],
        [_content(rest), _copies(rest_files)],
    )
    prose = "".join(PICTURE.sub("", c.source) for c in task if c.cell_type != "code")
    prose = "".join(prose.casefold().split())
    text_key = digest(prose) if len(prose) >= _SHORTEST_COPY and not is_test(cell) else ""
    outline = _outline(task + rest, task_files + rest_files)
    return Answer(key, given, places, elsewhere, old_keys, outline, text_key)


def note_same_texts(results: list[Result]) -> None:
    """Name, in each written answer, others who wrote the same, apart from spaces and capitals."""
    writers = defaultdict(list)
    for result in results:
        for part, each in result.answers.items():
            if each.text_key:
                writers[part, each.text_key].append(result)
    for (part, _), group in writers.items():
        for result in group:
            names = [other.name for other in group[: _MAX_NAMED + 1] if other is not result]
            named = names[:_MAX_NAMED] + ["..."] * (len(group) > _MAX_NAMED + 1)
            result.answers[part] = replace(result.answers[part], same_as=named)
