"""The figures and the explorer of lesson 14 show what the lesson's own code computes."""

from itertools import product

import numpy as np
from lesson_code import definitions
from pictures.curves import curve, drawn

from cglab import explorers, figures
from cglab.pictures._14_newton_cg import _GRADIENT, _STIFF, _bumps, _spirals


def test_the_fit_is_of_the_lessons_data_and_tells_the_spirals_apart():
    points, labels = _spirals()
    assert np.array_equal(labels[:, None] * _bumps(points), definitions(14)["spirals"](0))
    ax = figures.logistic_fit().axes[0]
    triangles, circles = (line.get_xydata() for line in ax.lines)
    *_, likely = ax.collections[0].get_paths()  # a probability above 0.8
    assert (
        likely.contains_points(triangles).mean()
        > 0.9
        > 0.02
        > likely.contains_points(circles).mean()
    )


def test_the_drawn_path_is_that_of_the_lessons_steihaug():
    steihaug, explorer = definitions(14)["steihaug"], explorers.trust_region()
    for curvature, radius in product([-1, 0, 0.25, 0.5, 1.5], [0.25, 1.5, 2]):
        (ax,), _ = drawn(explorer, curvature=curvature, radius=radius)
        B = np.diag([curvature, _STIFF])
        path = [d for d, _ in steihaug(B.dot, _GRADIENT, radius, 1e-9)]
        assert np.allclose(curve(ax, "CG"), [[0, 0], *path])


def test_the_figure_shows_the_three_ways_to_stop():
    axes = figures.steihaug_steps().axes
    reasons = ["the model's minimiser", "the boundary", "negative curvature"]
    assert [ax.get_title() for ax in axes] == reasons
    for ax, inside in zip(axes, [True, False, False], strict=True):
        circle, path, newton = (line.get_xydata() for line in ax.lines)
        assert np.allclose(path[-1], newton[0]) == inside
        assert np.isclose(np.linalg.norm(path[-1]), circle[0, 0]) != inside


def test_the_explorer_does_not_call_zero_curvature_negative():
    for curvature, word in [(0, "zero"), (-1, "negative")]:
        _, title = drawn(explorers.trust_region(), curvature=curvature)
        assert title.endswith(f"{word} curvature")
