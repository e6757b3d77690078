"""The parts of the README that the book shows."""

import re

from book import ROOT

README = ROOT / "README.md"
_ON_THE_FRONT_PAGE = ("The notebooks", "Documentation")  # the rest is about installing


def sections(markdown: str) -> list[str]:
    return re.split(r"(?m)^(?=## )", markdown)


def _named(*titles: str) -> str:
    parts = sections(README.read_text(encoding="utf-8"))[1:]
    return "".join(part for part in parts if part.removeprefix("## ").startswith(titles))


def opening() -> str:
    """Return all that stands above the picture."""
    return README.read_text(encoding="utf-8").partition("<img")[0]


def contents() -> str:
    return _named(*_ON_THE_FRONT_PAGE)


def steps_without_make() -> str:
    return _named("Without make")
