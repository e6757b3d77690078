"""Translate Markdown and notebooks, paragraph by paragraph, into the current language."""

import copy
import json
import re
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from cglab.language import ENGLISH, current, english_words, translate, translate_exactly
from cglab.stamps import STAMP, restamp

#: The pages that students need. The other docs stay in English.
TRANSLATED_DOCS = ("commands.md", "formulas.md", "homework.md", "practice.md")
LANGUAGE_KEY = "cglab_language"  # in a translated notebook's metadata

# A paragraph runs to the next blank line that is outside a block of code.
_PARAGRAPH = re.compile(r"(?:^ *```.*?^ *```[^\n]*\n?|^[^\n]*\S[^\n]*\n?)+", re.M | re.S)
_WORDS_IN_FORMULA = re.compile(r"\\text\{[^}]*[a-z]{2}")
_LINK = re.compile(r"\]\(([^)#\s]*)#((?:[^()\s]|\([^()\s]*\))+)\)")
_HEADING = re.compile(r"#+ (.*)")


def paragraphs(markdown: str) -> list[str]:
    """Return the paragraphs that hold words to translate."""
    found = (match[0].strip() for match in _PARAGRAPH.finditer(markdown))
    return [text for text in found if _has_words(text)]


def _has_words(text: str) -> bool:
    if text.startswith("```") and text.endswith("```"):
        return False
    return bool(english_words(text) or _WORDS_IN_FORMULA.search(text))


def markdown(text: str, path: Path | None = None) -> str:
    """Translate Markdown. A paragraph that has changed since stays English, with a mark.

    Given the text's file, links to headings follow the headings into the new language.
    """

    def paragraph(match: re.Match[str]) -> str:
        english = match[0].strip()
        if not _has_words(english):
            return match[0]
        translation = translate_exactly(english)
        if translation is None:
            translation = f"{english}\n\n{translate('*(Not translated yet.)*')}"
        return match[0].replace(english, translation)

    if current() == ENGLISH:
        return text
    text = _PARAGRAPH.sub(paragraph, text)
    return relinked(text, path) if path else text


def relinked(text: str, path: Path) -> str:
    """Point the links in a file's text at the translated headings."""

    def link(match: re.Match[str]) -> str:
        name, anchor = match.groups()
        target = (path.parent / name if name else path).resolve()
        return f"]({name}#{_anchors(target, current()).get(unquote(anchor), anchor)})"

    return text if current() == ENGLISH else _LINK.sub(link, text)


@cache
def _anchors(path: Path, language: str) -> dict[str, str]:
    """Map the anchor of each English heading in a file to that of its translation."""
    found: dict[str, str] = {}
    for text in paragraphs(prose(path)) if is_translated(path) and path.is_file() else ():
        if heading := _HEADING.fullmatch(text):
            anchor = _anchor((translate_exactly(text) or text).lstrip("# "), path)
            in_a_link = anchor.replace("(", "%28").replace(")", "%29")
            found.setdefault(_anchor(heading[1], path), in_a_link)
    return found


def _anchor(title: str, path: Path) -> str:
    """Jupyter names a heading in a notebook, and GitHub one in a page."""
    if path.suffix == ".ipynb":
        return title.replace(" ", "-")
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


def is_translated(path: Path) -> bool:
    return path.suffix == ".ipynb" or path.name in TRANSLATED_DOCS


def prose(path: Path) -> str:
    """Return a page, or the course's own text in a notebook."""
    text = path.read_text(encoding="utf-8")
    if path.suffix != ".ipynb":
        return text
    return "\n\n".join("".join(c["source"]) for c in json.loads(text)["cells"] if is_prose(c))


def is_prose(cell: dict[str, Any]) -> bool:
    """Is this the course's own text, and not code or the place for a student's answer?"""
    answer = cell["metadata"].get("nbgrader", {}).get("solution")
    return cell["cell_type"] == "markdown" and not answer


def notebook(english: dict[str, Any], path: Path | None = None) -> dict[str, Any]:
    """Return a notebook with the same cells, whose first code cell also chooses the language."""
    if current() == ENGLISH:
        return english
    translated = copy.deepcopy(english)
    translated["metadata"][LANGUAGE_KEY] = current()
    for cell in filter(is_prose, translated["cells"]):
        cell["source"] = markdown("".join(cell["source"]), path)
    first = next(cell for cell in translated["cells"] if cell["cell_type"] == "code")
    homework = STAMP in translated["metadata"]  # where a student's own `print` is left alone
    first["source"] = _choosing_code(with_print=not homework) + "".join(first["source"])
    if homework:
        restamp(translated)
    return translated


def _choosing_code(with_print: bool) -> str:
    """Return the lines that, at the head of a cell, put a notebook in the current language."""
    remark = translate("Hints, labels and tables come in this language.")
    names = "print, use" if with_print else "use"
    return f'from cglab.language import {names}\n\nuse("{current()}")  # {remark}\n\n'


def file(path: Path) -> bytes:
    """Return a file of the course in the current language, as Jupyter would save it."""
    if current() == ENGLISH or path.suffix not in (".ipynb", ".md"):
        return path.read_bytes()
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        return (markdown if is_translated(path) else relinked)(text, path).encode()
    translated = notebook(json.loads(text), path)
    if any(cell.get("outputs") for cell in translated["cells"]):
        notice = "*The stored pictures and tables are in English until you run this notebook.*"
        translated["cells"][0]["source"] += f"\n\n{translate(notice)}"
    for cell in translated["cells"]:
        cell["source"] = "".join(cell["source"]).splitlines(keepends=True)
    return (json.dumps(translated, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()
