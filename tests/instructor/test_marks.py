"""The lecturer's marks survive regrading, and files of format 1 still open."""

import shutil
from pathlib import Path

import nbformat
import pytest
from classroom import add, answered, cell, contents, edit, grade, hand_in, save, scores, sheet
from nbformat.v4 import new_markdown_cell

from instructor.assignments import Refusal, find
from instructor.marking.desk import Desk
from instructor.marking.sheet import Mark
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
    assert [row["counts"] for row in sheet(MARKS)] == ["no", "yes", "yes", "yes", "yes"]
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


@pytest.mark.slow
def test_files_of_format_1_still_open(tmp_path):
    """Lecturers have files like these. Never regenerate them: make the code read them."""
    shutil.copy(STORED / "marks.csv", tmp_path)
    (row,) = scores(grade(HW2, STORED / "submissions", tmp_path)).values()
    assert (row["seed"], row["automatic"], row["written"], row["unmarked"]) == ("41", "3", "1", "0")
    assert (tmp_path / "marks.csv").read_bytes() == (STORED / "marks.csv").read_bytes()


@pytest.mark.slow
def test_a_class_that_the_first_release_marked_keeps_every_mark(tmp_path, capsys):
    stored = STORED / "class"
    shutil.copy(stored / "marks.csv", tmp_path)
    shutil.copytree(stored / "run-002", tmp_path / "run-002")
    before, now = scores(stored / "run-002"), scores(grade(HW2, stored / "submissions", tmp_path))
    assert {label: row["total"] for label, row in now.items()} == {
        label: row["total"] for label, row in before.items() if row["total"] not in ("", "0")
    }
    assert "not counted" not in capsys.readouterr().out
    old_rows, rows = (
        path.read_text("utf-8-sig").replace('"', "").splitlines()
        for path in (stored / "marks.csv", tmp_path / "marks.csv")
    )
    assert all(row.startswith(old) for old, row in zip(old_rows, rows, strict=False))
    old, new = before["student_c/final.ipynb"], now["student_c/final.ipynb"]
    assert list(new)[: len(old)] == list(old) and "look again" not in new["notes"]
    # The release did not show the marker this student's second file, or the cell above the title.
    assert "look again" in now["学生_102_assignsubmission_file_/hw2.ipynb"]["notes"]


def totals(run):
    return {row["student"]: row["total"] for row in sheet(run / "scores.csv")}


@pytest.fixture
def second_release(tmp_path):
    return shutil.copytree(STORED / "class-1.1", tmp_path / "class")


def test_the_second_releases_results_open_with_no_regrade(second_release):
    out = second_release / "results"
    assert totals(Path(Desk(out).publish()["run"])) == totals(out / "run-002")


@pytest.mark.slow
@pytest.mark.parametrize("kept", ["everything", "marks.csv"])
def test_a_class_that_the_second_release_marked_keeps_every_mark(second_release, kept):
    download, out = second_release / "submissions", second_release / "results"
    before, marks = sheet(out / "run-002/scores.csv"), (out / "marks.csv").read_bytes()
    if kept == "marks.csv":
        shutil.rmtree(out / "run-002")
    rows = sheet(grade(HW2, download, out) / "scores.csv")
    if kept == "everything":
        assert (out / "marks.csv").read_bytes() == marks
        assert [{c: row[c] for c in before[0]} for row in rows] == before
    assert [row["total"] for row in rows] == [row["total"] for row in before]

    # Then with a roster, and a name cell in every notebook.
    for path in download.rglob("*.ipynb"):
        notebook = nbformat.read(path, as_version=4)
        notebook.cells.insert(1, new_markdown_cell("My name"))
        hand_in(path, notebook)
    names = "学生己", "Student A", "Student E", "Student G", "Student C", "userd", "学生乙"
    roster = hand_in(out.with_name("list.csv"), "\n".join(["Name", *names]).encode())
    rows = sheet(grade(HW2, download, out, roster=roster) / "scores.csv")
    assert sorted(row["total"] for row in rows) == sorted(row["total"] for row in before)
    assert {row["unmarked"] for row in rows} == {"0"}


def enter(student, part, points, comment=""):
    desk = Desk(Path("out"))
    (key,) = [a["key"] for a in desk.overview(part)["answers"] if a["name"] == student]
    desk.save(key, points, comment, Mark())


def feedback(run, label):
    return (run / scores(run)[label]["feedback"]).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("change", "look_again"),
    [("a name cell", True), ("a photograph", True), ("a cell in task 4", False)],
)
@pytest.mark.parametrize("runs", ["kept", "deleted"])
def test_a_change_elsewhere_leaves_marks_and_overrides_counting(root, change, look_again, runs):
    enter("student_a", "hw2-2-iterates", "2", "Shown in class.")
    notebook = answered(HW2, only="written")
    if change == "a photograph":
        hand_in(root / "in/student_a.jpg", b"photograph")
    else:
        place = (
            0 if change == "a name cell" else notebook.cells.index(cell(notebook, "hw2-4-written"))
        )
        notebook.cells.insert(place, new_markdown_cell("More."))
    hand_in(root / "in/student_a.ipynb", notebook)
    if runs == "deleted":
        shutil.rmtree("out/run-001")
    row = scores(regrade())["student_a.ipynb"]
    assert (row["total"], row["unmarked"]) == ("14.5", "1")
    assert ("look again" in row["notes"]) == look_again


