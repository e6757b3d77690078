"""Run each submission once, contained if possible, and remember its outputs."""

import json
from functools import cached_property
from pathlib import Path

from nbformat import NotebookNode, from_dict

import cglab

from ..assignments import FORMAT, digest
from ..storage import replace
from . import sandbox
from .execute import execute, runnable


def _code_version() -> str:
    """Return a fingerprint of the package and of the code that runs a notebook."""
    package, runner = Path(cglab.__file__).parent, Path(__file__).parent
    paths = [*sorted(package.rglob("*.py")), *sorted(runner.glob("*.py"))]
    return digest([path.read_text(encoding="utf-8") for path in paths])


class Runner:
    """Runs the notebooks of one download."""

    def __init__(self, download: Path, out: Path, timeout: int) -> None:
        self._download, self._out, self._timeout = download, out, timeout
        self._version = _code_version()

    @cached_property
    def _sandbox(self) -> sandbox.Sandbox | None:
        try:
            return sandbox.find(self._download, self._out)
        except sandbox.Unavailable as reason:
            print(
                f"Warning: {reason}, so students' code runs as you, with your files and the "
                'network. See "Two warnings" in docs/instructor.md.'
            )
            return None

    def run(self, notebook: NotebookNode, files: dict[str, Path]) -> None:
        """Fill in the outputs, from the cache if the same code has run beside the same files."""
        cells = list(filter(runnable, notebook.cells))
        beside = {name: path.name for name, path in files.items()}
        name = digest(FORMAT, self._version, self._timeout, [cell.source for cell in cells], beside)
        path = self._out / "cache" / f"{name}.json"
        try:
            for cell, outputs in zip(cells, json.loads(path.read_bytes()), strict=True):
                cell.outputs = from_dict(outputs)
        except (FileNotFoundError, ValueError):
            execute(notebook, self._timeout, self._sandbox, files)
            replace(path, json.dumps([cell.outputs for cell in cells]).encode())
