"""Tell whose each file is, from the way that a platform names it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import yaml

from ..assignments import Refusal
from .archives import File

_MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+(_(?P<file>.*))?")
_BLACKBOARD = re.compile(r"(?P<who>.+?)_attempt_(?P<time>\d{4}(-\d\d){5})(\.txt|_(?P<file>.*))")
_CANVAS = re.compile(
    r"(?P<name>.*?)_(?P<late>LATE_|late_)?(?P<id>\d+)_"
    r"((?P<number>\d{3,})_(?P<file>.+)|(text|link)\.html)"
)
_NUMBERED = re.compile(r"(?P<id>\d{4,})[-_ +]\D.*")
#: Fewer digits than this may be a year or a course's number, and so belong to a whole class.
_PERSONAL_DIGITS = 5
_GRADESCOPE = "submission_metadata.yml"
_NOTHING_TYPED = ("There is no student submission text data", "There are no student comments")


@dataclass(frozen=True)
class Person:
    """One row of scores.csv. `id` is the platform's, if it gives one."""

    name: str
    id: str = ""


@dataclass(frozen=True)
class Upload:
    """A file, with what the platform says about it."""

    file: File
    #: Its path as the student named it.
    name: str
    #: When its attempt was made, in a form that sorts.
    time: str = ""
    #: Canvas numbers files as they arrive.
    number: int = 0
    late: str = ""


@dataclass
class HandIn:
    """Everything from one person, or from one group."""

    #: The same in every download of this assignment.
    identity: str
    people: list[Person]
    platform: str = ""
    uploads: list[Upload] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _entries(files: list[File], depth: int) -> dict[str, list[File]]:
    """Group files by the step of their path at this depth."""
    entries = defaultdict(list)
    for file in files:
        entries[file.steps[min(depth, len(file.steps) - 1)]].append(file)
    return entries


def _uploads(files: list[File], depth: int, name: str | None = None, **facts: Any) -> list[Upload]:
    return [
        Upload(file, "/".join(file.steps[depth + 1 :]) or name or file.steps[-1], **facts)
        for file in files
    ]


def _canvas_names(entries: dict[str, list[File]]) -> dict[str, re.Match[str]]:
    """Match Canvas's names, unless the numbers repeat as a date or a course's number would."""
    found = {name: match for name in entries if (match := _CANVAS.fullmatch(name))}
    owners = {(match["number"], match["name"]) for match in found.values() if match["number"]}
    numbers = [match["number"] for match in found.values() if match["number"]]
    repeats = len(set(numbers)) < len(owners) or len(set(numbers)) == 1 < len(numbers)
    return {} if repeats else found


def _has_own_number(name: str) -> bool:
    numbered = _NUMBERED.fullmatch(name)
    return bool(numbered and len(numbered["id"]) >= _PERSONAL_DIGITS)


def _holds_notebook(files: Iterable[File]) -> bool:
    return any(".ipynb" in file.label.lower() for file in files)


def _is_gradescope(entries: dict[str, list[File]]) -> bool:
    return _GRADESCOPE in entries and any(re.fullmatch(r"submission_\d+", e) for e in entries)


def _is_download(name: str, files: list[File], depth: int, alone: bool) -> bool:
    """Does this folder or zip hold a class, and not one person's files?"""
    inside = _entries([file for file in files if len(file.steps) > depth + 1], depth + 1)
    if not inside or (_NUMBERED.fullmatch(name) and not alone):
        return False
    if _is_gradescope(inside) or any(
        _MOODLE.fullmatch(e) or _BLACKBOARD.fullmatch(e) for e in inside
    ):
        return True
    # The looser patterns also fit photographs' names, so only notebooks are taken as evidence.
    notebooks = {e: fs for e, fs in inside.items() if _holds_notebook(fs)}
    matches = [*_canvas_names(notebooks).values(), *map(_NUMBERED.fullmatch, notebooks)]
    ids = {match["id"] for match in matches if match}
    if _has_own_number(name) and name.lower().endswith(".zip") and len(ids) < 2:
        return False  # a class of one, who handed in a draft too
    if len(ids) > 1 or (alone and (len(notebooks) > 1 or _canvas_names(notebooks))):
        return True
    return len(inside) == 1 and _is_download(*inside.popitem(), depth + 1, alone)


def _gradescope(entries: dict[str, list[File]], depth: int) -> Iterator[HandIn]:
    """Take out of `entries` those that the metadata names."""
    file = entries.pop(_GRADESCOPE)[0]
    try:
        # BaseLoader builds nothing but text, so an id keeps its leading zeros.
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        records = yaml.load(file.path.read_bytes() if file.path else b"", loader).items()
    except (yaml.YAMLError, AttributeError):
        raise Refusal(f"{file.label} is damaged, so nobody can be named; export again") from None
    for folder, record in records:
        submitters = record.get(":submitters") if isinstance(record, dict) else None
        people = [
            Person(str(each.get(":name") or folder), each.get(":sid") or each.get(":email", ""))
            for each in submitters or []
            if isinstance(each, dict)
        ]
        if not people:
            continue
        files = entries.pop(folder, [File((folder,), problem="missing from the export")])
        uploads = _uploads(files, depth, time=str(record.get(":created_at", ""))[:19])
        notes = []
        if earlier := len(record.get(":history") or []):
            notes.append(f"{earlier + 1} attempts; the one that is active on Gradescope counts")
        if len(people) > 1:
            notes.append(f"handed in by a group of {len(people)}, who share their marks")
        identity = " ".join(sorted(f"{person.id} {person.name}" for person in people))
        yield HandIn(identity, people, "Gradescope", uploads, notes)


