"""Translate Markdown and notebooks, paragraph by paragraph, into the current language."""

import copy
import json
import re
from pathlib import Path
from typing import Any

from cglab.language import ENGLISH, current, english_words, translate, translate_exactly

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
    return _LINK.sub(lambda link: _relinked(link, path), text) if path else text


def _relinked(link: re.Match[str], path: Path) -> str:
    name, anchor = link.groups()
    target = path.parent / name if name else path
    if not is_translated(target) or not target.is_file():
        return link[0]
    for text in paragraphs(prose(target)):
        if (heading := _HEADING.fullmatch(text)) and _anchor(heading[1], target) == anchor:
            title = (translate_exactly(text) or text).lstrip("# ")
            return f"]({name}#{_anchor(title, target)})"
    return link[0]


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
    return "\n\n".join("".join(c["source"]) for c in json.loads(text)["cells"] if _is_ours(c))


def _is_ours(cell: dict[str, Any]) -> bool:
    answer = cell["metadata"].get("nbgrader", {}).get("solution")
    return cell["cell_type"] == "markdown" and not answer


def notebook(english: dict[str, Any], path: Path | None = None) -> dict[str, Any]:
    """Return a notebook with the same cells, whose first code cell also chooses the language."""
    if current() == ENGLISH:
        return english
    translated = copy.deepcopy(english)
    translated["metadata"][LANGUAGE_KEY] = current()
    for cell in filter(_is_ours, translated["cells"]):
        cell["source"] = markdown("".join(cell["source"]), path)
    first = next(cell for cell in translated["cells"] if cell["cell_type"] == "code")
    homework = "nbgrader" in first["metadata"]  # a student's own `print` is left alone
    first["source"] = choosing_code(with_print=not homework) + "".join(first["source"])
    return translated


def choosing_code(with_print: bool = False) -> str:
    """Return the lines that, at the head of a cell, put a notebook in the current language."""
    remark = translate("Hints, labels and tables come in this language.")
    names = "print, use" if with_print else "use"
    return f'from cglab.language import {names}\n\nuse("{current()}")  # {remark}\n\n'


def file(path: Path) -> bytes:
    """Return a file of the course in the current language, as Jupyter would save it."""
    if current() == ENGLISH or not is_translated(path):
        return path.read_bytes()
    text = path.read_text(encoding="utf-8")
    if path.suffix != ".ipynb":
        return markdown(text, path).encode()
    translated = notebook(json.loads(text), path)
    if any(cell.get("outputs") for cell in translated["cells"]):
        notice = "*The stored pictures and tables are in English until you run this notebook.*"
        translated["cells"][0]["source"] += f"\n\n{translate(notice)}"
    for cell in translated["cells"]:
        cell["source"] = "".join(cell["source"]).splitlines(keepends=True)
    return (json.dumps(translated, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()
