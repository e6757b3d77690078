"""The gradebook command: everyone's totals in one sheet, or in the file that a platform imports."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from . import storage, tables
from .assignments import Refusal
from .downloads.matching import Directory
from .downloads.unmatched import IN_DOUBT
from .marking.sheet import MarkSheet
from .roster import Person, Roster, moodle_maximum, read_sheet
from .scoring import results
from .scoring.results import Class, Marks, Result

Cells = list[list[str | float | None]]
_CHINESE_DIGITS = "〇一二三四五六七八九十"


@dataclass(frozen=True)
class Entry:
    """A total, which is None until it is final, and what is to be said of it."""

    total: float | None = None
    note: str = ""


@dataclass
class Column:
    """One assignment. It may also have entries for people who are not on the roster."""

    name: str
    out_of: float
    entries: dict[Person, Entry] = field(default_factory=dict)

    def of(self, person: Person) -> Entry:
        """Return someone's entry."""
        return self.entries.get(person, Entry(note="missing"))


def _entry(result: Result, marks: Marks) -> Entry:
    if result.unmarked(marks):
        return Entry(note="not yet marked")
    if IN_DOUBT in result.notes:
        return Entry(result.total(marks) if result.is_graded(marks) else None, IN_DOUBT)
    if not result.is_graded(marks):
        return Entry(note="missing" if result.missing else "not graded")
    look_again = any(answer.carried_over(marks) for answer in result.answers.values())
    return Entry(result.total(marks), "a mark is to be confirmed" if look_again else "")


def _on_roster(graded: Class, result: Result, place: int, directory: Directory) -> Person | None:
    """Find one of a result's people, as the roster of that run listed them or else by account."""
    person = result.people[place]
    name = person.name.removesuffix(f" ({person.number or person.id})")
    accounts = [(replace(person, name=name), result.platform)]
    if result.listed:
        accounts.insert(0, (result.listed[place], graded.roster_platform))
    matches = [directory.of_account(*account) for account in accounts]
    found = [match.people for match in matches if not match.doubt and len(match.people) == 1]
    return next(iter(found[0])) if found else None


def _column(out: Path, directory: Directory) -> Column:
    """Join the newest run to the marks as they are now."""
    graded, sheet = results.load(results.newest(out)), MarkSheet(out / "marks.csv")
    for warning in [*graded.warnings, *sheet.warnings()]:
        print(f"Warning: {graded.assignment}: {warning}")
    column = Column(graded.assignment, sum(part.out_of for part in graded.parts))
    found = [
        (_on_roster(graded, result, place, directory), person, _entry(result, sheet.marks))
        for result in graded.results
        for place, person in enumerate(result.people)
    ]
    found = [each for each in found if each[2].note != "missing"]
    claims = Counter(listed for listed, _, _ in found)
    for listed, person, entry in found:
        if listed and claims[listed] == 1:
            column.entries[listed] = entry
            continue
        print(
            f"Warning: {column.name}: {person.name} is not exactly one person on this roster. "
            "If they should be, grade again with --roster."
        )
        if listed:
            column.entries[listed] = Entry(note="several rows may be theirs")
        stranger = Person(f"{person.name} (not matched)", number=person.number)
        column.entries[stranger] = entry
    return column


def _sheet(roster: Roster, columns: list[Column]) -> Cells:
    """The total is that of the final scores alone, and `out_of` says what they were worth."""
    cells: Cells = [["number", "student", *(c.name for c in columns), "total", "out_of", "notes"]]
    for person in dict.fromkeys([*roster.people, *(p for c in columns for p in c.entries)]):
        totals = [column.of(person).total for column in columns]
        final = [(t, c.out_of) for t, c in zip(totals, columns, strict=True) if t is not None]
        sums = [round(sum(each), 6) for each in zip(*final, strict=True)] or [None, None]
        notes = "; ".join(f"{c.name}: {c.of(person).note}" for c in columns if c.of(person).note)
        cells.append([person.number or person.id, person.name, *totals, *sums, notes])
    return cells


def _workbook(cells: Cells) -> bytes:
    book, file = openpyxl.Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "gradebook", "C2"
    for row, values in enumerate(cells, 1):
        for place, value in enumerate(values, 1):
            cell = sheet.cell(row, place)
            if isinstance(value, str):  # never a formula, and with its leading zeros
                cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
                cell.data_type, cell.number_format = "s", "@"
            else:
                cell.value = value
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 14, 26
    book.save(file)
    return file.getvalue()


def _for_import(rows: list[list[str]], delimiter: str) -> bytes:
    """No byte-order mark and no needless quotes, either of which can fail a test of the header."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def _grades(column: Column, roster: Roster, place: int | None, maximum: str) -> list[str]:
    """Return each row's total in the export's notation. Without one, its own grade stays."""
    if (
        re.fullmatch(r"\d+([.,]\d+)?", maximum)
        and float(maximum.replace(",", ".")) != column.out_of
    ):
        print(
            f"Warning: {column.name} has {column.out_of:g} points, but {maximum} on "
            f"{roster.platform}. The totals are not scaled, so change it there before you import."
        )
    grades = []
    for person, row in zip(roster.people, roster.rows, strict=True):
        total = column.of(person).total
        if total is None:
            grades.append("" if place is None else row[place])
        else:
            grades.append(f"{total:g}".replace(".", "," if "," in maximum else "."))
    return grades


def _canvas_place(header: list[str], name: str, title: str | None) -> int | None:
    """Find the assignment's column, which is headed `Title (id)`."""
    titles = {n: m[1] for n, h in enumerate(header) if (m := re.fullmatch(r"(.*) \(\d+\)", h))}
    if title:
        places = [n for n in titles if title in (titles[n], header[n])]
    else:
        digits = re.sub(r"\D", "", name)
        number = f"(0?{digits}|{_CHINESE_DIGITS[int(digits or 0) :][:1] or digits})"
        usual = rf"(\bhw|homework|作业)[\W_]*{number}(?!\.?\d)|第{number}次作业"
        usual += f"|^{re.escape(name)}$"
        places = [n for n in titles if re.search(usual, titles[n], re.IGNORECASE)]
    if len(places) > 1 or (title and not places):
        raise Refusal(
            f"which of Canvas's columns is {name}? Give --column '{name}=TITLE', with one of: "
            + ", ".join(header[n] for n in places or titles)
        )
    return places[0] if places else None


