"""Draw an explorer at the settings that the book offers, with the explorer's own code.

A frame is two SVG pictures: the stage, and over it the moving parts. Each file is named by its
content. The axes stand where the English labels put them, so that every language can use the same
moving parts, unless those hold words.
"""

import base64
import gzip
import io
import json
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.text import Text

from book import cache, tours
from book.svg import compact
from cglab import explorers, language
from cglab.plots import Picture

POINTS = 72  # to the inch: the unit of an SVG
_SAME_BYTES: Any = {"svg.hashsalt": "cglab"}


@dataclass(frozen=True)
class Frame:
    """The value of each control, the report on that setting, and the picture's files and size."""

    values: dict[str, Any]
    report: str
    stage: str
    overlay: str
    size: tuple[float, float]


def render(name: str, store: Path, folder: Path, quick: bool) -> list[Frame]:
    """Put the frames in `folder`, drawing those that `store` lacks. The start is first."""
    studio = _Studio(name, store / "frames")
    settings = tours.settings(name, studio.explorer.controls, quick)
    frames = [studio.frame(values, packed=values is not settings[0]) for values in settings]
    folder.mkdir(parents=True, exist_ok=True)
    for file in {file for frame in frames for file in (frame.stage, frame.overlay)}:
        shutil.copyfile(studio.store / file, folder / file)
    return frames


class _Studio:
    """Draws one explorer's pictures in the current language, unless the store has them."""

    def __init__(self, name: str, store: Path) -> None:
        self.name, self.store, self.edition = name, store, cache.edition()
        self.explorer = getattr(explorers, name)()
        self._stages: dict[tuple[str, ...], Picture] = {}

    def frame(self, values: dict[str, Any], packed: bool) -> Frame:
        stage = self._kept(self._draw_stage, self.edition, self.explorer.stage_key(values))
        with language.using(language.ENGLISH):
            parts = self._kept(self._draw_parts, language.ENGLISH, values, packed)
        if any(language.translate(text) != text for text in parts["texts"]):
            parts = self._kept(self._draw_parts, self.edition, values, packed)
        report = language.translate(parts["report"])
        return Frame(values, report, stage["file"], parts["file"], tuple(stage["size"]))

    def _kept(self, draw: Any, edition: str, *arguments: Any) -> Any:
        key = cache.digest([json.dumps(arguments).encode()])
        record = self.store / self.name / edition / f"{key}.json"
        if not record.exists():
            with matplotlib.rc_context(_SAME_BYTES):
                cache.store(record, json.dumps(draw(*arguments)).encode())
        return json.loads(record.read_bytes())

    def _stage(self, key: tuple[str, ...]) -> Picture:
        if key not in self._stages:
            with language.using(language.ENGLISH):
                stage = self._stages[key] = self.explorer.new_stage(key)
                stage.draw_without_rendering()
            stage.set_layout_engine("none")
            stage.set_dpi(POINTS)
            for ax in stage.axes:
                ax.set_autoscale_on(False)
        return self._stages[key]

    def _draw_stage(self, key: tuple[str, ...]) -> dict[str, Any]:
        stage, svg = self._stage(key), io.StringIO()
        stage.savefig(svg, format="svg", dpi=3 * POINTS, metadata={"Date": None})
        return {"file": self._save(svg.getvalue(), packed=False), "size": [*stage.bbox.size]}

    def _draw_parts(self, values: dict[str, Any], packed: bool) -> dict[str, Any]:
        stage, svg = self._stage(self.explorer.stage_key(values)), io.StringIO()
        renderer = RendererSVG(*stage.bbox.size, svg, metadata={"Date": None})
        with self.explorer.moving_parts(stage, values) as (artists, report):
            labels = [label for artist in artists for label in artist.findobj(Text)]
            texts = [label.get_text() for label in labels]
            if language.current() != language.ENGLISH:
                for label in labels:
                    stage.draw_artist(label)  # which translates it
            for artist in artists:
                artist.draw(renderer)
        renderer.finalize()
        return {"file": self._save(svg.getvalue(), packed), "report": report, "texts": texts}

    def _save(self, svg: str, packed: bool) -> str:
        content = compact(svg).encode()
        file = cache.digest([content]) + (".js" if packed else ".svg")
        cache.store(self.store / file, _as_script(content) if packed else content)
        return file


def _as_script(svg: bytes) -> bytes:
    """Compress a picture. A page that is opened from disk may read no data but a script."""
    return b'document.currentScript.packed="%s"' % base64.b64encode(gzip.compress(svg, 6, mtime=0))
