"""What the marking page shows and does, apart from HTTP."""

import re
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..assignments import Refusal
from ..scoring import moodle, results
from ..scoring.publish import publish
from ..scoring.results import Answer, Part, Result
from ..storage import printable
from .sheet import Mark, MarkSheet, Row, points_from

MAX_COMMENT = 30_000  # characters; a cell of Excel's holds little more
Json = dict[str, Any]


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

    def _state(self, answer: Answer) -> Json:
        marks = self._sheet.marks
        return {
            "key": answer.key,
            "points": answer.mark(marks).points,
            "overridden": answer.overridden(marks),
            "carried": answer.carried_over(marks),
        }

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
        usual = {mark.comment: mark.points for mark in entered}
        return {
            "assignment": self._class.assignment,
            "parts": progress,
            "part": asdict(part),
            "answers": [{"name": result.name, **self._state(a)} for result, a in answers],
            "comments": [
                {"comment": text, "points": usual[text]} for text, _ in used.most_common()
            ],
            "warnings": self._sheet.warnings(),
            "lost": len(self._sheet.lost()),
        }

    def answer(self, key: str, whole: bool = False) -> Json:
        """Return one answer as HTML, or with `whole` the notebook that it is in."""
        _, result, answer = self._find(key)
        work, marks = result.work(self.out), self._sheet.marks
        places = range(len(work.cells)) if whole else answer.cells
        return {
            **self._state(answer),
            "late": result.late == "yes",
            "notes": result.notes,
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
        if answer.given.points is not None and mark.points is not None and not comment:
            raise Refusal("give a reason for overriding this score; the student will see it")
        row = Row(part.id, result.label, part.out_of, answer.row(self._sheet.marks))
        self._sheet.enter(row, mark, seen)
        return asdict(mark)

    def settle_lost(self, restore: bool) -> Json:
        """Put back the marks that an older copy of the file replaced, or accept that copy."""
        rows = {
            key: Row(part.id, result.label, part.out_of, key)
            for part, result, answer in self._answers.values()
            for key in (answer.key, answer.old_key)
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
        return {"run": str(run), "files": files, "waiting": self._class.waiting(self._sheet.marks)}
