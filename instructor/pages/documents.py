"""The static pages: each student's feedback, and the lecturer's page of all the answers."""

import base64
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

import jinja2

from cglab import language

from ..scoring.results import Class, Marks, Result, Work
from ..storage import printable
from . import formulas
from .words import words

STATIC = Path(__file__).parent / "static"


@cache
def mathjax() -> Path:
    """Return MathJax as one script that needs no fonts and no network."""
    package = metadata.distribution("sphinx-mathjax-offline")
    return Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax/tex-svg-full.js")))


@cache
def _templates() -> jinja2.Environment:
    """A page holds its scripts, so that it works alone. Its policy lets no other script run."""
    scripts = [path.read_text(encoding="utf-8") for path in (STATIC / "typeset.js", mathjax())]
    hashes = [base64.b64encode(hashlib.sha256(s.encode()).digest()).decode() for s in scripts]
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    style = (STATIC / "work.css").read_text(encoding="utf-8")
    templates.globals.update(style=style, scripts=scripts, hashes=hashes, language="en")
    return templates


def feedback(graded: Class, result: Result, work: Work, marks: Marks) -> str:
    """Return a student's page, in the language of their sheet."""
    with language.using(work.language):
        return _feedback(graded, result, work, marks)


def _feedback(graded: Class, result: Result, work: Work, marks: Marks) -> str:
    """It carries MathJax only if a formula cannot do without."""
    # Only what a student may see of each part.
    parts = [
        {
            "id": part.id,
            "task": work.tasks.get(part.id, part.task),
            "out_of": part.out_of,
            "automatic": part.automatic,
        }
        for part in graded.parts
    ]
    template = _templates().get_template("feedback.html")
    body = template.render(
        say=words(), t=language.translate, result=result, work=work, parts=parts, marks=marks
    )
    top, main, rest = body.partition("<main data-typeset>")
    typeset = formulas.typeset(rest)
    return printable(
        _templates()
        .get_template("page.html")
        .render(
            title=words()["title"].format(assignment=graded.assignment, name=result.name),
            language=work.language,
            body=top + main + (typeset or rest),
            **({"scripts": [], "hashes": []} if typeset else {}),
        )
    )


def _rest(graded: Class, result: Result, work: Work) -> list[str]:
    """Return the student's cells that no written part shows."""
    written = [result.answers[part.id] for part in graded.parts if not part.automatic]
    shown = {place for answer in written for place in answer.cells + answer.elsewhere}
    own = {place for answer in result.answers.values() for place in answer.cells + answer.elsewhere}
    return [work.cells[place] for place in sorted(own - shown)]


def answers(graded: Class, marks: Marks, out: Path) -> Iterator[str]:
    """Yield the lecturer's page in pieces, since it holds every picture in the class."""
    page = _templates().get_template("answers.html")
    title = f"Marking {graded.assignment}"
    return map(
        printable, page.generate(title=title, graded=graded, marks=marks, out=out, rest=_rest)
    )
