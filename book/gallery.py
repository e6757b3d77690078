"""The page of figures to download, made from what `cglab figures` writes."""

import base64
import io
import re
import shutil
from itertools import groupby
from pathlib import Path

import nbformat
from PIL import Image

from book import cache
from book.svg import compact
from book.words import say
from cglab import language
from cglab.gallery import caption_of, every_name, files, lesson_figures, lesson_of
from cglab.language import translate
from cglab.plots import compact_png

FORMATS = ("pdf", "svg", "png")


def draw(names: list[str], store: Path, site: Path, quick: bool) -> None:
    """Put one batch's files in `site`, drawing them if `store` lacks them.

    `quick` runs no lesson, and offers only the PNG that the lesson has stored.
    """
    place = lesson_figures.places().get(names[0])
    cells = nbformat.read(place.lesson, as_version=4).cells if place else []
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    stored = bool(quick and place)
    key = cache.digest(text.encode() for text in (*names, *code, str(stored)))
    folder = store / "figures" / cache.edition() / key
    if not all((folder / f"{name}.png").exists() for name in names):  # each one's last file
        made = _stored(names, cells) if stored else files(names, language.current())
        for name in names:
            for file, content in made[name].items():
                cache.store(folder / file, _smaller(file, content))
    ignore = shutil.ignore_patterns("*.part")
    shutil.copytree(folder, site / "figures", ignore=ignore, dirs_exist_ok=True)


def _stored(names: list[str], cells: list[nbformat.NotebookNode]) -> dict[str, dict[str, bytes]]:
    shown = {name: cells[lesson_figures.places()[name].cell].outputs[-1].data for name in names}
    return {name: {f"{name}.png": base64.b64decode(shown[name]["image/png"])} for name in names}


def _smaller(file: str, content: bytes) -> bytes:
    if file.endswith(".svg"):
        return compact(content.decode()).encode()
    return compact_png(io.BytesIO(content)) if file.endswith(".png") else content


def page(site: Path) -> str:
    """Return the gallery as Markdown, lesson by lesson."""
    advice = "For a slide, `cglab figures DIR NAME --slide` writes a figure at 16:9."
    parts = ["# " + translate("Figures to download"), translate(advice)]
    if language.current() != language.ENGLISH:
        parts.append(say("english figures", language.current()))
    for lesson, names in groupby(every_name(), lesson_of):
        link = f"{{doc}}`{lesson}`"
        parts += ["## " + translate(f"Lesson {lesson[:2]}"), translate(f"From {link}.")]
        for name in names:
            parts += _entry(name, site / "figures")
    return "\n\n".join(parts) + "\n"


def _entry(name: str, folder: Path) -> list[str]:
    with Image.open(folder / f"{name}.png") as preview:
        size = f'width="{preview.width}" height="{preview.height}"'
    kinds = [kind for kind in FORMATS if (folder / f"{name}.{kind}").exists()]
    links = (f'<a href="figures/{name}.{kind}" download>{kind.upper()}</a>' for kind in kinds)
    caption = caption_of(name)
    if name not in lesson_figures.places():  # a docstring is plain text
        caption = re.sub(r"([*_<\[$\\])", r"\\\1", caption)
    return [
        f'<p><img class="preview" src="figures/{name}.png" {size} loading="lazy" '
        f'alt="{name.replace("_", " ")}"></p>',
        re.sub(r"(?<!\\)\[([^][]*)\]\([^)\s]*\.(?:ipynb|md)[^)]*\)", r"\1", caption),
        f"`{name}`: {' · '.join(links)}",
    ]
