"""Each check of lesson 12 passes as it stands, and fails when its subject is broken."""

import numpy as np
import pytest
from lesson_code import definitions, run
from lessons.breaking import assert_can_fail, each_break, passing

from cglab import exact, linear

J, RITZ, GAUSS = "def lanczos_matrix", "strays =", "agree = ["
CLUSTERS, SPEED, GHOSTS = "for place in", "ratios =", "for n, kappa, crowding in"
GAINS, ESTIMATE, STOP = "def gains_are_exact", "plates = {", "tolerances, missed"
BREAKS = {
    "J needs CG": ([J], {"linear.cg_practical": "linear.steepest_descent"}),
    "J needs its signs": ([J], {"-np.sqrt(beta[j])": "np.sqrt(beta[j])"}),
    "the roots are those of the same step": ([J, RITZ], {"k, ritz[k])": "k + 1, ritz[k])"}),
    "the Ritz values keep within the spectrum": (
        [J, RITZ],
        {"[1, 2, 5, 6, 10]": "[1, 2, 5, 6, 12]"},
    ),
    "nothing strays from the right start": ([J, RITZ], {"1, 1, 1, 1, 0]": "1, 1, 1, 1, 1]"}),
    "quadrature needs the weights of b": ([J, GAUSS], {"ones**2 / (ones @ ones)": "A[0] / 1"}),
    "quadrature needs the first entries": ([J, GAUSS], {"Y[0] ** 2": "Y[-1] ** 2"}),
    "a cluster of no width is free": ([CLUSTERS], {"1.001 * place": "place"}),
    "the square root of the bound is too loose": (
        [SPEED],
        {"np.arange(31)": "(np.arange(31) / 2)"},
    ),
    "a faster rate is no bound": ([SPEED], {"np.sqrt(20)": "np.sqrt(10)"}),
    "the bound needs a settled Ritz value": ([SPEED], {"if theta <= 2 * lam[0]": "if True"}),
    "clusters far wider than rounding": (
        [GHOSTS],
        {"rng, rows =": "blur.__defaults__ = (1e-8,)\nrng, rows ="},
    ),
    "the repair needs reorthogonalisation": (
        ["def four_runs", GHOSTS],
        {
            "reorthogonalise=True)]": "reorthogonalise=False)]",
            "lam), b, n, re": "lam), b, steps, re",
        },
    ),
    "the gains need alpha": ([J, RITZ, GAINS], {"alpha * (r @ r)": "r @ r"}),
    "the gains are the Gauss rule for 1/t": ([J, "first_gains"], {"(1 / theta)": "theta"}),
    "an estimate that looks back": ([ESTIMATE], {"gains[k : k + 10]": "gains[: k + 10]"}),
    "an estimate of one step": ([ESTIMATE], {"gains[k : k + 10]": "gains[k : k + 1]"}),
    "a stop that comes early": (["def cg_until", ESTIMATE, STOP], {"tol**2 *": "1e4 * tol**2 *"}),
    "a stop that comes late": (["def cg_until", ESTIMATE, STOP], {"tol**2 *": "tol**2 / 1e3 *"}),
    "exercise 3, with no hidden eigenvalue": (["the slowest of the later"], {"1e-6": "1"}),
    "exercise 4, reorthogonalised": (
        ["plain = float_errors"],
        {"60, reorthogonalise=False": "24, reorthogonalise=True"},
    ),
}


@each_break(BREAKS)
def test_the_check_can_fail(cells, swap):
    assert_can_fail(12, cells, swap)


def test_the_gauss_rule_is_exact_in_fractions():
    """Unscaled residuals change J, but not the top left entry of its powers."""
    lam, b = exact.fractions([1, 2, 5, 6, 10]), exact.fractions([3, 1, -2, 1, 4])
    residuals = linear.run(linear.cg_practical, np.diag(lam), b).r
    for k in range(1, 5):
        r = residuals[:k]
        unscaled = (r * lam) @ r.T / np.diag(r @ r.T)
        corners = [np.linalg.matrix_power(unscaled, j)[0, 0] for j in range(10)]
        assert [j for j in range(10) if corners[j] == b**2 @ lam**j / (b @ b)] == [*range(2 * k)]


def test_the_precise_runs_have_enough_digits():
    names = definitions(12)
    i = np.arange(30)
    lam = names["blur"](1 + (1e6 - 1) * i / 29 * 0.7 ** (29 - i))
    usual, longer = (names["precise_errors"](lam, np.ones(210), 95, d) for d in (150, 400))
    assert np.allclose(usual, longer, rtol=1e-6, atol=0)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_the_conclusions_hold_for_other_right_hand_sides(seed):
    rng = f"np.random.default_rng({seed})"
    swap = {f"np.random.default_rng({old})": rng for old in (12, 0)}
    swap["np.ones(201)"] = f"{rng}.standard_normal(201)"
    swap["(5, 20, 25, 30)"] = "(5, 25, 30)"
    run(12, CLUSTERS, SPEED, GHOSTS, ESTIMATE, STOP, swap=swap)


def extra_steps(place, width, weight=1.0, tol=1e-8):
    """Return what a cluster costs beyond one eigenvalue in its place."""
    names = passing(12, "class Diagonal")
    b = np.random.default_rng(0).standard_normal(60) * np.repeat([1, weight], [40, 20])
    single, cluster = (
        names["steps_to"](names["precise_errors"](np.r_[np.linspace(1, 4, 40), lam], b, 55), tol)
        for lam in (np.full(20, place), place * np.linspace(1, 1 + width, 20))
    )
    return cluster - single


@pytest.mark.parametrize("place", [1e-4, 0.01, 100, 10_000])
def test_a_cluster_costs_less_if_it_is_narrower_or_lighter(place):
    usual = extra_steps(place, 1e-3)
    assert extra_steps(place, 1e-8) < usual and extra_steps(place, 1e-3, weight=1e-6) < usual


def test_what_passes_for_one_eigenvalue_depends_on_the_tolerance():
    assert extra_steps(0.01, 1e-8, tol=1e-8) == 0 < extra_steps(0.01, 1e-8, tol=1e-10)
