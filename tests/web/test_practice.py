"""The practice page and the formula sheet, on a small phone with no network."""

import re

import pytest
from playwright.sync_api import expect

from book import practice as built
from cglab import practice
from cglab.practice.kinds import KINDS, PAGE_SEEDS

WIDTH = 375
TYPESET = "async () => { await MathJax.startup.promise }"


def visit(page, site, address=""):
    page.set_viewport_size({"width": WIDTH, "height": 667})
    page.goto((site / "practice.html").as_uri() + address)
    page.evaluate(TYPESET)


def test_a_wrong_beta_is_typed_named_corrected_and_passed(page, site):
    (beta,) = practice.cg(17).quantities["beta1"].value
    visit(page, site, "#cg2-17")
    sheet = page.locator("[data-kind=cg2]")
    expect(sheet.locator(".heading")).to_have_text("CG with two unknowns: problem 17")
    expect(sheet.locator(".heading")).to_be_in_viewport()
    box, reply = sheet.locator("[name=beta1]"), sheet.get_by_role("status")
    for typed, said, invalid in (1 / beta, "upside down", "true"), (beta, "Right so far", "false"):
        box.fill(str(typed))
        sheet.get_by_role("button", name="Check").tap()
        expect(reply).to_contain_text(said)
        expect(reply).to_be_in_viewport()
        expect(box).to_have_attribute("aria-invalid", invalid)
    sheet.get_by_role("button", name="Next problem").tap()
    expect(box).to_have_value("")
    assert page.url.endswith("#cg2-18")


def test_an_address_beyond_the_page_says_so(page, site):
    visit(page, site, "#pcg-51")
    expect(page.locator("[data-kind=pcg] .missing")).to_contain_text("no problem pcg-51")


def test_every_working_is_typeset_and_fits(page, site):
    visit(page, site)
    for button in page.get_by_role("button", name="Show the working").all():
        button.tap()
    expect(page.locator(".working:has(mjx-container)")).to_have_count(len(KINDS), timeout=60_000)
    page.evaluate(TYPESET)
    assert page.locator("mjx-merror, article .math:not(:has(mjx-container))").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= WIDTH


def test_an_option_opens_its_own_reply(page, site):
    visit(page, site)
    option = page.locator("#lesson-08 details").first
    expect(option.locator("p")).to_be_hidden()
    option.locator("summary").tap()
    expect(option.locator("p")).to_contain_text(practice.questions(8)[0].options[0].reply)


ODD = [
    "1/0",
    "1+1",
    "1 1/4",
    "0,25",
    "1²",
    "<b>",
    "－１／３",
    "− 2",
    "（１，　２）",
    "[1;2;3]",
    "1,",
    "+.5",
]


def attempts(problem):
    """Right and wrong answers, in fractions and in decimals, alone and after a first one."""
    first = next(iter(problem.quantities.values()))
    for q in problem.quantities.values():
        values = [q.value, *q.slips.values(), [-v for v in q.value]]
        texts = [", ".join(f"{float(v):.{d}f}" for v in value) for value in values for d in (2, 4)]
        texts += [" ".join(map(str, value)) for value in values] + ODD
        for text in texts:
            yield {q.name: text}
            for sign in 1, -1:
                yield {first.name: ",".join(str(sign * v) for v in first.value), q.name: text}


@pytest.mark.parametrize("kind", KINDS)
def test_the_page_says_what_python_says(page, site, kind):
    page.add_script_tag(path=site / built.DATA)
    page.add_script_tag(path=site / "_static/practice.js")
    problem = KINDS[kind].make(PAGE_SEEDS[-1])
    tried = list(attempts(problem))
    judge = "([kind, all]) => all.map(a => judge(PRACTICE.kinds[kind].problems.at(-1), a).message)"
    for answers, said in zip(tried, page.evaluate(judge, [kind, tried]), strict=True):
        try:
            expected = problem.check(**answers).message
        except ValueError as error:
            name, rest = str(error).split(" ", 1)
            expected = f"{problem.quantities[name].label} {rest}"
        assert said == expected, answers


def test_the_data_are_small_and_the_formula_sheet_has_two_sides(site):
    assert (site / built.DATA).stat().st_size <= 800_000
    pdf = (site / "handouts/formulas.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 2
