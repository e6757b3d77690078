"""Colab, simulated: its package versions, and cglab installed from a book served on loopback.

`make test-colab` runs this. A display that fails does not stop a run, so the outputs are read.
"""

import os
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import version

import nbformat
import pytest
from nbclient import NotebookClient
from repo import LESSONS, PRACTICE, ROOT, by_name

from book import launch
from cglab.pictures.explorer import WIDGET

SOLUTIONS = sorted(ROOT.glob("instructor/sources/*.ipynb"))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            launch.write(folder / "colab", launch.Host.at(f"http://127.0.0.1:{server.server_port}"))
            yield folder
        finally:
            server.shutdown()


def run(notebook, folder):
    """Run in an empty folder, where pip installs into a folder that is empty too."""
    packages = folder / "packages"
    packages.mkdir()
    env = os.environ | {"PIP_TARGET": str(packages), "PYTHONPATH": str(packages)}
    env |= {"no_proxy": "127.0.0.1"}
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute(env=env)
    assert {path.name.split("-")[0] for path in packages.iterdir()} <= {"bin", "cglab", "etc"}
    assert (packages / "cglab").is_dir()
    cells = [cell for cell in notebook.cells[1:] if cell.cell_type == "code"]
    for cell in cells:
        faults = [o for o in cell.outputs if o.output_type == "error" or o.get("name") == "stderr"]
        assert faults == [], cell.source
    return cells


def shown(cell, kind):
    return [output.data[kind] for output in cell.outputs if kind in output.get("data", {})]


def test_these_are_colabs_versions():
    pins = re.findall(r"(\S+)==(\S+)", (ROOT / "tests/colab/requirements.txt").read_text("utf-8"))
    assert len(pins) == 6 and pins == [(name, version(name)) for name, _ in pins]


@pytest.mark.parametrize("path", [*LESSONS, PRACTICE], ids=by_name)
def test_a_lesson_shows_every_picture_and_its_explorers_are_live(path, site, tmp_path):
    notebook = nbformat.read(site / "colab" / path.name, as_version=4)
    stored = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    for cell, before in zip(run(notebook, tmp_path), stored, strict=True):
        assert len(shown(cell, "image/png")) == len(shown(before, "image/png")), cell.source
        if "widget" in before.metadata.get("tags", []):
            (view,) = shown(cell, WIDGET)
            (widgets,) = notebook.metadata.widgets.values()
            assert widgets["state"][view["model_id"]]["model_name"] == "VBoxModel"


@pytest.mark.parametrize("path", SOLUTIONS, ids=by_name)
def test_a_solved_assignment_passes_its_checks(path, site, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    sheet = nbformat.read(site / "colab/homework" / path.name, as_version=4)
    notebook.cells.insert(0, sheet.cells[0])
    assert any("Passed" in str(cell.outputs) for cell in run(notebook, tmp_path))
