"""marks.csv, the one store of marks. A key ties each row to one exact answer."""

import codecs
import csv
import hashlib
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from filelock import FileLock

from .. import tables
from ..assignments import Refusal
from ..storage import naming, replace
from .history import History

_COLUMNS = ["part", "submission", "out_of", "mark", "comment", "key", "format"]
_ABOUT = ["part", "submission", "out_of", "key"]
#: The keys of format 1 have one field, and those of format 2 have three.
_KEY = re.compile(r"\bk([0-9a-f]{16}|[0-9a-f]{12}-[0-9a-f]{8}-[0-9a-f]{8})\b", re.IGNORECASE)
#: A column that is added once some row does not simply count.
_COUNTS = "counts"
_WORKBOOKS = [".xlsx", ".xls", ".xlsm", ".ods", ".numbers"]


@dataclass(frozen=True)
class Mark:
    """Points, which are None until they are given, and the words that go with them."""

    points: float | None = None
    comment: str = ""


@dataclass(frozen=True)
class Row:
    """The answer that a row is about."""

    part: str
    submission: str
    out_of: float
    key: str


class Conflict(Exception):
    """The mark is no longer what the marker saw. It is now `current`."""

    def __init__(self, current: Mark) -> None:
        super().__init__(current)
        self.current = current


def _number(text: str) -> float | None:
    text = unicodedata.normalize("NFKC", text).replace("。", ".")  # as a Chinese keyboard types
    found = re.fullmatch(r"'?\+?((\d+([.,٫]\d*)?|[.,]\d+)([eE][+-]?\d+)?)", text)
    return float(re.sub("[,٫]", ".", found[1])) if found else None


def points_from(text: str, out_of: float) -> float | None:
    """Read a mark as it was typed, with a decimal point or comma. No text is no mark."""
    points = _number(text.strip())
    if text.strip() and (points is None or points > out_of):
        raise Refusal(f"the mark {text!r} must be a number from 0 to {out_of:g}")
    return points


def _column(heading: str) -> str:
    return re.sub(r"[\s-]+", "_", heading.strip().casefold())


@lru_cache(maxsize=2**14)  # the file is read again after each save, and only one row has changed
def _read_row(columns: tuple[str, ...], row: tuple[str, ...]) -> tuple[str, Mark] | None:
    """Return a row's key and mark; None if it is empty or the lecturer's own, such as a sum."""
    entries = dict(zip(columns, row, strict=False))
    part, _, out_of, points, comment, key, version = (entries.get(c, "").strip() for c in _COLUMNS)
    names_an_answer = any(map(_KEY.search, row))
    if not names_an_answer and not re.fullmatch(r"\w+-\d+-[\w-]*[a-z][\w-]*", part):
        return None
    if not names_an_answer and not key:
        raise Refusal("this row has lost its key, which says whose answer it is")
    if not _KEY.fullmatch(key) or _number(version) is None:
        raise Refusal("the columns have slipped. Put quotes round a comma.")
    if _number(version) not in (1, 2):
        raise Refusal(f"format {version!r} needs a newer cglab")
    comment = tables.text_of(re.sub(r"\r\n?", "\n", comment))
    return key.lower(), Mark(points_from(points, _number(out_of) or 0.0), comment)


