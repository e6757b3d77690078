"""Make submissions from the sources, and read and fill in what the grader writes."""

import csv
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.utils import is_solution

from instructor.assignments import Assignment
from instructor.generate import student_copy


def answered(assignment: Assignment, seed: int = 1, only: str = "") -> NotebookNode:
    """Return the students' copy, with the solutions typed into the cells whose id has `only`."""
    notebook = student_copy(assignment, seed)
    for cell, source in zip(notebook.cells, assignment.source.cells, strict=True):
        if is_solution(source) and only in cell.id:
            lines = [line for line in source.source.splitlines() if " SOLUTION" not in line]
            cell.source = "\n".join(lines) if cell.cell_type == "code" else "My own answer."
    return notebook


def cell(notebook: NotebookNode, name: str) -> NotebookNode:
    (found,) = [c for c in notebook.cells if c.id == name]
    return found


def add(notebook: NotebookNode, after: str, *sources: str) -> NotebookNode:
    """Add code cells of the student's own."""
    place = notebook.cells.index(cell(notebook, after)) + 1
    notebook.cells[place:place] = map(nbformat.v4.new_code_cell, sources)
    return notebook


def sheet(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save(path: Path, rows: list[dict[str, str]], **dialect: Any) -> None:
    """Save a sheet as a spreadsheet program would."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), **dialect)
        writer.writeheader()
        writer.writerows(rows)
