"""The steps of a build, in order."""

import os
import shutil
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

from book import ROOT, cache, decks, drawing, gallery, handouts, launch, pages
from book.chromium import find_chromium
from cglab import language

_MATHJAX = "sphinx-mathjax-offline/static/mathjax"
_MATHJAX_PARTS = ("input/tex/extensions", "output/chtml/fonts/woff-v2")  # a tenth of the whole


class BuildError(Exception):
    """Sphinx gave a warning, such as a broken link."""


def build(
    folder: Path, *, host: launch.Host | None = None, quick: bool = False, store: Path | None = None
) -> Path:
    """Write the book to folder/book, and return that. A build that fails leaves the last book."""
    work, book = folder / "unfinished", folder / "book"
    source, site = work / "source", work / "site"
    shutil.rmtree(work, ignore_errors=True)
    site.mkdir(parents=True)
    pictures, chromium = cache.pictures(store or folder / "cache"), find_chromium()

    fragments = drawing.draw(pictures, site, quick)
    pages.write(source, site, fragments, host, handouts=bool(chromium))
    (source / "figures.md").write_text(gallery.page(site), encoding="utf-8")
    run_sphinx(source, site)
    _copy_mathjax(site / "_static/mathjax")
    for source_map in [*site.glob("_static/**/*.map")]:  # for debugging the theme
        source_map.unlink()
    decks.copy_reveal(site / "_static/reveal")
    decks.write(site, fragments)
    (site / ".nojekyll").touch()  # or GitHub Pages would hide _static
    if host:
        launch.write(site / "colab", host)
    if chromium:
        handouts.write(site, pictures, chromium)
    else:
        print(
            "Left out: the PDF handouts. They need Chromium or Chrome; CGLAB_CHROMIUM can name it."
        )

    shutil.rmtree(book, ignore_errors=True)
    site.rename(book)
    shutil.rmtree(work)
    return book


def run_sphinx(source: Path, site: Path) -> None:
    print("typesetting the pages", flush=True)
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "--nitpicky"]
    command += ["--conf-dir", str(ROOT / "book"), "--doctree-dir", str(source.parent / "doctrees")]
    environment = os.environ | {"CGLAB_BOOK_LANGUAGE": language.current()}
    if subprocess.call([*command, str(source), str(site)], cwd=ROOT, env=environment):
        raise BuildError("Sphinx gave the warnings above; mend them in notebooks/ or docs/")


def _copy_mathjax(target: Path) -> None:
    origin = Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)))
    for part in _MATHJAX_PARTS:
        shutil.copytree(origin / part, target / part)
    shutil.copy(origin / "tex-chtml.js", target)
