"""A reveal.js deck for each lesson that is lectured, made from its notebook."""

import re
import shutil
from collections.abc import Iterator, Mapping
from html import escape
from importlib.metadata import distribution
from pathlib import Path

import nbformat
from bs4 import BeautifulSoup
from nbformat import NotebookNode

from book import LESSONS
from book.decks import choice, markup
from book.words import say
from cglab import language, practice
from cglab.language import documents

LECTURED = LESSONS[:10]
_REVEAL = "sphinx_revealjs/_static/revealjs"
_PAGE = """<!DOCTYPE html>
<html lang="{language}" data-theme="light">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<script>MathJax = {{ startup: {{ typeset: false }}, options: {{ enableMenu: false }} }};</script>
{files}
</head>
<body><div class="reveal"><div class="slides">
{slides}
</div></div></body>
</html>
"""


def name(lesson: Path) -> str:
    """Return a deck's file. It stands beside the lesson's page, and shares its pictures."""
    return f"slides_{lesson.stem}.html"


def copy_reveal(target: Path) -> None:
    origin = Path(str(distribution("sphinx-revealjs").locate_file(_REVEAL)))
    target.mkdir()
    for part in ("dist/reveal.js", "dist/reveal.css", "LICENSE"):
        shutil.copy(origin / part, target)


def write(
    site: Path,
    explorers: Mapping[str, str],
    runs: Mapping[Path, NotebookNode] | None = None,
    static: str = "_static",
) -> None:
    """Write the decks in the current language, beside the lessons' finished pages.

    `explorers` holds HTML. `runs` may hold a lesson's cells with other outputs than the stored
    ones. `static` is the way from `site` to the scripts and styles.
    """
    styles = ["reveal/reveal.css", "explorer.css", "deck.css"]
    scripts = ["reveal/reveal.js", "mathjax/tex-chtml.js", "explorer.js", "breaks.js", "deck.js"]
    files = [f'<link rel="stylesheet" href="{static}/{style}">' for style in styles]
    files += [f'<script defer src="{static}/{script}"></script>' for script in scripts]
    for lesson in LECTURED:
        english = nbformat.read(lesson, as_version=4)
        run = (runs or {}).get(lesson, english)
        page = _PAGE.format(
            language=language.current(),
            title=escape(_title(english.cells[0].source.partition("\n")[0])),
            files="\n".join(files),
            slides="\n".join(_slides(lesson, english, run, explorers, site)),
        )
        (site / name(lesson)).write_text(page, encoding="utf-8")


def _slides(
    lesson: Path, english: NotebookNode, run: NotebookNode, explorers: Mapping[str, str], site: Path
) -> Iterator[str]:
    page = f"{lesson.stem}.html"
    soup = BeautifulSoup((site / page).read_text(encoding="utf-8"), "html.parser")
    anchors = [section["id"] for section in soup.select("article section[id]")]

    def shown(part: choice.Part, kind: str) -> str:
        if isinstance(part, str):
            return markup.markdown(documents.markdown(part))
        if kind == "explorer":
            return explorers[re.findall(r"explorers\.(\w+)\(", english.cells[part].source)[-1]]
        return markup.outputs(run.cells[part], site)

    for slide in choice.slides(english):
        if slide.kind == "recap":
            yield from _questions(int(lesson.stem[:2]))
        heading = " › ".join(map(_title, slide.headings))
        body = "".join(shown(part, slide.kind) for part in slide.parts)
        if slide.kind == "opening":
            body += f'<p class="help">{say("keys")} <a href="?print-pdf">{say("print")}</a></p>'
        yield _slide(slide.kind, markup.inline(heading), body, f"{page}#{anchors[slide.section]}")


def _title(heading: str) -> str:
    return documents.markdown(heading).partition("\n")[0].lstrip("# ")


def _questions(lesson: int) -> Iterator[str]:
    for question in practice.questions():
        if question.lesson == lesson:
            for kind in ("question", "solution"):
                body = markup.question(question, answered=kind == "solution")
                yield _slide(kind, say("questions"), body, "")


def _slide(kind: str, heading: str, body: str, address: str) -> str:
    link = address and f'<a href="{address}" target="lesson">{say("in the lesson")}</a>'
    return (
        f'<section data-kind="{kind}"><div class="sheet"><h2>{heading}</h2>'
        f'<div class="body">{body}</div><footer>{link}</footer></div></section>'
    )
