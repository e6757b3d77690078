"""The search, from disk, on a phone."""

import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from book import plain


def search(page, site, query):
    page.goto(f"{(site / 'search.html').as_uri()}?{urlencode({'q': query})}")
    return page.locator("#search-results li")


@pytest.mark.parametrize(
    ("query", "section"),
    [
        ("Wolfe", "06_nonlinear_cg.html#steps-that-are-good-enough"),
        ("(4.14)", "04_convergence_bounds.html#a-cluster-and-a-few-outliers"),
        ("Polak-Ribiere", "07_beta_formulas.html#polak-ribiere-recovers"),
        ("共轭", "01_conjugacy.html#directions-that-do-not-spoil-each-other"),
    ],
)
def test_a_hit_near_the_top_lands_on_its_mark(page, site, query, section):
    hits = search(page, site, query)
    addresses = hits.locator("a").evaluate_all("links => links.map(a => a.getAttribute('href'))")
    rank = [re.sub(r"\?.*#", "#", address) for address in addresses].index(section)
    assert rank < 3
    assert not re.search(r"[\\$]", "".join(hits.locator("p").all_text_contents()))
    expect(hits.nth(rank).locator("mark").first).to_be_visible()
    hits.nth(rank).get_by_role("link").tap()
    page.wait_for_function(
        """() => document.readyState === "complete" && document.querySelector("mjx-math")
            && [...document.querySelectorAll(":target :is(mark, .found)")].some(mark =>
                Math.abs(mark.getBoundingClientRect().top / innerHeight - 0.5) < 0.1)""",
        timeout=30_000,
    )


def test_a_hit_inside_a_fold_opens_it(page, site):
    search(page, site, "become a saddle lowest").get_by_role("link", name="00.").tap()
    expect(page.locator("details[open] mark", has_text="saddle").first).to_be_in_viewport(
        timeout=30_000
    )
    assert page.locator("article details[open]").count() == 1


def test_the_glossary_is_found_and_a_query_stays_text(page, site):
    expect(search(page, site, "预").get_by_role("link", name="Notation").first).to_be_visible()
    query = '<b id="bold">[(*\\'
    expect(search(page, site, query)).to_have_count(0)
    expect(page.locator("#search-results")).to_contain_text("Nothing was found")
    expect(page.locator(".bd-search-container input")).to_have_value(query)


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"\alpha_k=\frac{r_k^Tr_k}{2}", "αₖ = (rₖᵀrₖ)/2"),
        (r"\sqrt\kappa\lt c_{\min}\qquad(4.14)", "√κ < cₘᵢₙ (4.14)"),
    ],
)
def test_a_formula_reads_as_plain_text(tex, text):
    assert plain.formula(tex) == text
