"""Write a run: the scores, everyone's feedback, and the static page of answers."""

import re
from collections import Counter
from pathlib import Path

from .. import tables
from ..assignments import FORMAT, digest
from ..downloads.platforms import moodle_folder
from ..pages import documents
from ..roster import Person
from ..storage import drafting
from . import moodle
from .results import Class, Marks, Result, runs

_FIRST = ["student", "submission", "status", "total", "out_of", "automatic", "written"]
_FIRST += ["unmarked", "notes", "feedback", "seed"]
_LAST = ["format", "id", "late", "submitted", "number"]
_UNSAFE = re.compile(r'[\x00-\x1f<>:"/\\|?*]|^[.~]')
#: In characters, of up to four bytes each. Most systems allow a file name 255 bytes.
_LONGEST_NAME = 50


def _stem(person: Person) -> str:
    tag = person.number or person.id
    return person.name if tag in person.name else f"{person.name}_{tag}"


def page_names(people: list[Person]) -> dict[Person, str]:
    """Name each page after its owner. A name that had to change keeps its ends, and gains a tag."""
    counts = Counter(_stem(person).casefold() for person in people)
    names = {}
    for person in people:
        stem = _UNSAFE.sub("_", _stem(person))
        if len(stem) > _LONGEST_NAME:
            stem = f"{stem[: _LONGEST_NAME // 2 - 2]}...{stem[1 - _LONGEST_NAME // 2 :]}"
        if stem != _stem(person) or counts[stem.casefold()] > 1:
            stem += "_" + digest(person.name, person.id)[:8]
        names[person] = f"{stem}_feedback.html"
    return names


def _notes(graded: Class, result: Result, marks: Marks) -> list[str]:
    notes = list(result.notes)
    for part in graded.parts:
        answer = result.answers[part.id]
        mark = answer.mark(marks)
        if answer.overridden(marks):
            change = f"from {answer.given.points:g} to {mark.points:g}"
            notes.append(f"{part.id} overridden {change}: {mark.comment or 'no reason given'}")
        elif answer.given.points == 0 and not part.automatic and result.has_notebook:
            notes.append(f"no answer to {part.id}")
        if answer.carried_over(marks):
            notes.append(f"{part.id} was marked before all of the work was shown; look again")
        elif (old := answer.previous(marks)) and answer.lapsed(marks):
            was = tables.field(marks[old.key].points) or "a comment"
            notes.append(f"{part.id} awaits the marker: it has changed since it was given {was}")
        if answer.same_as:
            notes.append(f"{part.id} has the same text as: {', '.join(answer.same_as)}")
    return notes


def _row(graded: Class, result: Result, marks: Marks) -> dict[str, object]:
    earned = {part: answer.mark(marks).points for part, answer in result.answers.items()}
    row: dict[str, object] = {
        "submission": "" if result.missing else result.label,
        "status": "missing" if result.missing else "not graded",
        "notes": "; ".join(_notes(graded, result, marks)),
        "unmarked": result.unmarked(marks),
        "format": FORMAT,
        "late": result.late,
        "submitted": result.submitted,
    }
    if result.is_graded(marks):
        automatic = sum(earned[part.id] or 0.0 for part in graded.parts if part.automatic)
        written = sum(earned[part.id] or 0.0 for part in graded.parts if not part.automatic)
        row |= earned
        row |= {"status": "graded", "total": automatic + written, "seed": result.seed}
        row |= {"automatic": automatic, "written": written}
        row["out_of"] = sum(part.out_of for part in graded.parts)
    return row


def _write(graded: Class, marks: Marks, out: Path, run: Path) -> None:
    (run / "feedback").mkdir(parents=True)
    names = page_names([person for result in graded.results for person in result.people])
    rows, for_moodle = [], {}
    for result in graded.results:
        has_page = not result.missing or result.is_graded(marks)
        page = documents.feedback(graded, result, result.work(out), marks) if has_page else ""
        for person in result.people:
            path = f"feedback/{names[person]}" if page else ""
            if page:
                (run / path).write_text(page, encoding="utf-8")
            own = {"student": person.name, "id": person.id, "number": person.number}
            rows.append(_row(graded, result, marks) | own | {"feedback": path})
        if result.platform == "Moodle":
            first = result.people[0]  # whose name and id are Moodle's in a run of cglab 1.1
            folder = result.moodle_folder or moodle_folder(first)
            for_moodle[f"{folder}/{graded.assignment}_feedback.html"] = (
                run / "feedback" / names[first]
            )
    tables.write_new(run / "scores.csv", [*_FIRST, *(p.id for p in graded.parts), *_LAST], rows)
    moodle.write(run, for_moodle)
    with (run / "marking.html").open("x", encoding="utf-8") as file:
        file.writelines(documents.answers(graded, marks, out))
    graded.save(run)


def publish(graded: Class, marks: Marks, out: Path) -> Path:
    """Write a new run's folder inside `out`, and return it. It gets its name once it is whole."""
    with drafting(out, out) as draft:
        _write(graded, marks, out, draft)
        return draft.rename(out / f"run-{max(runs(out), default=0) + 1:03}")
