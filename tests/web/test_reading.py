"""The book in Chromium, opened from disk with the network off."""

import re

import nbformat
import pytest
from playwright.sync_api import expect
from repo import DOCS, HOMEWORK, LESSONS, PRACTICE, ROOT, by_name

from book import handouts, links

PATIENCE = {"timeout": 120_000}
TEXT_OUTSIDE_CODE_AND_FORMULAS = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll('pre, code, script, mjx-container').forEach(part => part.remove());
    return copy.textContent;
}"""
CLIPPED = """[...document.querySelectorAll(
    'article :is(pre, div.math, div.math mjx-container, .pst-scrollable-table-container)'
)].filter(part => part.scrollWidth > part.clientWidth + 3).map(part => part.textContent)"""
PRINTED_WIDTH = 680  # pixels between the margins of A4


def visit(page, site, path):
    page.goto((site / links.place(path).with_suffix(".html")).as_uri())
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *LESSONS, PRACTICE, *HOMEWORK, *DOCS], ids=by_name
)
def test_a_page_is_typeset_and_fits_a_phone(page, site, path):
    visit(page, site, path)
    text = page.locator("article").evaluate(TEXT_OUTSIDE_CODE_AND_FORMULAS)
    assert re.findall(r".{0,30}(?:\$|\\[a-z(\[]|\*\*|\|:?--).{0,30}", text) == []
    assert page.locator("mjx-merror, mjx-container [mathcolor=red]").all_text_contents() == []
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("path", LESSONS, ids=by_name)
def test_every_control_of_a_lesson_changes_its_picture(page, site, path):
    cells = nbformat.read(path, as_version=4).cells
    visit(page, site, path)
    explorers = page.locator(".explorer").all()
    assert len(explorers) == sum("widget" in cell.metadata.get("tags", []) for cell in cells) > 0
    for explorer in explorers:
        picture = explorer.locator("img")
        seen = {picture.screenshot()}
        for field in explorer.locator("input[type=range], select").all():
            before = picture.get_attribute("src")
            field.press("End" if field.input_value() == "0" else "Home")
            expect(picture).not_to_have_attribute("src", before, **PATIENCE)
            picture.evaluate("image => image.decode()")
            seen.add(picture.screenshot())
        assert len(seen) > 1


def test_a_slider_answers_to_touch_and_arrows_and_says_what_it_reset(page, site):
    visit(page, site, LESSONS[0])
    explorer = page.locator(".explorer").first
    stretch, rotation = explorer.get_by_label("stretch"), explorer.get_by_label("rotation")
    stretch.tap(position={"x": 3, "y": 15})
    assert stretch.get_attribute("aria-valuetext") == "1"
    expect(explorer.locator(".report")).to_contain_text("steepest descent none", **PATIENCE)
    stretch.press("ArrowRight")
    assert stretch.input_value() == "1" and page.url.endswith("00_start_here.html")
    stretch.press("End")
    for field in (rotation, explorer.get_by_label("start"), explorer.get_by_label("steps")):
        field.press("End")
    expect(explorer.locator(".note")).to_contain_text("lacks that combination, so it set")


def test_an_answer_is_folded_until_it_is_asked_for(page, site):
    visit(page, site, LESSONS[1])
    answer = page.locator("#exercises details").first
    expect(answer.locator("p").first).to_be_hidden()
    answer.locator("summary").tap()
    expect(answer.locator("p").first).to_be_visible()


def test_the_menu_opens_on_a_phone(page, site):
    visit(page, site, LESSONS[1])
    page.locator(".primary-toggle:visible").first.tap()
    page.get_by_role("dialog").get_by_role("link", name="05. Preconditioning").tap()
    page.wait_for_url("**/05_preconditioning.html")


def test_search_finds_a_term(page, site):
    page.goto((site / "search.html").as_uri() + "?q=Cholesky")
    hit = page.locator("#search-results a[href^='05_preconditioning.html']").first
    expect(hit).to_be_visible(**PATIENCE)


@pytest.mark.parametrize("path", LESSONS, ids=by_name)
def test_a_handout_is_unfolded_and_clips_nothing(page, site, path):
    page.set_viewport_size({"width": PRINTED_WIDTH, "height": 1000})
    handouts.open_for_print(page, site / f"{path.stem}.html")
    expect(page.locator("#exercises details p").first).to_be_visible()
    assert page.evaluate(CLIPPED) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PRINTED_WIDTH
    pdf = (site / "handouts" / f"{path.stem}.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and len(re.findall(rb"/Type /Page\b", pdf)) > 3
    assert b"file:" not in pdf
