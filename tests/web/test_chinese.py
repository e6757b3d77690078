"""The book's Chinese edition. Its layout is measured with the English one's."""

import filecmp
import os
import re
from urllib.parse import urlencode

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from repo import LESSONS, by_name

CHINESE = re.compile("[\u4e00-\u9fff]")
TOGGLE = ".bd-header-article .primary-toggle"
AT_THE_TOP = """() => [...document.querySelectorAll("article section[id]")]
    .findLast(part => part.getBoundingClientRect().top < innerHeight / 3)
    .querySelector("h1, h2, h3").textContent"""


def article(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser").article


def test_the_switch_keeps_the_place_both_ways(page, site):
    page.goto((site / "04_convergence_bounds.html").as_uri() + "#a-cluster-and-a-few-outliers")
    page.evaluate("MathJax.startup.promise")
    page.wait_for_function(f"({AT_THE_TOP})().startsWith('3. A cluster')")
    switch, menu = (page.locator(part).first.bounding_box() for part in ("a.edition", TOGGLE))
    assert abs(switch["y"] + switch["height"] / 2 - menu["y"] - menu["height"] / 2) < 8  # one row
    for label, heading in ("中文", "^3\\\\. .*簇"), ("English", "^3\\\\. A cluster"):
        box = page.locator("a.edition", has_text=label).bounding_box()
        page.touchscreen.tap(box["x"] + 10, box["y"] + 10)  # a locator's tap would scroll first
        page.wait_for_url(re.compile("/zh/" if label == "中文" else "(?<!/zh)/04_"))
        page.wait_for_function(f"new RegExp('{heading}').test(({AT_THE_TOP})())", timeout=30_000)


def test_both_editions_have_the_same_sections_and_share_their_files(site):
    for english in [*site.glob("[0-9]*.html"), *site.glob("homework/*.html")]:
        chinese = site / "zh" / english.relative_to(site)
        assert len(article(chinese).select("section")) == len(article(english).select("section"))
    own = [path for path in site.glob("zh/_*/**/*") if path.is_file()]
    twins = [(path, site / path.relative_to(site / "zh")) for path in own]
    assert not [
        a for a, b in twins if b.is_file() and b.stat().st_size and filecmp.cmp(a, b, False)
    ]
    assert not (site / "zh/frames").exists()
    assert "语言模型" in article(site / "zh/index.html").get_text()
    assert "怎样开始" in article(site / "zh/homework/hw2_cg.html").get_text()


@pytest.mark.parametrize("query", ["共轭", "轭方", "条件数", "(4.14)"])
def test_the_search_finds_a_lessons_section_from_part_of_a_term(page, site, query):
    page.goto(f"{(site / 'zh/search.html').as_uri()}?{urlencode({'q': query})}")
    first = page.locator("#search-results li").first
    expect(first.locator("a")).to_have_attribute("href", re.compile(r"^\d\d_.*#"))
    expect(first).to_contain_text(query)
    first.locator("a").tap()
    expect(page.locator("article :is(mark, .found)").first).to_be_attached()
    assert "/zh/" in page.url


def test_explorers_and_practice_speak_chinese(page, site):
    page.goto((site / "zh/04_convergence_bounds.html").as_uri())
    explorer = page.locator(".explorer.ready")
    explorer.scroll_into_view_if_needed()
    report = explorer.locator(".report")
    expect(report).to_have_text(CHINESE)
    before = report.text_content()
    explorer.locator("[data-key=step] input").press("End")
    expect(report).not_to_have_text(before)
    page.goto((site / "zh/practice.html").as_uri() + "#cg2-17")
    sheet = page.locator("[data-kind=cg2]")
    sheet.locator("input").first.fill("９７，９７")
    sheet.get_by_role("button", name="检查").tap()
    expect(sheet).to_contain_text("第一个算错的量")
    sheet.get_by_role("button", name="显示解题过程").tap()
    expect(sheet.locator(".working mjx-container").first).to_be_attached(timeout=60_000)


def test_handouts_embed_their_font_and_the_formula_sheet_has_two_sides(site):
    for pdf in site.glob("zh/handouts/*.pdf"):
        assert re.search(rb"/FontName ?/\w{6}\+\w*(CJK|SC|Hei|Sim|PingFang)", pdf.read_bytes())
    sheet = (site / "zh/handouts/formulas.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", sheet)) == 2


@pytest.mark.skipif(not os.environ.get("CGLAB_WHOLE_BOOK"), reason="a quick build runs no lesson")
@pytest.mark.parametrize("lesson", LESSONS, ids=by_name)
def test_a_chinese_lesson_ran_with_no_missing_glyph_and_drew_its_own_pictures(site, lesson):
    page = article(site / "zh" / f"{lesson.stem}.html")
    assert page.select(".stderr") == []  # where Matplotlib would complain
    assert any(picture["src"].startswith("_images/") for picture in page.select(".cell_output img"))
    assert "尚未翻译" not in page.get_text()
