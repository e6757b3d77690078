"""What the course wrote is never taken for a student's work, on Colab or in a released copy."""

import json
import subprocess

import nbformat
import pytest
from classroom import cell, hand_in
from nbformat.v4 import new_code_cell, new_markdown_cell
from test_nothing_lost import EDITORS, HW2, resave, seen

from book import ROOT, launch, links
from instructor.assignments import every
from instructor.generate import student_copy
from instructor.reading.parse import parse
from instructor.reading.submission import merge

SITE = "https://example.org/cg/"
each_assignment = pytest.mark.parametrize("assignment", every(), ids=lambda a: a.name)


def for_colab(assignment):
    notebook = student_copy(assignment, 1)
    path = ROOT / "notebooks" / "homework" / assignment.path.name
    for each in notebook.cells:
        if each.cell_type == "markdown":
            each.source = links.for_colab(each.source, path, SITE)
    notebook.cells.insert(0, new_code_cell(launch._FIRST_CELL.format(wheel=f"{SITE}cglab-1.whl")))
    return notebook


def as_released(assignment):
    command = ["git", "show", f"2d27f83:notebooks/homework/{assignment.path.name}"]
    try:
        done = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("this assignment's release is not in git's history here")
    return nbformat.reads(done.stdout.decode("utf-8"), as_version=4)


def saved(notebook, editor):
    notebook = nbformat.from_dict(notebook | {"metadata": {}})
    for each in notebook.cells:
        resave(each, editor)
    return notebook


def read(notebook, assignment, folder):
    return merge(parse(hand_in(folder / "a.ipynb", json.dumps(notebook).encode())), assignment, 1)


@each_assignment
@pytest.mark.parametrize("edition", [for_colab, as_released])
def test_a_blank_copy_holds_no_work(assignment, edition, tmp_path):
    blank = edition(assignment)
    for editor in EDITORS:
        submission = read(saved(blank, editor), assignment, tmp_path)
        assert [each.source for each in submission.own] == [], editor
        assert all("id" in note for note in submission.notes) and len(submission.notes) <= 1
        assert not any("%pip" in each.source for each in submission.notebook.cells)


def test_on_colab_an_untouched_task_is_empty_and_an_answer_is_not(tmp_path):
    notebook = for_colab(HW2)
    cell(notebook, "hw2-1-written").source = "By induction."
    badge = (
        '<a href="https://colab.research.google.com/github/a/b/blob/main/c.ipynb" target="_parent">'
        '<img src="https://colab.research.google.com/assets/colab-badge.svg" '
        'alt="Open In Colab"/></a>'
    )
    notebook.cells.insert(0, new_markdown_cell(badge))
    views, _ = seen(saved(notebook, "ids in metadata"), tmp_path)
    assert (views["hw2-1-written"]["points"], views["hw2-1-written"]["elsewhere"]) == (None, "")
    assert views["hw2-4-written"]["given"] == {"points": 0, "comment": "No answer."}


def test_what_a_student_adds_to_those_cells_is_still_theirs(tmp_path):
    notebook = for_colab(HW2)
    notebook.cells[0].source += "\n# my proof"
    title = cell(notebook, "hw2-title")
    title.source = title.source.replace("02_krylov_theorem.html", "my_proof.html")
    assert len(read(notebook, HW2, tmp_path).own) == 2


def test_a_released_copy_without_stamps_keeps_the_keys_of_its_marks(tmp_path):
    notebook = as_released(HW2)
    cell(notebook, "hw2-1-written").source = "By induction."
    shown = read(saved(notebook, "no metadata"), HW2, tmp_path).released
    assert shown == {"hw2-1-written": [("By induction.", {})], "hw2-4-written": []}
