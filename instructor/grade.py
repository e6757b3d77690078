"""The grade command: from a download to scores and feedback."""

import json
from contextlib import suppress
from pathlib import Path

from . import storage
from .assignments import Assignment, Refusal, current_seed
from .downloads import archives, owners, unmatched
from .downloads.matching import Directory
from .marking.sheet import MarkSheet, Row
from .roster import Person, read_sheet
from .running.runner import Runner
from .scoring import answers, moodle, results
from .scoring.publish import publish
from .scoring.results import Class, Marks, Result
from .scoring.score import parts, score
from .scoring.versions import Past

_ROSTER = "roster.json"
_MAX_LISTED = 20


def _check_arguments(download: Path, out: Path, timeout: int) -> None:
    if not download.exists():
        raise Refusal(f"{download} is not a folder or a zip")
    if out.resolve().is_relative_to(download.resolve()):
        raise Refusal(f"{out} is inside the folder of submissions; choose a place outside it")
    if timeout < 1:
        raise Refusal("--timeout must be at least 1 second")


def _require_own_folder(assignment: Assignment, out: Path, sheet: MarkSheet) -> None:
    """A run in which nobody was graded was a slip, and makes no claim to the folder."""
    rows = sheet.rows()
    held = {rows[key].part.partition("-")[0] for key in sheet.marked}
    for index in results.indexes(out)[-1:] if not held else []:
        with suppress(Refusal):  # a damaged run is mended by grading again
            graded = results.load(index)
            held = {graded.assignment for result in graded.results if result.has_notebook}
    if held and assignment.name not in held:
        raise Refusal(
            f"{out} holds the results of {min(held)}; give {assignment.name} a folder of its own"
        )


def _directory(roster: Path | None, out: Path) -> Directory | None:
    """Return the roster that is given, or else the one that the results folder remembers."""
    if roster:
        sheet = read_sheet(roster)
        return Directory(sheet.people, sheet.platform)
    if not (out / _ROSTER).exists():
        return None
    try:
        stored = json.loads((out / _ROSTER).read_bytes())
        return Directory([Person(**person) for person in stored["people"]], stored["platform"])
    except (ValueError, KeyError, TypeError):
        raise Refusal(f"{out / _ROSTER} is damaged; give --roster again") from None


def _remember(directory: Directory, out: Path) -> None:
    stored = {"platform": directory.platform, "people": list(map(vars, directory.people))}
    storage.replace(out / _ROSTER, json.dumps(stored).encode())


def _say(line: str) -> None:
    print("".join(letter if letter.isprintable() else " " for letter in line), flush=True)


def _summary(result: Result, marks: Marks) -> str:
    automatic = sum(answer.given.points or 0 for answer in result.answers.values())
    if result.has_notebook:
        verdict = f"{automatic:g} automatic points"
    elif result.is_graded(marks):
        verdict = "graded by the marker alone"
    else:
        verdict = "MISSING" if result.missing else "NOT GRADED"
    return f"{result.name}: {'; '.join([verdict, *result.notes])}"


def _update_marks(graded: Class, sheet: MarkSheet) -> None:
    """Give each answer that takes a marker a row, and say of every row whether it counts."""
    sheet.reload()
    marks, rows, counts, linked = sheet.marks, [], {}, set()
    for part in graded.parts:
        for result in graded.results:
            answer = result.answers[part.id]
            if answer.given.points is None or answer.awaits(marks):
                rows.append(Row(part.id, result.label, part.out_of, answer.row(marks)))
            if (previous := answer.previous(marks)) and answer.carried_over(marks):
                counts[previous.key] = "until the newer row has a mark"
            counts[answer.row(marks)] = "yes"
            linked |= {each.key for each in answer.earlier}
    sheet.add(rows, counts)
    if gone := sorted(sheet.marked - counts.keys() - linked):
        graded.warnings.append(
            f"Marks kept in {sheet.path.name} but not counted, because the work is not in this "
            f"download: {len(gone)}. Its column “counts” says which."
        )


