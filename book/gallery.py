"""The page of figures to download, made from what `cglab figures` writes."""

import contextlib
import io
import re
import shutil
from itertools import groupby
from pathlib import Path

from PIL import Image

from book import cache
from book.frames import webp
from cglab import figures
from cglab.gallery import caption_of, export, lesson_of

FORMATS = ("pdf", "svg", "png")
PREVIEW_WIDTH = 900  # pixels


def draw(name: str, store: Path, site: Path) -> None:
    """Put a figure's files and its preview in `site`, drawing them if `store` lacks them."""
    folder = store / "figures" / name
    if not (preview := folder / f"{name}.webp").exists():
        with contextlib.redirect_stdout(io.StringIO()):
            export(folder, [name])
        small = io.BytesIO()
        with Image.open(folder / f"{name}.png") as picture:
            picture.thumbnail((PREVIEW_WIDTH, PREVIEW_WIDTH))
            picture.save(small, "png")
        cache.store(preview, webp(small.getvalue()))
    (site / "figures").mkdir(exist_ok=True)
    for suffix in (*FORMATS, "webp"):
        shutil.copy(folder / f"{name}.{suffix}", site / "figures")


def page(site: Path) -> str:
    """Return the gallery as Markdown, lesson by lesson."""
    parts = ["# Figures to download"]
    for lesson, names in groupby(figures.__all__, lesson_of):
        parts += [f"## Lesson {lesson[:2]}", f"From {{doc}}`{lesson}`."]
        for name in names:
            with Image.open(site / f"figures/{name}.webp") as preview:
                size = f'width="{preview.width}" height="{preview.height}"'
            files = (
                f'<a href="figures/{name}.{kind}" download>{kind.upper()}</a>' for kind in FORMATS
            )
            parts += [
                f'<p><img class="preview" src="figures/{name}.webp" {size} loading="lazy" '
                f'alt="{name.replace("_", " ")}"></p>',
                re.sub(r"([*_<\[$\\])", r"\\\1", caption_of(name)),
                f"`{name}`: {' · '.join(files)}",
            ]
    return "\n\n".join(parts) + "\n"
