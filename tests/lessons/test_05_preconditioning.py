"""Each check of lesson 05 passes as it stands, and fails when a hypothesis is broken."""

import numpy as np
import pytest
from lesson_code import run
from repo import ROOT

import cglab
from cglab import matrices

SETUP, THEOREM = "def is_spd", "# claim 1"
MATRICES = sorted((ROOT.parent / "shared" / "matrices").glob("*.mtx"))
BREAKS = {
    "the lemma, indefinite A": ([SETUP], {"[2, 1, 2, 6]]": "[2, 1, 2, -6]]"}),
    "an M that is not C'C": ([SETUP, THEOREM], {"M = C.T @ C": "M = C @ C.T"}),
    "the eigenvalues of another matrix": (
        [SETUP, THEOREM, "two_values ="],
        {"C.T @ np.diag([1, 1, 5, 5]) @ C": "C @ np.diag([1, 1, 5, 5]) @ C.T"},
    ),
    "a factor that is not IC(0)": (
        ["figures.incomplete_cholesky_pattern"],
        {"cglab.ichol": "cglab.ssor"},
    ),
    "a shift that is not the one reported": (
        ["trap = np.array", "The shift found"],
        {"+ repaired.shift *": "+ 2 * repaired.shift *"},
    ),
    "the wrong eigenvalues moved": (
        ["kept = V", "def spectrum"],
        {"spectral(outliers, 5)": "spectral(outliers, 4)"},
    ),
}


@pytest.mark.parametrize(("cells", "swap"), BREAKS.values(), ids=BREAKS)
def test_the_check_can_fail(cells, swap):
    run(5, *cells)
    with pytest.raises(AssertionError):
        run(5, *cells, swap=swap)


@pytest.mark.parametrize("path", MATRICES, ids=lambda path: path.stem)
def test_the_readers_own_matrix_can_be_a_real_one(path):
    names = run(5, "path = None", swap={"path = None": f"path = {str(path)!r}"})
    plain, *preconditioned = names["results"].values()
    assert plain.status in ("converged", "maxiter")
    assert all(result.success and result.nit <= plain.nit for result in preconditioned)


def test_the_bending_plate_needs_a_shift_beyond_a_side_of_20():
    plates = {side: matrices.poisson(side) @ matrices.poisson(side) for side in (10, 20, 21, 40)}
    assert [side for side, A in plates.items() if cglab.ichol(A).shift > 0] == [21, 40]


@pytest.mark.parametrize("side", [21, 30])
def test_the_first_shift_that_works_leaves_m_nearly_singular(side):
    A = matrices.poisson(side) @ matrices.poisson(side)
    first, good = (M @ np.eye(side**2) for M in (cglab.ichol(A), cglab.ichol(A, 0.03)))  # inverses
    assert np.linalg.norm(first, 2) > 1000 * np.linalg.norm(good, 2)


@pytest.mark.parametrize(
    ("side", "contrast", "rtol"), [(80, 100, 1e-6), (101, 100, 1e-9), (120, 1000, 1e-6)]
)
def test_the_race_has_the_same_outline_on_other_plates(side, contrast, rtol):
    A = matrices.jumping_coefficients(side, contrast)
    choices = None, cglab.jacobi(A), cglab.ssor(A), cglab.ichol(A), cglab.ssor(A, 1.8)
    for b in (np.ones(side**2), np.random.default_rng(1).standard_normal(side**2)):
        plain, jacobi, ssor, ic0, tuned = (
            cglab.cg(A, b, preconditioner=M, rtol=rtol).nit for M in choices
        )
        assert tuned < min(ssor, ic0) and max(ssor, ic0) < jacobi / 1.5 < plain / 3
        assert 2 / 3 < ssor / ic0 < 3 / 2
