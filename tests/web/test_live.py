"""The pictures that are written again in JavaScript, held to the explorers' own drawings."""

import re

import numpy as np
import pytest
from explorer_page import open_alone
from playwright.sync_api import expect

from book import controls, live
from cglab import explorers
from cglab.pictures.explorer import Menu

SETTINGS = 300
NUMBERS = "([name, settings]) => settings.map(Explorers.pictures[name].numbers)"
CLOSE = {"rtol": 1e-9, "atol": 1e-11}


def settings(explorer):
    """The start, and then seeded settings, in which a slider is at an end one time in five."""
    random = np.random.default_rng(0)

    def pick(key, control):
        if isinstance(control, Menu):
            return str(random.choice(control.extremes))
        low, high, share = (
            control.low,
            control.high,
            float(np.clip(random.uniform(-0.12, 1.12), 0, 1)),
        )
        value = low * (high / low) ** share if control.log else low + share * (high - low)
        return round(value) if key == "steps" else value

    items = explorer.controls.items()
    start = {key: control.value for key, control in items}
    return [start, *({key: pick(key, c) for key, c in items} for _ in range(SETTINGS))]


def both(page, folder, name):
    """Yield the script's numbers, with the lines on each of Python's axes and its report."""
    explorer = getattr(explorers, name)()
    open_alone(page, folder, controls.explorer_html(name))
    stage, chosen = explorer.new_stage(()), settings(explorer)
    for values, numbers in zip(chosen, page.evaluate(NUMBERS, [name, chosen]), strict=True):
        with explorer.moving_parts(stage, values) as (artists, report):
            yield numbers, [[a for a in ax.lines if a in artists] for ax in stage.axes], report


def padded(rows, length):
    """A method stops at a residual of exactly zero, and rounding decides when that comes."""
    return np.array([*rows, *[rows[-1]] * (length - len(rows))])


def test_quadratic_agrees_with_cglab(page, tmp_path):
    for numbers, (left, right), _ in both(page, tmp_path, "quadratic"):
        for ours, line in zip(numbers["paths"], left[1:4], strict=True):
            np.testing.assert_allclose(padded(ours, 21), padded(line.get_xydata(), 21), **CLOSE)
        for ours, line in zip(numbers["errors"], right, strict=True):
            np.testing.assert_allclose(padded(ours, 21), padded(line.get_ydata(), 21), **CLOSE)


def test_conjugate_pair_agrees_with_cglab(page, tmp_path):
    for numbers, panels, report in both(page, tmp_path, "conjugate_pair"):
        for ours, lines in zip(numbers["paths"], panels, strict=True):
            np.testing.assert_allclose(ours, lines[1].get_xydata(), **CLOSE)
        written = [*map(float, re.findall(r"\d+", report))]
        assert [*numbers["angles"], 100 * numbers["error"]] == pytest.approx(written, abs=0.501)


def test_acceptable_steps_agrees_with_cglab(page, tmp_path):
    counts = set()
    for numbers, (top, rows), _ in both(page, tmp_path, "acceptable_steps"):
        trials = [line.get_xydata()[0] for line in top if line.get_marker() == "o"]
        np.testing.assert_allclose(
            [[t["alpha"], t["h"]] for t in numbers["trials"]], trials, **CLOSE
        )
        counts.add(len(trials))
        for runs, bar in zip(numbers["accepted"], rows[:4], strict=True):
            alphas, ours = bar.get_xdata(), np.zeros(len(bar.get_xdata()), dtype=bool)
            for low, high in runs:
                ours |= (low - 1e-9 < alphas) & (alphas < high + 1e-9)
            assert np.array_equal(ours, np.isfinite(bar.get_ydata()))
    assert counts >= {0, 1, 2, 3, 4, 5}


@pytest.mark.parametrize("name", live.TEXTS)
def test_the_report_has_the_notebook_s_numbers(page, tmp_path, name):
    explorer = getattr(explorers, name)()
    shown = open_alone(page, tmp_path, controls.explorer_html(name)).locator(".report").inner_text()
    with explorer.moving_parts(explorer.new_stage(()), settings(explorer)[0]) as (_, report):
        assert re.findall(r"\d[\d.]*", shown) == re.findall(r"\d[\d.]*", report) != []


@pytest.mark.parametrize(
    ("name", "key", "pull"),  # in pixels, roughly along the curve that the handle keeps to
    [
        ("quadratic", "start", [-5, -35]),
        ("conjugate_pair", "first", [15, -30]),
        ("acceptable_steps", "first", [30, -15]),
    ],
)
def test_the_handle_follows_mouse_touch_and_keys(page, tmp_path, name, key, pull):
    explorer = open_alone(page, tmp_path, controls.explorer_html(name))
    handle, box = explorer.locator(".handle"), explorer.locator(f"[data-key={key}] [type=number]")
    seen = [box.input_value()]

    def centre():
        place = handle.bounding_box()
        return np.array([place["x"] + place["width"] / 2, place["y"] + place["height"] / 2])

    def moved_towards(target, start):
        seen.append(box.input_value())
        assert np.linalg.norm(centre() - target) < 0.7 * np.linalg.norm(start - target)

    start = centre()
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*(target := start + pull), steps=3)
    page.mouse.up()
    moved_towards(target, start)

    touch, target, start = page.context.new_cdp_session(page), start, centre()
    for kind, points in [("Start", [start]), ("Move", [target]), ("Move", [target]), ("End", [])]:
        fingers = [{"x": x, "y": y} for x, y in points]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
    expect(box).not_to_have_value(seen[-1])
    moved_towards(target, start)

    handle.press("ArrowRight")
    assert float(box.input_value()) > float(seen[-1])
    assert page.evaluate("keysPassedOn") == []


@pytest.mark.parametrize(
    ("key", "typed", "taken"),
    [("kappa", "7.77", "7.77"), ("kappa", "-3", "1"), ("kappa", "", "10"), ("steps", "2.6", "3")],
)
def test_a_typed_value_is_kept_within_its_range(page, tmp_path, key, typed, taken):
    explorer = open_alone(page, tmp_path, controls.explorer_html("quadratic"))
    box = explorer.locator(f"[data-key={key}] [type=number]")
    box.fill(typed)
    box.press("Enter")
    assert box.input_value() == taken and "NaN" not in explorer.inner_html()
