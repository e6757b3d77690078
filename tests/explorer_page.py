"""A page, one folder deep, that holds one explorer and nothing else."""

import shutil

from repo import ROOT

PAGE = """<!doctype html><meta charset="utf-8">
<link rel="stylesheet" href="../_static/explorer.css"><script src="../_static/explorer.js"></script>
<script>keysPassedOn = []; addEventListener("keydown", (e) => keysPassedOn.push(e.key))</script>
"""


def open_alone(page, site, fragment):
    shutil.copytree(ROOT / "book/static", site / "_static", dirs_exist_ok=True)
    (site / "deep").mkdir(exist_ok=True)
    (site / "deep/page.html").write_text(PAGE + fragment, encoding="utf-8")
    page.goto((site / "deep/page.html").as_uri())
    page.wait_for_selector(".explorer.ready", timeout=20_000)
    return page.locator(".explorer")
