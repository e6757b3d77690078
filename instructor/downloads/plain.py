"""With no platform and no roster, a person is known by the name of their folder or file."""

import re
from collections import defaultdict
from dataclasses import dataclass

from ..roster import Person
from . import words
from .archives import File
from .handins import HandIn, is_work, upload

#: The choices of --layout that are no platform's.
LAYOUTS = {
    "folders": "each folder, zip or file at the top is one student",
    "subfolders": "each folder at the top holds students",
    "files": "each file is named after its student",
}


@dataclass
class Reading:
    """One way to share out the files. Nobody is named in the paths of the `strays`."""

    hand_ins: list[HandIn]
    strays: list[File]


def _is_note(file: File, depth: int) -> bool:
    """Is it a loose file such as README.txt, which names nobody?"""
    loose = len(file.steps) == depth + 1 and not is_work(file)
    return loose and not words.names_someone(words.stem(file, depth))


def wrapping(files: list[File]) -> int:
    """Return how many folders lie round the whole class."""
    depth = 0
    while inside := [f for f in files if len(f.steps) > depth and not _is_note(f, depth)]:
        if any(f.steps[:-1][depth : depth + 1] != inside[0].steps[depth:][:1] for f in inside):
            break
        name = words.stem(inside[0], depth)
        below = {
            words.stem(file, deeper)
            for file in list(filter(is_work, inside)) or inside
            for deeper in range(depth + 1, len(file.steps))
        }
        named = set(filter(words.number if words.number(name) else words.names_someone, below))
        if words.names_someone(name) and len(named) < 2:
            break  # a class of one
        depth += 1
    return depth


def _join_by_number(hand_ins: list[HandIn]) -> list[HandIn]:
    """Give 2026001-proof.pdf to 2026001-Lee.ipynb. With two names, the number may be a course's."""
    groups = defaultdict(list)
    for each in hand_ins:
        groups[words.number(each.identity)].append(each)
    joined = groups.pop("", [])
    for group in groups.values():
        if len({words.words(each.identity) for each in group} - {frozenset()}) > 1:
            joined += group
            continue
        group.sort(key=lambda each: (not any(is_work(u.file) for u in each.uploads), each.identity))
        group[0].uploads = [u for each in group for u in each.uploads]
        joined.append(group[0])
    return joined


def _read(depths: dict[File, int | None]) -> Reading:
    """Give each file to whoever is named at its depth."""
    found: dict[tuple[str, ...], HandIn] = {}
    for file, depth in depths.items():
        if depth is None:
            continue
        name = words.stem(file, depth)
        if words.number(name):  # a second copy, as a browser names it
            name = re.sub(r" ?[(（]\d{1,2}[)）]$", "", name)
        person = Person(name, words.number(name))
        each = found.setdefault((*file.steps[:depth], name), HandIn(name, [person]))
        each.uploads.append(upload(file, depth))
    places = defaultdict(list)
    for path, each in found.items():
        places[each.identity].append((path, each))
    for namesakes in places.values():
        for path, each in namesakes:
            if len(namesakes) > 1 and not each.people[0].id:
                each.identity = "/".join(path)
                each.people = [Person(each.identity)]
    strays = [file for file, depth in depths.items() if depth is None]
    return Reading(_join_by_number(list(found.values())), strays)


def as_told(files: list[File], layout: str) -> Reading:
    """Read the files in one of the LAYOUTS."""
    top = wrapping(files)
    depths: dict[File, int | None] = {}
    for file in files:
        last = len(file.steps) - 1
        depth = min(last, {"folders": top, "subfolders": top + 1, "files": last}[layout])
        depths[file] = None if last < top or _is_note(file, depth) else depth
    return _read(depths)


def by_name(files: list[File]) -> Reading:
    """Give each file to the first step of its path that names someone."""
    top = wrapping(files)
    depths: dict[File, int | None] = {}
    for file in files:
        steps = range(min(top, len(file.steps) - 1), len(file.steps))
        depths[file] = next((n for n in steps if words.names_someone(words.stem(file, n))), None)
    # A notebook that names nobody is still graded, as "hw2 (1)", with what lies in its folder.
    nameless = [file for file, depth in depths.items() if depth is None and len(file.steps) > top]
    rows = {words.stem(file, top) for file in filter(is_work, nameless)}
    return _read(depths | {file: top for file in nameless if words.stem(file, top) in rows})


def _others_named(hand_in: HandIn) -> bool:
    """Could this folder be a section's, in which two things are named after students?"""
    own_words, own_number = words.words(hand_in.identity), words.number(hand_in.identity)
    named = defaultdict(list)
    for each in hand_in.uploads:
        inside = range(len(each.file.steps) - each.name.count("/") - 1, len(each.file.steps))
        for name in (words.stem(each.file, depth) for depth in inside):
            if re.match(r"\d\d_", name):  # one of the lessons
                continue
            number = words.number(name) or (name if name.isdigit() else "")
            if number and number != own_number and (is_work(each.file) or words.number(name)):
                named[frozenset([number])].append(each.file)
            elif not own_number and (others := words.words(name) - own_words):
                named[others].append(each.file)
            else:
                continue
            break
    notebooks = {each.file for each in hand_in.uploads if is_work(each.file)}
    has_named_notebook = any(notebooks.intersection(files) for files in named.values())
    return len(named) > 1 and (has_named_notebook or not notebooks)


def is_doubtful(reading: Reading) -> bool:
    """Might one of its rows be two students, or two of its rows be one?"""
    for each in reading.hand_ins:
        notebooks = sum(is_work(u.file) for u in each.uploads)
        nameless = notebooks > 1 and not words.names_someone(each.identity)
        if nameless or "/" in each.identity or _others_named(each):
            return True
    return False
