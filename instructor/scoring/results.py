"""What the grader found, as plain data. Marks are joined to it whenever it is shown."""

import io
import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from ..assignments import FORMAT, Refusal
from ..downloads.platforms import Person
from ..marking.sheet import Mark
from ..storage import keep, replace

Marks = Mapping[str, Mark]
_INDEX = "class.json"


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
class Answer:
    """One person's answer to one part."""

    #: Names this very answer, so that its mark is never given to a later version of it.
    key: str
    #: The grader's own score and its cause. The points are None if it takes a marker.
    given: Mark
    #: Places in `Work.cells`: what they wrote in this task, and what they added outside it.
    cells: list[int]
    elsewhere: list[int]
    #: Its key in the first release, and whether that showed the marker as much as is shown now.
    old_key: str = ""
    seen_whole: bool = False

    def row(self, marks: Marks) -> str:
        """Return the key of the row of marks.csv that takes this answer's mark."""
        keeps_old = self.seen_whole and self.old_key in marks and self.key not in marks
        return self.old_key if keeps_old else self.key

    def carried_over(self, marks: Marks) -> bool:
        """Does a mark count that was given without sight of all this work?"""
        if self.seen_whole or self.old_key not in marks:
            return False
        return marks[self.old_key].points is not None and marks.get(self.key, Mark()).points is None

    def awaits(self, marks: Marks) -> bool:
        """Has the marker still to give a mark, or to confirm one?"""
        unmarked = self.given.points is None and self.entered(marks).points is None
        return unmarked or self.carried_over(marks)

    def entered(self, marks: Marks) -> Mark:
        """Return what the lecturer entered."""
        return marks.get(self.old_key if self.carried_over(marks) else self.row(marks), Mark())

    def overridden(self, marks: Marks) -> bool:
        """Has the lecturer replaced the grader's score?"""
        return self.given.points is not None and self.entered(marks).points is not None

    def mark(self, marks: Marks) -> Mark:
        """Return the mark that counts. A zero always comes with a cause."""
        entered = self.entered(marks)
        if entered.points is None:
            return entered if self.given.points is None else self.given
        if entered.points == 0 and not entered.comment:
            return Mark(0.0, "The marker read this, and gave it no points.")
        return entered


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

    @property
    def name(self) -> str:
        """The person's name, or the names of the group."""
        return ", ".join(person.name for person in self.people)

    def is_graded(self, marks: Marks) -> bool:
        """Is there a score? Without a notebook there is none until the marker gives one."""
        entered = (answer.entered(marks).points for answer in self.answers.values())
        return self.has_notebook or any(points is not None for points in entered)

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

    def waiting(self, marks: Marks) -> int:
        """Return how many answers await a mark."""
        answers = (answer for result in self.results for answer in result.answers.values())
        return sum(answer.mark(marks).points is None for answer in answers)

    def save(self, run: Path) -> None:
        """Store it in a run's folder, for the marking page."""
        replace(run / _INDEX, json.dumps({"format": FORMAT, **asdict(self)}).encode())


def runs(out: Path) -> dict[int, Path]:
    """Return the runs' folders by number, oldest first."""
    found = ((re.fullmatch(r"run-(\d+)", path.name), path) for path in out.glob("run-*"))
    return dict(sorted((int(match[1]), path) for match, path in found if match))


def newest(out: Path) -> Path:
    """Return the index of the last run that finished."""
    for run in reversed(runs(out).values()):
        if (run / _INDEX).is_file():
            return run / _INDEX
    raise Refusal(
        f"{out} has nothing to mark yet; run: python -m instructor grade hwN DOWNLOAD {out}"
    )


def load(index: Path) -> Class:
    """Read what `Class.save` wrote."""
    try:
        data = json.loads(index.read_bytes())
        if data["format"] != FORMAT:
            raise Refusal(f"{index} needs a newer cglab")
        for result in data["results"]:
            result["people"] = [Person(**person) for person in result["people"]]
            result["answers"] = {
                part: Answer(**answer | {"given": Mark(**answer["given"])})
                for part, answer in result["answers"].items()
            }
        parts = [Part(**part) for part in data["parts"]]
        return Class(data["assignment"], parts, [Result(**result) for result in data["results"]])
    except (ValueError, KeyError, TypeError):
        raise Refusal(f"{index} is damaged; run the grade command again") from None
