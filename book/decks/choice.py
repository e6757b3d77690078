"""Choose a lesson's slides. The choice reads the English, so every edition has the same slides."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from nbformat import NotebookNode

_FOLD = re.compile(r"<details>.*?</details>", re.S)
_NUMBERED = re.compile(r"\\qquad\s*\((\d+\.\d+[a-z]?|\\ast|\\dagger)\)")
_NEW_TERM = re.compile(r"(?<=.)\*\*\w[^*]*\w\*\*")
_LAST_SECTIONS = ("## Exercises", "## Sources")

#: A paragraph of Markdown, or the number of a code cell, which stands for its outputs.
Part = str | int


@dataclass
class Slide:
    """`section` counts the lesson's headings, from 0 for its title, up to the slide."""

    kind: str
    headings: list[str]  # of its section, and of its subsection if it has one
    section: int
    parts: list[Part] = field(default_factory=list)


def slides(notebook: NotebookNode) -> list[Slide]:
    """Return the slides in the lesson's order. What the lesson folds away is left out."""
    chosen: list[Slide] = []
    parts = list(_parts(notebook))
    headings: list[str] = []
    section, position = -1, 0
    while position < len(parts) and parts[position] not in _LAST_SECTIONS:
        part = parts[position]
        if _begins(part, "#"):
            headings = headings[:1] if _begins(part, "###") else []
            if part != "### Explore":
                headings.append(str(part))
            section += 1
        kind, length = _slide_at(parts, position, chosen[-1].kind if chosen else "")
        taken = parts[position : position + length]
        if kind == "equations" and (chosen[-1].kind, chosen[-1].section) == (kind, section):
            chosen[-1].parts += taken
        elif kind:
            shown = [each for each in taken if not _begins(each, ("#", "**Explorer"))]
            chosen.append(Slide(kind, headings, section, shown))
        position += length
    return chosen


def _parts(notebook: NotebookNode) -> Iterator[Part]:
    for number, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            paragraphs = re.split(r"\n\s*\n", _FOLD.sub("", cell.source))
            yield from filter(None, map(str.strip, paragraphs))
        elif cell.get("outputs") and "show.source(" not in cell.source:
            yield number


def _slide_at(parts: list[Part], position: int, last_kind: str) -> tuple[str, int]:
    """Return the kind of slide that starts here, or "" for none, and how many parts it takes."""
    part, before, rest = parts[position], parts[position - 1], parts[position + 1 :]
    if position == 0:
        return "opening", 2
    if isinstance(part, int):
        if _begins(rest[0], "**Explorer"):
            return "explorer", 2
        if _begins(rest[0], "**Figure"):
            return ("answer" if last_kind == "predict" else "figure"), 2
        if last_kind == "predict" and not isinstance(rest[0], int):
            return "answer", 1 if _begins(rest[0], ("#", ">", "**Drop")) else 2
        return "", 1
    if part == "## Recap":
        return "recap", 1 + _count(rest, ("- ", "|", "$$"))
    if part.startswith("**Predict"):
        return "predict", 1
    if part.startswith("> **"):
        return "statement", 1
    if part.startswith("$$") and (_NUMBERED.search(part) or _NEW_TERM.search(str(before))):
        return "equations", 1
    return "", 1


def _begins(part: Part, leads: str | tuple[str, ...]) -> bool:
    return isinstance(part, str) and part.startswith(leads)


def _count(parts: list[Part], leads: tuple[str, ...]) -> int:
    return next(number for number, part in enumerate(parts) if not _begins(part, leads))
