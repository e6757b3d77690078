"""An explorer as HTML: a native slider or menu for each control, and the list of its frames."""

import json
from html import escape
from pathlib import Path
from typing import Any

from PIL import Image

from book.frames import Frame
from cglab import explorers
from cglab.pictures.explorer import Menu, Slider


def explorer_html(name: str, frames: list[Frame], site: Path) -> str:
    """static/explorer.js brings this to life. A frame's `at` is each control's position."""
    explorer = getattr(explorers, name)()
    stops = {
        key: _stops(control, {frame.values[key] for frame in frames})
        for key, control in explorer.controls.items()
    }
    places = [[stops[key].index(frame.values[key]) for key in stops] for frame in frames]
    data = {
        "labels": [[_label(value) for value in values] for values in stops.values()],
        "frames": [
            {"at": at, "file": frame.file, "report": frame.report}
            for at, frame in zip(places, frames, strict=True)
        ],
    }
    inputs = "".join(map(_input, explorer.controls.values(), stops.values(), places[0]))
    with Image.open(site / frames[0].file) as picture:
        size = f'width="{picture.width}" height="{picture.height}"'
    note = "These pictures were drawn in advance. The notebook has every setting."
    script = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return (
        f'<div class="explorer" role="group" aria-label="{escape(explorer.title)}">'
        f'<div class="controls">{inputs}</div>'
        f'<img src="{frames[0].file}" {size} alt="{escape(frames[0].report)}">'
        f'<p class="report" aria-live="polite">{escape(frames[0].report)}</p>'
        f'<p class="note" aria-live="polite">{note}</p>'
        f'<script type="application/json">{script}</script></div>'
    )


def _stops(control: Slider | Menu, used: set[Any]) -> list[Any]:
    if isinstance(control, Menu):
        return [choice for choice in control.extremes if choice in used]
    return sorted(used)


def _label(value: Any) -> str:
    return value if isinstance(value, str) else f"{float(f'{value:.3g}'):,.10g}"


def _input(control: Slider | Menu, stops: list[Any], start: int) -> str:
    if len(stops) == 1:
        field = f'<input type="hidden" value="0"><em>fixed at {escape(_label(stops[0]))} here</em>'
    elif isinstance(control, Menu):
        options = (
            f'<option value="{i}">{escape(choice)}</option>' for i, choice in enumerate(stops)
        )
        field = f"<select>{''.join(options)}</select>"
    else:
        field = (
            f'<input type="range" min="0" max="{len(stops) - 1}" value="{start}">'
            f"<output>{_label(stops[start])}</output>"
        )
    return f"<label><span>{escape(control.label)}</span>{field}</label>"
