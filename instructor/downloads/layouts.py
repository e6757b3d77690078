"""Decide how a download is laid out, before any file is given to anyone."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field

from ..assignments import Refusal
from . import plain, platforms, words
from .archives import File
from .handins import HandIn

#: How many rows of a reading are shown, and how many files of each.
_SHOWN = 3


@dataclass
class Split:
    """The hand-ins that a platform has named, and the other files."""

    named: list[HandIn] = field(default_factory=list)
    rest: list[File] = field(default_factory=list)
    #: Some of the other files, read as Canvas's, which they may or may not be.
    perhaps: list[HandIn] = field(default_factory=list)


def _joined(pieces: Iterable[HandIn]) -> list[HandIn]:
    found: dict[tuple[str, str], HandIn] = {}
    for piece in pieces:
        whole = found.setdefault((piece.platform, piece.identity), piece)
        if whole is not piece:
            whole.uploads += piece.uploads
    return list(found.values())


def _entries(files: list[File], depth: int) -> platforms.Entries:
    entries = defaultdict(list)
    for file in files:
        entries[file.steps[depth]].append(file)
    return dict(entries)


def split(files: list[File], layout: str | None, canvas_ids: Container[str] = ()) -> Split:
    """Find the platform's folder, however it is wrapped. A folder may hold several downloads."""
    result, folders = Split(), [(files, 0)]
    for inside, depth in folders:  # which grows
        entries = _entries(inside, depth)
        found: platforms.Found = {}
        for name, reader in platforms.UNMISTAKABLE.items():
            if layout in (None, name):
                found |= reader(entries, depth)
        others = {entry: files for entry, files in entries.items() if entry not in found}
        canvas = platforms.canvas(others, depth, canvas_ids)
        if layout == "canvas" or (
            not layout and any(h.people[0].id in canvas_ids for h in canvas.values())
        ):
            found |= canvas
        elif not layout and platforms.may_be_canvas(canvas):
            if platforms.is_surely_canvas(canvas):
                found |= canvas
            else:
                result.perhaps += canvas.values()
        result.named += found.values()
        for entry, held in others.items():
            if entry in found:
                continue
            theirs = words.number(entry) and entry[0].isdigit() and len(entries) > 1
            deeper = [] if theirs else [file for file in held if len(file.steps) > depth + 1]
            result.rest += [file for file in held if theirs or len(file.steps) == depth + 1]
            folders += [(deeper, depth + 1)] if deeper else []
    rest = sorted(result.rest, key=lambda file: file.steps)
    return Split(_joined(result.named), rest, _joined(result.perhaps))


def _describe(layout: str, meaning: str, hand_ins: list[HandIn]) -> str:
    lines = [f"--layout {layout}: {meaning}. Students: {len(hand_ins)}"]
    for each in sorted(hand_ins, key=lambda each: -len(each.uploads))[:_SHOWN]:
        files = ", ".join(upload.file.label for upload in each.uploads[:_SHOWN])
        lines.append(f"    {each.people[0].name}: {files}")
    return "\n".join(lines)


def without_roster(found: Split, layout: str | None) -> plain.Reading:
    """Share out the files that no platform has named. Refuse if there are two ways to."""
    if layout in plain.LAYOUTS:
        return plain.as_told(found.rest, layout)
    if layout:
        return plain.Reading([], found.rest)
    reading = plain.by_name(found.rest)
    if not found.perhaps and not plain.is_doubtful(reading):
        return reading
    shown = {}
    if found.perhaps:
        shown["canvas"] = _describe("canvas", "the names are Canvas's", found.perhaps)
    for name, meaning in plain.LAYOUTS.items():
        hand_ins = plain.as_told(found.rest, name).hand_ins
        rows = [(each.identity, len(each.uploads)) for each in hand_ins]
        shown.setdefault(str(rows), _describe(name, meaning, hand_ins))
    raise Refusal(
        "the download can be read in more than one way, so nothing was graded.\n"
        + "\n".join(shown.values())
        + "\nGive the class list with --roster FILE, or choose one of these."
    )
