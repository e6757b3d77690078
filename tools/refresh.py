"""Run the lessons and store their outputs: `python tools/refresh.py [NOTEBOOK ...]`."""

import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from cglab import figures
from cglab.pictures.explorer import WIDGET

LESSONS = Path(__file__).resolve().parents[1] / "notebooks"
#: A cell with one of these tags runs under nbval, but its output is not compared.
UNCOMPARED = {"timing", "widget", "rounding"}


def refresh(path: Path) -> None:
    """Rewrite a notebook with fresh outputs. If a cell fails, the file is left as it was."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        tags = set(cell.metadata.get("tags", [])) - {"nbval-ignore-output"}
        for output in cell.get("outputs", []):
            if output.get("data", {}).pop(WIDGET, None):  # the still picture stays
                tags.add("widget")
        if tags & UNCOMPARED:
            tags.add("nbval-ignore-output")
        cell.metadata = {"tags": sorted(tags)} if tags else {}
        if "hide-input" in tags:  # the book folds such a cell by its tag, and JupyterLab by this
            cell.metadata["jupyter"] = {"source_hidden": True}
    text = nbformat.writes(nbformat.from_dict(notebook)) + "\n"
    path.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if not sys.argv[1:]:  # the README's picture
        figures.cg_against_steepest_descent().savefig(LESSONS.parent / "docs/cg.png", dpi=100)
    for lesson in [Path(name) for name in sys.argv[1:]] or sorted(LESSONS.glob("*.ipynb")):
        start = time.perf_counter()
        refresh(lesson)
        print(
            f"{lesson.name}: {time.perf_counter() - start:.0f} s, {lesson.stat().st_size >> 10} KB"
        )
