"""The explorers in Chromium: their controls, the full screen, and playing."""

import re

import nbformat
import pytest
from explorer_page import open_alone
from playwright.sync_api import expect
from repo import LESSONS, by_name

from book import controls, frames, live, tours
from cglab import explorers

PATIENCE = {"timeout": 60_000}
EVERY_STEP = [(10, 0.4, step) for step in range(13)]
# The settings (middle, width, step) of a small book, which lacks step 9 with the middle at 15.
FEW = [(10, 0.4, 3), (10, 2, 3), (10, 2, 9), (15, 2, 3), (20, 2, 3), (24, 2, 3), (24, 2, 9)]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("store")


@pytest.fixture
def clusters(page, tmp_path, store, monkeypatch):
    chosen = dict.fromkeys([*FEW, *EVERY_STEP])
    values = [{"middle": m, "top": 24, "width": width, "step": k} for m, width, k in chosen]
    monkeypatch.setattr(tours, "settings", lambda *_: values)
    drawn = frames.render("clusters", store, tmp_path / "frames", quick=False)
    return open_alone(page, tmp_path, controls.explorer_html("clusters", drawn))


def slider(explorer, key):
    return explorer.locator(f"[data-key={key}] [type=range]")


def shows_step(explorer, step):
    expect(explorer.locator(".report")).to_contain_text(f"step {step}:", **PATIENCE)
    assert slider(explorer, "step").get_attribute("aria-valuetext") == str(step)


@pytest.mark.parametrize("path", LESSONS, ids=by_name)
def test_every_explorer_answers_to_its_controls_fills_the_screen_and_plays(page, site, path):
    cells = nbformat.read(path, as_version=4).cells
    page.set_viewport_size({"width": 1920, "height": 1080})
    page.route("**/tex-chtml.js*", lambda route: route.abort("aborted"))  # typesetting is slow
    page.goto((site / f"{path.stem}.html").as_uri())
    found = page.locator(".explorer").all()
    assert len(found) == sum("widget" in cell.metadata.get("tags", []) for cell in cells) > 0
    for explorer in found:
        explorer.locator(".fill").click()
        picture = explorer.locator(".picture")
        assert picture.bounding_box()["height"] > 700 and picture.bounding_box()["width"] > 1800
        assert explorer.evaluate("part => part.scrollHeight") <= 1080
        seen = {picture.inner_html()}
        for field in explorer.locator("input[type=range], select").all():
            field.press("End" if field.input_value() == "0" else "Home")
            expect(picture).not_to_have_attribute("aria-busy", "true", **PATIENCE)
            seen.add(picture.inner_html())
        assert len(seen) > 1
        explorer.locator(".play").click()
        expect(explorer.locator(".play")).to_have_text("Pause")
        explorer.locator(".fill").click()
        page.wait_for_function("!document.fullscreenElement")


def test_the_front_page_opens_with_a_live_picture(page, site):
    page.goto((site / "index.html").as_uri())
    expect(page.locator("article .explorer .handle")).to_be_visible(**PATIENCE)


def test_a_control_that_gives_way_is_marked_until_it_returns(clusters):
    notice, displaced = clusters.locator(".notice"), clusters.locator(".displaced")
    slider(clusters, "width").press("End")
    slider(clusters, "step").fill("9")
    shows_step(clusters, 9)
    for _ in range(2):
        slider(clusters, "middle").press("ArrowRight")
        shows_step(clusters, 3)
        expect(notice).to_contain_text("step k is 3 and not 9")
        expect(displaced).to_have_attribute("data-key", "step")
    slider(clusters, "middle").press("ArrowRight")
    shows_step(clusters, 9)
    expect(notice).to_have_text("Now step k is back at 9.")
    assert displaced.count() == 0


def test_play_goes_through_every_step_and_pauses(page, clusters):
    page.clock.install()
    page.clock.pause_at(2e9 + 1e9)
    clusters.locator(".play").click()
    for step in range(13):
        shows_step(clusters, step)
        if step == 5:
            clusters.get_by_text("Pause").click()
            page.clock.run_for(5000)
            shows_step(clusters, 5)
            clusters.locator(".play").click()
        else:
            page.clock.run_for(700)
    expect(clusters.locator(".play")).to_have_text("Play: step k")


def test_after_back_the_controls_agree_with_the_picture(page, clusters, tmp_path):
    slider(clusters, "step").press("End")
    shows_step(clusters, 12)
    (tmp_path / "other.html").write_text("<p>Another page", encoding="utf-8")
    page.goto((tmp_path / "other.html").as_uri())
    page.go_back()
    page.wait_for_selector(".ready")
    shows_step(clusters, int(slider(clusters, "step").input_value()))


def test_a_frame_that_cannot_be_read_leaves_the_controls_on_the_picture(clusters, tmp_path):
    for file in tmp_path.glob("frames/*.js"):
        file.write_text("// damaged", encoding="utf-8")
    slider(clusters, "step").press("End")
    expect(clusters.locator(".notice")).to_contain_text("could not be loaded")
    shows_step(clusters, 3)


def test_arrows_stay_with_a_slider_and_a_clicker_s_keys_pass(page, clusters):
    for key in ("ArrowRight", "PageDown", "ArrowRight"):
        slider(clusters, "step").press(key)
    shows_step(clusters, 5)
    assert page.evaluate("keysPassedOn") == ["PageDown"]


def test_a_slider_answers_to_touch(clusters):
    slider(clusters, "step").tap(position={"x": 3, "y": 10})
    shows_step(clusters, 0)


@pytest.mark.parametrize("name", live.TEXTS)
def test_it_keeps_within_a_container_of_fixed_size(page, tmp_path, name):
    box = f'<div style="width: 900px; height: 400px">{controls.explorer_html(name)}</div>'
    explorer = open_alone(page, tmp_path, box)
    assert explorer.evaluate("e => [e.scrollWidth, e.scrollHeight]") == [900, 400]


def test_an_explorer_that_is_not_live_needs_frames():
    name = next(name for name in explorers.__all__ if name not in live.TEXTS)
    with pytest.raises(ValueError, match=re.escape(name)):
        controls.explorer_html(name)
