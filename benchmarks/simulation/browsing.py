"""Start the mark command, and open its page in Chromium."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import BrowserContext, Page, sync_playwright

from book.chromium import FLAGS, find_chromium
from instructor.assignments import ROOT

PATIENCE = 120_000  # milliseconds, for a busy machine


@contextmanager
def marking(out: Path, port: int = 0) -> Iterator[str]:
    """Yield the page's address. The command is killed afterwards, as by a crash."""
    command = [sys.executable, "-m", "instructor", "mark", str(out), "--no-browser"]
    command += ["--port", str(port)]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.kill()


@contextmanager
def chromium() -> Iterator[BrowserContext]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)
        context = browser.new_context(viewport={"width": 1440, "height": 860})
        context.set_default_timeout(PATIENCE)
        yield context
        browser.close()


def settle(page: Page) -> None:
    """Wait until an answer is shown and the form takes typing."""
    page.wait_for_selector("body:has(#answer[data-key]) #points:not([readonly])")


def open_page(context: BrowserContext, address: str) -> Page:
    page = context.new_page()
    page.goto(address)
    settle(page)
    return page


def enter(page: Page, points: str, comment: str | None = None) -> None:
    page.fill("#points", points)
    if comment is not None:
        page.fill("#comment", comment)
    page.keyboard.press("Enter")
    settle(page)
