"""What the grader's tests share."""

import shutil
from functools import cache
from unittest.mock import patch

import nbformat
from nbgrader.utils import is_solution

from benchmarks.simulation.work import add, answered, cell, save, sheet
from instructor import grade as command
from instructor.assignments import ROOT, is_test
from instructor.downloads.archives import unpack
from instructor.downloads.matching import Directory
from instructor.downloads.owners import sort_out
from instructor.downloads.unmatched import Decisions
from instructor.running import sandbox

__all__ = ["add", "answered", "cell", "save", "sheet"]
#: The outputs of all the code that has run so far, by the name that the grader's cache gives them.
_CACHE = {}
#: Trying bubblewrap takes as long as a submission, so it is done once.
_sandbox = cache(sandbox.find)


def grade(assignment, download, out, timeout=600, **options):
    """Grade, without running again what another test has run."""
    for name, data in _CACHE.items():
        if not (out / "cache" / name).exists():
            hand_in(out / "cache" / name, data)
    with patch.object(sandbox, "find", lambda *_: _sandbox()):
        run = command.grade(assignment, download, out, timeout, **options)
    _CACHE.update({path.name: path.read_bytes() for path in out.glob("cache/*.json")})
    return run


def owners_of(download, out, roster=None, layout=None):
    """Share out a download's files. `roster` is a list of people, or a Directory."""
    directory = Directory(roster) if isinstance(roster, list) else roster
    return sort_out(unpack(download, out), Decisions(out / "unmatched.csv"), directory, layout)


def edit(notebook, name, old, new):
    assert old in cell(notebook, name).source
    cell(notebook, name).source = cell(notebook, name).source.replace(old, new)
    return notebook


def hand_in(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else nbformat.writes(content).encode())
    return path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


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
