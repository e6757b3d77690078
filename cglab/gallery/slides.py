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
SINGLE_STEPS = 20  # a longer path gets as many frames again, further and further apart
PAUSE, LAST_PAUSE = 600, 2500  # milliseconds


def fit(picture: Figure) -> None:
    """Make a figure 16:9, and enlarge its small text."""
    picture.set_size_inches(SIZE)
    for text in picture.findobj(Text):
        text.set_fontsize(max(float(text.get_fontsize()), LEAST_POINTS))


def paths(picture: Figure) -> list[Any]:
    """A path is a line that joins marked points, on axes with equal scales."""
    lines = [line for ax in picture.axes if ax.get_aspect() == 1 for line in ax.lines]
    joined = [line for line in lines if line.get_linestyle() != "None"]
    marked = [line for line in joined if line.get_marker() not in ("None", "")]
    return [line for line in marked if np.size(line.get_xdata()) > 1]


def reveal(picture: Figure) -> Iterator[int]:
    """Cut a figure's paths short at one step after another, and yield each step's number."""
    whole = {line: line.get_xydata() for line in paths(picture)}
    if not whole:
        return
    picture.draw_without_rendering()
    picture.set_layout_engine("none")
    for legend in picture.findobj(Legend):  # or it would move to wherever there is room
        room = legend.get_bbox_to_anchor()
        legend.set_loc(tuple((legend.get_window_extent().min - room.min) / room.size))
    last = max(map(len, whole.values())) - 1
    later = np.geomspace(min(SINGLE_STEPS, last), last, SINGLE_STEPS + 1).round().astype(int)
    for step in sorted({*range(min(SINGLE_STEPS, last)), *later.tolist()}):
        for line, points in whole.items():
            line.set_data(*points[: step + 1].T)
        yield step


def gif(frames: list[bytes]) -> bytes:
    """Join PNGs, in the colours of the last, which has them all."""
    *earlier, last = (Image.open(io.BytesIO(png)).convert("RGB") for png in frames)
    last = last.quantize(256, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=last, dither=Image.Dither.NONE) for frame in earlier)
    film, pauses = io.BytesIO(), [PAUSE] * len(earlier) + [LAST_PAUSE]
    first.save(film, "gif", save_all=True, append_images=[*rest, last], duration=pauses, loop=0)
    return film.getvalue()
