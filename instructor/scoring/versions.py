"""Find the rows of marks.csv that are about an answer, as it is now or as it was.

A key has three fields: whose answer to which part it is, the work in its task, and whatever else
the marker is shown with it. So marks.csv alone says which marks outlive a late download. The
earlier runs add the old text, to show what has changed.
"""

import difflib
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..assignments import Refusal, digest
from ..downloads.handins import HandIn
from ..marking.sheet import Mark, MarkSheet
from ..roster import Person
from . import results
from .results import BESIDE, CHANGED, SAME, Answer, Class, Earlier

_MAX_CHANGES = 60  # lines


def key(identity: str, part: str, task: object, rest: object) -> str:
    """Return the key of the mark for exactly this answer."""
    return f"k{digest(identity, part)[:12]}-{digest(task)[:8]}-{digest(rest)[:8]}"


def _changes(old: list[str], new: list[str]) -> str:
    lines = [line for line in difflib.unified_diff(old, new, n=0) if line[0] != "@"][2:]
    shown = [f"{line[0]} {line[1:]}" for line in lines[:_MAX_CHANGES]]
    return "\n".join(shown + ["..."] * (len(lines) > _MAX_CHANGES))


def _compare(row: str, old: Answer | None, new: Answer) -> Earlier:
    """Say how a row's answer, which is `old` if a run still has it, stands to the new one."""
    fields, now = (old.key if old else row).split("-")[1:], new.key.split("-")[1:]
    if fields == now:
        return Earlier(row, SAME)
    changes = _changes(old.outline, new.outline or []) if old and old.outline is not None else ""
    if (
        old
        and None not in (old.given.points, new.given.points)
        and old.given.points != new.given.points
    ):
        changes = (
            f"The grader gave {old.given.points:g} then, and {new.given.points:g} now.\n{changes}"
        )
    # An answer outside its task, as in a photograph, is unchanged if it is all still there.
    outside = old and old.outline and not new.cells and new.given.points is None
    only_added = old and outside and set(old.outline or ()) <= set(new.outline or ())
    return Earlier(row, BESIDE if fields[:1] == now[:1] or only_added else CHANGED, changes.strip())


def _tags(people: Iterable[Person]) -> set[str]:
    return {f"{person.name} {person.number or person.id}" for person in people}


class Past:
    """What marks.csv and the earlier runs know of the people in one download."""

    def __init__(self, out: Path, sheet: MarkSheet, hand_ins: list[HandIn]) -> None:
        self.marks, self.marked = sheet.marks, sheet.marked
        self._rows = sheet.rows()
        self._owner = {u.file.label: each.identity for each in hand_ins for u in each.uploads}
        #: By key, in the order in which they were last graded.
        self._answers: dict[str, Answer] = {}
        #: The keys of the rows that a path, a person or a key's first field leads to, by part.
        self._leads: dict[tuple[str, str], set[str]] = defaultdict(set)
        #: Who has handed something in before.
        self._present: set[str] = set()
        for row in self._rows.values():
            for lead in row.submission, row.key.partition("-")[0]:
                self._leads[row.part, lead].add(row.key)
        for index in results.indexes(out):
            with suppress(Refusal):  # a damaged run only has nothing to add
                self._take_in(results.load(index))
        self._age = {row: place for place, row in enumerate([*self._rows, *self._answers])}

    def _take_in(self, graded: Class) -> None:
        for result in graded.results:
            tags = _tags(result.listed or result.people)
            self._present |= set() if result.missing else tags
            for part, answer in result.answers.items():
                for row in answer.key, *(e.key for e in answer.earlier if e.standing == SAME):
                    self._answers.pop(row, None)
                    self._answers[row] = answer
                for tag in tags:
                    self._leads[part, tag] |= {answer.key, *(e.key for e in answer.earlier)}

    def has_gone(self, hand_in: HandIn) -> bool:
        """Was this absentee's work in an earlier download?"""
        return hand_in.missing and bool(_tags(hand_in.listed) & self._present)

    def _released(self, guess: Earlier, answer: Answer) -> Earlier:
        """A released key does not hold the grader's score, which an override was a reply to."""
        old, points = self._answers.get(guess.key), self.marks.get(guess.key, Mark()).points
        if old and old.given.points != answer.given.points:
            return replace(_compare(guess.key, old, answer), standing=CHANGED)
        if not old and points is not None and points < (answer.given.points or 0):
            return replace(guess, standing=BESIDE)
        return guess

    def link(self, hand_in: HandIn, part: str, answer: Answer) -> Answer:
        """Fill in `earlier`, newest first. It arrives with the keys that a release would give."""
        leads = [answer.key.partition("-")[0], *_tags(hand_in.listed or hand_in.people)]
        leads += [path for u in hand_in.uploads for path in (u.file.label, u.file.listed) if path]
        rows = {row for lead in leads for row in self._leads.get((part, lead), ())}
        rows |= {answer.earlier[0].key} if answer.earlier else set()
        before = self._answers.get(answer.key)
        known = {each.key: each for each in before.earlier} if before else {}
        guesses = {each.key: each for each in reversed(answer.earlier)}
        earlier = []
        for row in sorted(rows & self._rows.keys() - {answer.key}, key=lambda row: -self._age[row]):
            if self._owner.get(self._rows[row].submission, hand_in.identity) != hand_in.identity:
                continue  # that file has turned out to be someone else's
            old = self._answers.get(row)
            if row in known:
                earlier.append(known[row])
            elif row in guesses and not (old and "-" in old.key):
                earlier.append(self._released(guesses[row], answer))
            else:
                earlier.append(_compare(row, old, answer))
        return replace(answer, earlier=earlier)
