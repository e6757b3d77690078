"""Notebook cells as HTML. Any HTML in them is shown as text, and so is never run."""

import re
import secrets
from collections.abc import Mapping
from html import escape
from pathlib import Path

from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from ..assignments import is_test
from ..reading.parse import pictures_in
from .pictures import Album, embed
from .words import words

_MAX_OUTPUT = 5000
#: Past this many characters, text is shown as it is, since rendering it may take very long.
_MAX_RENDERED = 50_000
# Looser than Markdown, because editors paste names such as "Screenshot (1).png" as they are.
PICTURE = re.compile(
    r"!\[(?P<caption>[^\]\n]{0,300})\]\((?P<link>(?:[^()\n]++|\([^()\n]*+\))++)\)"
    r"|<img\b[^<>]{0,500}?\bsrc\s*=\s*(?P<src>\"[^\"]*+\"|'[^']*+'|[^\s<>]++)[^<>]*+>",
    re.IGNORECASE,
)
_INLINE_DATA = re.compile(r"(;base64,)[\w+/=]{200,}")
# LaTeX's own brackets round a formula, which Markdown would eat. Code and dollars are passed over.
_BRACKETS = re.compile(
    r"```.*?```|`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$|\\\\"
    r"|\\\[(?P<display>[^$`]{1,2000}?)\\\]|\\\((?P<inline>[^$`\n]{1,500}?)\\\)",
    re.DOTALL,
)


def _with_dollars(found: re.Match[str]) -> str:
    if found["inline"]:
        return f"${found['inline'].strip()}$"
    is_formula = found["display"] and re.search(r"[\\_^=<>]", found["display"])  # not a citation
    return f"$${found['display']}$$" if is_formula else found[0]


class _Renderer(IPythonRenderer):
    def __init__(self, album: Album) -> None:
        super().__init__(escape=True, allow_harmful_protocols=False, exclude_anchor_links=True)
        self._album = album

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return self._album.show(url, "picture")

    def inline_html(self, html: str) -> str:
        return "<br>" if re.fullmatch(r"(?i)<br ?/?>", html) else escape(html)

    def link(self, text: str, url: str, title: str | None = None) -> str:
        if not re.match("https?://", url):  # lessons and files are not where the link says
            self._album.expect(url)
            return text
        return f'<a href="{escape(url)}" target="_blank" rel="noreferrer">{text}</a>'


def plain(text: str, style: str = "") -> str:
    """Return text as it was typed, less the bytes of pictures."""
    shortened = _INLINE_DATA.sub(r"\1...", text)
    return f'<pre class="{style}">{escape(shortened)}</pre>'


def code(text: str) -> str:
    """Return Python, coloured."""
    if len(text) > _MAX_RENDERED:
        return plain(text)
    return highlight(text, PythonLexer(), HtmlFormatter())


def prose(text: str, album: Album | None = None) -> str:
    """Render Markdown, with its pictures in place."""
    album, tag = album or Album(), secrets.token_hex(8)
    pictures: dict[str, str] = {}

    def set_aside(found: re.Match[str]) -> str:
        target = found["src"] or re.sub(r"""\s+("[^"]*"|'[^']*')\s*$""", "", found["link"])
        slot = f"picture{tag}n{len(pictures)}n"
        pictures[slot] = album.show(target.strip("\"'<> "), found["caption"] or "picture")
        return slot

    text = PICTURE.sub(set_aside, text)
    try:
        too_long = len(_INLINE_DATA.sub("", text)) > _MAX_RENDERED
        markdown = MarkdownWithMath(renderer=_Renderer(album))
        page = plain(text) if too_long else markdown.render(_BRACKETS.sub(_with_dollars, text))
    except RecursionError:
        page = plain(text)
    # A slot that has ended up inside a tag stays empty, and its picture follows the text.
    page = re.sub(rf"<[^>]*>|picture{tag}n\d+n", lambda m: pictures.pop(m[0], m[0]), page)
    return page + "".join(pictures.values()) + album.rest()


def _outputs(cell: NotebookNode, notes: list[str]) -> str:
    text, formulas = "", ""
    for output in cell.get("outputs", []):
        if output.output_type == "error":
            line = f"{output.ename}: {output.evalue}\n"
            text += "" if line in text or output.ename == "NoneType" else line  # IPython's echoes
            missing = re.search(r"No such file or directory: '(.{1,100})'", output.evalue)
            if missing and cell.metadata.get("own"):
                notes.append(f"the code opens “{missing[1]}”, which is not beside the notebook")
        elif output.output_type == "stream":
            text += output.text
        elif pictures_in([output]):
            continue
        elif written := output.data.get("text/markdown") or output.data.get("text/latex"):
            formulas += prose(str(written))
        else:
            text += f"{output.data.get('text/html') or output.data.get('text/plain', '')}\n"
    if len(text) > _MAX_OUTPUT:
        text = f"{text[: _MAX_OUTPUT // 2]}\n[...]\n{text[-_MAX_OUTPUT // 2 :]}"
    return (plain(text, "output") if text else "") + formulas


def _pictures(cell: NotebookNode) -> str:
    """Show what the cell drew here, and what it drew for the student if that was more."""
    drawn, saved = pictures_in(cell.get("outputs")), cell.metadata.get("pictures", [])
    page = "".join(embed(picture, "figure") for picture in drawn)
    if len(saved) > len(drawn):
        page += f'<p class="aside">{words()["saved_pictures"]}</p>'
        page += "".join(map(embed, saved))
    return page


def render(cell: NotebookNode, files: Mapping[str, Path], notes: list[str]) -> str:
    """Return one cell of a submission. What cannot be shown is added to `notes`."""
    if is_test(cell):  # as it was handed out, without the hidden tests
        return code(cell.metadata.visible)
    album = Album(cell.get("attachments", {}), files, notes)
    if cell.cell_type == "code":
        page = code(cell.source) + album.rest() + _outputs(cell, notes) + _pictures(cell)
    else:
        page = prose(cell.source, album) + _pictures(cell)
    if not cell.metadata.get("own"):
        return page
    if cell.metadata.get("inert"):
        page = f'<p class="aside">{words()["edited_test"]}</p>{page}'
    if cell.cell_type != "code":  # rendering can hide text, as after a stray dollar
        summary = f"<summary>{words()['as_typed']}</summary>"
        page += f'<details class="typed">{summary}{plain(cell.source)}</details>'
    return f'<div class="own">{page}</div>'
