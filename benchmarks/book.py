"""The web book's build time, size, first loads and live redraws. Needs Chromium."""

import contextlib
import io
import statistics
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from playwright.sync_api import sync_playwright

from benchmarks._timing import table, verdict
from book import LESSONS
from book.build import build
from book.chromium import FLAGS, find_chromium

MAX_FIRST_LOAD = 3  # MB, with no compression and nothing in the browser's cache
SCREEN_FRAME = 1000 / 60  # milliseconds
# Move each slider through 100 places, one to a screen frame. A message that is posted while a
# frame is prepared arrives once that frame has been laid out and painted.
REDRAWS = """async explorer => {
    const times = [], channel = new MessageChannel();
    for (const slider of explorer.querySelectorAll("[type=range]")) {
        for (let i = 0; i < 100; i++) {
            await new Promise(requestAnimationFrame);
            const start = performance.now();
            slider.value = slider.max * i / 99;
            slider.dispatchEvent(new Event("input"));
            await new Promise(done => {
                channel.port1.onmessage = done;
                channel.port2.postMessage(0);
            });
            times.push(performance.now() - start);
        }
    }
    return times;
}"""


def timed_build(folder: Path) -> float:
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        build(folder)
    return time.perf_counter() - start


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def first_loads(site: Path, chromium: str) -> dict[str, float]:
    """Return the megabytes of all the files that each page asks for, before it is touched."""
    loads, asked = {}, set[str]()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        for path in [*site.glob("*.html"), *site.glob("[!_]*/*.html")]:
            asked.clear()
            page = browser.new_page(offline=True)
            page.on("request", lambda request: asked.add(request.url))
            page.goto(path.as_uri(), wait_until="networkidle")
            files = {url2pathname(urlsplit(url).path) for url in asked if url.startswith("file:")}
            name = path.relative_to(site).as_posix()
            loads[name] = sum(Path(file).stat().st_size for file in files) / 1e6
            page.close()
    return loads


def redraws(site: Path, chromium: str) -> dict[str, list[float]]:
    """Return the milliseconds of each live picture's redraws, on a full screen of 1920 by 1080."""
    times = {}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        page = browser.new_page(offline=True, viewport={"width": 1920, "height": 1080})
        for lesson in (LESSONS[0], LESSONS[1], LESSONS[6]):
            page.goto((site / f"{lesson.stem}.html").as_uri(), wait_until="networkidle")
            explorer = page.locator(".explorer.live")
            explorer.locator(".fill").click()
            times[lesson.stem[:2]] = explorer.evaluate(REDRAWS)
    return times


def main() -> None:
    chromium = find_chromium() or sys.exit("no Chromium on PATH; CGLAB_CHROMIUM can name one")
    with tempfile.TemporaryDirectory() as name:
        first, second = timed_build(Path(name)), timed_build(Path(name))
        site = Path(name, "book")
        size, chinese = megabytes(site), megabytes(site / "zh")
        count = len([*site.glob("frames/*")])
        page, load = max(first_loads(site, chromium).items(), key=lambda item: item[1])
        live = redraws(site, chromium)
    rows = [
        ["first build", f"{first:.0f} s"],
        ["second build", f"{second:.0f} s"],
        ["size", f"{size:.0f} MB, with {count:,} files of frames"],
        ["of which zh/", f"{chinese:.0f} MB"],
        [f"first load of {page}", f"{load:.2f} MB; target {verdict(load, MAX_FIRST_LOAD)}"],
    ]
    for lesson, times in live.items():
        usual, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
        measured = f"median {usual:.1f} ms; 95% within {slow:.1f} ms"
        target = verdict(slow, round(SCREEN_FRAME, 1))
        rows.append([f"live redraw, lesson {lesson}", f"{measured}; target {target}"])
    table("The web book", ["", "measured"], rows)


if __name__ == "__main__":
    main()
