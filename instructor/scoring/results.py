"""What the grader found, as plain data. Marks are joined to it whenever it is shown."""

import io
import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..assignments import Refusal
from ..marking.sheet import Mark
from ..roster import Person
from ..storage import keep, replace

Marks = Mapping[str, Mark]
_INDEX, _FORMAT = "class.json", 2
#: How an earlier version stands to an answer. It is the very same; or it differs only in what lies
#: beside the task, so that its mark counts until the marker looks again; or it has changed.
SAME, BESIDE, CHANGED = "same", "beside", "changed"


@dataclass(frozen=True)
class Part:
    """A cell that carries points. The last three fields are HTML."""

    id: str
    task: str
    out_of: float
    automatic: bool
    question: str
    model: str
    rubric: str


@dataclass(frozen=True)
class Earlier:
    """Another row of marks.csv about the same person and part."""

    key: str
    standing: str
    #: Lines that say what has changed since, if that is known.
    changes: str = ""


@dataclass(frozen=True)
class Answer:
    """One person's answer to one part."""

    #: Names this very answer, so that its mark is never given to a later version of it unseen.
    key: str
    #: The grader's own score and its cause. The points are None if it takes a marker.
    given: Mark
    #: Places in `Work.cells`: what they wrote in this task, and what they added outside it.
    cells: list[int]
    elsewhere: list[int]
    #: Newest first.
    earlier: list[Earlier] = field(default_factory=list)
    #: The work as lines of text, to compare with a later version. cglab 1.1 kept none.
    outline: list[str] | None = None
    #: A fingerprint of its prose, and others whose prose has the same.
    text_key: str = ""
    same_as: list[str] = field(default_factory=list)

    def row(self, marks: Marks) -> str:
        """Return the key of the row of marks.csv that takes this answer's mark."""
        same = [self.key, *(each.key for each in self.earlier if each.standing == SAME)]
        listed = [key for key in same if key in marks]
        filled = [key for key in listed if marks[key] != Mark()]
        return (filled or listed or same)[0]

    def previous(self, marks: Marks) -> Earlier | None:
        """Return the marked version of this answer, until the marker has dealt with this one."""
        own = marks.get(self.row(marks), Mark())
        if own.points is not None or (own.comment and self.given.points is not None):
            return None
        old = [e for e in self.earlier if e.standing != SAME and marks.get(e.key, Mark()) != Mark()]
        counting = [e for e in old if e.standing == BESIDE and marks[e.key].points is not None]
        return next(iter(counting + old), None)

    def carried_over(self, marks: Marks) -> bool:
        """Does a mark count that was given without sight of all this work?"""
        old = self.previous(marks)
        return old is not None and old.standing == BESIDE and marks[old.key].points is not None

    def lapsed(self, marks: Marks) -> bool:
        """Has a mark, an override or a comment stopped counting, so that it makes a difference?"""
        old = self.previous(marks)
        if old is None or self.carried_over(marks):
            return False
        return self.given.points is None or marks[old.key].points != self.given.points

    def unmarked(self, marks: Marks) -> bool:
        """Is its score still open?"""
        return self.mark(marks).points is None or self.lapsed(marks)

    def awaits(self, marks: Marks) -> bool:
        """Has the marker still to give a mark, or to confirm one?"""
        return self.unmarked(marks) or self.carried_over(marks)

    def entered(self, marks: Marks) -> Mark:
        """Return what the lecturer entered."""
        old = self.previous(marks)
        return marks.get(old.key if old and self.carried_over(marks) else self.row(marks), Mark())

    def overridden(self, marks: Marks) -> bool:
        """Has the lecturer replaced the grader's score?"""
        given = self.given.points
        return given is not None and self.entered(marks).points not in (None, given)

    def mark(self, marks: Marks) -> Mark:
        """Return the mark that counts."""
        entered = self.entered(marks)
        return entered if entered.points is not None or self.given.points is None else self.given


@dataclass(frozen=True)
class Work:
    """One person's work as HTML. It is large, so it has a file of its own."""

    #: The whole notebook, cell by cell.
    cells: list[str]
    #: The place in `cells` of each part.
    places: dict[str, int]
    #: The other files with their previews, for the marker, and their names, for the student.
    files: str
    file_names: list[str]
    #: The language of their sheet, and in it the title of each part's task.
    language: str = "en"
    tasks: dict[str, str] = field(default_factory=dict)

    def save(self, out: Path) -> str:
        """Store it, and return the name to load it by."""
        return keep(io.BytesIO(json.dumps(asdict(self)).encode()), "work.json", out).name


