"""Released copies keep their points, and the code that a sheet gives takes any accepted answer."""

import subprocess

import nbformat
import numpy as np
import pytest
from check.zoo import passes
from nbgrader.utils import is_solution

from cglab import check, ichol, matrices
from cglab.check._spectra import _error
from instructor.assignments import ROOT, every, name_of, points
from instructor.reading.parse import parse
from instructor.reading.submission import merge
from instructor.running.execute import execute

RELEASE = "2d27f83"
ASSIGNMENTS = {assignment.name: assignment for assignment in every()}


def released(path):
    try:
        command = ["git", "show", f"{RELEASE}:{path}"]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("the released homework is in git's history, which this copy lacks")
    return nbformat.reads(done.stdout.decode("utf-8"), as_version=4)


@pytest.mark.parametrize("name", ["hw1", "hw2", "hw3", "hw4", "hw5", "hw6"])
def test_the_released_solutions_in_a_released_copy_earn_every_point(name, tmp_path):
    assignment = ASSIGNMENTS[name]
    source = released(f"instructor/sources/{assignment.path.name}")
    copy = released(f"notebooks/homework/{assignment.path.name}")
    now, then = ({name_of(c): points(c) for c in nb.cells} for nb in (assignment.source, source))
    assert now == then
    for cell, solved in zip(copy.cells, source.cells, strict=True):
        if is_solution(solved):
            cell.source = solved.source
    path = tmp_path / "work.ipynb"
    path.write_text(nbformat.writes(copy), encoding="utf-8")

    submission = merge(parse(path), assignment, copy.metadata.cglab_homework.seed)
    execute(submission.notebook, timeout=600)
    cells = submission.notebook.cells
    assert not submission.notes
    assert all(cell.metadata.own == is_solution(cell) for cell in cells)
    outputs = [out for cell in cells for out in cell.get("outputs", [])]
    # A test cell earns its points unless it raises. The experiments must still run too.
    assert not [out.evalue for out in outputs if out.output_type == "error"]


def defined(name, *ids):
    """Run the setup cell and these cells, up to any plot, and return their names."""
    cells = {name_of(cell): cell.source for cell in ASSIGNMENTS[name].source.cells}
    names = {}
    for part in "setup", *ids:
        exec(cells[f"{name}-{part}"].partition("fig, ax")[0], names)
    return names


def test_homework_4_counts_steps_with_a_factor_in_any_form():
    steps_needed, A = defined("hw4", "5-code")["steps_needed"], matrices.poisson(6)
    K = ichol(A).factor
    forms = K, K.toarray(), K.toarray().tolist(), K.tolil(), K.tocoo()
    (steps,) = {steps_needed(A, form) for form in forms}
    assert steps < steps_needed(A)


def test_homework_3_asks_only_for_spectra_that_exist():
    design = defined("hw3", "2-code")["design_spectrum"]
    passes(check.spectrum, design)
    for kappa in 10, 50, 1e6:
        for steps in range(2, 11):
            for n in steps, steps + 1, 100:
                assert _error(np.array(design(n, steps, kappa)), steps - 1) > 1e-6
