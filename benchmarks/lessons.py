"""The time and peak memory of each lesson, run from a fresh kernel."""

import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

LESSONS = Path(__file__).resolve().parents[1] / "notebooks"
if sys.platform == "win32":
    PEAK = "import psutil; print(psutil.Process().memory_info().peak_wset)"
else:
    PEAK = "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"


def measure(path: Path) -> tuple[float, float]:
    """Return the seconds, with the kernel's start, and the kernel's peak megabytes."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(PEAK))
    start = time.perf_counter()
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": LESSONS}}).execute()
    unit = 1024 if sys.platform == "linux" else 1
    return time.perf_counter() - start, int(notebook.cells[-1].outputs[0].text) * unit / 1e6


def main() -> None:
    print("| lesson | seconds | peak MB |\n|---|---|---|")
    total = peak = 0.0
    for path in sorted(LESSONS.glob("[0-9]*.ipynb")):
        seconds, megabytes = measure(path)
        total, peak = total + seconds, max(peak, megabytes)
        print(f"| {path.stem} | {seconds:.0f} | {megabytes:.0f} |", flush=True)
    print(f"\nIn all {total:.0f} s; target 180 s: {'met' if total <= 180 else 'missed'}.")
    print(f"At most {peak:.0f} MB; target 1,000 MB: {'met' if peak <= 1000 else 'missed'}.")


if __name__ == "__main__":
    main()
