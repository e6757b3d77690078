"""The practice page: the notebook, with its problems worked in advance.

static/practice.js only reads and compares numbers. Each sentence that it shows is in the data.
"""

import json
import re
from pathlib import Path
from typing import Any

import nbformat

from cglab import practice
from cglab.language import translate
from cglab.practice import boxes, problem, typed
from cglab.practice.kinds import KINDS, PAGE_SEEDS
from cglab.practice.slips import SLIPS

DATA = "_static/practice-data.js"  # a script, since a page opened from disk cannot fetch
PAGE_TEXTS = {
    "missing": "This page has no problem {address}. It has the numbers 1 to {count} of each kind.",
    "unread": "The working could not be loaded. Try again.",
    "noscript": "The problems need JavaScript.",
}


def prepare(notebook: nbformat.NotebookNode, site: Path) -> None:
    """Swap the notebook's sheets and quizzes for HTML, and write the problems into `site`."""
    write_data(site)
    cells = []
    for cell in notebook.cells:
        shown = "".join(o.get("data", {}).get("text/plain", "") for o in cell.get("outputs", []))
        if match := re.fullmatch(r"<(practice|quiz): (\w+)>", shown):
            html = _sheet(match[2]) if match[1] == "practice" else _quiz(int(match[2]))
            cell = nbformat.v4.new_markdown_cell(f"```{{raw}} html\n{html}\n```", id=cell.id)
        cells.append(cell)
    scripts = (f'<script defer src="{name}"></script>' for name in (DATA, "_static/practice.js"))
    cells.append(nbformat.v4.new_markdown_cell("\n".join(scripts), id="practice-scripts"))
    notebook.cells = cells


def write_data(site: Path) -> None:
    """The workings are most of the data, so each kind's are a file that is read when asked for."""
    everything = data()
    for name, kind in everything["kinds"].items():
        workings = [each.pop("solution") for each in kind["problems"]]
        _script(site / f"workings/{name}.js", f"PRACTICE.kinds.{name}.workings", workings)
    _script(site / DATA, "const PRACTICE", everything)


def _script(path: Path, variable: str, value: Any) -> None:
    path.parent.mkdir(exist_ok=True)
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    path.write_text(f"{variable} = {text};\n", encoding="utf-8")


def _sheet(kind: str) -> str:
    fallback = f"<noscript>{translate(PAGE_TEXTS['noscript'])}</noscript>"
    return f'<div class="practice" data-kind="{kind}">{fallback}</div>'


def _quiz(lesson: int) -> str:
    html = re.sub(
        r"\$([^$]+)\$", r'<span class="math">\\(\1\\)</span>', practice.quiz(lesson).html()
    )
    return f'<div class="quiz">\n{html}\n</div>'


def data() -> dict[str, Any]:
    """Return the texts, the rules for reading a number, and every problem of the page."""
    return {
        "texts": _translated(boxes.LABELS | problem.REPLIES | typed.ERRORS | PAGE_TEXTS),
        "slips": _translated(SLIPS),
        "plain": typed.PLAIN,
        "number": typed.NUMBER,
        "places": [typed.FEWEST_PLACES, typed.MOST_PLACES],
        "kinds": {
            name: {
                "title": translate(kind.title),
                "problems": [_problem(kind.make(s)) for s in PAGE_SEEDS],
            }
            for name, kind in KINDS.items()
        },
    }


def _translated(texts: dict[str, str]) -> dict[str, str]:
    return {key: translate(text) for key, text in texts.items()}


def _problem(posed: problem.Problem) -> dict[str, Any]:
    def written(numbers: problem.Numbers) -> str:
        return " ".join(map(str, numbers))

    quantities = [
        [q.name, q.label, q.flips, written(q.value), {s: written(v) for s, v in q.slips.items()}]
        for q in posed.quantities.values()
    ]
    return {"statement": posed.statement, "solution": posed.solution(), "quantities": quantities}
