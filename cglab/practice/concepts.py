"""The multiple-choice questions on each lesson. Their one source is concepts.toml."""

import html
import tomllib
from dataclasses import dataclass
from importlib.resources import files
from typing import Any, NamedTuple

from cglab.language import translate

VERDICTS = {True: "Right.", False: "No."}


class Option(NamedTuple):
    text: str
    reply: str  # to a student who chooses it
    right: bool = False


class Question(NamedTuple):
    """Its texts are plain, with formulas between dollar signs. Exactly one option is right."""

    name: str
    lesson: int
    text: str
    options: tuple[Option, ...]


def questions(lesson: int | None = None) -> list[Question]:
    """Return the concept questions of one lesson, or of all."""
    source = tomllib.loads(files(__package__).joinpath("concepts.toml").read_text("utf-8"))
    found = [
        Question(name, q["lesson"], translate(q["text"]), tuple(map(_option, q["options"])))
        for name, q in source.items()
    ]
    lessons = sorted({question.lesson for question in found})
    if lesson is not None and lesson not in lessons:
        raise ValueError(f"lesson must be one of {lessons}, not {lesson!r}")
    return [question for question in found if lesson in (None, question.lesson)]


def _option(entry: dict[str, Any]) -> Option:
    return Option(translate(entry["text"]), translate(entry["reply"]), entry.get("right", False))


@dataclass(frozen=True)
class Quiz:
    """Each option is a fold with its reply inside, so a quiz needs no kernel and no script."""

    lesson: int

    def html(self) -> str:
        parts = []
        for question in questions(self.lesson):
            parts.append(f"<p><b>{html.escape(question.text, quote=False)}</b></p>")
            for option in question.options:
                text, reply = (html.escape(t, quote=False) for t in (option.text, option.reply))
                inside = f"<p><b>{translate(VERDICTS[option.right])}</b> {reply}</p>"
                parts.append(f"<details><summary>{text}</summary>{inside}</details>")
            parts.append("<br>")
        return "\n".join(parts[:-1])

    def _repr_markdown_(self) -> str:
        return self.html()

    def __repr__(self) -> str:
        return f"<quiz: {self.lesson}>"


def quiz(lesson: int) -> Quiz:
    """Show a lesson's concept questions. Leave it as the last line of a cell."""
    questions(lesson)  # refuses a lesson that has none
    return Quiz(lesson)
