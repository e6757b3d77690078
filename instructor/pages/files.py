"""The files handed in beside a notebook, for the marker: a link to each, and a preview."""

import html
import re
from collections.abc import Mapping
from pathlib import Path

from nbformat import NotebookNode

from ..downloads.handins import Upload
from ..encoding import decode
from ..reading.parse import Unreadable, parse
from . import cells
from .pictures import Album, embed, embed_file, kind_of

#: Files past this many get a link alone, and text past this many bytes is left to the link.
_MAX_PREVIEWS, _MAX_TEXT = 40, 20_000


def _other_notebook(path: Path, known: set[str], beside: Mapping[str, Path]) -> str:
    """Show the cells that the notebook which counts does not have."""
    page = ""
    for cell in parse(path).cells:
        if cell.source not in known or cell.attachments:
            album = Album(cell.attachments, beside)
            page += cells.code(cell.source) if cell.is_code else cells.prose(cell.source, album)
            page += "".join(map(embed, cell.pictures))
    return f"<details><summary>Cells that only this notebook has</summary>{page}</details>"


def _text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(_MAX_TEXT)
    cut = path.stat().st_size > _MAX_TEXT
    try:
        text = data.decode("utf-8", "replace") if cut else decode(data).text
    except ValueError:
        return ""
    if "\0" in text:
        return ""
    if path.name.endswith((".html.txt", ".htm.txt")):  # as platforms keep an answer typed online
        text = re.sub(r"(?i)<(br|/p|/div|/li|/h\d)\b[^<>]*>", "\n", text)
        text = html.unescape(re.sub(r"</?[a-zA-Z!][^<>]*>", "", text)).strip()
    return cells.plain(text + ("\n[The link has the rest.]" if cut else ""))


def _preview(path: Path, known: set[str], beside: Mapping[str, Path]) -> str:
    if kind_of(path) == "image/svg+xml":
        return embed_file(path)
    if kind_of(path):
        return f'<img alt="picture" loading="lazy" src="../files/{path.name}">'
    try:
        return _other_notebook(path, known, beside)
    except Unreadable:
        return _text(path) if path.suffix in (".txt", ".ipynb") else ""


def render(uploads: list[Upload], notebook: NotebookNode, beside: Mapping[str, Path]) -> str:
    """Return HTML for a page one folder below the results, from which ../files leads to them."""
    known = {cell.metadata.get("visible", cell.source) for cell in notebook.cells}
    page = ""
    for number, upload in enumerate(uploads, 1):
        if (path := upload.file.path) is None:
            continue
        ending = path.suffixes[0][1:].upper()
        previewed = number <= _MAX_PREVIEWS and not upload.file.problem
        page += (
            f'<div class="file"><p><a href="../files/{path.name}" target="_blank" '
            f'rel="noreferrer">File {number} ({ending}) <span class="name">'
            f"{html.escape(upload.name)}</span></a> {html.escape(upload.time)}</p>"
            f"{_preview(path, known, beside) if previewed else ''}</div>"
        )
    return page
