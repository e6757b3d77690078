"""unmatched.csv: the files that are nobody's, and whose the lecturer says they are."""

from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from .. import tables
from ..assignments import Refusal
from ..storage import replace

NAME = "unmatched.csv"
IGNORE = "ignore"
#: The note for someone whom an unmatched file may concern.
IN_DOUBT = "a file that is not matched to anyone may be theirs"
_COLUMNS = ["file", "student", "why", "may_be", "key"]


@dataclass(frozen=True)
class Unmatched:
    """A file, why it is nobody's, and whose it may be."""

    file: str
    why: str
    may_be: str
    #: Stands for a platform's account, or else for this very file: a new one may be a namesake's.
    key: str


class Decisions:
    """The sheet as the lecturer last saved it. Rows are only ever added."""

    def __init__(self, path: Path) -> None:
        self.path = path
        table = tables.read(path) if path.exists() else tables.Table([_COLUMNS])
        headers = ([cell.strip().casefold() for cell in row] for row in table.rows)
        found = [
            (n, header) for n, header in enumerate(headers) if {"file", "student"} <= {*header}
        ]
        if not found:
            raise Refusal(f"{path} needs the columns file and student")
        start, header = found[0]
        added = [column for column in _COLUMNS if column not in header]
        self._header, self._delimiter = header + added, table.delimiter
        self._rows = [*table.rows[:start], table.rows[start] + added, *table.rows[start + 1 :]]
        rows = [
            {
                c: tables.text_of(cell.strip())
                for c, cell in zip_longest(self._header, row, fillvalue="")
            }
            for row in table.rows[start + 1 :]
        ]
        self._listed = {(row["file"], row["key"]) for row in rows}
        self._said: dict[str, str] = {}
        for row in rows:
            student, about = row["student"], row["key"] or row["file"].rstrip("/")
            if student and self._said.setdefault(about, student) != student:
                raise Refusal(f"{path} gives {row['file']} and its other files to two students")

    def about(self, key: str, file: str) -> str:
        """Return what was typed for this key, or with no key for the file or its folder."""
        steps = file.split("/")
        paths = ["/".join(steps[:end]) for end in range(len(steps), 0, -1)]
        return next((self._said[about] for about in [key, *paths] if about in self._said), "")

    def add(self, files: list[Unmatched]) -> None:
        """Append the files that are not listed yet."""
        new = [vars(each) for each in files if (each.file, each.key) not in self._listed]
        rows = [[tables.field(each.get(column)) for column in self._header] for each in new]
        if rows:
            text = tables.lines(self._rows + rows, self._delimiter)
            replace(self.path, text.encode("utf-8-sig"))
