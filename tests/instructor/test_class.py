"""A made-up class hands in homework 2, which has 24 automatic points."""

import html
import json
import sys

import nbformat
import pytest
from classroom import add, answered, cell, contents, edit, grade, hand_in, scores, secrets

from instructor.assignments import find, is_test
from instructor.generate import student_copy
from instructor.running import execute

pytestmark = pytest.mark.slow
HW2 = find("hw2")
BORROWED = """
import cglab
from scipy.sparse.linalg import cg as theirs

def cg_preliminary(A, b, x0, steps):
    return cglab.cg(A, b, x0, maxiter=steps, trace=True).trace.x

def cg_practical(A, b, x0, steps):
    X = [x0]
    theirs(A, b, x0, maxiter=steps, rtol=0, callback=lambda x: X.append(x.copy()))
    return X
"""


def half_right():
    notebook = edit(answered(HW2), "hw2-3-code", "rr == 0", "False")  # no early finish
    return edit(notebook, "hw2-5-code", "-r + rr / rr_old * p", "-r")  # steepest descent


def with_edited_tests():
    notebook = answered(HW2, only="hw2-2-")
    for test in filter(is_test, notebook.cells):
        test.source, test.metadata.nbgrader.points = "pass", 100
        test.outputs = [nbformat.v4.new_output("stream", text="Passed")]
    notebook.cells.remove(cell(notebook, "hw2-5-iterates"))
    return add(notebook, "hw2-setup", "check.cg = check.least_squares = lambda *a, **k: None")


def crashing():
    notebook = add(answered(HW2), "hw2-setup", "1 / 0", "def (", "input()", "exit()")
    return edit(notebook, "hw2-3-code", "break", "__import__('os')._exit(1)")


def untidy():
    """Right, but with habits that must cost nothing."""
    notebook = edit(answered(HW2), "hw2-setup", "import numpy", "import math\nimport numpy")
    edit(notebook, "hw2-2-code", "p, iterates =", "math.sqrt(2); print(r)\n    p, iterates =")
    edit(notebook, "hw2-3-code", "x, r = x0", "print(1, file=sys.stderr)\n    x, r = x0")
    add(notebook, "hw2-setup", "import sys\n%matplotlib inline\nlist = dict = exec = SEED = None")
    add(notebook, "hw2-5-task", cell(notebook, "hw2-5-code").source)
    notebook.cells.remove(cell(notebook, "hw2-5-code"))
    cell(notebook, "hw2-1-written").source = "<script>alert(1)</script> $a<b$"
    return notebook


def on_windows(encoding):
    notebook = edit(answered(HW2), "hw2-1-written", "My own answer.", "Voilà.")
    for each in notebook.cells:
        each.source = each.source.replace("\n", "\r\n")
    return nbformat.writes(notebook).replace("\n", "\r\n").encode(encoding)


def without_metadata():
    notebook = answered(HW2)
    for each in [notebook, *notebook.cells]:
        each.metadata = {}
    return notebook


