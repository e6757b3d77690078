"""The whole job by the guide's commands, with output piped. `make test-windows` runs it too."""

import os
import subprocess
import sys

import nbformat
import openpyxl
import pytest
from classroom import answered, cell, edit, hand_in, save, sheet

from benchmarks.simulation.untidy import HW2, zipped
from instructor.assignments import ROOT

AT_HOME = """import math, a_library_of_theirs
%matplotlib a_backend_of_theirs
import os; os.chdir("C:\\\\Users\\\\学生\\\\作业")
name = input()
a_library_of_theirs.set_theme()
import matplotlib.pyplot as plt
plt.plot([math.sqrt(2)])
"""
ROSTER = "数值分析 名单\n学号,姓名\n0012345,张三\n0012346,李四\n0012347,王五\n"


def run(*arguments):
    """With the code page of a Western Windows, which has no Chinese."""
    done = subprocess.run(
        [sys.executable, "-m", "instructor", *map(str, arguments)],
        cwd=ROOT,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def notebook():
    """Task 2 is right below lines that work only at home. Task 3 has a full-width comma."""
    work = edit(answered(HW2), "hw2-3-code", "x, r = x0", "x， r = x0")
    edit(work, "hw2-setup", "SEED = 1", "SEED = 5")
    edit(work, "hw2-5-code", "-r + rr / rr_old * p", "-r")  # steepest descent
    for task in 2, 5:
        cell(work, f"hw2-{task}-code").source = AT_HOME + cell(work, f"hw2-{task}-code").source
    return nbformat.writes(work).encode()


def script():
    """Two functions are right, and one is borrowed."""
    right = [cell(answered(HW2), f"hw2-{task}-code").source for task in (3, 5)]
    borrowed = "def cg_preliminary(A, b, x0, steps):\n"
    borrowed += "    return cglab.cg(A, b, x0, maxiter=steps, trace=True).trace.x"
    parts = ["# 作业", "import cglab, seaborn_of_theirs", borrowed, "assert False", *right]
    return "\r\n\r\n".join(parts).encode("gbk")


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    root = tmp_path_factory.mktemp("small") / "共轭 梯度"
    files = {"张三_作业2.ipynb": notebook(), "0012346/hw2.py": script()}
    download = hand_in(root / "作业.zip", zipped(files, gbk=True))
    roster = hand_in(root / "名单.csv", ROSTER.encode("gbk"))
    said = run("grade", "hw2", download, root / "hw2", "--roster", roster, "--timeout", 600)
    return root, said, {row["student"]: row for row in sheet(root / "hw2/run-001/scores.csv")}


def test_everyone_on_the_roster_has_a_row_and_is_named(graded):
    _, said, rows = graded
    assert {name: (row["number"], row["status"]) for name, row in rows.items()} == {
        "张三": ("0012345", "graded"),
        "李四": ("0012346", "graded"),
        "王五": ("0012347", "missing"),
    }
    assert "王五: MISSING" in said
    assert sys.platform == "linux" or "bubblewrap" not in said


def test_lines_that_fail_only_here_cost_nothing_and_wrong_code_stays_wrong(graded):
    root, _, rows = graded
    row = rows["张三"]
    assert (row["hw2-2-iterates"], row["hw2-5-iterates"], row["automatic"]) == ("3", "0", "5")
    for line in "import a_library_of_theirs", "%matplotlib a_back", "os.chdir(", "name = input()":
        assert f"`{line}" in row["notes"]
    assert "`x， r = x0, A @ x0 - b` has a full-width `，` where Python needs `,`" in row["notes"]
    assert "SEED was changed to 5" in row["notes"] and row["seed"] == "1"
    page = (root / "hw2/run-001" / row["feedback"]).read_bytes()
    assert b'<img alt="figure"' in page  # though their choice of backend failed
    assert b"steepest descent" in page and b"<math" in page and len(page) < 300_000


def test_a_scripts_functions_are_graded_unless_they_are_borrowed(graded):
    row = graded[2]["李四"]
    assert (row["hw2-2-iterates"], row["automatic"]) == ("0", "19")
    assert "the functions in “hw2.py” were graded" in row["notes"]


def test_marks_reach_the_gradebook_with_no_further_run(graded):
    root = graded[0]
    save(root / "hw2/marks.csv", [row | {"mark": "4.5"} for row in sheet(root / "hw2/marks.csv")])
    assert "missing: 0012347 王五" in run(
        "gradebook", root / "名单.csv", root / "成绩.xlsx", root / "hw2"
    )
    rows = list(openpyxl.load_workbook(root / "成绩.xlsx").active.values)
    assert [row[:3] for row in rows[1:]] == [
        ("0012345", "张三", 14),
        ("0012346", "李四", 28),
        ("0012347", "王五", None),
    ]
