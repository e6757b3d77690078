"""The book in Chromium, opened from disk with the network off."""

import re
import zipfile

import nbformat
import pytest
from playwright.sync_api import expect
from repo import DOCS, HOMEWORK, LESSONS, PRACTICE, ROOT, by_name

from book import handouts, links
from cglab.language import documents

TEXT_OUTSIDE_CODE_AND_FORMULAS = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll('pre, code, script, mjx-container').forEach(part => part.remove());
    return copy.textContent;
}"""
CLIPPED = """[...document.querySelectorAll(
    'article :is(pre, div.math, div.math mjx-container, .pst-scrollable-table-container)'
)].filter(part => part.scrollWidth > part.clientWidth + 3).map(part => part.textContent)"""
# Whatever passes the page's edge must be in a box that scrolls, and that shows that it does.
CUT_OFF = """() => {
    const article = document.querySelector("article"), edge = article.getBoundingClientRect();
    article.querySelectorAll("details").forEach(fold => { fold.open = true; });
    const parts = "article :is(mjx-math, mjx-math > *, table, img, code), .prev-next-area *";
    return [...document.querySelectorAll(parts)].filter(part => {
        const box = part.getBoundingClientRect();
        if (!box.width || (box.left >= edge.left - 2 && box.right <= edge.right + 2)) return false;
        for (let around = part.parentElement; around; around = around.parentElement) {
            const style = getComputedStyle(around), room = around.getBoundingClientRect();
            if (style.overflowX === "visible" || around.scrollWidth <= around.clientWidth) continue;
            const isReachable = /auto|scroll/.test(style.overflowX) && box.left >= room.left - 2;
            const hasShadow = style.backgroundImage !== "none";
            return !(isReachable && hasShadow && room.right <= edge.right + 2);
        }
        return true;
    }).map(part => (part.closest("p, div") ?? part).textContent.slice(0, 80));
}"""
# Text whose contrast with what lies behind it is under 3 to 1, by the formula of WCAG.
FAINT = """() => {
    const channels = colour => colour.match(/[\\d.]+/g).map(Number);
    const light = colour => channels(colour).slice(0, 3)
        .map(c => ((c / 255 + 0.055) / 1.055) ** 2.4)
        .reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
    const behind = part => {
        const colour = getComputedStyle(part).backgroundColor;
        const isOpaque = (channels(colour)[3] ?? 1) > 0.5;
        return isOpaque || !part.parentElement ? colour : behind(part.parentElement);
    };
    const hasText = part => part.matches("mjx-math, select, input[type=number]")
        || [...part.childNodes].some(node => node.nodeType === Node.TEXT_NODE && node.data.trim());
    const parts = "article *:not(mjx-container *, svg *), mjx-math, .prev-next-area *";
    return [...document.querySelectorAll(parts)]
        .filter(part => hasText(part) && part.checkVisibility()).filter(part => {
            const ratio = light(getComputedStyle(part).color) / light(behind(part));
            return Math.max(ratio, 1 / ratio) < 3;
        }).map(part => part.outerHTML.slice(0, 80));
}"""
PHONE_WIDTH = 375
PRINTED_WIDTH = 680  # pixels between the margins of A4


def visit(page, site, path):
    page.goto((site / links.place(path).with_suffix(".html")).as_uri())
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")


PAGES = [ROOT / "README.md", ROOT / "figures", *LESSONS, PRACTICE, *HOMEWORK, *DOCS]
IN_CHINESE = [PAGES[0], *filter(documents.is_translated, PAGES)]


@pytest.mark.parametrize(
    ("folder", "path"),
    [*(("", path) for path in PAGES), *(("zh", path) for path in IN_CHINESE)],
    ids=lambda value: getattr(value, "name", value),
)
def test_a_page_is_typeset_and_fits_a_dark_phone(page, site, folder, path):
    page.emulate_media(color_scheme="dark")
    visit(page, site / folder, path)
    text = page.locator("article").evaluate(TEXT_OUTSIDE_CODE_AND_FORMULAS)
    assert re.findall(r".{0,30}(?:\$|\\[a-z(\[]|\*\*|\|:?--).{0,30}", text) == []
    assert page.locator("mjx-merror, mjx-container [mathcolor=red]").all_text_contents() == []
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert page.evaluate(CUT_OFF) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE_WIDTH
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert page.evaluate(FAINT) == []


def test_the_measuring_finds_a_cut_formula_and_faint_text(page, site):
    page.emulate_media(color_scheme="dark")
    visit(page, site, LESSONS[6])
    page.add_style_tag(content="mjx-break { display: none } summary { color: #222 !important }")
    assert page.evaluate(CUT_OFF) != [] != page.evaluate(FAINT)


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


def test_the_contents_drawer_closes_on_a_choice(page, site):
    visit(page, site, LESSONS[1])
    page.locator(".secondary-toggle:visible").first.tap()
    page.get_by_role("dialog").get_by_role("link", name="Recap").tap()
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.locator("#recap h2")).to_be_in_viewport()


def test_a_picture_can_be_enlarged_and_bookkeeping_is_folded(page, site):
    visit(page, site, LESSONS[4])
    picture = page.locator(".cell_output img").first
    fitted = picture.bounding_box()["width"]
    page.get_by_role("button", name="Enlarge the picture").first.tap()
    assert picture.bounding_box()["width"] > 1.8 * fitted
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE_WIDTH
    visit(page, site, LESSONS[11])
    cells = nbformat.read(LESSONS[11], as_version=4).cells
    tagged = sum("hide-input" in cell.metadata.get("tags", []) for cell in cells)
    assert page.locator("details.hide:not([open])").count() == tagged > 0
    expect(page.locator(".tag_hide-input .cell_input").first).to_be_hidden()


def test_a_homework_sheet_says_how_to_start_and_its_files_are_saved(page, site):
    visit(page, site, HOMEWORK[1])
    with page.expect_download() as notebook:
        page.get_by_role("link", name="Notebook", exact=True).tap()
    assert notebook.value.suggested_filename == HOMEWORK[1].name
    assert notebook.value.path().read_bytes() == HOMEWORK[1].read_bytes()
    with page.expect_download() as wheel:
        page.get_by_role("link", name=".whl").tap()
    expect(page.locator(".start")).to_contain_text(f"install {wheel.value.suggested_filename}")
    names = zipfile.ZipFile(wheel.value.path()).namelist()
    assert f"cglab/_course/notebooks/homework/{HOMEWORK[1].name}" in names
    assert not any(name.startswith("instructor") for name in names)
    page.get_by_role("link", name="How to set up").tap()
    expect(page.locator("article")).to_contain_text("conda env create")
    assert wheel.value.suggested_filename in (site / "00_start_here.html").read_text("utf-8")


@pytest.mark.parametrize("path", [*LESSONS, *HOMEWORK], ids=by_name)
def test_a_handout_is_unfolded_and_clips_nothing(page, site, path):
    page.set_viewport_size({"width": PRINTED_WIDTH, "height": 1000})
    handouts.open_for_print(page, site / links.place(path).with_suffix(".html"))
    assert page.locator("article details:not(.hide, [open])").count() == 0
    printed = page.locator("article").inner_text()
    assert not re.search(r"Previous: |Next: |Show the code|Full screen", printed)
    assert page.evaluate(CLIPPED) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PRINTED_WIDTH
    pdf = (site / "handouts" / f"{path.stem}.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and len(re.findall(rb"/Type /Page\b", pdf)) >= 3
    assert b"file:" not in pdf
