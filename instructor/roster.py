"""The class list, as a registry, Canvas's gradebook or Moodle's grading worksheet exports it."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from . import tables
from .assignments import Refusal

#: Each column's headings, best first, in lower case and without spaces or punctuation.
_HEADINGS = {
    "name": "姓名|学生姓名|全名|真实姓名|fullname|studentname|name|student|学生",
    "family": "lastname|surname|familyname|姓|姓氏",
    "given": "firstname|givenname|givennames|forename|名|名字",
    "number": "学号|學號|学生学号|学工号|学号工号|学籍号|studentnumber|studentno|studentid|"
    "sisuserid|idnumber|matriculationnumber|registrationnumber|sid|id|number",
    "login": "sisloginid|username|login|用户名|email|emailaddress|邮箱|电子邮件|电子邮件地址",
    "group": "group|小组",
}
#: A title, a date and the like may stand above the header.
_MAX_TITLE_ROWS = 30
_PARTICIPANT = re.compile(r"([^\W\d_]{2}\D*?) ?(\d+)")
#: The letters with which a student number may begin.
_CODE = re.compile(r"[A-Za-z]{0,4}\W?|[A-Z]+")
_DECIMAL = re.compile(r"\d+([.,]\d+)?")
_CONTROL = re.compile(r"[\x00-\x1f\u200b\ufeff]")
_FOOTER = re.compile(r"(total|sum|count|合计|总计|共计?|人数)(\W.*|\d.*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Person:
    """One student. Any field but the name may be empty."""

    name: str
    #: The platform's id: Canvas's user, or Moodle's participant.
    id: str = ""
    #: The student number, with its leading zeros.
    number: str = ""
    #: A user name or an email address.
    login: str = ""
    group: str = ""


@dataclass(frozen=True)
class Roster:
    """The people, and the sheet that they were read from."""

    people: list[Person]
    #: "Canvas", "Moodle", or "" for a plain list.
    platform: str
    header: list[str]
    #: One for each person, as long as the header.
    rows: list[list[str]]
    #: Canvas's row of maximum points, if there is one.
    possible: list[str]
    delimiter: str


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", heading).casefold())


def _columns(header: list[str]) -> dict[str, int]:
    """Return the place of each column that is there. A heading may be in two languages."""
    whole = [_plain(heading) for heading in header]
    halves = [re.findall(r"[a-z0-9]+|[^a-z0-9]+", heading) for heading in whole]
    places = {}
    for column, headings in _HEADINGS.items():
        found = [
            place
            for wanted in headings.split("|")
            for place, heading in enumerate(whole)
            if wanted == heading or (len(halves[place]) == 2 and wanted in halves[place])
        ]
        if found:
            places[column] = found[0]
    return places


def moodle_maximum(rows: list[list[str]]) -> int | None:
    """Return the place of a worksheet's maximum grade: the last number that all rows share."""
    columns = list(enumerate(zip(*rows, strict=False)))[2:]
    same = [n for n, cells in columns if len(set(cells)) == 1 and _DECIMAL.fullmatch(cells[0])]
    return same[-1] if same else None


def _is_moodle(header: list[str], rows: list[list[str]]) -> bool:
    """Its headings are translated, so go by "Participant 123" and the maximum grade."""
    if not all(header[:4]) or _PARTICIPANT.fullmatch(header[0].strip()):
        return False
    found = [(match[1], row) for row in rows if (match := _PARTICIPANT.fullmatch(row[0].strip()))]
    prefixes = {prefix for prefix, _ in found}
    if len(prefixes) != 1 or len(found) < len(rows) / 2 or _CODE.fullmatch(prefixes.pop()):
        return False
    return _plain(header[0]) == "identifier" or bool(moodle_maximum([row for _, row in found]))


def _platform(header: list[str], rows: list[list[str]]) -> str:
    headings = set(map(_plain, header))
    if {"student", "lastname"} & headings and {"id", "section"} <= headings:
        return "Canvas"
    if _is_moodle(header, rows):
        return "Moodle"
    if {"identifier", "maximumgrade"} <= headings and rows:
        raise Refusal("is Moodle's worksheet, but its first column has changed. Export it again.")
    return ""


