"""Sheets, as spreadsheets in any locale read and save them."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl

from . import encoding
from .assignments import Refusal

DELIMITERS = ",;\t|"
_FORMULA = ("=", "+", "-", "@")
_XLSX, _XLS = b"PK\3\4", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Table:
    """Rows of text, all of one length."""

    rows: list[list[str]]
    delimiter: str = ","


def decode(data: bytes, expected: Collection[str]) -> tuple[str, str]:
    """Return a CSV file's text, and a warning if its encoding is a guess."""
    if data.startswith((_XLSX, _XLS)):
        raise Refusal('is a workbook of a kind that is not read here. Save it as "CSV UTF-8".')
    try:
        read = encoding.decode(data, expected)
    except ValueError:
        raise Refusal('is cut short, or mixes encodings. Save it as "CSV UTF-8".') from None
    if not read.rival:
        return read.text, ""
    foreign = r'[^\s",;]*[^\0-\x7f][^\s",;]*'
    words = re.findall(foreign, read.text), re.findall(foreign, data.decode(read.rival))
    ours, theirs = next(((a, b) for a, b in zip(*words, strict=False) if a != b), ("", ""))
    return read.text, (
        f"does not say how it is encoded, and was read as {read.page} (“{ours[:20]}”), though "
        f"{read.rival} (“{theirs[:20]}”) is possible too. The numbers are the same either way. "
        'If the text looks wrong, save it as "CSV UTF-8".'
    )


def _shown(cell: Any) -> str:
    """Return a workbook's cell as text, with the leading zeros that its format shows."""
    if isinstance(cell.value, int | float) and cell.value == int(cell.value):
        digits = len(cell.number_format) if set(cell.number_format) == {"0"} else 0
        return str(int(cell.value)).zfill(digits)
    return "" if cell.value is None else str(cell.value)


def _workbook(data: bytes) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles, which are not needed
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    except (zipfile.BadZipFile, OSError, KeyError, ValueError, SyntaxError):
        raise Refusal('is damaged, or not an .xlsx workbook. Save it as "CSV UTF-8".') from None
    sheets = [s for s in book.worksheets if s.sheet_state == "visible" and s.max_row > 1]
    if len(sheets) > 1:
        names = ", ".join(sheet.title for sheet in sheets)
        raise Refusal(f"has several sheets ({names}). Save the one that is meant on its own.")
    return Table([[_shown(cell) for cell in row] for sheet in sheets for row in sheet.iter_rows()])


def _split(text: str) -> Table:
    """Split at the delimiter that gives the most rows one and the same length."""

    def rows(delimiter: str, strict: bool = False) -> list[list[str]]:
        file = io.StringIO(text, newline="")
        return list(csv.reader(file, delimiter=delimiter, skipinitialspace=True, strict=strict))

    def fit(delimiter: str) -> tuple[int, int]:
        lengths = Counter(len(row) for row in rows(delimiter) if len(row) > 1)
        return max(((count, length) for length, count in lengths.items()), default=(0, 0))

    try:
        delimiter = max(DELIMITERS, key=fit)
        found = rows(delimiter, strict=text.count('"') % 2 == 1)
    except csv.Error as error:
        raise Refusal(f"is not valid CSV ({error}). Is a quote unclosed?") from None
    width = max(map(len, found), default=0)
    return Table([row + [""] * (width - len(row)) for row in found], delimiter)


def read(path: Path, expected: Collection[str] = ()) -> Table:
    """Read a CSV file or a workbook. `expected` holds texts that help to tell its encoding."""
    data = path.read_bytes()
    try:
        if data.startswith(_XLSX):
            return _workbook(data)
        text, doubt = decode(data, expected)
        if doubt:
            print(f"Warning: {path} {doubt}")
        return _split(text)
    except Refusal as reason:
        raise Refusal(f"{path} {reason}") from None


def field(value: object) -> str:
    """Write numbers plainly, and keep a spreadsheet from taking text for a formula."""
    if isinstance(value, float):
        return f"{value:g}"
    text = "" if value is None else str(value)
    return "'" + text if text.lstrip("' \t\r\n").startswith(_FORMULA) else text


def text_of(entry: str) -> str:
    """Undo what `field` does to text."""
    guarded = entry.startswith("'") and entry.lstrip("' \t\r\n").startswith(_FORMULA)
    return entry[1:] if guarded else entry


def lines(rows: Iterable[Sequence[str]], delimiter: str = ",") -> str:
    """Quote throughout, so that a name cannot split in a spreadsheet that expects semicolons."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue()


def write_new(path: Path, columns: list[str], rows: list[dict[str, object]]) -> None:
    """Write a new file. The byte-order mark tells Excel that it is UTF-8."""
    body = ([field(row.get(column)) for column in columns] for row in rows)
    with path.open("x", encoding="utf-8-sig", newline="") as file:
        file.write(lines([columns, *body]))
