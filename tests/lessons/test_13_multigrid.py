"""Each check of lesson 13 fails when its subject is broken, and its claims hold on other inputs."""

from importlib import import_module

import numpy as np
import pytest
from lesson_code import definitions, run
from lessons.breaking import assert_can_fail, each_break
from scipy import sparse

import cglab
from cglab import exact, matrices, theory

HILL, ROD, CORRECTION = "falls =", "def tents", "def corrected"
CYCLE, SPD, SPECTRUM, NINE = "def v_cycle", "def is_spd", "spectra = {}", "shares ="
WEAK, RODS, NORMAL = "counts = {}", "unbalanced = {", "normal ="
SECOND_SWEEP = "return x - w * (A @ x - b)"
NO_COMPARISON = {"assert np.allclose(ours": "(ours", "ours = v_cycle(": "ours = heat  # "}
PACKAGE = import_module("cglab.linear.multigrid")
BREAKS = {
    "a rough vector is no trouble": ([HILL], {"np.sin(np.pi *": "np.sin(m * np.pi *"}),
    "the correction needs the coarse matrix": (
        [ROD, CORRECTION],
        {"coarse = P.T @ A @ P": "coarse = 2 * P.T @ A @ P"},
    ),
    "the right guess leaves nothing": (
        [ROD, CORRECTION, "guess ="],
        {"(smooth, guess)": "(smooth, guess / 2)"},
    ),
    "the cycle needs its correction": ([CYCLE], {"x = x - P @ z": "pass"}),
    "the cycle needs the sign of its correction": ([CYCLE], {"x - P @ z": "x + P @ z"}),
    "SPD needs a safe sweep": ([ROD, SPD], {"Fraction(199, 100)": "Fraction(3)"}),
    "SPD needs the second sweep": ([ROD, CYCLE, SPD], {SECOND_SWEEP: "return x"} | NO_COMPARISON),
    "SPD needs an SPD matrix": (
        [ROD, SPD],
        {"(cycle_matrix(A, omega))": "(cycle_matrix(A - np.eye(7, dtype=int), omega))"},
    ),
    "jumps of 1 are none": ([WEAK], {"(m, 1e4)": "(m, 1)"}),
    "the rows must be the easy direction": ([WEAK], {"(line, line / 1e4)": "(line / 1e4, line)"}),
    "it is CG that runs away": ([RODS], {"by_cg(insulated, b, 45)": "by_minres(insulated, b, 45)"}),
    "an idle solver is not least": ([RODS], {"by_minres(insulated, b, 45)": "np.ones(45)"}),
    "it is CG that leaps": ([RODS], {"by_cg(waves, b)": "by_minres(waves, b)"}),
    "without a flow CG arrives": ([RODS], {"by_cg(flow, b)": "by_cg(T, b)"}),
    "it is the normal equations that square": ([NORMAL], {"plate.T @ plate": "2 * plate"}),
    "exercise 3, with no jumps": (["gains = []"], {"(48, 100)": "(48, 1)"}),
    "exercise 4, in order": (["shuffled ="], {"plate[order][:, order]": "plate"}),
}


@each_break(BREAKS, slow=[WEAK])
def test_the_check_can_fail(cells, swap):
    assert_can_fail(13, cells, swap)


@pytest.mark.parametrize("damping", [1.5, 1.7])
@pytest.mark.parametrize("check", [CYCLE, SPECTRUM, NINE])
def test_the_checks_see_a_change_in_the_packages_cycle(check, damping, monkeypatch):
    monkeypatch.setattr(PACKAGE, "DAMPING", damping)
    with pytest.raises(AssertionError):
        run(13, check)


def test_the_printed_cycle_is_the_packages_on_every_level(monkeypatch):
    monkeypatch.setattr(PACKAGE, "COARSEST", 1)
    rod, b = matrices.poisson(31, dim=1), np.random.default_rng(0).integers(-9, 10, 31)
    printed = definitions(13)["v_cycle"](exact.fractions(rod), exact.fractions(b))
    assert np.allclose(printed.astype(float), cglab.multigrid(rod, (31,)) @ b, rtol=1e-12)


@pytest.mark.parametrize("shape", [(64, 64), (127, 127), (50, 77)], ids=str)
def test_other_plates_keep_to_the_interval_and_to_nine_steps(shape):
    A = sparse.kronsum(*(matrices.poisson(side, dim=1) for side in shape[::-1]))
    for b in np.ones(A.shape[0]), 1e6 * np.random.default_rng(1).standard_normal(A.shape[0]):
        result = cglab.cg(A, b, preconditioner=cglab.multigrid(A, shape), rtol=1e-11, trace=True)
        ritz = theory.ritz_values(result.trace)
        errors = theory.a_norm_errors(A, result.trace.x, result.x)
        assert ritz[0] > 0.639 and ritz[-1] < 1.001 and errors[9] < 1e-8 * errors[0]


def test_the_steps_grow_with_a_partly_insulated_edge():
    def steps(m):
        edge = np.arange(m * m) < 0.4 * m
        A = matrices.poisson(m) - sparse.diags_array(1.0 * edge)
        return definitions(13)["steps"](A, cglab.multigrid(A, (m, m)))

    assert 9 < steps(32) < steps(128) < 30


def test_a_long_rod_ends_at_the_rounding_floor():
    A = matrices.poisson(70_000, dim=1)
    result = cglab.cg(A, np.ones(70_000), preconditioner=cglab.multigrid(A, (70_000,)))
    assert not result.success and result.nit < 100


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_four_rods_behave_alike_for_other_right_hand_sides(seed):
    run(13, RODS, swap={"default_rng(0)": f"default_rng({seed})"})
