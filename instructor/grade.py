"""The grade command: from a download to scores and feedback."""

from pathlib import Path

from .assignments import Assignment, Refusal, current_seed
from .downloads import archives, platforms
from .marking.sheet import MarkSheet, Row
from .running.runner import Runner
from .scoring import moodle
from .scoring.publish import publish
from .scoring.results import Class, Marks, Result
from .scoring.score import parts, score


def _check_arguments(download: Path, out: Path, timeout: int) -> None:
    if not download.exists():
        raise Refusal(f"{download} is not a folder or a zip")
    if out.resolve().is_relative_to(download.resolve()):
        raise Refusal(f"{out} is inside the folder of submissions; choose a place outside it")
    if timeout < 1:
        raise Refusal("--timeout must be at least 1 second")


def _summary(result: Result) -> str:
    automatic = sum(answer.given.points or 0 for answer in result.answers.values())
    verdict = f"{automatic:g} automatic points" if result.has_notebook else "NOT GRADED"
    line = f"{result.name}: {'; '.join([verdict, *result.notes])}"
    return "".join(letter if letter.isprintable() else " " for letter in line)


def _update_marks(graded: Class, sheet: MarkSheet) -> None:
    """Give each answer that takes a marker a row, and name the marks that no longer count."""
    sheet.reload()
    sheet.add(
        Row(part.id, result.label, part.out_of, answer.row(sheet.marks))
        for part in graded.parts
        for result in graded.results
        if (answer := result.answers[part.id]).given.points is None
    )
    answers = [answer for result in graded.results for answer in result.answers.values()]
    used = {key for answer in answers for key in (answer.key, answer.old_key)}
    if unused := sorted(sheet.marked - used):
        print(
            f"Marks kept in {sheet.path.name} but not counted, because the answer has changed or "
            f"is no longer in the download: {'; '.join(map(sheet.describe, unused))}"
        )


def _report(graded: Class, marks: Marks, run: Path) -> None:
    missing = sum(not result.has_notebook for result in graded.results)
    print(f"{len(graded.results) - missing} graded, {missing} not. Scores: {run / 'scores.csv'}")
    for path in moodle.zips(run):
        print(f"Feedback to upload to Moodle: {path}")
    if several := [
        r.name for r in graded.results if any("several notebooks" in n for n in r.notes)
    ]:
        print(f"Only one of several notebooks counts for: {'; '.join(several)}")
    answers = [answer for result in graded.results for answer in result.answers.values()]
    if carried := sum(answer.carried_over(marks) for answer in answers):
        print(f"Marks that count, but were given before all of the work was shown: {carried}")
    if waiting := graded.waiting(marks):
        print(f"Written answers to mark: {waiting}. Run: python -m instructor mark {run.parent}")


def grade(assignment: Assignment, download: Path, out: Path, timeout: int = 60) -> Path:
    """Grade everything in a folder or a zip. Return the new run's folder inside `out`."""
    _check_arguments(download, out, timeout)
    seed = current_seed(assignment.path.parents[2])
    sheet = MarkSheet(out / "marks.csv")  # report a slip in it before the long wait
    hand_ins = platforms.hand_ins(archives.unpack(download, out))
    if not hand_ins:
        raise Refusal(f"{download} holds no submissions")
    sheet.expect(upload.file.label for each in hand_ins for upload in each.uploads)
    layouts = sorted({each.platform or "one file or folder each" for each in hand_ins})
    print(f"Submissions: {len(hand_ins)} ({', '.join(layouts)})")

    runner, results = Runner(download, out, timeout), []
    for number, hand_in in enumerate(hand_ins, 1):
        results.append(score(hand_in, assignment, seed, sheet.marked, runner, out))
        print(f"[{number}/{len(hand_ins)}] {_summary(results[-1])}", flush=True)
    graded = Class(assignment.name, parts(assignment), results)
    _update_marks(graded, sheet)
    run = publish(graded, sheet.marks, out)
    _report(graded, sheet.marks, run)
    for warning in sheet.warnings():
        print(f"Warning: {warning}")
    return run
