"""Write the course's figures for use in slides, with a captioned index."""

import difflib
import html
import io
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from cglab import figures
from cglab.delivery import deliver
from cglab.gallery import lesson_figures

# No dates, and a fixed salt for the ids in an SVG: the same figure gives the same bytes.
_FORMATS: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_SETTINGS: Any = {"svg.hashsalt": "cglab", "pdf.fonttype": 42}
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Conjugate gradients: figures</title>
<style>body {font: 17px/1.5 sans-serif; max-width: 50em; margin: 2em auto; padding: 0 1em}
img {max-width: 100%; max-height: 30em} h2 {margin-top: 2em}</style>
<h1>Conjugate gradients: figures</h1>
"""


def every_name() -> list[str]:
    """The package's figures and those that the lessons draw themselves, lesson by lesson."""
    return sorted([*figures.__all__, *lesson_figures.places()], key=lesson_of)


def caption_of(name: str) -> str:
    if place := lesson_figures.places().get(name):
        return place.caption
    return " ".join(getattr(figures, name).__doc__.split())


def lesson_of(name: str) -> str:
    """A figure's file is named after its lesson, as in `_01_conjugacy`."""
    if place := lesson_figures.places().get(name):
        return place.lesson.stem
    return getattr(figures, name).__module__.rpartition(".")[2].removeprefix("_")


def print_captions() -> None:
    """Print every figure's name and caption."""
    for name in every_name():
        print(f"{name}\n    {caption_of(name)}")


def export(folder: Path, names: list[str]) -> None:
    """Write the named figures, or all, and an index of every figure that the folder then has."""
    known = every_name()
    for name in names:
        if name not in known:
            close = difflib.get_close_matches(name, known, n=1)
            hint = f"did you mean {close[0]}? " if close else ""
            raise ValueError(f"no figure is named {name!r}; {hint}`cglab figures --list` has all")
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on the dates in a font
    deliver(folder, _files(folder, list(dict.fromkeys(names or known))))


def pictures(names: list[str]) -> Iterator[tuple[str, Figure]]:
    """Draw the figures in turn. A lesson is run once for all of its own that are asked for."""
    places = lesson_figures.places()
    ready: dict[str, Figure] = {}
    for number, name in enumerate(names, start=1):
        print(f"{number} of {len(names)}: {name}")
        if name in places and name not in ready:
            lesson = places[name].lesson
            own = [other for other in names if other in places and places[other].lesson == lesson]
            ready |= lesson_figures.draw(lesson, own)
        yield name, ready.pop(name) if name in places else getattr(figures, name)()


def _files(folder: Path, names: list[str]) -> Iterator[tuple[str, bytes]]:
    for name, picture in pictures(names):
        for suffix, metadata in _FORMATS.items():
            content = io.BytesIO()
            with matplotlib.rc_context(_SETTINGS):
                picture.savefig(content, format=suffix, dpi=250, metadata=metadata)
            yield f"{name}.{suffix}", content.getvalue()
    present = [name for name in every_name() if (folder / f"{name}.png").exists()]
    yield "index.html", (_PAGE + "".join(map(_entry, present)) + "</html>\n").encode()


def _entry(name: str) -> str:
    caption = html.escape(caption_of(name))
    links = " ".join(f'<a href="{name}.{suffix}">{suffix.upper()}</a>' for suffix in _FORMATS)
    lesson = lesson_of(name)
    return (
        f"<h2>{name}</h2>\n<p>Used in lesson {lesson[:2]}, <code>{lesson}.ipynb</code>.</p>\n"
        f'<img src="{name}.png" alt="{caption}">\n<p>{caption} {links}</p>\n'
    )
