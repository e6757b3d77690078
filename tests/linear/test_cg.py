"""What `cg` returns: convergence, the edges of its options, and honest failure."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from linear.systems import SOLUTION, S, T, c, float_systems, noise, true_residual
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.sparse import linalg as spla

import cglab
from cglab import cg, inputs, linear, matrices, theory


@given(float_systems(), st.booleans())
def test_agrees_with_scipy(system, preconditioned):
    A, b, x0 = system
    M = cglab.jacobi(A) if preconditioned else None
    ours, theirs = [], []
    result = cg(A, b, x0, preconditioner=M, rtol=1e-10, callback=ours.append)
    x, info = spla.cg(A, b, x0, M=M, rtol=1e-10, callback=lambda x: theirs.append(x.copy()))
    assert result.success and info == 0
    assert_allclose(result.x, x, atol=1e-8)
    assert_allclose(ours[:2], theirs[:2], atol=1e-8)
    assert abs(result.nit - len(theirs)) <= 3 + 0.15 * len(theirs)


@given(float_systems(), st.booleans())
def test_trace_obeys_the_recurrences_and_the_error_falls(system, preconditioned):
    A, b, x0 = system
    M = cglab.ssor(A) if preconditioned else None
    result = cg(A, b, x0, preconditioner=M, rtol=1e-6, trace=True)
    t = result.trace
    assert t.x.shape == t.r.shape == (result.nit + 1, len(b))
    assert len(t.p) == len(t.alpha) == len(t.beta) == result.nit
    assert_array_equal(t.x[[0, -1]], [x0, result.x])
    assert_allclose(t.x[1:], t.x[:-1] + t.alpha[:, None] * t.p, atol=1e-12)
    assert_allclose(t.r, t.x @ A - b, atol=1e-9)
    y = t.r if M is None else (M @ t.r.T).T
    assert_allclose(t.p[1:], -y[1:-1] + t.beta[1:, None] * t.p[:-1], atol=1e-9)
    assert_allclose(result.residual_norms, np.linalg.norm(t.r, axis=1))
    assert (np.diff(theory.a_norm_errors(A, t.x, np.linalg.solve(A, b))) < 0).all()


@given(float_systems(1e18), st.sampled_from(["f", "d"]), st.integers(0, 17), st.integers(0, 200))
def test_success_means_exactly_that_the_true_residual_is_small(system, dtype, digits, maxiter):
    A, b, _ = (v.astype(dtype) for v in system)
    result = cg(A, b, rtol=10.0**-digits, maxiter=maxiter)
    tolerance = 10.0**-digits * np.linalg.norm(b.astype(float))
    ratio = true_residual(A, result.x, b) / tolerance
    assert ratio <= 1 + 1e-6 if result.success else ratio >= 1 - 1e-6
    assert np.isfinite(result.x).all() and result.x.dtype == dtype
    assert len(result.residual_norms) == result.nit + 1 <= maxiter + 1


def test_takes_the_very_steps_of_the_generator_that_students_read():
    A, b = matrices.poisson(8), 3 * noise(64)
    result = cg(A, b, trace=True)
    assert_array_equal(result.trace.x, linear.run(linear.cg_practical, A, b, steps=result.nit).x)


@pytest.mark.parametrize("x0", [None, [0, 0], [5, -1e300]])
@pytest.mark.parametrize("rtol", [0, 1e-8])
def test_zero_right_hand_side(x0, rtol):
    result = cg(S, [0, 0], x0, rtol=rtol, trace=True)
    assert (result.success, result.nit, result.x.tolist()) == (True, 0, [0, 0])
    assert result.trace.x.shape == (1, 2) and result.trace.p.shape == (0, 2)
    assert result.x.flags.writeable and result.x.flags.owndata


def test_start_at_the_solution():
    x0 = np.array([1.0, 2])
    result = cg(S, S @ x0, x0, rtol=0)
    assert (result.status, result.nit, result.residual_norms.tolist()) == ("converged", 0, [0])
    assert_array_equal(result.x, x0)
    assert not np.shares_memory(result.x, x0)


@pytest.mark.parametrize("preconditioner", [None, lambda r: r / 2])
@pytest.mark.parametrize("n", [1, 5])
def test_exact_convergence_with_zero_tolerance(n, preconditioner):
    result = cg(2 * np.eye(n), np.ones(n), rtol=0, preconditioner=preconditioner)
    assert (result.success, result.nit, result.x.tolist()) == (True, 1, [0.5] * n)


def test_the_larger_tolerance_counts_and_equality_meets_it():
    assert cg(S, [3, 4], rtol=1).nit == cg(S, [3, 4], rtol=0, atol=5).nit == 0
    assert cg(S, [3, 4], rtol=0, atol=np.nextafter(5, 0)).nit == 1
    assert cg(S, [3, 4], rtol=0.6, atol=3).nit == 1


def test_iteration_limit():
    A, b = matrices.poisson(6), noise(36)
    full = cg(A, b, trace=True)
    assert cg(A, b, maxiter=full.nit).success
    assert cg(A, b, maxiter=10**30).nit == cg(A, b, maxiter=1e4).nit == full.nit
    for limit in (0, 1, full.nit - 1):
        result = cg(A, b, maxiter=limit)
        assert (result.success, result.status, result.nit) == (False, "maxiter", limit)
        assert_array_equal(result.x, full.trace.x[limit])


def test_a_run_cut_short_keeps_its_progress_although_the_residual_rose():
    result = cg(T(100), np.ones(100), maxiter=5, trace=True)
    assert result.residual_norms[-1] > result.residual_norms[0]
    assert_array_equal(result.x, result.trace.x[-1])


@pytest.mark.parametrize("preconditioned", [False, True])
@pytest.mark.parametrize(
    ("dtype", "a", "b"),
    [("d", 1, s) for s in (1e-170, 1e170, 1e-305, 5e307)]
    + [("d", s, t) for s in (1e-300, 1e300) for t in (1, s)]
    + [("f", s, t) for s in (1e-30, 1e30) for t in (1, s)]
    + [("f", 1, 1e-30), ("f", 1, 1e38)],
)
def test_solution_scales_with_the_problem(dtype, a, b, preconditioned):
    A = (a * S).astype(dtype)
    M = cglab.jacobi(A) if preconditioned else None
    result = cg(A, (b * c).astype(dtype), preconditioner=M, rtol=1e-5, trace=True)
    assert result.success and result.nit == 2
    assert_allclose(result.x, b / a * SOLUTION, rtol=1e-5)
    t = result.trace
    assert_allclose(t.x[1], t.alpha[0] * t.p[0], rtol=1e-5)


@pytest.mark.parametrize("scale", [1e-250, 1e250])
def test_scale_of_the_preconditioner_does_not_matter(scale):
    assert_allclose(cg(S, c, preconditioner=lambda r: scale * r).x, SOLUTION)


@pytest.mark.parametrize(("scale", "status"), [(1e-200, "not_finite"), (1e200, "rounding")])
def test_solution_outside_the_range_of_floats(scale, status):
    result = cg(scale * S, c / scale)
    assert result.status == status and np.isfinite(result.x).all()


def test_restarts_recover_from_a_start_that_swamps_the_solution():
    result = cg(S, c, [1e100, -1e100])
    assert result.success and result.restarts > 0
    assert_allclose(result.x, SOLUTION)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.csc_array])
def test_float32_says_that_rounding_is_the_limit(form):
    A, b = T(200).astype("f"), (np.cos(np.arange(200.0) ** 2) + 1).astype("f")
    result = cg(form(A), b, rtol=1e-7)
    assert (result.success, result.status, result.x.dtype) == (False, "rounding", "f")
    assert "Rounding is the limit: float32" in result.message
    assert 1e-7 < true_residual(A, result.x, b) / np.linalg.norm(b) < 1e-3


def test_zero_tolerance_ends_at_the_level_of_rounding():
    A, b = matrices.poisson(10), noise(100)
    result = cg(A, b, rtol=0, maxiter=10**6)
    assert result.status == "rounding" and result.nit < 500
    assert true_residual(A, result.x, b) < 1e-13


@pytest.mark.parametrize("preconditioner", [None, lambda r: r])
@pytest.mark.parametrize(
    "A",
    [np.diag([1.0, -1]), -S, np.zeros((2, 2)), np.diag([3.0, 2, -1]), T(50) - np.eye(50) / 2],
)
def test_indefinite_matrix(A, preconditioner):
    b = np.ones(len(A))
    result = cg(A, b, preconditioner=preconditioner)
    assert result.status == "not_positive_definite" and "not positive definite" in result.message
    assert true_residual(A, result.x, b) <= np.linalg.norm(b)


@pytest.mark.parametrize(("dtype", "span"), [("f", 4.5), ("f", 7), ("d", 16), ("d", 60)])
def test_badly_scaled_rows_are_no_sign_of_indefiniteness(dtype, span):
    d = np.logspace(-span, span, 6)
    A = (d[:, None] * matrices.with_spectrum(np.arange(1, 7)) * d).astype(dtype)
    result = cg(A, np.ones(6, dtype), preconditioner=cglab.jacobi(A))
    assert result.status == "rounding"


@pytest.mark.parametrize("preconditioner", [None, lambda r: r])
@pytest.mark.parametrize("dtype", ["f", "d"])
@pytest.mark.parametrize("n", [4, 50])
def test_singular_matrix(n, dtype, preconditioner):
    A = T(n).astype(dtype)
    A[0, 0] = A[-1, -1] = 1
    consistent = np.r_[1, np.zeros(n - 2), -1].astype(dtype)
    assert cg(A, consistent, rtol=1e-4).success
    for b in (np.ones(n, dtype), noise(n).astype(dtype) + 1):
        result = cg(A, b, preconditioner=preconditioner)
        assert not result.success and "singular" in result.message
        assert true_residual(A, result.x, b) <= np.linalg.norm(b.astype(float))


@pytest.mark.parametrize("dtype", ["f", "d"])
def test_a_residual_that_explodes_ends_the_run_early(dtype):
    A = T(50)
    A[0, 0] = A[-1, -1] = 1
    result = cg(A.astype(dtype), noise(50).astype(dtype) + 1, maxiter=5000)
    assert result.status == "not_positive_definite" and result.nit < 500


def test_singular_matrix_returns_the_best_point_rather_than_the_last():
    A = T(50)
    A[0, 0] = A[-1, -1] = 1
    b = noise(50) - noise(50).mean() + 1e-6
    result = cg(A, b, trace=True)
    assert not result.success
    best = min(true_residual(A, x, b) for x in result.trace.x)
    assert true_residual(A, result.x, b) == pytest.approx(best) and best < 1e-3


@pytest.mark.parametrize(
    "solve",
    [np.negative, np.zeros_like, lambda r: r * np.nan, lambda r: r * np.resize([1, -1], 100)]
    + [lambda r: np.roll(r, 1), lambda r: np.cumsum(r)],
)
def test_bad_preconditioner_is_blamed(solve):
    result = cg(matrices.poisson(10), noise(100), preconditioner=solve)
    assert result.status == "bad_preconditioner" and "preconditioner" in result.message
    assert np.isfinite(result.x).all()


def test_loose_incomplete_lu_is_blamed():
    A = matrices.poisson(30)
    ilu = spla.spilu(sparse.csc_array(A), drop_tol=0.1, fill_factor=2)
    assert cg(A, noise(900), preconditioner=ilu.solve, maxiter=300).status == "bad_preconditioner"


def test_sound_preconditioner_is_not_blamed():
    A = matrices.jumping_coefficients(20, 1e8)
    assert cg(A, noise(400), preconditioner=cglab.ichol(A), maxiter=2).status == "maxiter"


def with_penalty(A, fixed, values, penalty):
    """Return A and b with boundary values imposed by a penalty, and the solution."""
    A, b = sparse.lil_array(A), np.zeros(A.shape[0])
    A[fixed, fixed], b[fixed] = penalty, penalty * np.asarray(values)
    diagonal = A.diagonal()
    return A.tocsr(), b, np.linalg.solve(A.toarray() / diagonal[:, None], b / diagonal)


def test_a_penalty_does_not_hide_the_other_rows():
    A, b, _ = with_penalty(T(5), [0, 4], [0, 1], 1e30)
    result = cg(A.toarray(), b)
    assert result.success
    assert_allclose(result.x, [0, 0.25, 0.5, 0.75, 1], atol=1e-7)
    short = cg(A, b, maxiter=1)
    assert (short.success, short.status) == (False, "row_scales") and "penalty" in short.message


@pytest.mark.parametrize("penalty", [1e8, 1e12, 1e16, 1e20, 1e30, 1e100])
@pytest.mark.parametrize("preconditioner", [None, cglab.jacobi, cglab.ichol])
@pytest.mark.parametrize("rtol", [1e-8, 1e-3])
@pytest.mark.parametrize("start", [None, np.full(100, 0.5)])
def test_with_a_penalty_success_means_the_solution(penalty, preconditioner, rtol, start):
    A, b, x = with_penalty(matrices.poisson(10), np.arange(10), 1 + noise(10) / 3, penalty)
    M = preconditioner and preconditioner(A)
    result = cg(A, b, start, preconditioner=M, rtol=rtol)
    if result.success:
        assert_allclose(result.x, x, atol=100 * rtol)
    else:
        assert result.status == "row_scales" and penalty > 1e30


def uneven_penalties(penalty, rng):
    A, b = sparse.lil_array(matrices.poisson(10)), rng.normal(size=100)
    fixed = np.arange(10)
    A[fixed, fixed] = b[fixed] = penalty * rng.uniform(1, 9, 10)
    return A.tocsr(), b, np.linalg.solve(A.toarray() / A.diagonal()[:, None], b / A.diagonal())


@pytest.mark.parametrize("penalty", [1e8, 1e10, 1e12, 1e13])
@pytest.mark.parametrize("excess", [1.001, 1.5])
@pytest.mark.parametrize("share", [0.3, 1e4])  # of the residual in the huge rows, beside the others
def test_a_start_that_nearly_meets_the_tolerance_is_not_given_up(penalty, excess, share):
    rng = np.random.default_rng(0)
    for _ in range(20):
        A, b, x = uneven_penalties(penalty, rng)
        error = rng.normal(size=100) * np.r_[np.full(10, share / penalty), np.ones(90)]
        error *= excess * 1e-8 * np.linalg.norm(b) / np.linalg.norm(A @ error)
        result = cg(A, b, x + error)
        assert result.success
        assert np.linalg.norm(A @ result.x - b) <= 1e-8 * np.linalg.norm(b)


def test_the_advice_on_boundary_rows_leads_to_the_solution():
    A, b, fixed, free, values = T(5), np.eye(5)[4], [0, 4], [1, 2, 3], [0, 1]
    A[fixed] = np.eye(5)[fixed]
    with pytest.raises(ValueError, match=r"A\[free\]\[:, fixed\] @ values.*columns too"):
        cg(A, b)
    b[free] -= A[free][:, fixed] @ values
    assert_allclose(cg(A[free][:, free], b[free]).x, [0.25, 0.5, 0.75])
    A[np.ix_(free, fixed)] = 0
    assert_allclose(cg(A, b).x, [0, 0.25, 0.5, 0.75, 1])


def test_a_callback_may_stop_the_run():
    seen = []

    def stop_at_the_third(x):
        seen.append(x)
        if len(seen) == 3:
            raise StopIteration

    result = cg(T(100), np.ones(100), callback=stop_at_the_third)
    assert (result.status, result.success, result.nit) == ("callback", False, 3)
    assert_array_equal(result.x, seen[-1])


@pytest.mark.parametrize("declared", ["f", "d"])
def test_an_operator_in_float32_is_named(declared):
    A = matrices.poisson(10).astype("f")
    single = spla.LinearOperator(A.shape, lambda v: A @ v.astype("f"), dtype=declared)
    assert "float32 cannot reach" in cg(single, noise(100), rtol=1e-10).message
    assert "float64 cannot reach" in cg(A, noise(100), rtol=0).message


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("policy", ["warn", "raise"])
def test_false_floating_point_flags_change_nothing(policy):
    """On recent Macs a sound matrix product sets these flags: numpy/numpy#28687."""

    def flagging(A):
        def matvec(v):
            np.divide([1.0, 0, 1e308], [0, 0, 1e-308])
            return A @ v

        return spla.LinearOperator(A.shape, matvec, dtype=float)

    with np.errstate(all=policy):
        result = cg(flagging(S), c, c, preconditioner=flagging(np.eye(2)), trace=True)
    assert result.status == "converged"
    assert_allclose(result.x, SOLUTION)


