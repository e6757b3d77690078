"""The generators, and `run`, which records them."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from linear.systems import S, T, c, exact_systems, noise, untidy_operator
from numpy.testing import assert_allclose, assert_array_equal

import cglab
from cglab import exact, inputs, linear, matrices
from cglab.linear import run

METHODS = [
    (linear.cg_practical, {}),
    (linear.cg_preliminary, {}),
    (linear.steepest_descent, {}),
    (linear.coordinate_descent, {}),
    (linear.conjugate_directions, {"directions": np.tri(6, dtype=int)}),
    (linear.pcg, {"solve": lambda r: r / np.arange(1, 7)}),
]


@given(exact_systems())
def test_three_forms_of_cg_are_one_method_and_end_at_the_solution(system):
    practical = run(linear.cg_practical, *system, steps=20)
    assert len(practical.p) <= len(system[1])
    assert_array_equal(practical.x[-1], exact.solve(*system[:2]))
    for other in (run(linear.cg_preliminary, *system), run(linear.pcg, *system, solve=lambda r: r)):
        for name in ("x", "r", "p", "alpha", "beta"):
            assert_array_equal(getattr(other, name), getattr(practical, name))


@given(exact_systems())
def test_pcg_is_cg_on_the_transformed_system(system):
    A, b, x0 = system
    inverse = exact.fractions(np.tri(len(b))) / 2 + np.diag(np.arange(len(b)))  # of C
    ours = run(linear.pcg, A, b, solve=lambda r: inverse @ inverse.T @ r)
    plain = run(linear.cg_practical, inverse.T @ A @ inverse, inverse.T @ b)
    assert_array_equal(ours.x, plain.x @ inverse.T)


@given(exact_systems())
def test_gram_schmidt_directions_are_conjugate_and_end_in_n_steps(system):
    A, b, x0 = system
    directions = linear.gram_schmidt(A, exact.fractions(np.eye(len(b))))
    trace = run(linear.conjugate_directions, A, b, x0, directions=directions)
    assert not np.tril(trace.p @ A @ trace.p.T, -1).any()
    assert_array_equal(A @ trace.x[-1], b)


def test_gram_schmidt_refuses_dependent_vectors():
    with pytest.raises(ValueError, match="vector 1 is zero or a combination"):
        list(linear.gram_schmidt(exact.fractions(S), exact.fractions([[1, 2], [2, 4]])))


def test_eigenvectors_are_conjugate_and_the_axes_are_not():
    A, b = T(6), noise(6)
    trace = run(linear.conjugate_directions, A, b, directions=np.linalg.eigh(A)[1].T)
    assert abs(trace.r[-1]).max() < 1e-13
    assert abs(run(linear.coordinate_descent, A, b).r[-1]).max() > 0.01
    assert_allclose(run(linear.coordinate_descent, 2 * np.eye(6), b).x[-1], b / 2)


def test_steepest_descent_zigzags_at_right_angles():
    trace = run(linear.steepest_descent, exact.fractions(S), c, steps=5)
    assert trace.x[1].tolist() == [Fraction(1, 4), Fraction(1, 2)]
    assert (trace.r[1:] * trace.r[:-1]).sum(axis=1).tolist() == [0] * 5
    assert trace.r[-1].any()


@pytest.mark.parametrize(("method", "options"), METHODS)
@pytest.mark.parametrize(("dtype", "atol"), [("f", 1e-4), ("d", 1e-12)])
def test_floats_follow_fractions_and_keep_their_type(method, options, dtype, atol):
    A, b, x0 = (v.astype(dtype) for v in (T(6), np.arange(6), np.ones(6)))
    in_fractions = run(method, exact.fractions(A), b, x0, steps=4, **options)
    assert all(type(v) is Fraction for v in in_fractions.x.flat)
    trace = run(method, A, b, x0, steps=4, **options)
    assert trace.x.dtype == dtype
    assert_allclose(trace.x, in_fractions.x.astype(float), atol=atol)
    assert b.tolist() == list(range(6)) and x0.tolist() == [1] * 6


@pytest.mark.parametrize(("method", "options"), METHODS)
def test_operator_that_reuses_its_buffer(method, options):
    A, b = T(6), noise(6)
    trace = run(method, untidy_operator(A, np.empty(6)), b, **options)
    assert_allclose(trace.x, run(method, A, b, **options).x, atol=1e-12)


def test_solve_may_write_to_its_argument():
    trace = run(linear.pcg, S, c, solve=lambda r: np.divide(r, S.diagonal(), out=r))
    assert_array_equal(trace.x, run(linear.pcg, S, c, solve=cglab.jacobi(S)).x)


def test_rtol_stops_at_the_first_small_residual():
    b = noise(100)
    trace = run(linear.cg_practical, matrices.poisson(10), b, rtol=1e-3)
    ratios = np.linalg.norm(trace.r, axis=1) / np.linalg.norm(b)
    assert ratios[-1] <= 1e-3 < ratios[:-1].min()


def test_no_steps():
    for trace in (run(linear.cg_practical, S, c, steps=0), run(linear.cg_practical, S, [0, 0])):
        assert (trace.x.shape, trace.p.shape, trace.alpha.shape) == ((1, 2), (0, 2), (0,))


@pytest.mark.parametrize("dtype", ["f", "d"])
@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_running_long_past_convergence_is_harmless(dtype, scale):
    A, b = (scale * T(6)).astype(dtype), noise(6).astype(dtype)
    trace = run(linear.cg_practical, A, b, steps=500)
    assert_allclose(A @ trace.x[-1], b, atol=1e-4)


@pytest.mark.parametrize("form", [np.asarray, exact.fractions])
def test_zero_curvature_is_named(form):
    with pytest.raises(ValueError, match="step 0 divides by p'Ap = 0"):
        run(linear.cg_practical, form(np.diag([1, -1])), [1, 1])


def test_bad_options_are_named():
    with pytest.raises(TypeError, match="^solve is a bare matrix"):
        run(linear.pcg, S, c, solve=S)
    with pytest.raises(TypeError, match="solve must return a vector of fractions"):
        run(linear.pcg, exact.fractions(S), c, solve=cglab.jacobi(S))
    with pytest.raises(ValueError, match="^p0 has 3 entries"):
        run(linear.cg_preliminary, S, c, p0=[1, 2, 3])
    with pytest.raises(ValueError, match="^a direction contains NaN"):
        run(linear.conjugate_directions, S, c, directions=[[1, np.nan]])


def test_long_exact_runs_meet_a_limit(monkeypatch):
    A = exact.fractions(T(3))
    with pytest.raises(ValueError, match="past 4000 digits"):
        run(linear.steepest_descent, A, [1, 2, 7], steps=10**6)
    monkeypatch.setattr(inputs, "MAX_TRACE_BYTES", 2**20)
    with pytest.raises(ValueError, match="limit of 1 MiB"):
        run(linear.coordinate_descent, A, [1, 2, 7], steps=1000)
