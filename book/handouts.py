"""Print each lesson, each homework sheet and the formula sheet as a PDF, with Chromium."""

import shutil
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from book import FORMULAS, HOMEWORK, LESSONS, ROOT, cache, links
from book.chromium import FLAGS

_FOOTER = '<p class="pageNumber" style="font-size: 9px; margin: 0 auto"></p>'
_READY = """async () => {
    document.querySelectorAll("details:not(.hide)").forEach(fold => { fold.open = true; });
    // A link to a neighbouring page would lead into the folder where the book was built.
    document.querySelectorAll("a[href]").forEach(link => {
        if (link.protocol === "file:") link.removeAttribute("href");
    });
    await window.MathJax?.startup?.promise;
    document.querySelectorAll("img").forEach(image => { image.loading = "eager"; });
    await Promise.all([...document.images].map(image => image.decode()));
    await document.fonts.ready;
}"""


def open_for_print(page: Page, path: Path) -> None:
    """Load a page as it will be printed: unfolded, typeset, and with all its pictures."""
    page.emulate_media(media="print")
    page.goto(path.as_uri())
    page.evaluate(_READY)


def write(site: Path, store: Path, chromium: str) -> None:
    """Put the handouts in `site`, printing those whose page has changed."""
    (site / "handouts").mkdir()
    styles_and_scripts = sorted(ROOT.glob("book/static/**/*.*s"))
    recipe = [path.read_bytes() for path in (Path(__file__), *styles_and_scripts)]
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=FLAGS).new_page()
        sources = [*LESSONS, *HOMEWORK, FORMULAS]
        for number, source in enumerate(sources, start=1):
            print(f"handout {number} of {len(sources)}: {source.stem}", flush=True)
            html = site / links.place(source).with_suffix(".html")
            kept = store / "handouts" / f"{cache.digest([html.read_bytes(), *recipe])}.pdf"
            if not kept.exists():
                open_for_print(page, html)
                cache.store(kept, _printed(page))
            shutil.copyfile(kept, site / "handouts" / f"{source.stem}.pdf")


def _printed(page: Page) -> bytes:
    return page.pdf(
        format="A4",
        margin={"top": "15mm", "right": "15mm", "bottom": "18mm", "left": "15mm"},
        print_background=True,
        display_header_footer=True,
        header_template="<p></p>",
        footer_template=_FOOTER,
    )
