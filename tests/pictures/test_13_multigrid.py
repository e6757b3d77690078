"""The pictures of lesson 13 show what their captions say."""

import numpy as np
import pytest
from lesson_code import run

from cglab import explorers, figures


def test_only_multigrid_keeps_its_steps_level():
    *others, multigrid = (line.get_ydata() for line in figures.steps_against_size().axes[0].lines)
    assert np.ptp(multigrid) <= 2
    assert all(1.6 < steps[-1] / steps[-2] < 2.2 for steps in others)


def test_sweeps_remove_the_noise_and_leave_the_hill():
    start, few, many = (ax.images[0].get_array() for ax in figures.smoothed_error().axes[:3])
    assert np.diff(few).std() < np.diff(start).std() / 4 and many.max() > 0.75


@pytest.mark.parametrize(("omega", "shrinks"), [(1.6, True), (2.4, False)])
def test_two_grids_shrink_every_wave_unless_the_sweep_is_too_bold(omega, shrinks):
    explorer = explorers.two_grids()
    axes = explorer._stage().axes
    explorer._draw(axes, wave=15, omega=omega)
    assert (axes[1].lines[-1].get_ydata().max() < 0.4) == shrinks


def test_each_coarser_grid_doubles_the_angle_of_the_wave():
    left = [ax.lines[1].get_ydata().max() for ax in run(13, "one wave on three grids")["axes"]]
    assert np.allclose(left, 1 - 1.6 * np.sin(np.pi / np.array([8, 4, 2]) / 2) ** 2)