def _find_header(rows: list[list[str]]) -> int | None:
    for place, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        columns = _columns(row)
        named = "name" in columns or {"family", "given"} <= columns.keys()
        if named or _is_moodle(row, rows[place + 1 :]):
            return place
    return None


def _number(text: str) -> str:
    """Undo what a spreadsheet does to a student number."""
    number = re.sub(r"""^'|^="|"$|[.,]0{1,2}$""", "", unicodedata.normalize("NFKC", text))
    if re.fullmatch(r"\d([.,]\d+)?E\+?\d+", number, re.IGNORECASE):
        raise Refusal(f"has the number {number}, which a spreadsheet has rounded. Export it again.")
    return re.sub(r"\D", "", number) if re.fullmatch(r"\d{1,3}([ ,.']\d{3})+", number) else number


def _person(row: list[str], columns: dict[str, int], platform: str) -> Person:
    cell = {
        column: " ".join(_CONTROL.sub(" ", row[place]).split()) for column, place in columns.items()
    }
    family, given = cell.get("family", ""), cell.get("given", "")
    is_chinese = re.match("[\u3400-\u9fff]", family)
    name = cell.get("name") or (family + given if is_chinese else f"{given} {family}")
    number = _number(cell.get("number", ""))
    platform_id = re.sub(r"\D", "", row[0]) if platform == "Moodle" else _number(cell.get("id", ""))
    return Person(name.strip(), platform_id, number, cell.get("login", ""), cell.get("group", ""))


def _read(table: tables.Table) -> Roster:
    rows = [row for row in table.rows if any(cell.strip() for cell in row)]
    start = _find_header(rows)
    if start is None:
        raise Refusal("has no column of names. Give it a heading such as Name or 姓名.")
    header, body = rows[start], rows[start + 1 :]
    platform = _platform(header, body)
    columns = _columns(header)
    if platform == "Canvas":  # whose ID is not the student number
        columns = _columns(["" if _plain(heading) == "id" else heading for heading in header])
        columns["id"] = [_plain(heading) for heading in header].index("id")
    elif platform == "Moodle":
        anonymous = len({row[1] for row in body}) < len(body) / 2  # then it is the status
        columns = {"name": 0 if anonymous else 1} | _columns(["", *header[1:]])
    elif "name" in columns and [*map(_plain, header)].count(_plain(header[columns["name"]])) > 1:
        raise Refusal("has two columns of names. Put all the students in one.")

    people: dict[Person, list[str]] = {}
    possible: list[str] = []
    for row in body:
        person = _person(row, columns, platform)
        if platform == "Canvas" and not person.id and not person.number:
            possible = row if any(_DECIMAL.fullmatch(cell.strip()) for cell in row) else possible
        elif row == header or _FOOTER.fullmatch(next(filter(None, map(str.strip, row)))):
            continue
        elif not person.name:
            if re.fullmatch(r"[\w-]*\d[\w-]*", person.number, re.ASCII):
                raise Refusal(f"has no name beside the number {person.number}.")
        elif person in people and not (person.number or person.id):
            raise Refusal(f"lists {person.name} twice. Add a column of student numbers.")
        else:
            people[person] = row
    if not people:
        raise Refusal("lists no students below its header.")
    for numbers in (Counter(p.number for p in people), Counter(p.id for p in people)):
        if twice := [number for number, count in numbers.items() if number and count > 1]:
            raise Refusal(f"gives the number {twice[0]} to more than one row.")
    return Roster(list(people), platform, header, list(people.values()), possible, table.delimiter)


def read_sheet(path: Path) -> Roster:
    """Read a class list from a CSV file or a workbook. Raise Refusal if it is not one."""
    headings = "|".join(_HEADINGS.values()).split("|")
    table = tables.read(path, expected=headings)
    try:
        return _read(table)
    except Refusal as reason:
        raise Refusal(f"{path} {reason}") from None


def read_roster(path: Path) -> list[Person]:
    """Return the people on a class list, in its order."""
    return read_sheet(path).people
