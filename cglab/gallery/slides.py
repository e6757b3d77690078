"""Fit a figure to a slide, and reveal its paths step by step."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from PIL import Image

SIZE, DPI = (8.0, 4.5), 240  # inches, and so 1920 by 1080 pixels
LEAST_POINTS = 11  # which is 18 once the figure fills a slide of 13.33 inches
PAD = 0.07  # inches around each panel
SINGLE_STEPS = 20  # a longer path gets as many frames again, further and further apart
PAUSE, LAST_PAUSE = 600, 2500  # milliseconds


def fit(picture: Figure) -> None:
    """Make a figure 16:9, and enlarge its small text."""
    picture.set_size_inches(SIZE)
    for text in picture.findobj(Text):
        text.set_fontsize(max(float(text.get_fontsize()), LEAST_POINTS))
    panels = [ax for ax in picture.axes if ax.get_label() != "<colorbar>"]
    rigid = all(ax.get_aspect() != "auto" for ax in panels)  # these are packed into the middle
    picture.set_layout_engine("compressed" if rigid else "constrained", w_pad=PAD, h_pad=PAD)
    for _ in range(2):  # beside equal axes, a layout takes a few passes to settle
        picture.draw_without_rendering()


def _first_step(line: Any) -> int | None:
    """A path joins marked points on equal axes, or has a gid such as "path-from-1"."""
    if (gid := line.get_gid() or "").startswith("path-from-"):
        return int(gid.rpartition("-")[2])
    joined = line.get_linestyle() != "None" and np.size(line.get_xdata()) > 1
    marked = line.get_marker() not in ("None", "")
    return 0 if joined and marked and line.axes.get_aspect() == 1 else None


def reveal(picture: Figure) -> Iterator[int]:
    """Cut a figure's paths short at one step after another, and yield each step's number."""
    lines: list[Any] = [line for ax in picture.axes for line in ax.lines]
    paths = [(line, k, line.get_xydata()) for line in lines if (k := _first_step(line)) is not None]
    if not paths:
        return
    picture.draw_without_rendering()
    picture.set_layout_engine("none")
    for legend in picture.findobj(Legend):  # or it would move to wherever there is room
        room = legend.get_bbox_to_anchor()
        legend.set_loc(tuple(np.subtract(legend.get_window_extent().min, room.min) / room.size))
    last = max(first + len(points) - 1 for _, first, points in paths)
    later = np.geomspace(min(SINGLE_STEPS, last), last, SINGLE_STEPS + 1).round().astype(int)
    for step in sorted({*range(min(SINGLE_STEPS, last)), *later.tolist()}):
        for line, first, points in paths:
            line.set_data(*points[: max(step + 1 - first, 0)].T)
        yield step


def gif(frames: list[bytes]) -> bytes:
    """Join PNGs into a film that lingers on the last."""
    images = (Image.open(io.BytesIO(png)).convert("RGB") for png in frames)
    first, *rest = (image.quantize(256, Image.Quantize.MAXCOVERAGE) for image in images)
    film, pauses = io.BytesIO(), [PAUSE] * len(rest) + [LAST_PAUSE]
    first.save(film, "gif", save_all=True, append_images=rest, duration=pauses, loop=0)
    return film.getvalue()