@dataclass(frozen=True)
class Result:
    """What one person or group handed in."""

    people: list[Person]
    platform: str
    #: The path in the download of the notebook that counts, or else of their first file.
    label: str
    has_notebook: bool
    seed: int
    late: str
    submitted: str
    #: File names in a note stand in curly quotes, so that they can be hidden from the marker.
    notes: list[str]
    answers: dict[str, Answer]
    work_file: str
    moodle_folder: str = ""
    #: Are they on the roster, and not in the download?
    missing: bool = False
    #: The same people as the roster lists them, if there is one.
    listed: list[Person] = field(default_factory=list)

    @property
    def name(self) -> str:
        """The person's name, or the names of the group."""
        return ", ".join(person.name for person in self.people)

    def is_graded(self, marks: Marks) -> bool:
        """Is there a score? Without a notebook there is none until the marker gives one."""
        entered = (answer.entered(marks).points for answer in self.answers.values())
        return self.has_notebook or any(points is not None for points in entered)

    def total(self, marks: Marks) -> float:
        """Return the points so far."""
        return round(sum(answer.mark(marks).points or 0.0 for answer in self.answers.values()), 6)

    def unmarked(self, marks: Marks) -> int:
        """Return how many of their answers await a mark."""
        return sum(answer.unmarked(marks) for answer in self.answers.values())

    def work(self, out: Path) -> Work:
        """Load the work."""
        try:
            return Work(**json.loads((out / "files" / self.work_file).read_bytes()))
        except FileNotFoundError:
            raise Refusal(f"{out / 'files'} is incomplete; run the grade command again") from None


@dataclass(frozen=True)
class Class:
    """Everyone's results for one assignment."""

    assignment: str
    parts: list[Part]
    results: list[Result]
    #: About the download as a whole.
    warnings: list[str] = field(default_factory=list)
    #: The platform whose ids the roster holds, if any.
    roster_platform: str = ""

    def waiting(self, marks: Marks) -> int:
        """Return how many answers await a mark."""
        return sum(result.unmarked(marks) for result in self.results)

    def save(self, run: Path) -> None:
        """Store it in a run's folder, for the marking page."""
        replace(run / _INDEX, json.dumps({"format": _FORMAT, **asdict(self)}).encode())


def runs(out: Path) -> dict[int, Path]:
    """Return the runs' folders by number, oldest first."""
    found = ((re.fullmatch(r"run-(\d+)", path.name), path) for path in out.glob("run-*"))
    return dict(sorted((int(match[1]), path) for match, path in found if match))


def indexes(out: Path) -> list[Path]:
    """Return the index of each run that finished, oldest first."""
    return [run / _INDEX for run in runs(out).values() if (run / _INDEX).is_file()]


def newest(out: Path) -> Path:
    """Return the index of the last run that finished."""
    if found := indexes(out):
        return found[-1]
    raise Refusal(
        f"{out} has nothing to mark yet; run: python -m instructor grade hwN DOWNLOAD {out}"
    )


def _answer(data: dict[str, Any]) -> Answer:
    earlier = [Earlier(**each) for each in data.get("earlier", [])]
    old_key, seen_whole = data.pop("old_key", ""), data.pop("seen_whole", False)  # format 1
    if old_key:
        earlier.append(Earlier(old_key, SAME if seen_whole else BESIDE))
    data.update(given=Mark(**data["given"]), earlier=earlier)
    return Answer(**data)


def load(index: Path) -> Class:
    """Read what `Class.save` wrote, today or in cglab 1.1."""
    try:
        data = json.loads(index.read_bytes())
        if data.pop("format") not in (1, _FORMAT):
            raise Refusal(f"{index} needs a newer cglab")
        for result in data["results"]:
            for people in "people", "listed":
                result[people] = [Person(**person) for person in result.get(people, [])]
            result["answers"] = {part: _answer(each) for part, each in result["answers"].items()}
        data["parts"] = [Part(**part) for part in data["parts"]]
        return Class(**data | {"results": [Result(**result) for result in data["results"]]})
    except (ValueError, KeyError, TypeError):
        raise Refusal(f"{index} is damaged; run the grade command again") from None
