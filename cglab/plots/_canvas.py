"""The figure that every picture is drawn on, and each method's colour and line."""

import io
from collections.abc import Iterable
from typing import Any

from matplotlib import rcParams
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from cglab.plots import _chinese

# Okabe and Ito's colours, which the colour-blind can tell apart. Lines and markers repeat the
# distinction for grey print. A plain dash is kept for bounds.
_BLUE, _RED, _GREEN, _ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
_PINK, _SKY, _BLACK, _GREY = "#CC79A7", "#56B4E9", "#000000", "#777777"
_DASH_DOT_DOT = (0, (4, 1.2, 1, 1.2, 1, 1.2))
_LOOKS: dict[str, tuple[str, Any, str]] = {
    "CG": (_BLUE, "-", "o"),
    "steepest descent": (_RED, ":", "s"),
    "coordinate descent": (_PINK, "-.", "^"),
    "conjugate directions": (_GREEN, "-", "D"),
    "Jacobi": (_ORANGE, "-.", "v"),
    "tridiagonal": (_PINK, ":", "P"),
    "SSOR": (_GREEN, _DASH_DOT_DOT, "^"),
    "IC(0)": (_BLACK, "-", "X"),
    "spectral": (_SKY, "-.", "*"),
    "multigrid": (_RED, "-", "D"),
    "direct solver": (_GREY, ":", "x"),
    "FR": (_ORANGE, "-", "v"),
    "PR": (_BLUE, "-.", "^"),
    "PR+": (_GREEN, "-", "P"),
    "FR-PR": (_SKY, _DASH_DOT_DOT, "<"),
    "HS": (_PINK, ":", "D"),
    "HS+": (_RED, "-", "d"),
    "DY": (_RED, _DASH_DOT_DOT, ">"),
    "HZ": (_BLACK, "-", "X"),
    "DK": (_GREY, "-.", "h"),
    "memoryless BFGS": (_SKY, "-.", "p"),
    "L-BFGS": (_PINK, "-", "*"),
    "SciPy CG": (_GREY, "-", "x"),
    "SciPy L-BFGS-B": (_GREY, ":", "+"),
}
_SPARE = [
    (_BLACK, "-.", "h"),
    (_PINK, ":", "d"),
    (_GREEN, _DASH_DOT_DOT, "^"),
    (_SKY, "-", "p"),
    (_RED, "-.", "v"),
    (_GREY, ":", "x"),
    (_ORANGE, "-", "s"),
    (_BLUE, _DASH_DOT_DOT, "o"),
]
BOUND: dict[str, Any] = {"color": "#222222", "dashes": (5, 2), "linewidth": 1.4}


class Picture(Figure):
    """A Matplotlib figure that shows itself in a notebook, with or without pyplot."""

    def draw(self, renderer: Any) -> None:
        _chinese.prepare(self)
        super().draw(renderer)

    def draw_artist(self, a: Any) -> None:
        _chinese.prepare(a)
        super().draw_artist(a)

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        full = io.BytesIO()
        self.savefig(full, format="png", dpi=150, pil_kwargs={"compress_level": 0})
        size = {"width": round(100 * self.get_figwidth())}
        return {"image/png": compact_png(full), "text/plain": "<picture>"}, {"image/png": size}

    def _ipython_display_(self) -> None:
        from IPython.display import display

        data, metadata = self._repr_mimebundle_()
        display(data, metadata=metadata, raw=True)


def compact_png(png: io.BytesIO) -> bytes:
    """Reduce a picture to 256 colours, which takes a third of the room in a notebook."""
    small = io.BytesIO()
    colours = Image.open(png).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    colours.save(small, "png", optimize=True)
    return small.getvalue()


def canvas(
    columns: int = 1, rows: int = 1, *, size: tuple[float, float] | None = None, **options: Any
) -> tuple[Picture, Any]:
    """Return a figure and its axes, as `pyplot.subplots` does. `size` is in inches."""
    size = size or (6.4 if columns == 1 else 8.0, 0.8 + 2.9 * rows)
    figure = Picture(figsize=size, dpi=100, layout="constrained", facecolor="white")
    FigureCanvasAgg(figure)
    axes = figure.subplots(rows, columns, **options)
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
        for label in (ax.xaxis.label, ax.yaxis.label):
            label.set_fontsize(1.1 * rcParams["font.size"])
    return figure, axes


def styles(labels: Iterable[str], *, avoid: Iterable[str] = ()) -> dict[str, dict[str, Any]]:
    """Return the keywords for `ax.plot` that give each label its look.

    A method's name, alone or before a comma as in "FR, restarted", has one look in the whole
    course. Other labels, and a method's later curves in the same picture, get a colour that is not
    in use and not in `avoid`.
    """
    labels, avoid = list(labels), list(avoid)
    looks: dict[str, tuple[str, Any, str]] = {}
    for label in labels:
        look = _LOOKS.get(label.partition(",")[0])
        if look and look not in looks.values():
            looks[label] = look
    for label in labels:
        if label not in looks:
            used = avoid + [colour for colour, _, _ in looks.values()]
            looks[label] = min(_SPARE, key=lambda look: used.count(look[0]))
    keys = ("color", "linestyle", "marker")
    plain = {"linewidth": 1.8, "markersize": 5}
    return {name: dict(zip(keys, looks[name], strict=True), label=name, **plain) for name in labels}


def style(label: str, **changes: Any) -> dict[str, Any]:
    """Return the look of a single curve: `ax.plot(values, **style("CG"))`."""
    return styles([label])[label] | changes
