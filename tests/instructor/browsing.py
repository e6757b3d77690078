"""Start the mark command, and open its page in Chromium."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from instructor.assignments import ROOT

PATIENCE = 120_000  # milliseconds, for a busy machine
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def find_chromium():
    names = (os.environ.get("CGLAB_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def marking(out):
    """Yield the page's address. The command is killed afterwards, as by a crash."""
    command = [sys.executable, "-m", "instructor", "mark", str(out), "--no-browser"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.kill()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)
        context = browser.new_context(viewport={"width": 1440, "height": 860})
        context.set_default_timeout(PATIENCE)
        yield context
        browser.close()


def settle(page):
    """Wait until an answer is shown and the form takes typing."""
    page.wait_for_selector("body:has(#answer[data-key]) #points:not([readonly])")


def open_page(context, address):
    page = context.new_page()
    page.goto(address)
    settle(page)
    return page


def enter(page, points, comment=None):
    page.fill("#points", points)
    if comment is not None:
        page.fill("#comment", comment)
    page.keyboard.press("Enter")
    settle(page)
