"""Every assignment in instructor/sources: its text, its students' copy, and its solutions."""

import re

import nbformat
import pytest
from classroom import ROOT, answered, hand_in, secrets
from nbgrader.utils import is_solution

from cglab import check
from instructor.assignments import (
    current_seed,
    every,
    is_test,
    is_written,
    name_of,
    points,
    task_of,
)
from instructor.generate import generate, student_copy
from instructor.reading.parse import parse
from instructor.reading.submission import merge
from instructor.running.execute import execute

ASSIGNMENTS = every()
HOMEWORK = ROOT / "notebooks" / "homework"
each = pytest.mark.parametrize("assignment", ASSIGNMENTS, ids=lambda a: a.name)


def test_the_students_copies_are_not_stale(capsys):
    generate(check=True)
    assert "up to date" in capsys.readouterr().out
    assert {p.name for p in HOMEWORK.glob("*.ipynb")} == {a.path.name for a in ASSIGNMENTS}


@each
def test_no_secret_is_in_what_students_get(assignment):
    copy = nbformat.read(HOMEWORK / assignment.path.name, as_version=4)
    nbformat.validate(copy)
    assert not any(cell.get("outputs") or cell.get("attachments") for cell in copy.cells)
    text = "\n".join(f"{cell.source}\n{cell.metadata}" for cell in copy.cells)
    hidden = [line for _, line in secrets(assignment) if not line.startswith(("# BEGIN", "# END"))]
    assert hidden and not [line for line in hidden if line in text]
    docs = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md"))
    assert not [line for line in hidden if len(line) > 40 and line in docs]  # short ones recur
    assert not re.search("Rubric|SOLUTION|HIDDEN", "\n".join(c.source for c in copy.cells))


@each
def test_the_stated_points_are_the_real_ones(assignment):
    cells = assignment.source.cells
    assert f"**{sum(map(points, cells)):g} points" in cells[0].source
    for cell in cells:
        if is_test(cell):
            assert cell.source.startswith(f"# {points(cell):g} point"), name_of(cell)
        elif is_written(cell):
            assert "**Rubric.**" in cell.source, name_of(cell)
        elif cell.cell_type == "markdown" and cell.source.startswith("## "):
            heading, _, text = cell.source.partition("\n")
            worth = sum(map(points, task_of(assignment.source, cell)))
            assert heading.endswith(f"({worth:g} points)")
            parts = re.findall(r"\((\d+) points?\)", text)
            assert not parts or sum(map(int, parts)) == worth, heading


@each
def test_links_lead_somewhere(assignment):
    text = "\n".join(c.source for c in student_copy(assignment, 0).cells)
    links = re.findall(r"\]\((\.\./[^)#]+)", text)
    assert not [link for link in links if not (HOMEWORK / link).is_file()]


def test_the_students_page_lists_every_assignment_and_checker():
    page = (ROOT / "docs" / "homework.md").read_text(encoding="utf-8")
    assert not [a.name for a in ASSIGNMENTS if a.path.name not in page]
    assert not [name for name in check.__all__ if f"`check.{name}" not in page]


def run(assignment, notebook, folder):
    submission = merge(parse(hand_in(folder / "work.ipynb", notebook)), assignment, 0)
    execute(submission.notebook, timeout=600)
    return submission


@each
@pytest.mark.parametrize(
    "shift", [0, pytest.param(2025, marks=pytest.mark.slow)], ids=["this seed", "another seed"]
)
def test_the_solutions_earn_every_automatic_point(assignment, shift, tmp_path):
    seed = current_seed() + shift
    result = run(assignment, answered(assignment, seed), tmp_path)
    assert result.seed == seed
    # The experiments assert what their written solutions say, so no cell at all may fail.
    outputs = [out for cell in result.notebook.cells for out in cell.get("outputs", [])]
    assert not [out.evalue or out.traceback for out in outputs if out.output_type == "error"]
    assert all(cell.metadata.own for cell in result.notebook.cells if is_solution(cell))


@pytest.mark.slow
@each
def test_a_blank_copy_earns_nothing(assignment, tmp_path):
    result = run(assignment, (HOMEWORK / assignment.path.name).read_bytes(), tmp_path)
    assert not result.own
    for cell in result.notebook.cells:
        if is_test(cell):
            assert "not written yet" in cell.outputs[0].evalue, name_of(cell)
        elif not is_solution(cell):
            assert not cell.get("outputs"), name_of(cell)
