"""Index the finished pages by section. static/search.js looks for plain substrings in the index.

That finds equation numbers, and Chinese, which has no spaces to cut words at.
"""

import json
import posixpath
import re
from dataclasses import astuple, dataclass, field
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from sphinx.application import Sphinx

from book import plain

INDEX = "searchindex.js"  # a script, since a page opened from disk cannot fetch
_UNREAD = ".headerlink, .buttons, .start, .explorer, .cell_output, .hide summary, script, noscript"
_PASSAGES = ["p", "tr", "summary", "pre"]
_EQUATION_NUMBER = re.compile(r"\(\d+\.\d+[a-z]?\)")
_CHINESE = re.compile(r"[\u4e00-\u9fff]")


@dataclass
class Section:
    """`keys` are what the section defines: its terms in bold, and its equations' numbers."""

    address: str
    page: str
    title: str
    keys: list[str] = field(default_factory=list)
    passages: list[str] = field(default_factory=list)


def setup(app: Sphinx) -> None:
    """As a Sphinx extension, this takes the place of Sphinx's own search."""
    app.connect("builder-inited", lambda app: setattr(app.builder, "search", False))
    app.connect("build-finished", _finish)


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        write(Path(app.outdir), [f"{name}.html" for name in sorted(app.env.found_docs)])


def write(site: Path, pages: list[str]) -> None:
    """Index these pages of `site`."""
    sections: dict[str, Section] = {}
    glossary: list[tuple[str, str]] = []
    for page in pages:
        article = _article(site / page)
        sections |= {section.address: section for section in _sections(article, page)}
        glossary += _glossary(article, page)
    for address, term in glossary:
        if address in sections:
            sections[address].keys.append(term)
            sections[address].passages.append(term)
    rows = [astuple(section) for section in sections.values()]
    text = json.dumps(rows, ensure_ascii=False, separators=(",", ":"))
    (site / INDEX).write_text(f"const SECTIONS = {text};\n", encoding="utf-8")


def _article(path: Path) -> Tag:
    """Return a page's own text, with its formulas in plain letters."""
    html = path.read_text(encoding="utf-8")
    article = BeautifulSoup(html[html.index("<article") : html.index("</article>")], "html.parser")
    for part in article.select(_UNREAD):
        part.extract()
    for math in article.select(".math"):
        math.string = plain.formula(math.get_text().strip()[2:-2])
        if math.name == "div":
            math.name = "p"
    return article


def _sections(article: Tag, page: str) -> list[Section]:
    found: dict[str, Section] = {}
    for part in article.find_all(["h1", "h2", "h3", "h4", *_PASSAGES]):
        if not (parent := part.find_parent("section")) or part.find_parent(_PASSAGES):
            continue
        anchor = str(parent["id"])
        if anchor not in found:  # so this is its heading
            title = next(iter(found.values())).title if found else _text(part)
            found[anchor] = Section(f"{page}#{anchor}", title, _text(part))
            continue
        section = found[anchor]
        section.passages.append(_text(part))
        section.keys += map(_text, part.find_all("strong"))
        for math in [part] if "math" in part.get_attribute_list("class") else part.select(".math"):
            section.keys += _EQUATION_NUMBER.findall(math.get_text())
    return list(found.values())


def _glossary(article: Tag, page: str) -> list[tuple[str, str]]:
    """Return each Chinese term of a table, with its English, and the section that explains it."""
    terms = []
    for row in article.find_all("tr"):
        cells = row.find_all("td")
        if len(cells) == 3 and _CHINESE.search(cells[1].get_text()):
            for link in cells[2].find_all("a"):
                address = posixpath.join(posixpath.dirname(page), str(link["href"]))
                terms.append((posixpath.normpath(address), f"{_text(cells[0])}: {_text(cells[1])}"))
    return terms


def _text(part: Tag) -> str:
    if part.name == "tr":
        return " · ".join(filter(None, map(_text, part.find_all(["td", "th"]))))
    return " ".join(part.get_text().split())
