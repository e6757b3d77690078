"""Paragraphs, outputs and concept questions as the HTML of a slide."""

import base64
import hashlib
import re
from html import escape
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode

from book import formulas
from cglab import language
from cglab.practice.concepts import Question


def _formula(tex: str, options: dict[str, Any]) -> str:
    if not options["display_mode"]:
        return rf"\({escape(tex)}\)"
    return "".join(rf"<div>\[{escape(piece)}\]</div>" for piece in formulas.pieces(tex))


_MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=_formula)
_LINK = re.compile(r"</?a\b[^>]*>")


def markdown(text: str) -> str:
    """A slide's one link is to its lesson, so the words of any other link stay plain."""
    return _LINK.sub("", _MARKDOWN.render(text))


def inline(text: str) -> str:
    return _LINK.sub("", _MARKDOWN.renderInline(text))


def outputs(cell: NotebookNode, site: Path) -> str:
    """Return a cell's picture, or else its tables and what it printed."""
    shown = []
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            address = _picture(cell, data["image/png"], site)
            return f'<div class="figure"><img data-src="{address}" alt=""></div>'
        if "text/markdown" in data:
            shown.append(markdown(data["text/markdown"]))
        elif "text" in output:
            shown.append(f"<pre>{escape(output.text.rstrip())}</pre>")
    return "".join(shown)


def _picture(cell: NotebookNode, png: str, site: Path) -> str:
    """Prefer the gallery's SVG, which stays sharp, to the bitmap on the lesson's page."""
    tags = " ".join(cell.metadata.get("tags", []))
    for name in re.findall(r"\bfigure:(\w+)", tags) or re.findall(
        r"figures\.(\w+)\(\)", cell.source
    ):
        if (site / f"figures/{name}.svg").exists():
            return f"figures/{name}.svg"
    return f"_images/{hashlib.sha256(base64.b64decode(png)).hexdigest()}.png"  # MyST-NB's name


def question(asked: Question, answered: bool) -> str:
    """Return the question with its options, or with the right one and the reason."""

    def plain(text: str) -> str:
        text = escape(language.translate(text), quote=False)
        return re.sub(r"\$([^$]+)\$", r'<span class="math">\\(\1\\)</span>', text)

    items = [
        f'<li value="{number}">{plain(option.text)}</li>'
        for number, option in enumerate(asked.options, start=1)
        if option.right or not answered
    ]
    html = f'<p><strong>{plain(asked.text)}</strong></p><ol type="A">{"".join(items)}</ol>'
    if answered:
        html += "".join(f"<p>{plain(option.reply)}</p>" for option in asked.options if option.right)
    return html
