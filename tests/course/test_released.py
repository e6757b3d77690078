"""The lessons of each release still run on the package as it is now."""

import subprocess

import nbformat
import pytest
from nbclient import NotebookClient
from repo import ROOT

RELEASES = {"2d27f83": 12, "d7308c8": 15}  # the commit, and its number of lessons


def git(*arguments):
    try:
        done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("the released lessons are in git's history, which this copy lacks")
    return done.stdout.decode("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("commit", "number"), [(commit, i) for commit, count in RELEASES.items() for i in range(count)]
)
def test_a_released_lesson_runs(commit, number, tmp_path):
    names = git("ls-tree", "--name-only", commit, "notebooks/").split()
    (name,) = (name for name in names if name.startswith(f"notebooks/{number:02}_"))
    notebook = nbformat.reads(git("show", f"{commit}:{name}"), as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"] == []
