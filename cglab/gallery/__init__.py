"""Write the course's figures for use in slides, with a captioned index."""

import difflib
import html
import io
import logging
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from functools import partial
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from cglab import figures, language
from cglab.delivery import deliver
from cglab.gallery import lesson_figures, slides
from cglab.language import documents, translate

# No dates, and a fixed salt for the ids in an SVG: the same figure gives the same bytes.
_FORMATS: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_SETTINGS: Any = {"svg.hashsalt": "cglab", "pdf.fonttype": 42}
_STYLE = """body {font: 17px/1.5 sans-serif; max-width: 50em; margin: 2em auto; padding: 0 1em}
img {max-width: 100%; max-height: 30em} h2 {margin-top: 2em}"""


def every_name() -> list[str]:
    """The package's figures and those that the lessons draw themselves, lesson by lesson."""
    return sorted([*figures.__all__, *lesson_figures.places()], key=lesson_of)


def caption_of(name: str) -> str:
    if place := lesson_figures.places().get(name):
        return " ".join(documents.markdown(place.caption).replace("**", "").split())
    return translate(" ".join(getattr(figures, name).__doc__.split()))


def lesson_of(name: str) -> str:
    """A figure's file is named after its lesson, as in `_01_conjugacy`."""
    if place := lesson_figures.places().get(name):
        return place.lesson.stem
    return getattr(figures, name).__module__.rpartition(".")[2].removeprefix("_")


def print_captions() -> None:
    """Print every figure's name and caption."""
    for name in every_name():
        print(f"{name}\n    {caption_of(name)}")


def export(
    folder: Path, names: list[str], *, slide: bool = False, steps: bool = False, workers: int = 1
) -> None:
    """Write the named figures, or all, and an index of every figure that the folder then has."""
    known = every_name()
    for name in names:
        if name not in known:
            close = difflib.get_close_matches(name, known, n=1)
            hint = f"did you mean {close[0]}? " if close else ""
            raise ValueError(f"no figure is named {name!r}; {hint}`cglab figures --list` has all")
    names = list(dict.fromkeys(names or known))

    def everything() -> Iterator[tuple[str, bytes]]:
        draw = partial(files, slide=slide, steps=steps, lang=language.current())
        for number, (name, made) in enumerate(_in_parallel(draw, batches(names), workers), 1):
            language.print(f"{number} of {len(names)}: {name}")
            if steps and f"{name}.gif" not in made:
                language.print("    It shows no path, so it has no steps.")
            yield from made.items()
        yield "index.html", _index(folder).encode()

    deliver(folder, everything())


def batches(names: list[str]) -> list[list[str]]:
    """Put together the figures that one run of a lesson draws. Those slow batches come first."""
    places = lesson_figures.places()
    own = groupby(sorted((name for name in names if name in places), key=lesson_of), lesson_of)
    return [[*batch] for _, batch in own][::-1] + [[name] for name in names if name not in places]


def _in_parallel(draw: Any, jobs: list[list[str]], workers: int) -> Iterator[Any]:
    if min(workers, len(jobs)) == 1:
        yield from (figure for job in jobs for figure in draw(job).items())
        return
    pool = ProcessPoolExecutor(min(workers, len(jobs)), get_context("spawn"))
    try:
        for done in as_completed([pool.submit(draw, job) for job in jobs]):
            yield from done.result().items()
    finally:
        pool.shutdown(cancel_futures=True)


def pictures(names: list[str]) -> Iterator[tuple[str, Figure]]:
    """Draw the figures in turn. A lesson is run once for all of its own that are asked for."""
    places = lesson_figures.places()
    ready: dict[str, Figure] = {}
    for name in names:
        if name in places and name not in ready:
            lesson = places[name].lesson
            own = [other for other in names if other in places and places[other].lesson == lesson]
            ready |= lesson_figures.draw(lesson, own)
        yield name, ready.pop(name) if name in places else getattr(figures, name)()


def files(
    names: list[str], lang: str, slide: bool = False, steps: bool = False
) -> dict[str, dict[str, bytes]]:
    """Return each figure's files, by their names."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on the dates in a font
    with language.using(lang):
        return {name: _files(name, picture, slide, steps) for name, picture in pictures(names)}


def _files(name: str, picture: Figure, slide: bool, steps: bool) -> dict[str, bytes]:
    def saved(suffix: str) -> bytes:
        content, dpi = io.BytesIO(), slides.DPI if slide else 250
        with matplotlib.rc_context(_SETTINGS | ({"svg.fonttype": "none"} if slide else {})):
            picture.savefig(content, format=suffix, dpi=dpi, metadata=_FORMATS[suffix])
        return content.getvalue()

    if slide:
        slides.fit(picture)
    made = {f"{name}.{suffix}": saved(suffix) for suffix in _FORMATS}
    if steps and (frames := {f"{name}-{k:03}.png": saved("png") for k in slides.reveal(picture)}):
        made |= frames | {f"{name}.gif": slides.gif([*frames.values()])}
    return made


def _index(folder: Path) -> str:
    title = translate("Conjugate gradients: figures")
    page = f'<!doctype html>\n<html lang="{language.current()}"><meta charset="utf-8">'
    page += f"<title>{title}</title>\n<style>{_STYLE}</style>\n<h1>{title}</h1>\n"
    present = (name for name in every_name() if (folder / f"{name}.png").exists())
    return page + "".join(_entry(name, folder) for name in present) + "</html>\n"


def _entry(name: str, folder: Path) -> str:
    caption, lesson = html.escape(caption_of(name)), lesson_of(name)
    kinds = [kind for kind in (*_FORMATS, "gif") if (folder / f"{name}.{kind}").exists()]
    links = " ".join(f'<a href="{name}.{kind}">{kind.upper()}</a>' for kind in kinds)
    use = translate(f"Used in lesson {lesson[:2]}, <code>{lesson}.ipynb</code>.")
    return (
        f"<h2>{name}</h2>\n<p>{use}</p>\n"
        f'<img src="{name}.png" alt="{caption}">\n<p>{caption} {links}</p>\n'
    )
