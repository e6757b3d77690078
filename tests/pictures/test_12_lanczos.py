"""The pictures of lesson 12 show what their captions say."""

import itertools
import re

import numpy as np
import pytest
from pictures.reading_off import curves, report

from cglab import explorers, figures, linear, theory
from cglab.pictures._12_lanczos import _errors, _tridiagonal


def test_ritz_values_spread_outwards_and_find_the_isolated_eigenvalues():
    ax = figures.ritz_values().axes[0]
    lam = np.array([segment[0, 1] for segment in ax.collections[0].get_segments()])
    ritz = [line.get_ydata() for line in ax.lines]
    assert [len(values) for values in ritz] == list(range(1, 13))
    for before, after in itertools.pairwise(ritz):  # they interlace
        assert (after[:-1] < before + 1e-12).all() and (before < after[1:] + 1e-12).all()
    assert lam[0] - 1e-12 < ritz[-1][0] and ritz[-1][-1] < lam[-1] + 1e-12
    assert np.allclose(ritz[6][[0, -2, -1]], lam[[0, -2, -1]], rtol=0.01)


def test_the_pictures_run_is_cg():
    lam, b = np.linspace(1, 10, 30), np.random.default_rng(0).standard_normal(30)
    run, J = linear.run(linear.cg_practical, np.diag(lam), b, steps=8), _tridiagonal(lam, b)
    errors = theory.a_norm_errors(np.diag(lam), run.x, b / lam)
    assert np.allclose(_errors(J, 8), errors / errors[0])
    assert np.allclose(np.linalg.eigvalsh(J[:8, :8]), theory.ritz_values(run))


def test_the_two_staircases_share_twelve_moments_and_the_ritz_values_follow_the_weight():
    def moments(line):
        nodes, total = line.get_data()
        return [np.diff(total) @ nodes[1:] ** j for j in range(12)]

    even, uneven = figures.gauss_quadrature().axes
    for ax in (even, uneven):
        assert np.allclose(moments(ax.lines[0]), moments(ax.lines[1]))
    assert (uneven.lines[2].get_xdata() < even.lines[2].get_xdata()).all()


def test_the_error_stalls_until_the_ritz_value_settles_and_then_matches_the_band():
    top, bottom = figures.superlinear_convergence().axes
    errors, band = curves(top).values()
    settled = 1 + np.argmax([line.get_ydata()[0] < 1.1 * 0.002 for line in bottom.lines])
    assert errors[settled - 5] > 0.5
    assert errors[45] / errors[25] == pytest.approx(band[25] / band[5], rel=0.5)


def test_the_largest_eigenvalue_has_the_most_ghosts():
    counts = [
        int(re.search(r"\d", t.get_text())[0]) for t in figures.ghost_eigenvalues().axes[0].texts
    ]
    assert counts[-1] == max(counts) >= 3


def test_a_cluster_takes_many_ritz_values_only_above_the_band():
    cluster = explorers.moving_cluster()
    held = [int(report(cluster, position=p).split()[6]) for p in (1000, 10, 1, 0.01)]
    assert held[0] > held[1] > 2 >= max(held[2:])


def test_a_cluster_below_lifts_the_band_and_the_band_lifts_a_cluster_above():
    below, above = figures.cluster_polynomials().axes
    assert below.get_title().endswith(" 2 roots") and int(above.get_title().split()[-2]) > 5
    for ax, lifted in ((below, True), (above, False)):
        (t, others), (_, whole), (_, at_eigenvalues) = (line.get_data() for line in ax.lines)
        band = (t >= 1) & (t <= 4)
        assert at_eigenvalues.max() < 1e-3
        assert (whole[band] > 1000 * others[band]).all() == lifted
        assert (others[np.isclose(t, 100, rtol=1e-3)] > 1e10).any() != lifted