def _report(graded: Class, marks: Marks, run: Path) -> None:
    everyone = graded.results
    done = sum(result.is_graded(marks) for result in everyone)
    print(f"{done} graded, {len(everyone) - done} not. Scores: {run / 'scores.csv'}")
    for path in moodle.zips(run):
        print(f"Feedback to upload to Moodle: {path}")
    if several := [r.name for r in everyone if any("several notebooks" in n for n in r.notes)]:
        _say(f"Only one of several notebooks counts for: {'; '.join(several)}")
    if lapsed := [
        f"{p} of {r.name}" for r in everyone for p, a in r.answers.items() if a.lapsed(marks)
    ]:
        _say(
            "Marks kept in marks.csv but not counted, because the answer has changed: "
            + "; ".join(lapsed)
        )
    every_answer = [answer for result in everyone for answer in result.answers.values()]
    if carried := sum(answer.carried_over(marks) for answer in every_answer):
        print(f"Marks that count, but were given before all of the work was shown: {carried}")
    if same := sum(bool(answer.same_as) for answer in every_answer):
        print(f"Written answers with the same text as another student's: {same}")
    if waiting := graded.waiting(marks):
        print(f"Answers to mark: {waiting}. Run: python -m instructor mark {run.parent}")


def _list_unmatched(found: owners.Sorted, decisions: unmatched.Decisions) -> list[str]:
    """Return a warning if there are any."""
    decisions.add(found.unmatched)
    for each in found.unmatched[:_MAX_LISTED]:
        _say(f"Unmatched: {each.file}: {each.why}")
    warning = (
        f"Files that are matched to nobody, and not graded: {len(found.unmatched)}. "
        f"Fill in “student” in {decisions.path}, and grade again."
    )
    return [warning] if found.unmatched else []


def grade(
    assignment: Assignment,
    download: Path,
    out: Path,
    timeout: int = 60,
    roster: Path | None = None,
    layout: str | None = None,
) -> Path:
    """Grade everything in a folder or a zip. Return the new run's folder inside `out`."""
    _check_arguments(download, out, timeout)
    seed = current_seed(assignment.path.parents[2])
    sheet = MarkSheet(out / "marks.csv")  # report a slip in it before the long wait
    _require_own_folder(assignment, out, sheet)
    directory, decisions = _directory(roster, out), unmatched.Decisions(out / unmatched.NAME)
    found = owners.sort_out(archives.unpack(download, out), decisions, directory, layout)
    hand_ins = found.hand_ins
    present = sum(not each.missing for each in hand_ins)
    if not present and not found.unmatched:
        raise Refusal(f"{download} holds no submissions")
    print(f"Submissions: {present} (layout: {found.layout})")
    if directory:
        _remember(directory, out)
        print(f"On the roster: {len(directory.people)}. Missing: {len(hand_ins) - present}")
    warnings = _list_unmatched(found, decisions)
    if not present:
        raise Refusal(f"no file could be matched to a student. They are listed in {decisions.path}")

    sheet.expect(upload.file.label for each in hand_ins for upload in each.uploads)
    past, runner, scored = Past(out, sheet, hand_ins), Runner(download, out, timeout), []
    if gone := sum(map(past.has_gone, hand_ins)):
        warnings.append(
            f"Students who were in an earlier download, but are missing from this one: {gone}. "
            "Download everything again, or put all the downloads in one folder."
        )
    for number, hand_in in enumerate(hand_ins, 1):
        scored.append(score(hand_in, assignment, seed, past, runner, out))
        _say(f"[{number}/{len(hand_ins)}] {_summary(scored[-1], sheet.marks)}")
    answers.note_same_texts(scored)
    platform = directory.platform if directory else ""
    graded = Class(assignment.name, parts(assignment), scored, warnings, platform)
    _update_marks(graded, sheet)
    run = publish(graded, sheet.marks, out)
    _report(graded, sheet.marks, run)
    for warning in [*graded.warnings, *sheet.warnings()]:
        print(f"Warning: {warning}")
    return run
