"""The explorers that static/live/ draws in the browser, and the words and colours that it needs."""

from typing import Any

from cglab import plots
from cglab.language import translate

_PLANE = {"across": "first coordinate", "up": "second coordinate"}
#: A blank is a single letter in braces, so that it is never taken for a word to translate.
TEXTS = {
    "quadratic": {
        **_PLANE,
        "hint": "Drag the ringed start.",
        "step": "step k",
        "error": "share of the error left",
        "report": "Error left at step {k}:  steepest descent {a},  coordinate descent {b},  CG {c}",
        "none": "none",
    },
    "conjugate_pair": {
        **_PLANE,
        "hint": "Drag the ring to turn the first direction.",
        "given": "as given",
        "round": "stretched to make circles",
        "start": "start",
        "report": "The two lines meet at {a}° on the true contours and {b}° on the circles.  "
        "Error left: {c}%",
    },
    "acceptable_steps": {
        "hint": "Drag the ringed first trial.",
        "step": "step α",
        "decrease": "sufficient decrease",
        "weak": "weak Wolfe",
        "strong": "strong Wolfe",
        "goldstein": "Goldstein",
        "lines": "Goldstein's two lines",
        "slopes": "slopes ±c₂h′(0)",
        "report": "Trial {k} is accepted: α = {a}, where h′(α) / |h′(0)| = {b}",
        "refused": "No search is run: only c₁ < c₂ guarantees that a Wolfe step exists.",
    },
}
_METHODS = {
    "quadratic": ["steepest descent", "coordinate descent", "CG"],
    "conjugate_pair": ["conjugate directions"],
}


def data(name: str) -> dict[str, Any]:
    looks = plots.styles(_METHODS.get(name, [])).values()
    return {
        "live": name,
        "words": {key: translate(text) for key, text in TEXTS[name].items()},
        "looks": [look | {"label": translate(look["label"])} for look in looks],
    }
