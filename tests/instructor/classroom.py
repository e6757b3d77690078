"""Make made-up submissions from the sources, and read what the grader writes."""

import csv
import shutil

import nbformat
from nbgrader.utils import is_solution

from instructor.assignments import ROOT, is_test
from instructor.generate import student_copy


def answered(assignment, seed=1, only=""):
    """Return the students' copy, with the solutions typed into the cells whose id has `only`."""
    notebook = student_copy(assignment, seed)
    for cell, source in zip(notebook.cells, assignment.source.cells, strict=True):
        if is_solution(source) and only in cell.id:
            lines = [line for line in source.source.splitlines() if " SOLUTION" not in line]
            cell.source = "\n".join(lines) if cell.cell_type == "code" else "My own answer."
    return notebook


def cell(notebook, name):
    (found,) = [c for c in notebook.cells if c.id == name]
    return found


def edit(notebook, name, old, new):
    assert old in cell(notebook, name).source
    cell(notebook, name).source = cell(notebook, name).source.replace(old, new)
    return notebook


def add(notebook, after, *sources):
    """Add code cells of the student's own."""
    place = notebook.cells.index(cell(notebook, after)) + 1
    notebook.cells[place:place] = map(nbformat.v4.new_code_cell, sources)
    return notebook


def hand_in(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else nbformat.writes(content).encode())
    return path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def sheet(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save(path, rows, **dialect):
    """Save a sheet as a spreadsheet program would."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), **dialect)
        writer.writeheader()
        writer.writerows(rows)


def scores(run):
    return {row["submission"]: row for row in sheet(run / "scores.csv")}


def checkout(folder):
    """Copy the sources and settings to `folder`, where a test may change them."""
    shutil.copytree(ROOT / "instructor" / "sources", folder / "instructor" / "sources")
    (folder / "instructor" / "settings.toml").write_text("seed = 1\n")
    return folder


def secrets(assignment):
    """Return the lines of the solutions, rubrics and hidden tests that no task itself shows."""
    hidden, shown = set(), []
    for source in assignment.source.cells:
        secret = is_solution(source) and "BEGIN SOLUTION" not in source.source
        for line in source.source.splitlines():
            secret = secret or "BEGIN SOLUTION" in line or "BEGIN HIDDEN TESTS" in line
            if secret:
                hidden.add((is_test(source), line.strip()))
            else:
                shown.append(line)
            secret = secret and "END SOLUTION" not in line and "END HIDDEN TESTS" not in line
    text = "\n".join(shown)
    return {(test, line) for test, line in hidden if len(line) > 15 and line not in text}
