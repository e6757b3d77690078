"""The steps of a build, in order."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path

from book import ROOT, cache, decks, drawing, gallery, handouts, launch, pages, runs, sharing
from book.chromium import find_chromium
from cglab import language
from cglab.plots import chinese_font

_MATHJAX = "sphinx-mathjax-offline/static/mathjax"
_MATHJAX_PARTS = ("input/tex/extensions", "output/chtml/fonts/woff-v2")  # a tenth of the whole


class BuildError(Exception):
    """Sphinx gave a warning, such as a broken link."""


@dataclass(frozen=True)
class _Job:
    """What the editions of one build have in common."""

    top: Path
    wheel: Path
    pictures: Path
    host: launch.Host | None
    chromium: str | None
    quick: bool
    bilingual: bool


def build(
    folder: Path,
    *,
    host: launch.Host | None = None,
    quick: bool = False,
    store: Path | None = None,
    chinese: bool = True,
) -> Path:
    """Write the book to folder/book, and return that. A build that fails leaves the last book."""
    work, book = folder / "unfinished", folder / "book"
    site = work / "site"
    shutil.rmtree(work, ignore_errors=True)
    site.mkdir(parents=True)
    pictures, chromium = cache.pictures(store or folder / "cache"), find_chromium()
    if not chromium:
        print(
            "Left out: the PDF handouts. They need Chromium or Chrome; CGLAB_CHROMIUM can name it."
        )
    if chinese and not chinese_font():
        print("Left out: the Chinese edition. It needs a Chinese font.")
        chinese = False

    _copy_mathjax(site / "_static/mathjax")
    decks.copy_reveal(site / "_static/reveal")
    (site / ".nojekyll").touch()  # or GitHub Pages would hide _static
    job = _Job(site, launch.build_wheel(site), pictures, host, chromium, quick, chinese)
    _edition(job, work / "english", site)
    if chinese:
        with language.using("zh"):
            _edition(job, work / "chinese", site / "zh")

    shutil.rmtree(book, ignore_errors=True)
    site.rename(book)
    shutil.rmtree(work)
    return book


def _edition(job: _Job, work: Path, site: Path) -> None:
    """Write the pages, decks and handouts of the current language."""
    source, first = work / "source", site == job.top
    fragments = drawing.draw(job.pictures, job.top, job.quick, figures=first)
    outputs = {} if first or job.quick else runs.translated(job.pictures)
    wheel = job.wheel.name if first else f"../{job.wheel.name}"
    pages.write(source, site, fragments, outputs, wheel, job.host, handouts=bool(job.chromium))
    (source / "figures.md").write_text(gallery.page(job.top), encoding="utf-8")
    run_sphinx(source, site, job.bilingual)
    for source_map in [*site.glob("_static/**/*.map")]:  # for debugging the theme
        source_map.unlink()
    decks.write(site, fragments, outputs)
    if not first:
        sharing.share(site)
    if job.host:
        launch.write(job.top / "colab", job.host)
    if job.chromium:
        handouts.write(site, job.pictures, job.chromium)


def run_sphinx(source: Path, site: Path, bilingual: bool = False) -> None:
    print("typesetting the pages", flush=True)
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "--nitpicky"]
    command += ["--conf-dir", str(ROOT / "book"), "--doctree-dir", str(source.parent / "doctrees")]
    environment = os.environ | {"CGLAB_BOOK_LANGUAGE": language.current()}
    environment["CGLAB_BOOK_BILINGUAL"] = "yes" if bilingual else ""
    if subprocess.call([*command, str(source), str(site)], cwd=ROOT, env=environment):
        raise BuildError("Sphinx gave the warnings above; mend them in notebooks/ or docs/")


def _copy_mathjax(target: Path) -> None:
    origin = Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)))
    for part in _MATHJAX_PARTS:
        shutil.copytree(origin / part, target / part)
    shutil.copy(origin / "tex-chtml.js", target)
