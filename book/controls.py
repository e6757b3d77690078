"""An explorer as HTML: its controls, a place for its picture, and the data for its script."""

import json
import math
from html import escape
from typing import Any

from book import live
from book.frames import Frame
from cglab import explorers
from cglab.language import translate
from cglab.pictures.explorer import Menu, Slider

STEP_CONTROLS = ("step", "steps")
WIDE = 500  # points; a wider picture has panels side by side
FINER = 5  # a live slider has this many stops for each one of the notebook's
TEXTS = {
    "play": "Play: {a}",
    "pause": "Pause",
    "fill": "Full screen",
    "leave": "Leave full screen",
    "usual": "These pictures were drawn in advance. The notebook has every setting.",
    "moved": "The book lacks that combination, so {a} is {b} and not {c}.",
    "back": "Now {a} is back at {b}.",
    "failed": "That picture could not be loaded. Try again.",
    "fixed": "fixed at {a} here",
    "noscript": "This picture needs JavaScript.",
}


def explorer_html(name: str, frames: list[Frame] | None = None, folder: str = "frames") -> str:
    """Return an explorer, live or with `frames`, which are in `folder` from the book's top.

    A page at any depth needs only _static/explorer.js and _static/explorer.css beside this.
    The explorer takes its container's font size and width, and its height if that is set.
    """
    explorer = getattr(explorers, name)()
    texts = {key: translate(text) for key, text in TEXTS.items()}
    if name in live.TEXTS:
        data = live.data(name)
        controls = [_continuous(key, control) for key, control in explorer.controls.items()]
    elif frames:
        controls = [_stepped(key, control, frames) for key, control in explorer.controls.items()]
        data = {"folder": folder} | _film(frames, controls)
    else:
        raise ValueError(f"{name} is not drawn in the browser, so it needs its frames")
    script = json.dumps(
        data | {"controls": controls, "texts": texts}, ensure_ascii=False, separators=(",", ":")
    ).replace("<", "\\u003c")
    shape = _shape(*frames[0].size) if frames else ""
    fields = "".join(_field(control, texts["fixed"]) for control in controls)
    return (
        f'<div class="explorer" role="group" aria-label="{escape(translate(explorer.title))}">'
        f'<div class="controls">{fields}</div>'
        f'<div class="picture"{shape}><noscript>{escape(texts["noscript"])}</noscript></div>'
        '<p class="report" aria-live="polite"></p>'
        '<div class="bar"><p class="notice" aria-live="polite"></p>'
        '<button type="button" class="play"></button><button type="button" class="fill"></button>'
        f'</div><script type="application/json">{script}</script></div>'
    )


def _shape(width: float, height: float) -> str:
    return f' style="aspect-ratio: {width:g} / {height:g}"' + " data-wide" * (width > WIDE)


def _common(key: str, control: Slider | Menu) -> dict[str, Any]:
    about = {"key": key, "name": translate(control.label), "start": control.value}
    return about | {"menu": isinstance(control, Menu), "isStep": key in STEP_CONTROLS}


def _stepped(key: str, control: Slider | Menu, frames: list[Frame]) -> dict[str, Any]:
    """Describe a control that stops only where there is a frame."""
    used = {frame.values[key] for frame in frames}
    stops = sorted(used, key=control.extremes.index if isinstance(control, Menu) else None)
    return _common(key, control) | {"stops": stops, "labels": [*map(_label, stops)]}


def _continuous(key: str, control: Slider | Menu) -> dict[str, Any]:
    """Describe a control of a live picture. A slider gets fine stops, and a box for any number."""
    if isinstance(control, Menu):
        choices = control.extremes
        return _common(key, control) | {"stops": choices, "labels": [*map(_label, choices)]}
    span = math.log10(control.high / control.low) if control.log else control.high - control.low
    count = round(span / control.step) * (1 if key in STEP_CONTROLS else FINER)
    limits = {"low": control.low, "high": control.high, "log": control.log, "count": count}
    return _common(key, control) | limits


def _film(frames: list[Frame], controls: list[dict[str, Any]]) -> dict[str, Any]:
    """A frame is listed as its controls' positions, its stage, its overlay and its report."""
    stages = [*dict.fromkeys(frame.stage for frame in frames)]
    rows = [
        [
            [control["stops"].index(frame.values[control["key"]]) for control in controls],
            stages.index(frame.stage),
            frame.overlay,
            frame.report,
        ]
        for frame in frames
    ]
    return {"stages": stages, "frames": rows}


def _label(value: Any) -> str:
    return translate(value) if isinstance(value, str) else f"{float(f'{value:.3g}'):,.10g}"


def _field(control: dict[str, Any], fixed: str) -> str:
    """With autocomplete off, the Back button restores no control behind the script's back."""
    name, labels = escape(control["name"]), [*map(escape, control.get("labels", []))]
    common = f'autocomplete="off" aria-label="{name}"'
    if not labels:
        field = (
            f'<input type="range" {common} max="{control["count"]}">'
            f'<input type="number" {common} step="any">'
        )
    elif len(labels) == 1:
        field = f'<input type="hidden"><em>{escape(fixed).format(a=labels[0])}</em>'
    elif control["menu"]:
        options = (f'<option value="{i}">{label}</option>' for i, label in enumerate(labels))
        field = f"<select {common}>{''.join(options)}</select>"
    else:
        field = f'<input type="range" {common} max="{len(labels) - 1}"><output></output>'
    return f'<label data-key="{control["key"]}"><span>{name}</span>{field}</label>'
