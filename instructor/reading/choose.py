"""Decide which of a person's files is the notebook that counts."""

from collections.abc import Container
from dataclasses import dataclass

from ..assignments import Assignment
from ..downloads.handins import HandIn, Upload
from . import released, script
from .identify import functions_in
from .parse import OtherKind, Unreadable, parse
from .submission import Submission, add_script, merge, unanswered, undefined

#: Someone who hands in the whole course gets no note for each lesson. The files are all listed.
_MAX_REASONS = 5


@dataclass
class Choice:
    """The notebook that counts, and everything else that was handed in."""

    submission: Submission
    #: None if no file is a copy of the assignment.
    counted: Upload | None
    others: list[Upload]
    notes: list[str]


def released_key(upload: Upload, submission: Submission, part: str) -> str:
    """Return the key that the first release gave to this written answer."""
    label = upload.file.listed or upload.file.label
    return released.key(label, part, submission.released.get(part, []))


def quoted(upload: Upload, hand_in: HandIn) -> str:
    """Name a file in a note, with its attempt if there are several."""
    several = any(other.time != upload.time for other in hand_in.uploads)
    return f"“{upload.name}” of {upload.time}" if several else f"“{upload.name}”"


def _rank(upload: Upload, submission: Submission, marked: Container[str]) -> tuple[object, ...]:
    """The last attempt wins. Within it: one marked before, the fullest, the last to arrive."""
    chosen_before = any(released_key(upload, submission, p) in marked for p in submission.released)
    answered = sum("nbgrader" in cell.metadata for cell in submission.own)
    arrival = upload.number, upload.file.label
    return bool(submission.own), upload.time, chosen_before, answered, arrival


def _use_script(hand_in: HandIn, submission: Submission, assignment: Assignment) -> Upload | None:
    """Add the .py file that has most of the functions which the notebook lacks, and return it."""
    wanted, useful = undefined(submission, assignment), []
    for upload in hand_in.uploads:
        if upload.name.lower().endswith(".py") and upload.file.path:
            cells = script.cells_of(upload.file.path)
            if found := wanted & functions_in("\n".join(cell.source for cell in cells)):
                useful.append(
                    ((upload.time, len(found), upload.number, upload.name), upload, cells)
                )
    if not useful:
        return None
    _, upload, cells = max(useful, key=lambda each: each[0])
    add_script(submission, cells)
    return upload


def choose(hand_in: HandIn, assignment: Assignment, seed: int, marked: Container[str]) -> Choice:
    """Read all of a person's files. `marked` holds the keys that have marks."""
    best: tuple[Upload, Submission] | None = None
    notebooks, reasons = set(), {}
    for upload in hand_in.uploads:
        try:
            if upload.file.problem or upload.file.path is None:
                raise Unreadable(upload.file.problem)
            submission = merge(parse(upload.file.path), assignment, seed)
        except Unreadable as error:
            # A PDF needs no excuse for not being a notebook.
            if not isinstance(error, OtherKind) or ".ipynb" in upload.name.lower():
                reasons[upload] = str(error)
            continue
        notebooks.add((upload.time, upload.file.path))
        if best is None or _rank(upload, submission, marked) > _rank(*best, marked):
            best = upload, submission
    counted, submission = best or (None, unanswered(assignment, seed))

    notes = list(hand_in.notes)
    if used := _use_script(hand_in, submission, assignment):
        counted = counted or used
        notes.append(f"the functions in “{used.name}” were graded")
    attempts = sorted({upload.time for upload in hand_in.uploads})
    if counted and len(attempts) > 1:
        notes.append(
            f"{len(attempts)} attempts; the last counts, made at {counted.time}"
            if counted.time == attempts[-1]
            else f"{len(attempts)} attempts; the last with a usable notebook counts, "
            f"made at {counted.time}"
        )
    if counted and sum(time == counted.time for time, _ in notebooks) > 1:
        notes.append(f"several notebooks; “{counted.name}” counts")
    expected = [u for u in reasons if not counted or ".ipynb" in u.name.lower()]
    explained = [u for u in reasons if u.file.problem or u in expected[:_MAX_REASONS]]
    notes += [f"{quoted(upload, hand_in)}: {reasons[upload]}" for upload in explained]
    if not hand_in.uploads:
        notes.append("no file was handed in")
    elif not counted and not explained:
        notes.append("no notebook was handed in, only files of another kind")
    # A file that comes again unchanged with each attempt is shown once.
    others = {
        (upload.name, upload.file.path): upload
        for upload in hand_in.uploads
        if upload.file.path and upload.file.path != (best and best[0].file.path)
    }
    return Choice(submission, counted, list(others.values()), notes + submission.notes)
