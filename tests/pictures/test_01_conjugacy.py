"""The pictures of lesson 01 show what their captions say."""

import re

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from pictures.reading_off import path, report

from cglab import explorers, figures, plots
from cglab.pictures._01_conjugacy import _SPACE_A, _SPACE_SOLUTION, _draw_subspace

SOLUTION = [2, 1]


def along_axes(points):
    return (np.isclose(np.diff(points, axis=0), 0).sum(axis=1) == 1).all()


def test_coordinate_steps_arrive_only_if_the_ellipses_are_aligned():
    aligned = path(figures.coordinate_steps_aligned().axes[0], "coordinate descent")
    tilted = path(figures.coordinate_steps_tilted().axes[0], "coordinate descent")
    assert along_axes(aligned) and len(aligned) == 3 and np.allclose(aligned[-1], SOLUTION)
    assert along_axes(tilted) and len(tilted) == 7 and np.abs(tilted[-1] - SOLUTION).max() > 0.1


def test_the_change_of_variables_turns_conjugate_steps_into_coordinate_steps():
    left, right = figures.change_of_variables().axes
    before, after = path(left, "conjugate directions"), path(right, "coordinate descent")
    assert not along_axes(before) and along_axes(after) and np.allclose(before[2], SOLUTION)
    assert np.allclose(after @ np.array([[1, 0], [-1, 1]]), before)  # x = S x_hat


def test_only_conjugate_directions_are_perpendicular_after_the_stretch():
    pair = explorers.conjugate_pair()
    assert "90° on the right.  Error left: 0%" in report(pair)
    assert "90° on the right" not in report(pair, second="perpendicular")
    assert "Error left: 0%" in report(pair, second="perpendicular", first=25)  # an eigenvector


def test_the_search_ends_at_the_lowest_point_of_the_parabola():
    parabola, dots = (
        line.get_xydata() for line in figures.bowl_and_line_search().axes[1].lines[:2]
    )
    fitted = Polynomial.fit(*parabola.T, 2)
    assert np.allclose(fitted(dots[:, 0]), dots[:, 1])
    assert np.allclose(fitted.deriv().roots(), dots[1, 0]) and dots[0, 0] == 0


def test_the_steepest_direction_is_not_the_best():
    bowl = explorers.cut_bowl()
    heights = [float(re.findall(r"[\d.]+\d", report(bowl, direction=d))[1]) for d in (-30, 45, 0)]
    assert heights[0] > heights[1] > heights[2] == 0


@pytest.mark.parametrize("conjugate", [True, False])
def test_the_ellipsoid_rests_on_the_plane_only_after_a_conjugate_step(conjugate):
    run = _draw_subspace(plots.canvas()[1], 2, conjugate, turn=0, lift=0)
    error = run.x[2] - _SPACE_SOLUTION
    depth = np.sqrt(error @ _SPACE_A @ error * np.linalg.inv(_SPACE_A)[2, 2])
    assert not run.x[:, 2].any()
    assert np.isclose(depth, _SPACE_SOLUTION[2]) == conjugate
    text = report(
        explorers.line_then_plane(), **({} if conjugate else {"directions": "coordinate axes"})
    )
    assert ("ends at the best" in text) == conjugate
