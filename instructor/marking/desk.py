"""What the marking page shows and does, apart from HTTP."""

import re
from collections import Counter, defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..assignments import Refusal, digest
from ..scoring import moodle, results
from ..scoring.publish import publish
from ..scoring.results import Answer, Marks, Part, Result
from ..storage import printable
from .sheet import Mark, MarkSheet, Row, points_from

MAX_COMMENT = 30_000  # characters; a cell of Excel's holds little more
Json = dict[str, Any]


def _unexplained(part: Part, answer: Answer, marks: Marks) -> bool:
    """Has the marker taken points off, and not said why?"""
    entered = answer.entered(marks)
    short = entered.points is not None and entered.points < part.out_of
    return short and not entered.comment and answer.given.points is None


class Desk:
    """The newest run and marks.csv, both read again whenever they change."""

    def __init__(self, out: Path) -> None:
        self.out = out
        self._index = results.newest(out)
        self._sheet = MarkSheet(out / "marks.csv")
        self._open_run()

    def _open_run(self) -> None:
        self._class = results.load(self._index)
        self._answers = {
            result.answers[part.id].key: (part, result, result.answers[part.id])
            for part in self._class.parts
            for result in self._class.results
        }
        self._sheet.expect(result.label for result in self._class.results)

    def refresh(self) -> None:
        """Take in a regrade, and edits to marks.csv."""
        if (index := results.newest(self.out)) != self._index:
            self._index = index
            self._open_run()
        self._sheet.reload()

    def _find(self, key: str) -> tuple[Part, Result, Answer]:
        if key not in self._answers:
            raise Refusal("this answer has changed since the page was opened; reload the page")
        return self._answers[key]

    def _state(self, part: Part, answer: Answer) -> Json:
        marks = self._sheet.marks
        return {
            "key": answer.key,
            "points": answer.mark(marks).points,
            "overridden": answer.overridden(marks),
            "awaits": answer.awaits(marks),
            "unexplained": _unexplained(part, answer, marks),
        }

    def _version(self) -> str:
        """Return a fingerprint that changes with any mark, and with a regrade."""
        return digest(str(self._index), hash(frozenset(self._sheet.marks.items())))

    def _progress(self, part: Part) -> Json:
        marks = self._sheet.marks
        waiting = sum(result.answers[part.id].awaits(marks) for result in self._class.results)
        return {"id": part.id, "task": part.task, "automatic": part.automatic, "waiting": waiting}

    def overview(self, part_id: str = "") -> Json:
        """Return the progress, and one part with everyone's score and the comments used on it."""
        parts, marks = self._class.parts, self._sheet.marks
        progress = [self._progress(part) for part in parts]
        first = max(progress, key=lambda each: (each["waiting"] > 0, not each["automatic"]))
        part = next(p for wanted in (part_id, first["id"]) for p in parts if p.id == wanted)
        answers = [(result, result.answers[part.id]) for result in self._class.results]
        entered = [answer.entered(marks) for _, answer in answers]
        used = Counter(mark.comment for mark in entered if mark.comment)
        used_with = defaultdict(list)
        for mark, _ in Counter(entered).most_common():
            used_with[mark.comment].append(mark.points)
        return {
            "assignment": self._class.assignment,
            "parts": progress,
            "part": asdict(part),
            "answers": [
                {"name": result.name, "missing": result.missing, **self._state(part, a)}
                for result, a in answers
            ],
            "comments": [
                {"comment": text, "marks": used_with[text]} for text, _ in used.most_common()
            ],
            "warnings": self._class.warnings + self._sheet.warnings(),
            "version": self._version(),
            "lost": len(self._sheet.lost()),
        }

    def answer(self, key: str, whole: bool = False) -> Json:
        """Return one answer as HTML, or with `whole` the notebook that it is in."""
        part, result, answer = self._find(key)
        work, marks = result.work(self.out), self._sheet.marks
        places = range(len(work.cells)) if whole else answer.cells
        old = answer.previous(marks) if answer.awaits(marks) else None
        return {
            **self._state(part, answer),
            "late": result.late == "yes",
            "notes": result.notes,
            "same_as": answer.same_as,
            "carried": answer.carried_over(marks),
            "previous": old and {**asdict(marks[old.key]), "changes": old.changes},
            "given": asdict(answer.given),
            "entered": asdict(answer.entered(marks)),
            "stored": asdict(marks.get(answer.row(marks), Mark())),
            "work": "".join(work.cells[place] for place in places),
            "elsewhere": "" if whole else "".join(work.cells[place] for place in answer.elsewhere),
            "files": work.files,
        }

    def save(self, key: str, typed: str, comment: str, seen: Mark) -> Json:
        """Store a mark, unless the row no longer holds what the marker saw. Return the mark."""
        part, result, answer = self._find(key)
        comment = printable(re.sub(r"\r\n?", "\n", comment)).replace("\0", "").strip()
        mark = Mark(points_from(typed, part.out_of), comment)
        if len(comment) > MAX_COMMENT:
            raise Refusal(f"a comment may have at most {MAX_COMMENT:,} characters")
        if mark.points is None and answer.carried_over(self._sheet.marks):
            raise Refusal("an earlier mark counts here until you type another")
        if (
            answer.given.points is not None
            and mark.points not in (None, answer.given.points)
            and not comment
        ):
            raise Refusal("give a reason for overriding this score; the student will see it")
        row = Row(part.id, result.label, part.out_of, answer.row(self._sheet.marks))
        self._sheet.enter(row, mark, seen)
        return asdict(mark)

    def settle_lost(self, restore: bool) -> Json:
        """Put back the marks that an older copy of the file replaced, or accept that copy."""
        rows = {
            key: Row(part.id, result.label, part.out_of, key)
            for part, result, answer in self._answers.values()
            for key in (answer.key, *(each.key for each in answer.earlier))
        }
        for key, mark in self._sheet.lost().items():
            now = self._sheet.marks.get(key, Mark())
            if restore and key in rows:
                self._sheet.enter(rows[key], mark, now)
            else:
                self._sheet.history.add(key, (mark.points, mark.comment), (now.points, now.comment))
        return {}

    def publish(self) -> Json:
        """Write the scores and feedback as they stand, and say where they are."""
        run = publish(self._class, self._sheet.marks, self.out).resolve()
        files = ["scores.csv", "feedback", *(path.name for path in moodle.zips(run))]
        self.refresh()
        marks = self._sheet.marks
        return {
            "run": str(run),
            "files": files,
            "waiting": self._class.waiting(marks),
            "unexplained": sum(_unexplained(p, a, marks) for p, _, a in self._answers.values()),
            "version": self._version(),
        }
