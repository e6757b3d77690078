"""A small untidy class goes from each platform's download to marked scores and feedback."""

import zipfile

import pytest
from classroom import answered, grade, hand_in, save, sheet

from benchmarks.simulation import untidy
from benchmarks.simulation.untidy import HW2
from instructor.pages import cells

CLASS = untidy.students(len(untidy.HABITS))


pytestmark = pytest.mark.slow


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def graded(layout, everyone, out):
    run = grade(HW2, untidy.download(layout, everyone, out.with_name("download.zip")), out)
    return run, {row["id"]: row for row in sheet(run / "scores.csv")}


@pytest.mark.parametrize("layout", untidy.LAYOUTS)
def test_everyone_gets_a_row_their_points_a_reason_and_their_own_page(layout, out):
    run, _ = graded(layout, CLASS, out)
    assert not untidy.faults(CLASS, sheet(run / "scores.csv"), run)
    assert len(sheet(out / "marks.csv")) == 2 * len(CLASS)  # nobody got a zero unseen


def test_moodles_zip_gives_each_participant_their_marked_page(out):
    everyone = CLASS[:3] + CLASS[6:7]  # the last has only a PDF
    assert graded(untidy.moodle, everyone, out)[1][CLASS[6].id]["status"] == "not graded"
    save(out / "marks.csv", [row | {"mark": "9"} for row in sheet(out / "marks.csv")])
    run, rows = graded(untidy.moodle, everyone, out)
    assert [rows[s.id]["total"] for s in everyone] == ["42", "42", "42", "18"]
    with zipfile.ZipFile(run / "moodle-feedback.zip") as archive:
        # Moodle splits a folder's name at underscores: name, participant, and a plugin's two names.
        pages = {tuple(n.split("_")[1:4]): archive.read(n).decode() for n in archive.namelist()}
    assert len(pages) == len(everyone)
    for s in everyone:
        page = pages[s.id, "assignsubmission", "file"]
        assert f"for {s.name}<" in page and f"{rows[s.id]['total']} of 50 points." in page


def test_canvas_says_who_was_late(out):
    _, rows = graded(untidy.canvas, CLASS[:3], out)
    assert [rows[student.id]["late"] for student in CLASS[:3]] == ["no", "yes", "no"]


def test_the_last_attempt_counts_and_an_unchanged_proof_keeps_its_mark(tmp_path, out):
    name = "HW_user_attempt_2026-10-0{}-14-03-22_hw2.ipynb"
    hand_in(tmp_path / "in" / name.format(1), answered(HW2))
    grade(HW2, tmp_path / "in", out)
    save(out / "marks.csv", [row | {"mark": "9"} for row in sheet(out / "marks.csv")])
    hand_in(tmp_path / "in" / name.format(2), answered(HW2, only="1-written"))
    (row,) = sheet(grade(HW2, tmp_path / "in", out) / "scores.csv")
    assert (row["automatic"], row["hw2-1-written"], row["student"]) == ("0", "9", "user")
    assert "2 attempts; the last counts, made at 2026-10-02 14:03:22" in row["notes"]


def test_a_fault_in_the_grader_on_one_submission_does_not_stop_the_rest(out, monkeypatch):
    prose = cells.prose
    fragile = lambda text, *rest: prose(1 / 0 if "Work000" in text else text, *rest)  # noqa: E731
    monkeypatch.setattr(cells, "prose", fragile)
    _, rows = graded(untidy.moodle, CLASS[:2], out)
    assert "the grader failed" in rows[CLASS[0].id]["notes"]
    assert [rows[student.id]["automatic"] for student in CLASS[:2]] == ["", "24"]
