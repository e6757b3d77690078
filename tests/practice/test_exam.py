"""The exam command: who gets which problems, and what is printed."""

import re

import pytest
from playwright.sync_api import sync_playwright

from book.chromium import FLAGS
from cglab.practice.kinds import KINDS, PAGE_SEEDS
from instructor import exam
from instructor.__main__ import main
from instructor.assignments import Refusal

NAME = "学生 <b>$x$</b>"


def run(out, *options):
    return main(["exam", str(out), *map(str, options)])


@pytest.fixture
def roster(tmp_path):
    path = tmp_path / "class.csv"
    path.write_text(f"Name,Student number\nStudent A,007\n{NAME},008\n", encoding="utf-8")
    return path


def test_no_problem_comes_twice_or_from_the_practice_page():
    papers = exam.draw(["kappa", "kappa"], 150, seed=1)  # the kind with the fewest problems
    statements = {problem.statement for paper in papers for problem in paper}
    assert len(statements) == 300
    assert not statements & {KINDS["kappa"].make(seed).statement for seed in PAGE_SEEDS}
    assert repr(exam.draw(["kappa", "kappa"], 149, seed=1)) == repr(papers[:149])
    assert repr(exam.draw(["kappa", "kappa"], 1, seed=2)) != repr(papers[:1])


def test_a_kind_that_runs_out_is_named(monkeypatch):
    kind = KINDS["kappa"]
    monkeypatch.setitem(KINDS, "kappa", kind._replace(make=lambda seed: kind.make(seed % 60)))
    with pytest.raises(Refusal, match="too few problems of the kind kappa"):
        exam.draw(["kappa"], 20, seed=1)


def test_the_same_command_gives_the_same_files_and_another_replaces_none(tmp_path, roster, capsys):
    options = "--roster", roster, "--kinds", "ic0", "--seed"
    assert [run(tmp_path / out, *options, 7) for out in "aab"] == [0, 0, 0]
    assert run(tmp_path / "a", *options, 8) == 1
    assert "is there already" in capsys.readouterr().err
    for name in "papers.html", "key.html":
        page = (tmp_path / "a" / name).read_text(encoding="utf-8")
        assert page == (tmp_path / "b" / name).read_text(encoding="utf-8")
        assert "007" in page and "学生 &lt;b&gt;" in page
        for (problem,) in exam.draw(["ic0"], 2, seed=7):
            assert problem.statement.split("\n\n")[-1].replace("&", "&amp;") in page
            assert (problem.solution().split("\n\n")[-1] in page) == (name == "key.html")


@pytest.mark.parametrize(
    ("options", "cause"),
    [("--copies 0", "at least 1"), ("--copies 2 --kinds cg4", "no kind cg4")],
)
def test_a_bad_option_is_named_and_nothing_is_written(tmp_path, capsys, options, cause):
    assert run(tmp_path / "out", *options.split()) == 1
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_each_problem_prints_on_one_page(tmp_path, roster, chromium):
    assert run(tmp_path, "--roster", roster, "--kinds", *KINDS) == 0
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=FLAGS).new_page(
            offline=True
        )
        for name in "key.html", "papers.html":
            page.goto((tmp_path / name).as_uri())
            page.evaluate("async () => { await MathJax.startup.promise }")
            assert page.locator("[data-mml-node=merror]").count() == 0
            text = page.locator("body").inner_text()
            assert "being typeset" not in text
            assert NAME in text and "$" not in text.replace(NAME, "")
        pdf = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 2 * len(KINDS)
