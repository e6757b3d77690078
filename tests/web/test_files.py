"""What a build writes, what it leaves out, and what stops it."""

import re
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from repo import HOMEWORK, LESSONS, ROOT

from book import build, chromium, formulas, launch, pages

PAGES = "https://example.github.io/course/"


@cache
def text(path):
    return path.read_text(encoding="utf-8")


def html_pages(site):
    return [path for path in site.rglob("*.html") if "_static" not in path.parts]


def test_every_link_and_file_is_inside_the_book(site):
    for path in html_pages(site):
        for tag, address in re.findall(r'<(\w+)[^<>]*? (?:href|src)="([^"]*)"', text(path)):
            parts = urlsplit(address)
            if parts.scheme:
                assert tag == "a" and "colab.research" not in address, address
                continue
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            assert target.is_file() and target.is_relative_to(site), f"{path.name}: {address}"
            assert not parts.fragment or f'id="{unquote(parts.fragment)}"' in text(target), address


def test_no_solution_and_no_path_of_this_machine_is_in_it(site):
    sources = "".join(map(text, ROOT.glob("instructor/sources/*.ipynb")))
    public = "".join(map(text, HOMEWORK))
    secrets = {phrase for phrase in re.findall(r"[a-z ,]{40,}", sources) if phrase not in public}
    assert len(secrets) > 20
    sheets = "".join(text(path) for path in site.rglob("hw*.*") if path.suffix != ".pdf")
    assert [phrase for phrase in secrets if phrase in sheets] == []
    assert not re.search("BEGIN (SOLUTION|HIDDEN|MARK)", sheets)
    everything = "".join(map(text, [*html_pages(site), *site.rglob("searchindex.js")]))
    assert str(ROOT) not in everything and str(site.parent) not in everything


def test_a_broken_link_stops_the_build(tmp_path):
    (tmp_path / "source").mkdir()
    (tmp_path / "source/index.md").write_text("# A page\n\n[Lost](index.md#nowhere)", "utf-8")
    with pytest.raises(build.BuildError):
        build.run_sphinx(tmp_path / "source", tmp_path / "site")


def test_without_chromium_it_says_so_and_offers_no_handout(site, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("CGLAB_CHROMIUM", "no-such-browser")
    assert chromium.find_chromium() is None
    host = launch.Host.at(PAGES)
    book = build.build(tmp_path, host=host, quick=True, store=ROOT / "build/cache")
    assert "Left out: the PDF handouts" in capsys.readouterr().out
    lesson = text(book / "01_conjugacy.html")
    assert "handouts/" not in lesson
    assert "/github/example/course/blob/gh-pages/colab/01_conjugacy.ipynb" in lesson
    for copy in (book / "colab").rglob("*.ipynb"):
        first, *cells = nbformat.read(copy, as_version=4).cells
        assert (book / re.search(f"--no-deps {PAGES}(.*)", first.source)[1]).is_file()
        prose = "".join(cell.source for cell in cells)
        for name, anchor in re.findall(rf"\]\({PAGES}([^#)]*)#?([^)]*)\)", prose):
            assert f'id="{anchor}' in text(book / name), (copy.name, anchor)


@pytest.mark.parametrize(
    ("url", "address", "repository"),
    [
        (PAGES + "index.html", PAGES, "example/course"),
        ("https://github.com/Example/course.git", PAGES, "Example/course"),
        ("https://example.github.io", "https://example.github.io/", "example/example.github.io"),
        ("https://example.org/~name/cg", "https://example.org/~name/cg/", None),
    ],
)
def test_an_address_is_read(url, address, repository):
    assert launch.Host.at(url) == launch.Host(address, repository)


@pytest.mark.parametrize("url", ["example.org", "https://github.com/example", "https://a.org/b c"])
def test_a_bad_address_is_refused(url):
    with pytest.raises(ValueError, match="https://"):
        launch.Host.at(url)


def test_another_host_gets_a_notebook_to_upload():
    buttons = pages._buttons(LESSONS[1], launch.Host.at("https://example.org"), False, "a.whl")
    assert '"colab/01_conjugacy.ipynb" download' in buttons and "google" not in buttons


def test_formulas_are_cut_only_where_each_piece_can_stand_alone():
    assert formulas.pieces(r"a=1,\qquad b_{i\qquad j}\qquad c") == ["a=1,", r"b_{i\qquad j}", "c"]
    for whole in (
        r"\left(a\qquad b\right)",
        r"\begin{cases}a\qquad b\end{cases}",
    ):
        assert formulas.pieces(whole) == [whole]