class MarkSheet:
    """The file as the lecturer last saved it. Their order, columns and further rows are kept."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.marks: dict[str, Mark] = {}
        self.history = History(path.with_suffix(".log"))
        self._expected: set[str] = set()
        self._log_fault = ""
        self._data: bytes | None = None
        self.reload()

    @property
    def marked(self) -> set[str]:
        """The keys that have points."""
        return {key for key, mark in self.marks.items() if mark.points is not None}

    def expect(self, labels: Iterable[str]) -> None:
        """Name the submissions that the file may list, which helps to tell its encoding."""
        self._expected, self._data = set(labels), None
        self.reload()

    def _on_disk(self) -> bytes:
        try:
            return self.path.read_bytes()
        except FileNotFoundError:
            return b""

    def reload(self) -> None:
        """Take in whatever has been saved since the file was last read."""
        data = self._on_disk()
        if data == self._data:
            return
        self._data = None
        try:
            text, self._doubt = tables.decode(data, self._expected)
        except Refusal as reason:
            raise Refusal(f"{self.path} {reason}") from None
        self._parse(text if text.strip() else tables.lines([_COLUMNS]))
        self._data = data

    def _find_header(self, lines: list[str]) -> int:
        """Set the delimiter and columns, and return the header's place. A title may precede it."""
        candidates = (
            (place, delimiter, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
            for place, line in enumerate(lines[:20])
            for delimiter in tables.DELIMITERS
        )
        place, self._delimiter, headings = max(
            candidates, key=lambda each: len(set(_COLUMNS) & set(map(_column, each[2])))
        )
        self._columns = list(map(_column, headings))
        if missing := [column for column in _COLUMNS if column not in self._columns]:
            raise Refusal(f"{self.path} has lost these columns: {', '.join(missing)}")
        if twice := [column for column in _COLUMNS if self._columns.count(column) > 1]:
            raise Refusal(f"{self.path} has two columns called {twice[0]}; rename one")
        return place

    def _parse(self, text: str) -> None:
        lines = list(io.StringIO(text, newline=""))
        marks: dict[str, Mark] = {}
        try:
            start = self._find_header(lines) + 1
            self._top, self._rows = "".join(lines[:start]).rstrip("\r\n") + "\r\n", []
            reader = csv.reader(lines[start:], delimiter=self._delimiter, skipinitialspace=True)
            for row in reader:
                self._rows.append(row)
                try:
                    self._take(row, marks)
                except Refusal as reason:
                    raise Refusal(
                        f"{self.path}, line {start + reader.line_num}: {reason}"
                    ) from None
        except csv.Error as error:
            raise Refusal(f"{self.path} is not valid CSV ({error}). Is a quote unclosed?") from None
        self.marks = marks

    def _entry(self, row: list[str], column: str) -> str:
        place = self._columns.index(column)
        return row[place].strip() if place < len(row) else ""

    def _take(self, row: list[str], marks: dict[str, Mark]) -> None:
        if found := _read_row(tuple(self._columns), tuple(row)):
            key, mark = found
            if marks.setdefault(key, mark) != mark:
                raise Refusal("this answer has another row, with another mark")

    def _rows_of(self, key: str) -> list[list[str]]:
        return [row for row in self._rows if self._entry(row, "key").lower() == key]

    def rows(self) -> dict[str, Row]:
        """Say which answer each key belongs to."""
        found = {}
        for row in self._rows:
            part, submission, out_of, key = (self._entry(row, c) for c in _ABOUT)
            if key.lower() in self.marks:
                label = tables.text_of(submission)
                found[key.lower()] = Row(part, label, _number(out_of) or 0.0, key.lower())
        return found

    def lost(self) -> dict[str, Mark]:
        """Return the marks from the marking page that an older copy of the file has replaced."""
        return {
            key: Mark(*states[-1])
            for key, states in self.history.states().items()
            if (now := self.marks.get(key, Mark())) != Mark(*states[-1])
            and any(now == Mark(*state) for state in states)
        }

    def warnings(self) -> list[str]:
        """Return what the lecturer should know about the file."""
        name = self.path.name
        found = [f"{name} {self._doubt}"] if self._doubt else []
        found += [self._log_fault] if self._log_fault else []
        for workbook in filter(Path.exists, map(self.path.with_suffix, _WORKBOOKS)):
            found.append(f"{workbook.name} is not read. If it holds marks, save it as {name}.")
        if any(self.path.with_name(lock).exists() for lock in (f"~${name}", f".~lock.{name}#")):
            found.append(f"{name} is open in a spreadsheet. Close it before you mark elsewhere.")
        if lost := self.lost():
            found.append(
                f"Marks from the marking page that have gone from {name}: {len(lost)}. "
                "Did a spreadsheet save an older copy? The marking page can put them back."
            )
        return found

    @contextmanager
    def _editing(self) -> Iterator[None]:
        """Keep other commands out, and start from the file as it is now."""
        with naming(self.path), FileLock(self.path.with_name(f".{self.path.name}.lock")):
            self.reload()
            try:
                yield
            finally:
                self._data = None
        self.reload()

    def _write(self, text: str) -> None:
        """Replace the file, in an encoding that holds any name and that Excel recognises."""
        if self._on_disk() != self._data:
            raise Refusal(f"{self.path} was saved by another program just now; try again")
        if self._doubt and self._data:  # the guess may be wrong, so keep the original
            tag = hashlib.sha256(self._data).hexdigest()[:8]
            replace(self.path.with_name(f"{self.path.stem}-before-utf8-{tag}.csv"), self._data)
        try:
            replace(self.path, text.encode("utf-16" if self._delimiter == "\t" else "utf-8-sig"))
        except PermissionError:
            raise Refusal(f"{self.path} cannot be written. Is it open in Excel?") from None

    def _text(self) -> str:
        return self._top + tables.lines(self._rows, self._delimiter)

    def _field(self, value: object) -> str:
        """A spreadsheet that saves semicolons wants decimal commas, and reads 1.5 as a date."""
        if isinstance(value, float) and self._delimiter != ",":
            numbers = "".join(self._entry(row, "mark") for row in self._rows)
            if "," in numbers or (self._delimiter == ";" and "." not in numbers):
                return tables.field(value).replace(".", ",")
        return tables.field(value)

    def _new(self, row: Row) -> list[str]:
        values = {**vars(row), "format": 2 if "-" in row.key else 1, _COUNTS: "yes"}
        return [self._field(values.get(column)) for column in self._columns]

    def _put(self, row: list[str], column: str, value: object) -> None:
        row += [""] * (len(self._columns) - len(row))
        row[self._columns.index(column)] = self._field(value)

    def _say_what_counts(self, counts: Mapping[str, str]) -> bool:
        """Fill in the column, unless there is none and every row counts. Has anything changed?"""
        rows = [(row, self._entry(row, "key").lower()) for row in self._rows]
        said = [(row, counts.get(key, "no")) for row, key in rows if key in self.marks]
        if _COUNTS not in self._columns:
            if all(word == "yes" for _, word in said):
                return False
            added = [""] * (max(map(len, self._rows)) - len(self._columns)) + [_COUNTS]
            self._columns += added
            self._top = self._delimiter.join([self._top.rstrip("\r\n"), *added]) + "\r\n"
        changed = [(row, word) for row, word in said if self._entry(row, _COUNTS) != word]
        for row, word in changed:
            self._put(row, _COUNTS, word)
        return bool(changed)

    def add(self, rows: Iterable[Row], counts: Mapping[str, str] | None = None) -> None:
        """Append the rows that are new. `counts` says of keys whether they count; others do not."""
        with self._editing():
            changed = counts is not None and self._say_what_counts(counts)
            new = [self._new(row) for row in rows if row.key not in self.marks]
            text = self._text()
            if not changed and self._data and self._data.startswith(codecs.BOM_UTF8):
                text = self._data.decode("utf-8-sig")  # leave every byte as it is
                text += "" if text.endswith("\n") else "\r\n"
            if new or changed or not self._data:
                self._write(text + tables.lines(new, self._delimiter))

    def enter(self, row: Row, mark: Mark, seen: Mark) -> None:
        """Save one mark. Raise Conflict if the row has changed since the marker saw it."""
        with self._editing():
            current = self.marks.get(row.key, Mark())
            if current not in (seen, mark):
                raise Conflict(current)
            if current == mark:
                return
            if row.key not in self.marks:
                self._rows.append(self._new(row))
            for entries in self._rows_of(row.key):
                self._put(entries, "out_of", row.out_of)
                self._put(entries, "mark", mark.points)
                self._put(entries, "comment", mark.comment)
            self._write(self._text())
            self._log(row.key, current, mark)

    def _log(self, key: str, before: Mark, after: Mark) -> None:
        """The mark is stored by now, so a log that cannot grow is only a warning."""
        try:
            self.history.add(key, (before.points, before.comment), (after.points, after.comment))
            self._log_fault = ""
        except OSError as error:
            self._log_fault = f"The mark is saved, but its log could not be written: {error}"
