"""Read a notebook file, however an editor has saved it."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cglab.language import ENGLISH, LANGUAGES
from cglab.language.documents import LANGUAGE_KEY

from ..assignments import FORMAT, SEED_LINE, STAMP
from ..encoding import decode
from ..storage import printable

MAX_BYTES = 50 * 2**20


class Unreadable(Exception):
    """This file cannot be graded. The message is the reason."""


class OtherKind(Unreadable):
    """It is a PDF, a photograph or the like, and not a notebook that has been damaged."""


@dataclass(frozen=True)
class Cell:
    """What counts of a cell that was handed in."""

    is_code: bool
    source: str
    #: Its nbgrader id, its own id, and the id that Colab moves into the metadata. Any may be "".
    ids: tuple[str, str, str]
    #: The fingerprint of its text when it was handed out.
    stamp: str
    #: Pasted files by name, each as a map from media type to content.
    attachments: dict[str, dict[str, str]]
    #: The pictures among its saved outputs, in the same form.
    pictures: list[dict[str, str]]


@dataclass(frozen=True)
class Parsed:
    """A notebook's cells, the seed in its metadata, and anything odd about the file."""

    cells: list[Cell]
    seed: int | None
    notes: list[str]
    language: str = ENGLISH


def _dig(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _text(value: Any) -> str:
    lines = value if isinstance(value, list) else [value]
    text = "".join(str(line) for line in lines if line is not None)
    return printable(text).replace("\r\n", "\n").rstrip()


def pictures_in(outputs: Any) -> list[dict[str, str]]:
    """Return the pictures that these outputs display, those inside HTML among them."""
    pictures = []
    for output in outputs if isinstance(outputs, list) else []:
        data = _dig(output, "data")
        if not isinstance(data, dict):
            continue
        if found := {kind: _text(data[kind]) for kind in data if kind.startswith("image/")}:
            pictures.append(found)
        else:
            page = _text(data.get("text/html")) + _text(data.get("text/markdown"))
            inline = re.findall(r"data:(image/[\w.+-]+);base64,([\w+/=\s]+)", page)
            pictures += [{kind: content} for kind, content in inline]
    return pictures


def _cell(raw: dict[str, Any]) -> Cell:
    pasted = raw["attachments"] if isinstance(raw.get("attachments"), dict) else {}
    return Cell(
        is_code=raw.get("cell_type") == "code",
        source=_text(raw.get("source")),
        ids=(
            _text(_dig(raw, "metadata", "nbgrader", "grade_id")),
            _text(raw.get("id")),
            _text(_dig(raw, "metadata", "id")),
        ),
        stamp=_text(_dig(raw, "metadata", STAMP)),
        attachments={
            name: {kind: _text(content) for kind, content in bundle.items()}
            for name, bundle in pasted.items()
            if isinstance(bundle, dict)
        },
        pictures=pictures_in(raw.get("outputs")),
    )


def parse(path: Path) -> Parsed:
    """Read one file, whatever its name. Raise Unreadable if it is no notebook."""
    with path.open("rb") as file:
        start = file.read(4096)
    if not start:
        raise Unreadable("the file is empty")
    if start.strip() and not start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(
        (b"{", b"[")
    ):
        raise OtherKind("not a valid notebook: another kind of file")
    if path.stat().st_size > MAX_BYTES:
        raise Unreadable(f"larger than {MAX_BYTES // 2**20} MB; clear its outputs")
    try:
        read = decode(path.read_bytes())
        notebook = json.loads(read.text)
    except (ValueError, RecursionError):
        raise Unreadable("not a valid notebook: cut short or damaged") from None
    if not isinstance(_dig(notebook, "cells"), list):
        raise Unreadable("not a valid notebook: it has no list of cells")
    version = _dig(notebook, "metadata", STAMP, "format")
    if version not in (None, FORMAT):
        raise Unreadable(f"handed out in format {version!r:.20}; grade it with a newer cglab")
    seed = _dig(notebook, "metadata", STAMP, "seed")
    cells = [_cell(raw) for raw in notebook["cells"] if isinstance(raw, dict)]
    notes = [f"not UTF-8, so read as {read.page}"] if read.page else []
    seed = seed if type(seed) is int and 0 <= seed < 10**30 else None
    return Parsed(cells, seed, notes, _language(notebook, cells))


def _language(notebook: Any, cells: list[Cell]) -> str:
    """A translated sheet names its language in its metadata, and in the cell with its seed."""
    if _dig(notebook, "metadata", STAMP):  # so no editor has dropped the metadata
        named = [_dig(notebook, "metadata", LANGUAGE_KEY)]
    else:
        setup = "\n".join(cell.source for cell in cells if SEED_LINE.search(cell.source))
        named = re.findall(r'^use\("(\w+)"\)', setup, re.MULTILINE)
    return next((name for name in named if name in LANGUAGES), ENGLISH)