def _canvas(roster: Roster, columns: list[Column], titles: dict[str, str]) -> bytes:
    section = [heading.strip().casefold() for heading in roster.header].index("section")
    header = ["Student", "ID", "Section"]
    rows = [
        [tables.field(person.name), person.id, tables.field(row[section])]
        for person, row in zip(roster.people, roster.rows, strict=True)
    ]
    for column in columns:
        place = _canvas_place(roster.header, column.name, titles.get(column.name))
        header.append(column.name if place is None else roster.header[place])
        if place is None:
            print(
                f"Warning: no column is called after {column.name}, so Canvas will offer "
                "a new one. --column names another."
            )
        else:
            print(f"{column.name} goes into Canvas's column “{header[-1]}”.")
        maximum = roster.possible[place].strip() if roster.possible and place is not None else ""
        for row, grade in zip(rows, _grades(column, roster, place, maximum), strict=True):
            row.append(grade)
    return _for_import([header, *rows], roster.delimiter)


def _moodle(roster: Roster, columns: list[Column]) -> bytes:
    """Fill in the lecturer's own worksheet, in which the grade comes before the maximum."""
    maximum = moodle_maximum(roster.rows)
    if len(columns) > 1:
        raise Refusal(
            "Moodle's worksheet takes one assignment. For a sheet of all, write an .xlsx."
        )
    if maximum is None:
        raise Refusal("this worksheet has no maximum grade. Make Moodle grade it in points.")
    grades = _grades(columns[0], roster, maximum - 1, roster.rows[0][maximum].strip())
    if "0" in grades:
        print("Warning: some versions of Moodle skip a grade of 0. Check those after the upload.")
    rows = []
    for row, grade in zip(roster.rows, grades, strict=True):
        # Moodle reads the grade, the dates and the last column; "-" is its own word for no date.
        rows.append([cell if cell == "-" else tables.field(cell) for cell in row[:-1]] + row[-1:])
        rows[-1][maximum - 1] = grade
    return _for_import([roster.header, *rows], ",")


def _write(path: Path, data: bytes) -> None:
    """The lecturer may have typed in an earlier one, so it is kept."""
    if path.exists() and path.read_bytes() != data:
        names = (path.with_stem(f"{path.stem}-before-{number}") for number in count(1))
        kept = next(name for name in names if not name.exists())
        storage.replace(kept, path.read_bytes())
        print(f"The earlier {path.name} is kept as {kept.name}.")
    storage.replace(path, data)


def _report(roster: Roster, column: Column) -> None:
    entries = {person: column.of(person) for person in roster.people}
    final = sum(entry.total is not None for entry in entries.values())
    print(f"{column.name}: {final} of {len(entries)} students have a total.")
    for note in sorted({entry.note for entry in entries.values()} - {""}):
        names = [f"{p.number} {p.name}".strip() for p, e in entries.items() if e.note == note]
        print(f"    {note}: {'; '.join(names)}")


def gradebook(class_list: Path, path: Path, outs: list[Path], titles: dict[str, str]) -> None:
    """Write the totals in the results folders `outs`. `titles` names Canvas's columns."""
    kind = path.suffix.lower()
    if kind not in (".csv", ".xlsx"):
        raise Refusal(f"{path} must end in .xlsx or .csv. The order is ROSTER OUT RESULTS...")
    if path.resolve() in (class_list.resolve(), *((out / "marks.csv").resolve() for out in outs)):
        raise Refusal(f"{path} is read by this command; choose another name for the gradebook")
    roster = read_sheet(class_list)
    directory = Directory(roster.people, roster.platform)
    columns = [_column(out, directory) for out in outs]
    if twice := [name for name, times in Counter(c.name for c in columns).items() if times > 1]:
        raise Refusal(f"two of the results folders hold {twice[0]}; give one")
    if unknown := titles.keys() - {column.name for column in columns}:
        raise Refusal(f"--column names {min(unknown)}, which none of the results folders holds")
    if kind == ".xlsx":
        data = _workbook(_sheet(roster, columns))
    elif roster.platform == "Canvas":
        data = _canvas(roster, columns, titles)
    elif roster.platform == "Moodle":
        data = _moodle(roster, columns)
    else:
        rows = ([tables.field(cell) for cell in row] for row in _sheet(roster, columns))
        data = tables.lines(rows).encode("utf-8-sig")
    _write(path, data)
    for column in columns:
        _report(roster, column)
    if kind == ".csv" and roster.platform:
        print(f"Wrote {path}, to import into {roster.platform}.")
    else:
        print(f"Wrote {path}.")
