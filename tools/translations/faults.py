"""Hold a translation to its source: what must be the same in both, and what must render."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from functools import cache
from string import Formatter

from markdown_it import MarkdownIt

from cglab.language import FOLDER, TEMPLATE
from tools.translations.sources import Text

_CODE = re.compile(r"```.*?```|`[^`]+`", re.DOTALL)
_FORMULA = re.compile(r"\$\$.*?\$\$|\$[^$]+\$", re.DOTALL)
_IN_WORDS = re.compile(r"\\text\{[^{}]*\}|\s+|[.,;:]\s*(?=\$)")  # may differ inside a formula
_LINK = re.compile(r"(?<=\]\()(?:[^()\s]|\([^()\s]*\))+(?=\))")
_KEPT = {
    "links": _LINK,
    "equation numbers": re.compile(r"\(\d+\.\d+[a-z]?\)"),
    "numbers of figures, theorems and values": re.compile(r"\d+\.\d+"),
    "tags": re.compile(r"</?(?:details|summary|a|b|i|p|br|img|span|div|code|h\d)\b"),
    "marks of bold": re.compile(r"\*\*"),
    "headings": re.compile(r"^#+ ", re.MULTILINE),
    "items of lists": re.compile(r"^(?:> )? *(?:-|\d+\.) ", re.MULTILINE),
    "bars of tables": re.compile(r"^\||(?<=\s)\|(?=\s|$)", re.MULTILINE),
}


def faults(text: Text, translation: str) -> Iterator[str]:
    """Yield what is wrong with a translation."""
    english = text.english
    if text.context == TEMPLATE:
        try:
            yield from _differences("placeholders", _blanks(english), _blanks(translation))
        except ValueError as error:
            yield f"its braces are wrong: {error}"
    yield from _differences("code", _CODE.findall(english), _CODE.findall(translation))
    english, translation = _CODE.sub("`x`", english), _CODE.sub("`x`", translation)
    yield from _differences("formulas", _formulas(english), _formulas(translation))
    english, translation = _FORMULA.sub("$x$", english), _FORMULA.sub("$x$", translation)
    for name, pattern in _KEPT.items():
        yield from _differences(name, pattern.findall(english), pattern.findall(translation))
    if "\n\n" in translation:
        yield "it is more than one paragraph"
    if english.startswith(">") != translation.startswith(">"):
        yield "only one of the two is a quotation"
    if _stray_stars(translation) > _stray_stars(english):
        yield "bold or italics will not render: beside punctuation, put a space outside the stars"
    yield from _wrong_terms(_LINK.sub("", english), translation)


def _differences(what: str, english: list[str], translated: list[str]) -> Iterator[str]:
    lost, added = Counter(english) - Counter(translated), Counter(translated) - Counter(english)
    if what in ("formulas", "code"):  # a sentence may name a thing more often, or less
        lost, added = (
            Counter(set(a) - set(b)) for a, b in [(english, translated), (translated, english)]
        )
    if what == "code":  # a Chinese reader needs this option
        del added["`--lang zh`"]
    if lost or added:
        yield f"the {what} differ: lost {[*lost]}, added {[*added]}"


def _blanks(template: str) -> list[str]:
    return [name for _, name, *_ in Formatter().parse(template) if name is not None]


def _formulas(text: str) -> list[str]:
    return [_IN_WORDS.sub("", formula) for formula in _FORMULA.findall(text)]


def _stray_stars(markdown: str) -> int:
    return MarkdownIt().render(markdown).count("*")


@cache
def _glossary() -> dict[str, dict[str, str]]:
    return tomllib.loads((FOLDER / "zh/terms.toml").read_text(encoding="utf-8"))


def _wrong_terms(english: str, translation: str) -> Iterator[str]:
    if english == translation:  # a name, or a string that is never shown
        return
    for term, chinese in _glossary()["terms"].items():
        if re.search(rf"\b(?:{term})", english, re.I) and not re.search(chinese, translation):
            yield f"{term!r} is {chinese!r} everywhere else"
    for variant, chosen in _glossary()["avoided"].items():
        if re.search(f"(?<!也称){variant}", translation):
            yield f"the course says {chosen!r}, not {variant!r}"
