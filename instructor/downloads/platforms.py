"""One reader for each platform. It takes the entries of one folder, and returns those it knows."""

import re
from collections.abc import Callable, Container
from dataclasses import replace

import yaml

from ..assignments import Refusal
from ..roster import Person
from . import words
from .archives import File
from .handins import HandIn, is_work, upload

#: The files and folders that lie side by side, each with all the files in it.
Entries = dict[str, list[File]]
#: By entry. One person may have several, with the same identity.
Found = dict[str, HandIn]

_MOODLE = re.compile(r"(?P<name>.*?)(_(?P<id>\d+))?_assignsubmission_[a-z]+(_(?P<file>.*))?")
_BLACKBOARD = re.compile(r"(?P<who>.+?)_attempt_(?P<time>\d{4}(-\d\d){5})(\.txt|_(?P<file>.*))")
_CANVAS_FILE = r"_((?P<number>\d{3,})_(?P<file>.+)|(text|link)\.html)"
_CANVAS_ANONYMOUS = re.compile(
    rf"(?P<late>LATE_|late_)?(?P<name>anon_(?P<id>[A-Za-z0-9]{{5}})){_CANVAS_FILE}"
)
_CANVAS_GROUP = re.compile(
    rf"(?P<name>.*?(team|group|组)_\d\d?)_(?P<late>LATE_|late_)?(?P<id>\d+){_CANVAS_FILE}"
)
CANVAS = re.compile(rf"(?P<name>.*?)_(?P<late>LATE_|late_)?(?P<id>\d+){_CANVAS_FILE}")
_GRADESCOPE = "submission_metadata.yml"
_NOTHING_TYPED = ("There is no student submission text data", "There are no student comments")


def moodle(entries: Entries, depth: int) -> Found:
    """`Name_123_assignsubmission_file/`. The default group has no number."""
    found = {}
    for entry, files in entries.items():
        if match := _MOODLE.fullmatch(entry):
            person = Person(match["name"], match["id"] or "")
            uploads = [upload(file, depth, match["file"]) for file in files]
            found[entry] = HandIn(person.id or person.name, [person], "Moodle", uploads)
            found[entry].moodle_folder = moodle_folder(person)
    return found


def moodle_folder(person: Person) -> str:
    """Moodle splits at underscores, and gives the files to the participant in second place."""
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*_]|^[.~]', " ", person.name)[:50]
    return "_".join(filter(None, [name or " ", person.id, "assignsubmission_file_"]))


def _canvas_name(entry: str, ids: Container[str]) -> re.Match[str] | None:
    """`team_2_124_4568_hw2` is from user 124, but `lee_124_4568_2_hw2` is too."""
    patterns = _CANVAS_ANONYMOUS, _CANVAS_GROUP, CANVAS
    found = [match for pattern in patterns if (match := pattern.fullmatch(entry))]
    later = CANVAS.fullmatch(entry, found[-1].end("id")) if found else None
    if later and later["id"] in ids and found[-1]["id"] not in ids:
        return re.fullmatch(CANVAS.pattern.replace(r"\d+", later["id"], 1), entry)
    return next(iter(found), None)


def canvas(entries: Entries, depth: int, ids: Container[str] = ()) -> Found:
    """`lastfirst_LATE_123_4567_file`, where 123 is the user and 4567 the file."""
    found = {}
    for entry, files in entries.items():
        if match := _canvas_name(entry, ids):
            number, late = int(match["number"] or 0), "yes" if match["late"] else "no"
            name = match["file"] or "text.html"
            uploads = [upload(file, depth, name, number=number, late=late) for file in files]
            person = Person(match["name"] or match["id"], match["id"])
            found[entry] = HandIn(f"{person.name} {person.id}", [person], "Canvas", uploads)
    return found


def may_be_canvas(found: Found) -> bool:
    """Photographs' names fit the pattern too, and Canvas never gives two files one number."""
    numbers = [each.uploads[0].number for each in found.values() if each.uploads[0].number]
    has_work = any(is_work(u.file) for each in found.values() for u in each.uploads)
    return has_work and len(set(numbers)) == len(numbers)


def is_surely_canvas(found: Found) -> bool:
    """Names such as `hw2_20261003_0012345_lee` fit as well. Their "user" is a date or a task."""
    notebooks = [each for each in found.values() if any(is_work(u.file) for u in each.uploads)]
    people = {each.people[0] for each in notebooks}
    one_name = len(notebooks) > 1 and len({person.name for person in people}) == 1
    return not (
        one_name
        or all(words.is_date(person.id) for person in people)
        or not any(words.names_someone(p.name) or "group" in p.name for p in people)
    )


def _named_in_receipt(text: str, who: str) -> Person | None:
    named = re.match(r".*?[:：]\s*(.+?)\s*\(([^()]+)\)\s*$", text.partition("\n")[0])
    return Person(named[1], named[2]) if named and who.endswith(named[2]) else None


def _users(whos: set[str]) -> dict[str, Person]:
    """Find the user in `Title_user`, where either may hold an underscore."""
    shared = 0
    for column in zip(*(who.split("_")[:-1] for who in whos), strict=False):
        if len(set(column)) > 1:
            break
        shared += 1
    users = {who: "_".join(who.split("_")[shared:]) for who in whos}
    return {who: Person(user, user) for who, user in users.items()}


def blackboard(entries: Entries, depth: int) -> Found:
    """`Title_user_attempt_2026-10-01-14-03-22_file`, with a receipt that may hold an answer."""
    matches = {entry: match for entry in entries if (match := _BLACKBOARD.fullmatch(entry))}
    people, found = _users({match["who"] for match in matches.values()}), {}
    for entry, match in matches.items():
        time = f"{match['time'][:10]} {match['time'][11:].replace('-', ':')}"
        name, files = match["file"] or "receipt.txt", entries[entry]
        uploads = [upload(file, depth, name, time=time) for file in files]
        if match["file"] is None and files[0].path:
            text = files[0].path.read_text(encoding="utf-8-sig", errors="replace")
            people[match["who"]] = _named_in_receipt(text, match["who"]) or people[match["who"]]
            if all(phrase in text for phrase in _NOTHING_TYPED):
                uploads = []
        found[entry] = HandIn(match["who"], [], "Blackboard", uploads)
    return {entry: replace(each, people=[people[each.identity]]) for entry, each in found.items()}


def gradescope(entries: Entries, depth: int) -> Found:
    """`submission_123/`, beside a file of their owners, which is taken out of `entries`."""
    if _GRADESCOPE not in entries or not any(re.fullmatch(r"submission_\d+", e) for e in entries):
        return {}
    file, found = entries.pop(_GRADESCOPE)[0], {}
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
        files = entries.get(folder, [File((folder,), problem="missing from the export")])
        time, notes = str(record.get(":created_at", ""))[:19], []
        if earlier := len(record.get(":history") or []):
            notes.append(f"{earlier + 1} attempts; the one that is active on Gradescope counts")
        identity = " ".join(sorted(f"{person.id} {person.name}" for person in people))
        uploads = [upload(file, depth, time=time) for file in files]
        found[folder] = HandIn(identity, people, "Gradescope", uploads, notes)
    return found


#: The platforms whose names nothing else resembles.
UNMISTAKABLE: dict[str, Callable[[Entries, int], Found]] = {
    "gradescope": gradescope,
    "moodle": moodle,
    "blackboard": blackboard,
}
