"""Find who on the roster is meant by a path, or by a platform's name and id."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..roster import Person
from . import words
from .words import Token

#: The most tokens in a name, a number or an address.
_LONGEST = 8
#: A shorter student number counts only as a whole name, since "hw2" holds one too.
_FEWEST_DIGITS = 4


@dataclass(frozen=True)
class Match:
    """Who is meant. If there is a `doubt`, the people are only those whom it may concern."""

    people: frozenset[Person] = frozenset()
    doubt: str = ""
    #: Does it rest on an id, and not only on a name?
    certain: bool = False
    #: The first step of the path that names them.
    depth: int = 0


NOBODY = Match(doubt="it names nobody on the roster")


def _code(tokens: Sequence[Token]) -> str:
    """A spreadsheet drops leading zeros, so they are not compared."""
    return " ".join(token.text.lstrip("0") for token in tokens)


def _orders(name: str) -> set[str]:
    """The family name may come first or last, and Canvas leaves out the spaces."""
    parts = [token.text for token in words.tokens(name)]
    return {"".join(parts[turn:] + parts[:turn]) for turn in range(len(parts))}


def _runs_on(tokens: list[Token], start: int, end: int) -> bool:
    """Is this "Li Wei" only part of "Li Wei Ming", who may not be on the roster?"""
    spaces = {token.before for token in tokens[start + 1 : end]} or {" "}
    before = start > 0 and tokens[start - 1].is_word and tokens[start].before in spaces
    after = end < len(tokens) and tokens[end].is_word and tokens[end].before in {*spaces, "-"}
    neighbour = tokens[start - 1] if before else tokens[end] if after else None
    return neighbour is not None and not neighbour.is_chinese and not tokens[start].is_chinese


def _one(people: Iterable[Person], certain: bool = False, depth: int = 0) -> Match:
    found = frozenset(people)
    doubt = "several people on the roster have this name" if len(found) > 1 else ""
    return Match(found, doubt, certain, depth) if found else NOBODY


class Directory:
    """A roster, indexed. `platform` is the one whose ids it holds, if any."""

    def __init__(self, people: list[Person], platform: str = "") -> None:
        self.people, self.platform = people, platform
        self.ids = {person.id: person for person in people if person.id}
        self._codes: dict[str, set[Person]] = defaultdict(set)
        self._names: dict[str, set[Person]] = defaultdict(set)
        self._groups: dict[str, set[Person]] = defaultdict(set)
        for person in people:
            for code in filter(None, [person.number, person.login, person.login.partition("@")[0]]):
                self._codes[_code(words.tokens(code))].add(person)
            for order in _orders(person.name):
                self._names[order].add(person)
            if person.group:
                self._groups[person.group].add(person)
        numbers = {token.text for person in people for token in words.tokens(person.number)}
        self._lengths = set(map(len, numbers))
        self._numbers = {number.lstrip("0") for number in numbers}

    def _mentions(self, text: str, dates: bool) -> Iterator[set[Person]]:
        """Yield whom each name or number may mean. One that lies in a longer one is passed over."""
        tokens, reached = words.tokens(text), 0
        for start in range(len(tokens)):
            for end in range(min(len(tokens), start + _LONGEST), max(start, reached), -1):
                run = tokens[start:end]
                joined = "".join(token.text for token in run)
                found: set[Person] = set()
                if len(run) == len(tokens) or (
                    len(joined) >= _FEWEST_DIGITS and not joined.isalpha()
                ):
                    found |= self._codes.get(_code(run), set())
                if not _runs_on(tokens, start, end):
                    found |= self._names.get(joined, set())
                if found and (dates or not words.is_date(joined)):
                    reached = end
                    yield found
                    break

    def _has_strange_number(self, text: str) -> bool:
        number = words.number(text)
        return len(number) in self._lengths and number.lstrip("0") not in self._numbers

    def in_path(self, steps: Sequence[str]) -> Match:
        """Every name and number in the path must fit one and the same person."""
        mentions: list[set[Person]] = []
        depth = 0
        for place, step in enumerate(steps):
            depth = depth if mentions else place
            # Inside someone's folder, 20261003 is a date, even if it is also a student's number.
            mentions += self._mentions(step, dates=not any(map(words.names_someone, steps[:place])))
        if not mentions:
            return NOBODY
        everyone, people = frozenset(set.union(*mentions)), set.intersection(*mentions)
        if not people:
            return Match(everyone, "it names more than one person")
        if any(map(self._has_strange_number, steps[: depth + 1])):
            return Match(everyone, "its number is not on the roster")
        return _one(people, depth=depth)

    def as_typed(self, text: str) -> Match:
        """Return whom the lecturer means by a number, a platform's id or a name."""
        exact = [person for person in self.people if text in (person.number, person.name)]
        return (
            _one(exact or [self.ids[text]], True)
            if exact or text in self.ids
            else self.in_path([text])
        )

    def of_account(self, account: Person, platform: str, files: Iterable[str] = ()) -> Match:
        """Return whose a platform's account is. The names of its `files` may settle it."""
        if platform == "Moodle" and account.name in self._groups:
            return Match(frozenset(self._groups[account.name]), certain=True)
        by_name = self.in_path([account.name])
        person = self.ids.get(account.id) if platform == self.platform else None
        # Moodle numbers groups as well, so there the name must not be another's.
        fits = person and (person in by_name.people or account.name in person.name)
        if person and (fits or platform != "Moodle"):
            return _one([person], certain=True)
        if platform == self.platform == "Canvas" and account.id.isdigit():
            return Match(by_name.people, "its Canvas id is not on the roster")
        if numbered := [p for p in by_name.people if p.number == account.id != ""]:
            return _one(numbered, certain=True)
        own_id = account.id if platform not in ("Moodle", "Canvas") else ""
        for code in filter(None, [account.number, account.login, own_id]):
            if len(people := self._codes.get(_code(words.tokens(code)), set())) == 1:
                return _one(people, certain=True)
        number = account.number or (own_id if own_id.isdigit() else "")
        if number and any(person.number for person in by_name.people):
            return Match(by_name.people, "its number is not on the roster")
        in_files = [match for name in files if (match := self.in_path([name])).people]
        if by_name.people and not by_name.doubt:
            strange = any(match.doubt and match.people == by_name.people for match in in_files)
            return Match(by_name.people, "its number is not on the roster") if strange else by_name
        named = {person for match in in_files if not match.doubt for person in match.people}
        if len(named) == 1 and (named <= by_name.people or not by_name.people):
            return _one(named)
        return by_name
