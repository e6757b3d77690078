"""Run the translated notebooks, since the stored pictures and tables are in English."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from book import LESSONS, PRACTICE, cache
from cglab.language import documents


def translated(store: Path) -> dict[Path, NotebookNode]:
    """Return each notebook as it is after a run in the current language."""
    kept: dict[Path, Path] = {}
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        jobs = {}
        for path in [*LESSONS, PRACTICE]:
            text = documents.file(path)
            kept[path] = store / "runs" / cache.edition() / f"{cache.digest([text])}.ipynb"
            if not kept[path].exists():
                jobs[path] = pool.submit(_run, text.decode(), path.parent, kept[path])
        for number, (path, job) in enumerate(jobs.items(), start=1):
            job.result()
            print(f"notebook {number} of {len(jobs)}: {path.stem}", flush=True)
    return {path: nbformat.read(file, as_version=4) for path, file in kept.items()}


def _run(text: str, folder: Path, target: Path) -> None:
    notebook = nbformat.reads(text, as_version=4)
    NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": folder}},
    ).execute()
    cache.store(target, nbformat.writes(notebook).encode())
