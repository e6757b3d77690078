"""Every explorer draws at its sliders' ends and at every menu choice, on axes that stand still."""

import io
from itertools import product

import pytest
from PIL import Image

from cglab import explorers, plots
from cglab.pictures.explorer import Explorer, Menu, Slider


def settings(explorer):
    """Every corner of the sliders with the first choices, then each choice at two opposite ones."""
    sliders = {n: c.extremes for n, c in explorer.controls.items() if isinstance(c, Slider)}
    corners = [dict(zip(sliders, ends, strict=True)) for ends in product(*sliders.values())]
    yield from corners
    for name, control in explorer.controls.items():
        if isinstance(control, Menu):
            for choice, corner in product(control.extremes[1:], ({}, corners[0], corners[-1])):
                yield corner | {name: choice}


def frames(explorer):
    return {
        key: [(ax.get_xlim(), ax.get_ylim(), len(ax.get_children())) for ax in figure.axes]
        for key, (figure, _) in explorer._stages.items()
    }


@pytest.mark.parametrize("name", explorers.__all__)
def test_it_draws_everywhere_and_leaves_nothing_behind(name):
    explorer = getattr(explorers, name)()
    first = explorer.render()
    size, seen = Image.open(io.BytesIO(first)).size, frames(explorer)
    for values in settings(explorer):
        assert Image.open(io.BytesIO(explorer.render(**values))).size == size
        figure, _ = explorer._staged({n: c.value for n, c in explorer.controls.items()} | values)
        report = figure.texts[-1]
        assert report.get_text() and "nan" not in report.get_text().lower().split(), values
        assert report.get_window_extent().width <= size[0], f"{report.get_text()} is cut off"
        now = frames(explorer)
        assert all(now[key] == seen[key] for key in seen), values
        seen = now
    assert explorer.render() == first


@pytest.mark.parametrize("name", explorers.__all__)
def test_each_widget_starts_where_the_still_picture_is(name):
    for control in getattr(explorers, name)().controls.values():
        assert control.widget().value == pytest.approx(control.value)


def toy():
    def draw(axes, height):
        axes[0].plot([0, 1], [0, 1 / height], "k")
        return f"height {height}"

    return Explorer("toy", lambda: plots.canvas()[0], draw, height=Slider("height", 0, 5, 1))


def test_a_failed_redraw_is_shown_and_then_cleared():
    explorer = toy()
    panel, _, image, trouble = explorer._widget(explorer.render()).children
    panel.children[0].value = 0
    assert "ZeroDivisionError" in trouble.value
    panel.children[0].value = 2
    assert trouble.value == "" and bytes(image.value) == explorer.render(height=2)


def test_an_unknown_control_is_named():
    with pytest.raises(TypeError, match="no control is named 'width'"):
        toy().render(width=3)