def test_operator_that_turns_to_nan():
    A, calls = T(30), iter(range(10**6))
    failing = spla.LinearOperator(A.shape, lambda v: A @ v * (1 if next(calls) < 9 else np.nan))
    result = cg(failing, noise(30))
    assert result.status == "not_finite" and np.isfinite(result.x).all()


def test_one_product_per_step():
    A, calls = matrices.poisson(20), []
    counted = spla.LinearOperator(A.shape, lambda v: calls.append(1) or A @ v, dtype=float)
    result = cg(counted, noise(400))
    assert result.trace is None and len(calls) == result.nit + 4


@pytest.mark.parametrize("dtype", ["f", "d"])
@pytest.mark.parametrize("preconditioned", [False, True])
def test_ten_vectors_of_memory_whatever_the_number_of_steps(preconditioned, dtype):
    A, b = matrices.poisson(200).astype(dtype), noise(40_000).astype(dtype)
    M = cglab.jacobi(A) if preconditioned else None
    tracemalloc.start()
    result = cg(A, b, preconditioner=M, maxiter=100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.nit == 100 and peak <= 10 * 8 * len(b)


def test_trace_limit(monkeypatch):
    monkeypatch.setattr(inputs, "MAX_TRACE_BYTES", 2**20)
    A, b = matrices.poisson(50), noise(2500)
    with pytest.raises(ValueError, match="limit of 1 MiB, which holds 17 steps"):
        cg(A, b, trace=True)
    assert cg(A, b, trace=True, maxiter=17).trace.x.shape == (18, 2500)
    assert cg(A, b).success
