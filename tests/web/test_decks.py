"""The decks: what they take from the lessons, and how they look on a projector."""

import copy
import re
import shutil

import nbformat
import pytest
from playwright.sync_api import expect
from repo import by_name

from book import decks
from book.decks import choice
from cglab import explorers, language, practice
from cglab.language import documents

SCREENS = [{"width": 1920, "height": 1080}, {"width": 1024, "height": 768}]
LEAST_POINTS = 20
# Turn to each slide, and list what leaves its sheet, is too small, or is not typeset.
FAULTS = r"""async leastPoints => {
    const faults = [];
    for (const [index, slide] of Reveal.getSlides().entries()) {
        Reveal.slide(index);
        const fault = what => faults.push(`slide ${index + 1}: ${what}`);
        const body = slide.querySelector(".body"), room = body.getBoundingClientRect();
        await Promise.all([...slide.querySelectorAll("img[src]")].map(image => image.decode()));
        if (room.left < 0 || room.right > innerWidth) fault("off screen");
        if (room.top < 0 || room.bottom > innerHeight) fault("off screen");
        if (!body.children.length) fault("empty");
        const parts = "p, li, table, pre, label, button, img, mjx-math, mjx-math > *";
        for (const part of body.querySelectorAll(parts)) {
            const box = part.getBoundingClientRect();
            const out = Math.max(room.left - box.left, box.right - room.right,
                                 room.top - box.top, box.bottom - room.bottom);
            if (box.width && out > 4) fault(`${part.localName} overflows by ${Math.round(out)}`);
        }
        for (const picture of body.querySelectorAll(".figure, .picture")) {
            const share = picture.getBoundingClientRect().height / innerHeight;
            if (share < 0.38) fault(`the picture has ${share.toFixed(2)} of the height`);
        }
        const walker = document.createTreeWalker(slide, NodeFilter.SHOW_TEXT);
        while (walker.nextNode()) {
            const { data, parentElement: parent } = walker.currentNode;
            if (!data.trim() || parent.closest("script, noscript, svg, mjx-container")) continue;
            const points = parseFloat(getComputedStyle(parent).fontSize) * Reveal.getScale() * 0.75;
            if (points < leastPoints) fault(`${points} points: ${data}`);
            if (/\$|\\[a-z(\[]|\*\*/.test(data)) fault(`raw: ${data}`);
        }
        if (slide.querySelector("mjx-merror, [mathcolor=red]")) fault("a TeX error");
    }
    return faults;
}"""


def present(page, site, lesson, address=""):
    page.goto((site / decks.name(lesson)).as_uri() + address)
    page.wait_for_function("Reveal.isReady() && !document.querySelector('.explorer:not(.ready)')")


def resize(page, screen):
    page.set_viewport_size(screen)
    page.wait_for_function(
        "Reveal.getConfig().width === Math.round(768 * innerWidth / innerHeight)"
    )


def turn_to(page, kind):
    page.evaluate(
        "kind => Reveal.slide(Reveal.getSlides().findIndex(s => s.dataset.kind === kind))", kind
    )
    return page.locator("section.present")


@pytest.mark.parametrize("lesson", decks.LECTURED, ids=by_name)
def test_a_deck_has_each_statement_figure_question_and_explorer(site, lesson):
    notebook = nbformat.read(lesson, as_version=4)
    prose = documents.prose(lesson).partition("## Exercises")[0]
    prose = re.sub(r"(?s)<details>.*?</details>", "", prose)
    slides = choice.slides(notebook)
    shown = "\n\n".join(part for s in slides for part in s.parts if isinstance(part, str))
    leads = r"(?m)^(?:> \*\*|\*\*Figure|\*\*Predict).*"
    assert re.findall(leads, shown) == re.findall(leads, prose) != []
    kinds = [slide.kind for slide in slides]
    assert kinds[0] == "opening" and slides[kinds.index("recap")].parts
    assert all(kinds[i + 1] == "answer" for i, kind in enumerate(kinds) if kind == "predict")
    html = (site / decks.name(lesson)).read_text(encoding="utf-8")
    assert html.count('class="explorer"') == prose.count("**Explorer") > 0
    asked = [q for q in practice.questions() if q.lesson == int(lesson.stem[:2])]
    assert html.count('data-kind="question"') == len(asked)
    assert "base64" not in html


@pytest.mark.parametrize("folder", ["", "zh"])
@pytest.mark.parametrize("lesson", decks.LECTURED, ids=by_name)
def test_every_slide_fits_a_projector_in_large_type(page, site, lesson, folder):
    page.set_viewport_size(SCREENS[0])
    present(page, site / folder, lesson)
    for screen in SCREENS:
        resize(page, screen)
        assert page.evaluate(FAULTS, LEAST_POINTS) == [], screen


def test_the_measuring_finds_overflow_and_small_type(page, site):
    page.set_viewport_size(SCREENS[1])
    present(page, site, decks.LECTURED[0])
    page.add_style_tag(content="li { white-space: nowrap } footer a { font-size: 26px }")
    faults = " ".join(page.evaluate(FAULTS, LEAST_POINTS))
    assert "overflows" in faults and "19.5 points" in faults


def test_a_question_stands_alone_and_a_clicker_goes_on(page, site):
    page.set_viewport_size(SCREENS[1])
    present(page, site, decks.LECTURED[4])
    slide = turn_to(page, "predict")
    expect(slide.locator(".body > *")).to_have_count(1)
    page.keyboard.press("PageDown")
    expect(slide).to_contain_text("Figure 4.1.")
    (right,) = (option for option in practice.questions(4)[0].options if option.right)
    reason = max(right.reply.split("$")[::2], key=len).strip()
    expect(turn_to(page, "question")).not_to_contain_text(reason)
    page.keyboard.press("ArrowRight")
    expect(slide).to_contain_text(reason)
    for key in ("PageUp", "ArrowLeft"):
        turn_to(page, "explorer").get_by_role("slider").first.click()
        page.wait_for_function("document.activeElement === document.body")
        page.keyboard.press(key)
        expect(slide).not_to_have_attribute("data-kind", "explorer")
    link = turn_to(page, "recap").get_by_role("link")
    expect(link).to_have_attribute("href", "04_convergence_bounds.html#recap")


def test_a_deck_prints_a_page_for_each_slide(page, site):
    present(page, site, decks.LECTURED[0], "?print-pdf")
    page.wait_for_selector(".pdf-page")
    assert page.locator(".figure img[src]").count() == 2
    pdf = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == page.locator(".sheet").count()


def test_another_edition_has_the_same_slides_in_its_own_words(site, tmp_path, monkeypatch):
    lesson = decks.LECTURED[3]
    shutil.copy(site / f"{lesson.stem}.html", tmp_path)
    monkeypatch.setattr(decks, "LECTURED", [lesson])
    monkeypatch.setattr(documents, "translate_exactly", lambda text: "译文")
    run = copy.deepcopy(nbformat.read(lesson, as_version=4))
    for output in (output for cell in run.cells for output in cell.get("outputs", [])):
        output.update(data={"text/markdown": "输出"})
    with language.using("zh"):
        decks.write(tmp_path, dict.fromkeys(explorers.__all__, ""), {lesson: run}, "../_static")
    english, chinese = ((f / decks.name(lesson)).read_text("utf-8") for f in (site, tmp_path))
    kinds = r'<section data-kind="\w+"'
    assert re.findall(kinds, chinese) == re.findall(kinds, english)
    assert "译文" in chinese and "输出" in chinese and "Predict" not in chinese
    assert '"_static' not in chinese
