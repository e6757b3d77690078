"""A picture driven by sliders.

An explorer has a stage (axes, labels and whatever stands still), drawn once, and a drawing function
whose artists are painted over a copy of it and then removed. So the axes cannot move under the
reader's hand, nothing piles up, and a redraw costs little.
"""

import html
import inspect
import io
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
from IPython.display import display
from PIL import Image

from cglab.language import translate
from cglab.plots import Picture, compact_png

WIDGET = "application/vnd.jupyter.widget-view+json"
_LOOK = {"style": {"description_width": "150px"}, "layout": {"width": "390px"}}
_PLAIN = (1e-3, 1e6)  # a log slider within this range reads 1000, and any other 1e-8
# No Python runs once the kernel has gone, but Jupyter then gives every widget this class.
_WHEN_FROZEN = (
    "<style>.cglab-frozen {display: none}"
    ".jupyter-widgets-disconnected .cglab-frozen {display: block}</style>"
)


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`; whole if `step` is. With `log`, `step` is in decades."""

    label: str
    low: float
    high: float
    value: float
    step: float = 1
    log: bool = False

    @property
    def extremes(self) -> Sequence[Any]:
        return self.low, self.high

    def widget(self) -> Any:
        common = {"value": self.value, "step": self.step, **_LOOK}
        common["description"] = translate(self.label)
        if self.log:
            low, high = math.log10(self.low), math.log10(self.high)
            readout = ".3r" if _PLAIN[0] <= self.low and self.high <= _PLAIN[1] else ".3"
            return widgets.FloatLogSlider(min=low, max=high, readout_format=readout, **common)
        if isinstance(self.step, int):
            return widgets.IntSlider(min=self.low, max=self.high, **common)
        digits = len(f"{self.step:f}".rstrip("0").partition(".")[2])
        return widgets.FloatSlider(
            min=self.low, max=self.high, readout_format=f".{digits}f", **common
        )


@dataclass(frozen=True)
class Menu:
    """One of several choices, at first the first."""

    label: str
    extremes: Sequence[str]

    @property
    def value(self) -> str:
        return self.extremes[0]

    def widget(self) -> Any:
        options = [(translate(choice), choice) for choice in self.extremes]
        return widgets.Dropdown(description=translate(self.label), options=options, **_LOOK)


class Explorer:
    """Controls and a picture. Leave one as the last line of a cell to use it.

    `stage` returns the figure with its limits set; it takes, by name, the menus that it depends
    on. `draw(axes, **values)` adds the moving parts and returns a line or two of plain text.
    """

    def __init__(
        self,
        title: str,
        stage: Callable[..., Picture],
        draw: Callable[..., str],
        **controls: Slider | Menu,
    ) -> None:
        self.title, self.controls, self._stage, self._draw = title, controls, stage, draw
        self._stages: dict[tuple[str, ...], tuple[Any, Any]] = {}

    def render(self, **values: Any) -> bytes:
        """Return the picture as PNG. Controls that are not named keep their first value."""
        if unknown := values.keys() - self.controls.keys():
            raise TypeError(f"no control is named {min(unknown)!r}; choose from {[*self.controls]}")
        values = {name: control.value for name, control in self.controls.items()} | values
        figure, background = self._staged(values)
        with self.moving_parts(figure, values) as (artists, report):
            figure.texts[-1].set_text(report)
            figure.canvas.restore_region(background)
            for artist in [*artists, figure.texts[-1]]:
                figure.draw_artist(artist)
        png, pixels = io.BytesIO(), figure.canvas.buffer_rgba()
        picture = Image.frombuffer("RGBA", figure.canvas.get_width_height(), pixels)
        picture.convert("RGB").save(png, "png", compress_level=1)
        return png.getvalue()

    def stage_key(self, values: dict[str, Any]) -> tuple[str, ...]:
        """Return the choices that the stage depends on."""
        return tuple(values[name] for name in inspect.signature(self._stage).parameters)

    def new_stage(self, key: tuple[str, ...]) -> Picture:
        """Return a figure with only what stands still."""
        return self._stage(*key)

    @contextmanager
    def moving_parts(self, stage: Picture, values: dict[str, Any]) -> Iterator[tuple[Any, str]]:
        """Put the moving parts on a stage for a while. Yield them, lowest first, and the text."""
        fixed = {artist for ax in stage.axes for artist in ax.get_children()}

        def moving() -> list[Any]:
            return [a for ax in stage.axes for a in ax.get_children() if a not in fixed]

        try:
            report = self._draw(stage.axes, **values)
            yield sorted(moving(), key=lambda a: a.zorder), report
        finally:
            for artist in moving():
                artist.remove()

    def _staged(self, values: dict[str, Any]) -> tuple[Any, Any]:
        key = self.stage_key(values)
        if key not in self._stages:
            figure: Any = self.new_stage(key)
            strip = 0.45 / figure.get_figheight()  # room for two lines of text at the top
            figure.get_layout_engine().set(rect=(0, 0, 1, 1 - strip))
            figure.text(0.5, 0.99, "", ha="center", va="top", fontsize=10.5, parse_math=False)
            figure.canvas.draw()
            for ax in figure.axes:
                ax.set_autoscale_on(False)
            self._stages[key] = figure, figure.canvas.copy_from_bbox(figure.bbox)
        return self._stages[key]

    def _widget(self, png: bytes) -> Any:
        inputs = {name: control.widget() for name, control in self.controls.items()}
        image = widgets.Image(value=png, layout={"max_width": "100%", "align_self": "flex-start"})
        trouble = widgets.HTML()

        def redraw(_: Any) -> None:
            try:
                image.value = self.render(**{name: w.value for name, w in inputs.items()})
                trouble.value = ""
            except Exception as error:  # Jupyter would hide it, and leave a stale picture
                notice = translate("No picture for these settings:")
                trouble.value = f"<b>{notice}</b> {html.escape(repr(error))}"

        for widget in inputs.values():
            widget.observe(redraw, "value")
        panel = widgets.Box(
            [*inputs.values()], layout={"flex_flow": "row wrap", "max_width": "820px"}
        )
        advice = translate("The kernel has stopped, so this picture is frozen. Run its cell again.")
        frozen = widgets.HTML(f'{_WHEN_FROZEN}<b class="cglab-frozen">{advice}</b>')
        return widgets.VBox([panel, frozen, image, trouble])

    def _ipython_display_(self) -> None:
        """Send the widget together with a still picture, for viewers that cannot run it."""
        png = self.render()
        still = {"image/png": compact_png(io.BytesIO(png)), "text/plain": repr(self)}
        # Written out, because ipywidgets 7, which Colab has, cannot be asked for it.
        view = {"version_major": 2, "version_minor": 0, "model_id": self._widget(png).model_id}
        display({WIDGET: view} | still, raw=True)

    def __repr__(self) -> str:
        return f"<explorer: {self.title}>"
