"""Which frames and figures the book draws, and what a second language adds to them."""

import os
import re

import pytest

from book import cache, controls, drawing, frames, live, svg, tours
from cglab import explorers, gallery, language, plots
from cglab.language import _catalogue, _messages
from cglab.pictures.explorer import Explorer, Menu, Slider
from cglab.plots import _chinese

FRAMED = [name for name in explorers.__all__ if name not in live.TEXTS]
MOST_FRAMES = 750
PO = """
msgid "height"
msgstr "高度"

msgid "high"
msgstr "高"

msgid "Full screen"
msgstr "全屏"

msgid "**Figure 1.1.** A line."
msgstr "**图 1.1。** 直线。"

msgctxt "template"
msgid "The height is {0}."
msgstr "高度为 {0}。"

msgctxt "template"
msgid "Trial {0} is accepted: α = {1}, where h′(α) / |h′(0)| = {2}"
msgstr "接受第 {0} 次试探：α = {1}，h′(α) / |h′(0)| = {2}"
"""


def toy():
    def stage():
        picture, ax = plots.canvas()
        ax.set(ylabel="height", xlim=(0, 1), ylim=(0, 3))
        return picture

    def draw(axes, height):
        axes[0].plot([0, 1], [0, height])
        axes[0].text(0.5, 1, "high" if height == 2 else "$x_0$")
        return f"The height is {height}."

    return Explorer("a toy", stage, draw, height=Slider("height", 0, 2, 0))


@pytest.fixture
def catalogue(tmp_path, monkeypatch):
    def forget():
        _catalogue.catalogue.cache_clear()
        _messages.translator.cache_clear()

    (tmp_path / "zh").mkdir()
    (tmp_path / "zh/small.po").write_text(PO, encoding="utf-8")
    for module in (language, _catalogue):
        monkeypatch.setattr(module, "FOLDER", tmp_path)
    forget()
    yield tmp_path / "zh/small.po"
    forget()


def test_the_gallery_offers_every_figure(site):
    kind = "pdf" if os.environ.get("CGLAB_WHOLE_BOOK") else "png"
    page = (site / "figures.html").read_text(encoding="utf-8")
    assert re.findall(rf'href="figures/(\w+)\.{kind}"', page) == gallery.every_name()


def test_a_path_is_made_relative_without_drifting():
    curved = "M 10 10 \nL 12.04 9 \nQ 13 9 14 11 \nz\nM 11 11.26 \nC 12 12 13 13 9 9"
    assert svg.relative(curved) == "m10 10l2-1q1 0 2 2zm1 1.3c1 0.7 2 1.7-2-2.3"
    creeping = svg.relative("M 0 0" + "".join(f" L {0.04 * k} 0" for k in range(101)))
    assert sum(map(float, re.findall(r"l(\S+)", creeping))) == pytest.approx(4)


def test_frames_are_drawn_once(tmp_path, monkeypatch):
    first = frames.render("two_grids", tmp_path / "store", tmp_path / "one", quick=True)
    monkeypatch.delattr(Explorer, "new_stage")
    assert frames.render("two_grids", tmp_path / "store", tmp_path / "two", quick=True) == first
    assert sorted(os.listdir(tmp_path / "one")) == sorted(os.listdir(tmp_path / "two"))


def test_a_second_language_draws_only_what_holds_words(tmp_path, monkeypatch, catalogue):
    if not _chinese.chinese_font():
        (pytest.fail if os.environ.get("CGLAB_REQUIRE_FONT") else pytest.skip)("no Chinese font")
    monkeypatch.setattr(explorers, "toy", toy, raising=False)
    english = frames.render("toy", tmp_path / "store", tmp_path / "frames", quick=False)
    drawn, moving_parts = [], Explorer.moving_parts
    monkeypatch.setattr(Explorer, "moving_parts", lambda *a: drawn.append(a[2]) or moving_parts(*a))
    with language.using("zh"):
        chinese = frames.render("toy", tmp_path / "store", tmp_path / "frames", quick=False)
    assert drawn == [{"height": 2}]
    pairs = [*zip(english, chinese, strict=True)]
    assert [ours.overlay == theirs.overlay for ours, theirs in pairs] == [True, True, False]
    assert chinese[1].report == "高度为 1。"
    stages = [(tmp_path / "frames" / frame.stage).read_text("utf-8") for frame in pairs[0]]
    assert "高度" in stages[1] and "高度" not in stages[0]
    axes = [re.search(r'<g id="patch_2"> <path d="(.*?)"', stage)[1] for stage in stages]
    assert axes[0] == axes[1]


def test_words_reach_the_scripts_and_the_captions_translated(catalogue, monkeypatch):
    place = gallery.lesson_figures.Place(catalogue, 0, "**Figure 1.1.** A line.")
    monkeypatch.setattr(gallery.lesson_figures, "places", lambda: {"line": place})
    with language.using("zh"):
        html = controls.explorer_html("acceptable_steps")
        assert gallery.caption_of("line") == "图 1.1。 直线。"
    assert "全屏" in html and "接受第 {k} 次试探：α = {a}" in html
    assert drawing._in_language("zh", language.translate, "height") == "高度"


def test_a_changed_catalogue_is_another_edition(catalogue):
    with language.using("zh"):
        before = cache.edition()
        catalogue.write_text(PO.replace("高度", "高程"), encoding="utf-8")
        assert cache.edition() != before


def test_the_tours_are_of_explorers_that_have_frames():
    assert {*tours.STOPS, *tours.TOURS} <= {*FRAMED}


@pytest.mark.parametrize("name", FRAMED)
def test_the_frames_are_few_can_be_set_in_the_notebook_and_have_every_step(name):
    known = getattr(explorers, name)().controls
    settings = tours.settings(name, known, quick=False)
    listed = {tuple(setting.values()) for setting in settings}
    assert len(listed) == len(settings) <= MOST_FRAMES
    steps = {setting.get("step") for setting in settings} - {None}
    for setting in settings:
        assert {tuple((setting | {"step": step}).values()) for step in steps} <= listed
        for key, value in setting.items():
            if isinstance(known[key], Menu):
                assert value in known[key].extremes
            else:
                assert known[key].low <= value <= known[key].high
