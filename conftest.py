"""Settings for every test, and the cells that we add to nbval's run of a notebook."""

import os
import platform
import re
from pathlib import Path

import nbformat
import pytest
from hypothesis import settings
from nbval.plugin import IPyNbCell, IPyNbFile

from book.chromium import find_chromium

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # threads only slow small problems down

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

SLIDE_FIT = str(Path(__file__).parent / "tests/slide_fit.py")
WATCH_FIGURES = f"""import runpy as _runpy
_slides = _runpy.run_path({SLIDE_FIT!r})
_shown = _slides["record_pictures"]()"""
CHECK_FIGURES = "for _picture in _shown: _slides['assert_fit_for_a_slide'](_picture)"


def pytest_addoption(parser):
    parser.addoption(
        "--rerun-cells",
        action="store_true",
        help="after a notebook has run, run its cells again from the last to the first",
    )


def pytest_configure(config):
    """On recent Macs NumPy warns falsely about matrix products (numpy/numpy#28687)."""
    if platform.system() == "Darwin":
        faults = ("divide by zero", "overflow", "invalid value")
        filters = [f"ignore:{fault} encountered in matmul:RuntimeWarning" for fault in faults]
        for line in filters:
            config.addinivalue_line("filterwarnings", line)
        os.environ["PYTHONWARNINGS"] = ",".join(filters)  # for the notebooks' kernels


@pytest.fixture(scope="session")
def chromium():
    if path := find_chromium():
        return path
    give_up = pytest.fail if os.environ.get("CGLAB_REQUIRE_BROWSER") else pytest.skip
    give_up("no Chromium on PATH; CGLAB_CHROMIUM can name one")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays on one worker, and so do the book's tests, which share one build."""
    for item in items:
        if {"chromium", "site"} & {*getattr(item, "fixturenames", ())}:
            item.add_marker("slow")
        group = (
            "book" if "site" in getattr(item, "fixturenames", ()) else item.nodeid.split("::")[0]
        )
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """Use a notebook's kernel for its figures, its folded answers and a reader who goes back."""
    report = yield
    if isinstance(collector, IPyNbFile) and report.passed and report.result:
        cells = report.result
        again = cells[::-1] if collector.config.getoption("rerun_cells") else []
        prose = "\n".join(cell.source for cell in collector.nb.cells if cell.cell_type != "code")
        answers = re.findall(r"^```python\n(.*?)^```", prose, re.DOTALL | re.MULTILINE)
        report.result = [
            added(collector, "Watch the figures", WATCH_FIGURES),
            *cells,
            added(collector, "Figures fit a slide", CHECK_FIGURES),
            *(added(collector, f"{c.name} again", c.cell, c.options) for c in again),
            *(added(collector, f"Answer {i}", code) for i, code in enumerate(answers, start=1)),
        ]
    return report


def added(notebook, name, cell, options=None):
    """Make a test of a stored cell, or of code whose output is not compared."""
    if options is None:
        cell = nbformat.v4.new_code_cell(cell, execution_count=0)
        options = {"check": False, "check_exception": False, "skip": False}
    return IPyNbCell.from_parent(notebook, name=name, cell_num=0, cell=cell, options=options)