RIGHT = nbformat.writes(answered(HW2)).encode()
#: File name: (content, automatic points or the reason why it is not graded).
CLASS = {
    "student_a.ipynb": (RIGHT, 24),
    "student_b.ipynb": (half_right(), 13),
    "student_c.ipynb": (with_edited_tests(), 5),
    "student_d.ipynb": (crashing(), 22),
    "student_e.ipynb": (add(answered(HW2), "hw2-3-code", BORROWED, "pass"), 14),
    "student_f.ipynb": (untidy(), 24),
    "student_g/hw2 final (2).ipynb.txt": (RIGHT, 24),
    "student_g/.ipynb_checkpoints/hw2.ipynb": (RIGHT, None),
    "student_h.ipynb": (on_windows("utf-8-sig"), 24),
    "student_i.ipynb": (on_windows("utf-16"), 24),
    "student_j.ipynb": (on_windows("cp1252"), 24),
    "student_k.ipynb": (without_metadata(), 24),
    "student_k.json": (student_copy(HW2, 1), None),
    "=1+1.ipynb": (RIGHT, 24),
    "学生.ipynb": (RIGHT, 24),
    "طالب.IPYNB": (RIGHT, 24),
    "студент, группа 1.ipynb": (RIGHT, 24),
    "student_l.ipynb": (RIGHT[:2000], "cut short"),
    "student_m.ipynb": (b"", "empty"),
    "student_n.pdf": (b"%PDF-1.7\n\xe2\xe3\xcf\xd3", "no notebook was handed in"),
    "student_o.zip": (b"PK\x03\x04", "unpack it"),
    "student_p.ipynb": (b"[1, 2]", "no list of cells"),
    "student_q.ipynb": (json.dumps({"cells": [3, None]}).encode(), "none of the answer cells"),
    "student_r.ipynb": (student_copy(find("hw1"), 1), "a copy of hw1"),
    "student_s.ipynb": (nbformat.v4.new_notebook(), "none of the answer cells"),
    "student_t.ipynb": (RIGHT.replace(b'"format": 1', b'"format": 2'), "newer cglab"),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder, out = tmp_path_factory.mktemp("class"), tmp_path_factory.mktemp("out")
    for name, (content, _) in CLASS.items():
        hand_in(folder / name, content)
    before = contents(folder)
    return folder, before, grade(HW2, folder, out)


def feedback(run, name):
    return (run / scores(run)[name]["feedback"]).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", CLASS)
def test_each_file_gets_its_score_or_a_reason(graded, name):
    expected = CLASS[name][1]
    row = scores(graded[2]).get("'" + name if name.startswith("=") else name)
    if expected is None:
        assert row is None
    elif isinstance(expected, str):
        assert (row["status"], row["total"]) == ("not graded", "") and expected in row["notes"]
    else:
        assert (row["status"], row["automatic"], row["out_of"]) == ("graded", str(expected), "50")


def test_no_submission_is_altered(graded):
    assert contents(graded[0]) == graded[1]


def test_the_lecturer_is_told_what_was_odd(graded):
    rows = scores(graded[2])
    assert "hw2-3-iterates was edited" in rows["student_c.ipynb"]["notes"]
    assert "hung or crashed: 2" in rows["student_d.ipynb"]["notes"]
    assert "several notebooks" in rows["student_k.ipynb"]["notes"]
    assert rows["student_g/hw2 final (2).ipynb.txt"]["student"] == "student_g"
    assert rows["'=1+1.ipynb"]["student"] == "'=1+1"
    pages = [row["feedback"] for row in rows.values() if row["feedback"]]
    assert len(set(pages)) == len(pages) == len(list((graded[2] / "feedback").iterdir()))


def test_feedback_gives_the_hints(graded):
    run = graded[2]
    assert "This is steepest descent" in feedback(run, "student_b.ipynb")
    assert "crashed Python" in feedback(run, "student_d.ipynb")
    assert "write the method yourself" in feedback(run, "student_e.ipynb")
    assert "<script>alert" not in feedback(run, "student_f.ipynb")
    assert "<script>alert" not in (run / "marking.html").read_text(encoding="utf-8")
    for name in "student_h.ipynb", "student_i.ipynb", "student_j.ipynb":
        assert "Voilà." in feedback(run, name)


def test_feedback_hides_hidden_tests_and_solutions(graded):
    tests = [line for is_hidden_test, line in secrets(HW2) if is_hidden_test]
    assert tests
    for page in (graded[2] / "feedback").iterdir():
        text = html.unescape(page.read_text(encoding="utf-8"))
        assert not [line for line in [*tests, "Rubric", "The step makes sense"] if line in text]
    assert "misfit" not in feedback(graded[2], "student_c.ipynb")  # a task that was left blank
    assert "Rubric" in (graded[2] / "marking.html").read_text(encoding="utf-8")


def test_a_hidden_test_can_cost_points_without_being_shown(tmp_path):
    notebook = edit(answered(HW2), "hw2-3-code", "range(steps)", "range(min(steps, 12))")
    hand_in(tmp_path / "in" / "student_a.ipynb", notebook)
    run = grade(HW2, tmp_path / "in", tmp_path / "out")
    assert scores(run)["student_a.ipynb"]["hw2-3-iterates"] == "0"
    page = feedback(run, "student_a.ipynb")
    assert "30 steps should solve the system" in page and "dim=1" not in page


def test_a_hang_costs_only_its_own_points(tmp_path):
    # The timeout is real time, so it is far above what the other cells need on a busy machine.
    hang = "while True: print('waiting'); __import__('time').sleep(0.05)"
    notebook = edit(answered(HW2), "hw2-3-code", "break", hang)
    hand_in(tmp_path / "in" / "student_a.ipynb", notebook)
    hand_in(tmp_path / "in" / "student_b.ipynb", answered(HW2))
    run = grade(HW2, tmp_path / "in", tmp_path / "out", timeout=15)
    assert [row["automatic"] for row in scores(run).values()] == ["22", "24"]
    assert "still running after 15 seconds" in feedback(run, "student_a.ipynb")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory limit")
def test_a_submission_cannot_take_all_the_memory(tmp_path):
    greedy = "kept = [np.empty(2**24) for _ in range(24)]"  # 3 GB, reserved but never touched
    hand_in(tmp_path / "in" / "student_a.ipynb", add(answered(HW2), "hw2-setup", greedy))
    run = grade(HW2, tmp_path / "in", tmp_path / "out")
    assert scores(run)["student_a.ipynb"]["automatic"] == "24"
    assert "ran out of memory" in feedback(run, "student_a.ipynb")


def test_tests_that_are_never_reached_earn_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(execute, "MAX_RESTARTS", 1)
    hand_in(tmp_path / "in" / "a.ipynb", add(answered(HW2), "hw2-3-task", "exit()"))
    run = grade(HW2, tmp_path / "in", tmp_path / "out")
    assert scores(run)["a.ipynb"]["automatic"] == "5"
    assert "not run, because" in feedback(run, "a.ipynb")


def test_a_zero_names_a_cause_that_lies_outside_the_function(tmp_path):
    notebook = answered(HW2)
    second, third, fifth = (cell(notebook, f"hw2-{task}-code") for task in (2, 3, 5))
    second.source = second.source.replace('"""\n', '"""\n    raise NotImplementedError()\n', 1)
    third.source = f"print(1 / 0)\n{third.source}"
    cell(notebook, "hw2-5-iterates").source, fifth.source = fifth.source, ""
    hand_in(tmp_path / "in" / "a.ipynb", notebook)
    run = grade(HW2, tmp_path / "in", tmp_path / "out")
    for cause in (
        "`raise NotImplementedError()` is still in the answer",
        "the cell that defines cg_practical stopped with ZeroDivisionError",
        "cg_least_squares is defined in a text cell or a test cell",
    ):
        assert cause in scores(run)["a.ipynb"]["notes"] and cause in feedback(run, "a.ipynb")