def _blackboard(match: re.Match[str], files: list[File], depth: int) -> HandIn:
    day, clock = match["time"][:10], match["time"][11:].replace("-", ":")
    uploads = _uploads(files, depth, match["file"] or "receipt.txt", time=f"{day} {clock}")
    people = []
    if match["file"] is None and files[0].path:  # the receipt, which may hold a typed answer
        text = files[0].path.read_text(encoding="utf-8-sig", errors="replace")
        named = re.match(r".*?[:：]\s*(.+?)\s*\(([^()]+)\)\s*$", text.partition("\n")[0])
        if named and match["who"].endswith(named[2]):
            people = [Person(named[1], named[2])]
        if all(phrase in text for phrase in _NOTHING_TYPED):
            uploads = []
    return HandIn(match["who"], people, "Blackboard", uploads)


def _plain(name: str, files: list[File], depth: int) -> Iterator[HandIn]:
    """A person is known by the name of their folder, or of their file without its ending."""
    for upload in _uploads(files, depth):
        is_folder = len(upload.file.steps) > depth + 1 or "folder" in upload.file.problem
        ending = r"\.zip$" if is_folder else r"(\.ipynb|\.tar)?(\.[a-z]{2,5}|\.7z)?$"
        student = re.sub(ending, "", name, flags=re.IGNORECASE) or name
        if _has_own_number(student):  # a second copy, as a browser names it
            student = re.sub(r" ?[(（]\d{1,2}[)）]$", "", student)
        numbered = _NUMBERED.fullmatch(student)
        yield HandIn(student, [Person(student, numbered["id"] if numbered else "")], "", [upload])


def _pieces(files: list[File], depth: int) -> Iterator[HandIn]:
    """Yield a hand-in for each entry at this depth. One person may have several."""
    entries = _entries(files, depth)
    if _is_gradescope(entries):
        yield from _gradescope(entries, depth)
    canvas = _canvas_names(entries)
    for name, inside in entries.items():
        if match := _MOODLE.fullmatch(name):
            person = Person(match["name"], match["id"])
            yield HandIn(person.id, [person], "Moodle", _uploads(inside, depth, match["file"]))
        elif match := _BLACKBOARD.fullmatch(name):
            yield _blackboard(match, inside, depth)
        elif match := canvas.get(name):
            facts = {"number": int(match["number"] or 0), "late": "yes" if match["late"] else "no"}
            uploads = _uploads(inside, depth, match["file"] or "text.html", **facts)
            person = Person(match["name"] or match["id"], match["id"])
            yield HandIn(f"{person.name} {person.id}", [person], "Canvas", uploads)
        elif _is_download(name, inside, depth, alone=len(entries) == 1):
            yield from _pieces(inside, depth + 1)
        else:
            yield from _plain(name, inside, depth)


def _join_by_number(hand_ins: list[HandIn]) -> list[HandIn]:
    """Give a file such as 2026001-proof.pdf to the only notebook that has its number."""
    groups = defaultdict(list)
    for each in hand_ins:
        if not each.platform and _has_own_number(each.identity):
            groups[each.people[0].id].append(each)
    joined = set()
    for group in groups.values():
        owners = [each for each in group if _holds_notebook(u.file for u in each.uploads)]
        for each in group:
            if len(owners) == 1 and each is not owners[0]:
                owners[0].uploads += each.uploads
                joined.add(id(each))
    return [each for each in hand_ins if id(each) not in joined]


def _name_without_receipts(hand_ins: list[HandIn]) -> None:
    """Find the user in `Title_user`, where either may hold an underscore."""
    blackboard = [each for each in hand_ins if each.platform == "Blackboard"]
    words = [each.identity.split("_")[:-1] for each in blackboard]
    shared = 0
    for column in zip(*words, strict=False):
        if len(set(column)) > 1:
            break
        shared += 1
    for each in blackboard:
        user = "_".join(each.identity.split("_")[shared:])
        each.people = each.people or [Person(user, user)]


def _tell_namesakes_apart(hand_ins: list[HandIn]) -> None:
    counts = Counter(person.name for each in hand_ins for person in each.people)
    taken: set[str] = set()
    for each in hand_ins:
        for place, person in enumerate(each.people):
            name = person.name
            if counts[name] > 1 and person.id:
                name += f" ({person.id})"
            while name in taken:
                name += " (another)"
            taken.add(name)
            each.people[place] = replace(person, name=name)


def hand_ins(files: list[File]) -> list[HandIn]:
    """Return one hand-in for each person or group, in order of name."""
    found: dict[tuple[str, str], HandIn] = {}
    for piece in _pieces(files, 0):
        whole = found.setdefault((piece.platform, piece.identity), piece)
        if whole is not piece:
            whole.people = whole.people or piece.people
            whole.uploads += piece.uploads
    everyone = _join_by_number(list(found.values()))
    _name_without_receipts(everyone)
    _tell_namesakes_apart(everyone)
    return sorted(everyone, key=lambda each: each.people[0].name)
