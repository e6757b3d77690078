"""The lecturer's marks survive regrading, and files of format 1 still open."""

import shutil
from pathlib import Path

import pytest
from classroom import answered, cell, contents, edit, grade, hand_in, save, scores, sheet

from instructor.assignments import Refusal, find
from instructor.running import runner

HW2 = find("hw2")
STORED = Path(__file__).parent / "stored"


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """Two students with written answers only. One answer has been marked."""
    root = tmp_path_factory.mktemp("marking")
    for name in "student_a", "学生":
        hand_in(root / "in" / f"{name}.ipynb", answered(HW2, only="written"))
    grade(HW2, root / "in", root / "out")
    rows = sheet(root / "out" / "marks.csv")
    assert [row["part"] for row in rows] == ["hw2-1-written"] * 2 + ["hw2-4-written"] * 2
    rows[0] |= {"mark": "12.5", "comment": 'Why is p ≠ 0, "really"?\nOtherwise good.'}
    save(root / "out" / "marks.csv", rows)
    return root


@pytest.fixture
def root(first_run, tmp_path, monkeypatch):
    shutil.copytree(first_run, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


MARKS = Path("out/marks.csv")


def regrade():
    return grade(HW2, Path("in"), Path("out"))


def test_regrading_counts_the_marks_runs_no_code_and_changes_no_file(root, monkeypatch):
    monkeypatch.setattr(runner, "execute", None)
    before = contents(root)
    run = regrade()
    row = scores(run)["student_a.ipynb"]
    assert (row["total"], row["written"], row["unmarked"]) == ("12.5", "12.5", "1")
    assert scores(run)["学生.ipynb"]["unmarked"] == "2"
    assert "Otherwise good." in (run / row["feedback"]).read_text(encoding="utf-8")
    assert before.items() <= contents(root).items()


def test_a_late_submission_only_adds_rows(root):
    MARKS.write_bytes(before := MARKS.read_bytes().rstrip())  # an editor may drop the last newline
    hand_in(root / "in" / "student_b.ipynb", answered(HW2, only="1-written"))
    assert scores(regrade())["student_a.ipynb"]["total"] == "12.5"
    assert MARKS.read_bytes().startswith(before) and len(sheet(MARKS)) == 5


def test_a_changed_answer_is_marked_again_and_the_old_mark_is_kept(root, capsys):
    path = root / "in" / "student_a.ipynb"
    old = path.read_bytes()
    hand_in(path, edit(answered(HW2, only="written"), "hw2-1-written", "own", "second"))
    assert scores(regrade())["student_a.ipynb"]["hw2-1-written"] == ""
    assert "kept in marks.csv but not counted" in capsys.readouterr().out
    hand_in(path, old)
    assert scores(regrade())["student_a.ipynb"]["hw2-1-written"] == "12.5"


def test_a_mark_outlives_a_change_to_another_task_and_a_revised_question(root):
    hand_in(
        root / "in" / "student_a.ipynb",
        edit(answered(HW2, only="written"), "hw2-4-written", "own", "second"),
    )
    revised = find("hw2")
    edit(revised.source, "hw2-1-task", "Take care", "Be careful")
    run = grade(revised, Path("in"), Path("out"))
    assert scores(run)["student_a.ipynb"]["hw2-1-written"] == "12.5"


def test_a_sorted_sheet_with_semicolons_decimal_commas_and_a_new_column(root):
    rows = [{"marker": "second", **row} for row in reversed(sheet(MARKS))]
    rows[-1]["mark"] = "12,5"
    save(MARKS, rows, delimiter=";")
    hand_in(root / "in" / "student_b.ipynb", answered(HW2, only="written"))
    regrade()
    assert scores(regrade())["student_a.ipynb"]["total"] == "12.5"


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (b"12.5", b"15", "must be a number from 0 to 14"),
        (b"12.5", b"good", "must be a number"),
        (b"12.5", b"nan", "must be a number"),
        (b"12.5", b"12,5", "columns have slipped"),
        (b"key", b"other", "lost these columns: key"),
        (b",2\r\n", b",3\r\n", "newer cglab"),
        (b"Otherwise", b"\xe0", "CSV UTF-8"),
    ],
)
def test_a_slip_in_the_sheet_is_reported_and_nothing_is_written(root, old, new, reason):
    MARKS.write_bytes(MARKS.read_bytes().replace(old, new))
    before = contents(root)
    with pytest.raises(Refusal, match=reason):
        regrade()
    assert contents(root) == before


def test_a_pasted_photograph_counts_as_an_answer(root):
    notebook = answered(HW2, only="1-written")
    answer = cell(notebook, "hw2-1-written")
    answer.source = "![proof](attachment:proof.png)"
    answer.attachments = {"proof.png": {"image/png": "iVBORw0KGgo="}}
    hand_in(root / "in" / "student_b.ipynb", notebook)
    page = (regrade() / "marking.html").read_text(encoding="utf-8")
    assert "data:image/png;base64,iVBORw0KGgo=" in page


def test_files_of_format_1_still_open(tmp_path):
    """Lecturers have files like these. Never regenerate them: make the code read them."""
    shutil.copy(STORED / "marks.csv", tmp_path)
    (row,) = scores(grade(HW2, STORED / "submissions", tmp_path)).values()
    assert (row["seed"], row["automatic"], row["written"], row["unmarked"]) == ("41", "3", "1", "0")
    assert (tmp_path / "marks.csv").read_bytes() == (STORED / "marks.csv").read_bytes()


def test_a_class_that_the_first_release_marked_keeps_every_mark(tmp_path, capsys):
    stored = STORED / "class"
    shutil.copy(stored / "marks.csv", tmp_path)
    shutil.copytree(stored / "run-002", tmp_path / "run-002")
    before, now = scores(stored / "run-002"), scores(grade(HW2, stored / "submissions", tmp_path))
    assert {label: row["total"] for label, row in now.items()} == {
        label: row["total"] for label, row in before.items() if row["total"] not in ("", "0")
    }
    assert "not counted" not in capsys.readouterr().out
    assert (tmp_path / "marks.csv").read_bytes().startswith((stored / "marks.csv").read_bytes())
    old, new = before["student_c/final.ipynb"], now["student_c/final.ipynb"]
    assert list(new)[: len(old)] == list(old) and "look again" not in new["notes"]
    # The release did not show the marker this student's second file, or the cell above the title.
    assert "look again" in now["学生_102_assignsubmission_file_/hw2.ipynb"]["notes"]
