"""The looks of the curves, and the projection of space."""

import numpy as np
import pytest

from cglab import plots
from cglab.pictures.space import Scene


def test_curves_in_one_picture_never_share_a_look():
    labels = ["CG", "CG, restarted", "PR", "FR", "mine", "yours"]
    looks = {(s["color"], s["linestyle"], s["marker"]) for s in plots.styles(labels).values()}
    assert len(looks) == len(labels)
    assert plots.styles(labels)["FR"] == plots.style("FR")


def test_an_unnamed_curve_is_not_black_beside_a_bound():
    def colour(**options):
        return plots.convergence({"mine": [1, 0.1]}, "error", **options).axes[0].lines[0].get_c()

    assert colour() == "#000000" != colour(bounds={"bound": [1, 0.5]})


def test_a_long_path_has_smaller_markers():
    ax = plots.canvas()[1]
    plots.paths({"FR": np.zeros((150, 2)), "PR": np.zeros((10, 2))}, ax)
    assert ax.lines[0].get_markersize() < ax.lines[1].get_markersize()


@pytest.mark.parametrize(("turn", "lift"), [(0, 0), (35, 20), (-120, 60)])
def test_a_scene_is_seen_without_distortion_and_upright(turn, lift):
    scene = Scene(plots.canvas()[1], turn, lift)
    frame = np.column_stack([scene.project(np.eye(3)), scene.eye])
    assert np.allclose(frame.T @ frame, np.eye(3)) and np.linalg.det(frame) > 0
    assert np.allclose(scene.project([0, 0, 1]), [0, np.cos(np.radians(lift))])
