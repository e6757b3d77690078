"""Give each file of a download to exactly one person or group, or list it as unmatched."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from ..assignments import Refusal, digest
from ..roster import Person
from . import layouts, plain, words
from .archives import File
from .handins import HandIn, is_work, upload
from .matching import Directory, Match
from .unmatched import IGNORE, IN_DOUBT, Decisions, Unmatched

#: Some files, and whose they seem to be.
Claim = tuple[HandIn, Match]


@dataclass
class Sorted:
    """The hand-ins in order of name, and what is left over."""

    layout: str
    hand_ins: list[HandIn] = field(default_factory=list)
    unmatched: list[Unmatched] = field(default_factory=list)


def _key(piece: HandIn) -> str:
    if piece.platform:
        return "u" + digest(piece.platform, piece.identity)
    file = piece.uploads[0].file
    return "u" + digest(file.label, file.path and file.path.name)


def _loose(file: File, depth: int) -> HandIn:
    return HandIn("", [], uploads=[upload(file, depth)])


def _typed(piece: HandIn, decisions: Decisions) -> str:
    return decisions.about(_key(piece), piece.uploads[0].file.label if piece.uploads else "")


def _decided(typed: str, directory: Directory, decisions: Decisions) -> Match:
    """Return the student, or the group with semicolons between them, that the lecturer typed."""
    matches = [directory.as_typed(each.strip()) for each in typed.split(";")]
    if any(match.doubt for match in matches):
        raise Refusal(
            f"in {decisions.path}, “{typed}” is not exactly one student on the roster. "
            f"Type their student number, or the word {IGNORE}."
        )
    return Match(frozenset(p for match in matches for p in match.people), certain=True)


def _are_accounts(pieces: list[HandIn], directory: Directory) -> bool:
    """Doubtful names are Canvas's if a "user" is on the roster, with an id that is no date."""
    users = [piece.people[0] for piece in pieces]
    return any(directory.in_path([u.name]).people and not words.is_date(u.id) for u in users)


def _claims(found: layouts.Split, top: int, directory: Directory) -> list[Claim]:
    claims = []
    for piece in found.named:
        names = [each.name for each in piece.uploads] if len(piece.people) == 1 else []
        matches = [directory.of_account(each, piece.platform, names) for each in piece.people]
        people = frozenset(person for match in matches for person in match.people)
        doubt = next((match.doubt for match in matches if match.doubt), "")
        claims.append((piece, Match(people, doubt, all(match.certain for match in matches))))
    for file in found.rest:
        start = min(top, len(file.steps) - 1)
        match = directory.in_path([words.stem(file, n) for n in range(start, len(file.steps))])
        claims.append((_loose(file, start + match.depth), match))
    return claims


def _contested(claims: list[Claim]) -> list[Claim]:
    """Doubt a name that two accounts share, and anyone who would be in two rows."""
    accounts = Counter((piece.platform, m.people) for piece, m in claims if not m.doubt)
    rows: dict[Person, frozenset[Person]] = {}
    checked = []
    for piece, match in sorted(claims, key=lambda claim: not claim[1].certain):
        if match.doubt:
            pass
        elif piece.platform and not match.certain and accounts[piece.platform, match.people] > 1:
            match = replace(match, doubt="two accounts on the platform fit this person")
        elif any(rows.get(person, match.people) != match.people for person in match.people):
            match = replace(match, doubt="this person has other work, alone or in another group")
        else:
            rows |= dict.fromkeys(match.people, match.people)
        checked.append((piece, match))
    return checked


def _listed(piece: HandIn, match: Match) -> list[Unmatched]:
    may_be = "; ".join(sorted(f"{p.number or p.id} {p.name}".strip() for p in match.people))
    return [Unmatched(u.file.label, match.doubt, may_be, _key(piece)) for u in piece.uploads]