@pytest.mark.parametrize("linked", [True, False])
def test_an_answer_in_a_photograph_changes_with_it_and_not_with_a_name_cell(root, linked):
    notebook = answered(HW2, only="4-written")
    if linked:
        cell(notebook, "hw2-1-written").source = "![proof](my%20proof.jpg)"
    hand_in(root / "in/b/hw2.ipynb", notebook)
    hand_in(root / "in/b/my proof.jpg", b"first")
    regrade()
    enter("b", "hw2-1-written", "9")
    notebook.cells.insert(0, new_markdown_cell("My name"))
    hand_in(root / "in/b/hw2.ipynb", notebook)
    assert scores(regrade())["b/hw2.ipynb"]["hw2-1-written"] == "9"
    hand_in(root / "in/b/my proof.jpg", b"second")
    row = scores(regrade())["b/hw2.ipynb"]
    assert row["hw2-1-written"] == "" and "changed since it was given 9" in row["notes"]


@pytest.mark.slow
def test_an_override_never_lowers_a_score_that_has_since_risen(root):
    def with_helper(body):
        notebook = edit(
            answered(HW2), "hw2-5-code", "    x, misfit = x0", "    helper()\n    x, misfit = x0"
        )
        hand_in(root / "in/b.ipynb", add(notebook, "hw2-setup", f"def helper():\n    {body}"))

    with_helper("1 / 0")
    regrade()
    for part in "hw2-1-written", "hw2-4-written", "hw2-5-iterates":
        enter("b", part, "2", "Nearly.")
    with_helper("pass")
    row = scores(regrade())["b.ipynb"]
    assert (row["hw2-5-iterates"], row["hw2-1-written"], row["unmarked"]) == ("4", "2", "1")
    assert "hw2-5-iterates awaits the marker" in row["notes"]
    enter("b", "hw2-5-iterates", "4")  # the grader's own score needs no reason
    row = scores(regrade())["b.ipynb"]
    assert row["unmarked"] == "0" and "hw2-5-iterates" not in row["notes"]


def test_a_comment_or_a_partial_override_reaches_the_student_with_the_hint(root):
    enter("student_a", "hw2-2-iterates", "", "See me about this.")
    enter("student_a", "hw2-5-iterates", "1", "A start.")
    page = feedback(regrade(), "student_a.ipynb")
    for part, words in ("hw2-2-iterates", "See me about this."), ("hw2-5-iterates", "A start."):
        box = page.partition(f'id="{part}"')[2].partition("</div>")[0]
        assert words in box and "not written yet" in box


def test_the_same_text_is_a_note_for_the_marker_alone(root):
    for name, text in (
        ("b", "By induction on k, all five claims hold."),
        ("c", "by induction on k,\nall five  claims hold."),
    ):
        hand_in(
            root / f"in/student_{name}.ipynb",
            edit(answered(HW2, only="written"), "hw2-1-written", "My own answer.", text),
        )
    run = regrade()
    notes = {
        label: row["notes"] for label, row in scores(run).items() if "same text" in row["notes"]
    }
    assert notes == {
        "student_b.ipynb": "hw2-1-written has the same text as: student_c",
        "student_c.ipynb": "hw2-1-written has the same text as: student_b",
    }
    assert "student_c" not in feedback(run, "student_b.ipynb")


def test_marks_outlive_a_roster_and_a_download_that_leaves_their_owner_out(root, capsys):
    roster = hand_in(root / "list.csv", "Number,Name\n0012345,Student A\n0012346,学生\n".encode())
    assert totals(grade(HW2, Path("in"), Path("out"), roster=roster))["Student A"] == "12.5"
    Path("in/student_a.ipynb").rename("away.ipynb")
    row = sheet(regrade() / "scores.csv")[0]
    assert (row["status"], row["total"], row["unmarked"]) == ("missing", "", "1")
    assert "were in an earlier download" in capsys.readouterr().out
    Path("away.ipynb").rename("in/0012345.ipynb")
    assert totals(regrade())["Student A"] == "12.5"


def test_a_mark_follows_a_file_that_turns_out_to_be_anothers(root):
    roster = hand_in(root / "list.csv", "Name\nStudent A\nStudent B\n学生\n".encode())
    grade(HW2, Path("in"), Path("out"), roster=roster)
    hand_in(Path("out/unmatched.csv"), b"file,student\nstudent_a.ipynb,Student B\n")
    rows = sheet(regrade() / "scores.csv")
    assert [(row["total"], row["unmarked"]) for row in rows[:2]] == [("", "0"), ("12.5", "1")]


def test_the_console_agrees_with_the_scores_on_work_with_no_notebook(root, capsys):
    hand_in(root / "in/b.pdf", b"%PDF")
    regrade()
    enter("b", "hw2-1-written", "9")
    assert "b: NOT GRADED" in capsys.readouterr().out
    assert scores(regrade())["b.pdf"]["status"] == "graded"
    assert "NOT GRADED" not in capsys.readouterr().out
