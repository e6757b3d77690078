import os

import pytest
from playwright.sync_api import sync_playwright
from repo import ROOT

from book.build import build
from book.chromium import FLAGS
from cglab.plots import chinese_font


@pytest.fixture(scope="package")
def site(tmp_path_factory):
    """The book, with only the ends of each slider unless CGLAB_WHOLE_BOOK is set."""
    quick = not os.environ.get("CGLAB_WHOLE_BOOK")
    return build(tmp_path_factory.mktemp("book"), quick=quick, store=ROOT / "build/cache")


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def page(browser):
    """A phone with no network. A request for anything but a file fails the test, as do errors."""
    phone = {"viewport": {"width": 375, "height": 850}, "has_touch": True}
    context, faults = browser.new_context(offline=True, **phone), []
    page = context.new_page()
    page.set_default_timeout(120_000)
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    page.on("requestfailed", lambda r: "ABORTED" in r.failure or faults.append(r.url))
    page.on("pageerror", faults.append)
    yield page
    context.close()
    assert faults == []


@pytest.fixture(autouse=True)
def _the_chinese_edition_needs_a_font(request):
    folder = getattr(request.node, "callspec", None) and request.node.callspec.params.get("folder")
    if (folder == "zh" or request.path.name == "test_chinese.py") and not chinese_font():
        give_up = pytest.fail if os.environ.get("CGLAB_REQUIRE_FONT") else pytest.skip
        give_up("no Chinese font, so the book has no Chinese edition")