def _gather(listed: list[Person], pieces: list[HandIn]) -> HandIn:
    """Make one hand-in of all that is theirs. Its id is that of the platform it came from."""
    first = max(pieces, key=lambda piece: piece.platform)
    identity = first.identity or " ".join(f"{p.number or p.id} {p.name}" for p in listed)
    alone = len(listed) == len(first.people) == 1
    people = [replace(p, id=first.people[0].id if alone else p.id or p.number) for p in listed]
    uploads = [each for piece in pieces for each in piece.uploads]
    return replace(first, identity=identity, people=people, uploads=uploads, listed=listed)


def _with_roster(claims: list[Claim], directory: Directory, result: Sorted) -> None:
    theirs = defaultdict(list)
    in_doubt: set[Person] = set()
    for piece, match in _contested(claims):
        if match.doubt:
            result.unmatched += _listed(piece, match)
            in_doubt |= match.people
        else:
            theirs[match.people].append(piece)
    present = {person for people in theirs for person in people}
    for person in directory.people:
        if person not in present:
            theirs[frozenset([person])] = [HandIn("", [], missing=True)]
    for people, pieces in theirs.items():
        whole = _gather(sorted(people, key=lambda person: (person.name, person.number)), pieces)
        if people & in_doubt:
            whole.notes = [*whole.notes, IN_DOUBT]
        result.hand_ins.append(whole)


def _without_roster(reading: plain.Reading, decisions: Decisions, result: Sorted) -> None:
    """What the lecturer types is the name of a row, or of a new one."""
    result.hand_ins += reading.hand_ins
    for file in reading.strays:
        piece = _loose(file, len(file.steps) - 1)
        typed = _typed(piece, decisions)
        rows = [h for h in result.hand_ins if typed in (h.people[0].name, h.people[0].id)]
        if not typed:
            result.unmatched += _listed(piece, Match(doubt="it names nobody"))
        elif len(rows) > 1:
            raise Refusal(f"in {decisions.path}, “{typed}” is several students. Type their id.")
        elif rows:
            rows[0].uploads += piece.uploads
        elif typed.casefold() != IGNORE:
            result.hand_ins.append(replace(piece, identity=typed, people=[Person(typed)]))


def _tell_namesakes_apart(hand_ins: list[HandIn]) -> None:
    counts = Counter(person.name for each in hand_ins for person in each.people)
    taken: set[str] = set()
    for each in hand_ins:
        for place, person in enumerate(each.people):
            name = person.name
            if counts[name] > 1 and (tag := person.number or person.id):
                name += f" ({tag})"
            while name in taken:
                name += " (another)"
            taken.add(name)
            each.people[place] = replace(person, name=name)


def sort_out(
    files: list[File], decisions: Decisions, directory: Directory | None, layout: str | None = None
) -> Sorted:
    """Return one hand-in for each person or group, and for each absentee on the roster."""
    canvas_ids = directory.ids if directory and directory.platform == "Canvas" else {}
    found = layouts.split(files, layout, canvas_ids)
    if directory and found.perhaps and _are_accounts(found.perhaps, directory):
        taken = {each.file for piece in found.perhaps for each in piece.uploads}
        rest = [file for file in found.rest if file not in taken]
        found = layouts.Split(found.named + found.perhaps, rest)
    platforms = sorted({each.platform for each in found.named})
    plainly = ["named files or folders"] if any(map(is_work, found.rest)) or not platforms else []
    result = Sorted(layout or ", ".join(platforms + plainly))
    if directory:
        claims = []
        for piece, match in _claims(found, plain.wrapping(files), directory):
            typed = _typed(piece, decisions)
            if typed.casefold() != IGNORE:
                claims.append((piece, _decided(typed, directory, decisions) if typed else match))
        _with_roster(claims, directory, result)
    else:
        result.hand_ins = found.named
        _without_roster(layouts.without_roster(found, layout), decisions, result)
    for each in result.hand_ins:
        if len(each.people) > 1:
            each.notes.append(f"handed in by a group of {len(each.people)}, who share their marks")
    _tell_namesakes_apart(result.hand_ins)
    result.hand_ins.sort(key=lambda each: each.people[0].name)
    return result
