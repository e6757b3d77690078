"""Grade and mark a simulated, untidy class of 10 and of 100, by the commands in the guide."""

import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from instructor.assignments import ROOT

from ._timing import table
from .simulation import browsing, untidy, work

SIZES = 10, 100
ROUNDS = 5
GRADING = ["grading, CPU s", "grading, elapsed s", "peak memory, MB", "grading again, CPU s"]
GRADING += ["largest feedback page, kB"]
PAGE = ["opening the page, ms", "saving and moving on, ms"]


def grade(download: Path, out: Path) -> tuple[float, float, float]:
    """Return CPU seconds, elapsed seconds and peak MB, sampled over the command and its kernels."""
    command = [sys.executable, "-m", "instructor", "grade", "hw2", download, out, "--timeout=600"]
    start, cpu, peak = time.perf_counter(), {}, 0
    process = psutil.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        memory = 0
        with suppress(psutil.NoSuchProcess):
            for each in [process, *process.children(recursive=True)]:
                cpu[each] = sum(each.cpu_times()[:2])
                memory += each.memory_info().rss
        peak = max(peak, memory)
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"grading {download.name} failed")
    return sum(cpu.values()), time.perf_counter() - start, peak / 2**20


def outcome(everyone: list, out: Path) -> str:
    """Check the newest run against what each student handed in."""
    run = max(out.glob("run-*"))
    rows = work.sheet(run / "scores.csv")
    faults = untidy.faults(everyone, rows, run)
    faults += [f"{row['student']}: unmarked" for row in rows if row["unmarked"] != "0"]
    return ", ".join(faults) or "none"


def time_the_page(outs: list[Path]) -> list[list[float]]:
    """Return each class's median times. They take turns, on the same ten answers."""
    opening, moving = [[] for _ in outs], [[] for _ in outs]
    with (
        browsing.chromium() as context,
        browsing.marking(outs[0]) as small,
        browsing.marking(outs[1]) as large,
    ):
        for turn in range(ROUNDS):
            for which, address in enumerate([small, large]):
                page = browsing.open_page(context, f"{address}#hw2-1-written")
                opening[which].append(page.evaluate("performance.now()"))
                for number in range(SIZES[0]):
                    page.click(f"#people button:has-text('{number:03}')")
                    browsing.settle(page)
                    page.fill("#points", str(turn + 1))
                    moving[which].append(page.evaluate(_STEP))
                page.close()
    return [
        [statistics.median(a), statistics.median(b)] for a, b in zip(opening, moving, strict=True)
    ]


_STEP = """() => new Promise((done) => {
    const start = performance.now();
    new MutationObserver(() => requestAnimationFrame(() => done(performance.now() - start)))
        .observe(document.getElementById("answer"), {attributes: true});
    document.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowDown"}));
})"""


def mark_in_the_browser(out: Path) -> None:
    """Mark whatever is left, and press the button that writes the results."""
    with browsing.chromium() as context, browsing.marking(out) as address:
        page = browsing.open_page(context, address)
        while "to mark" in page.text_content("#part"):
            browsing.enter(page, "9", "Why are the spans equal?")
        page.click("#publish")
        page.wait_for_selector("#published", timeout=0)


def main(folder: Path) -> None:
    """Print the table, and check the large class."""
    figures, outs = [], [folder / f"out-{size}" for size in SIZES]
    for size, out in zip(SIZES, outs, strict=True):
        everyone = untidy.students(size, own_code=True)
        download = untidy.download(untidy.moodle, everyone, folder / f"{size}.zip")
        figures.append([*grade(download, out), grade(download, out)[0]])
        figures[-1].append(max(page.stat().st_size for page in out.glob("*/feedback/*")) / 1000)
    for own, page in zip(figures, time_the_page(outs), strict=True):
        own += page
    table(
        "Homework 2, from a Moodle download:",
        ["", *(f"{size} students" for size in SIZES), "ratio"],
        (
            [name, f"{a:.0f}", f"{b:.0f}", f"{b / a:.2f}"]
            for name, a, b in zip(GRADING + PAGE, *figures, strict=True)
        ),
    )
    mark_in_the_browser(outs[-1])
    print(f"\nFaults, from download to marked feedback: {outcome(everyone, outs[-1])}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
