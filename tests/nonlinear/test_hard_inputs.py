"""Functions as users write them: badly scaled, flat, undefined in places, careless with arrays."""

import math

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
from numpy.testing import assert_allclose, assert_array_equal

from cglab import functions, lbfgs, nonlinear_cg
from cglab.nonlinear import LineSearchError, approximate_wolfe, check_gradient

ROSENBROCK = functions.rosenbrock()
f, g, X0 = ROSENBROCK.fun, ROSENBROCK.jac, ROSENBROCK.x0


@pytest.fixture(params=[nonlinear_cg, lbfgs])
def solve(request):
    return request.param


LOGS = {
    "NaN": np.log,
    "math": math.log,
    "inf": lambda x: math.log(x) if x > 0 else -math.inf,
    "-inf": lambda x: math.log(x) if x > 0 else math.inf,
    "division": lambda x: math.log(x / float(x > 0)),
    "complex": np.emath.log,
    "Cholesky": lambda x: 2 * np.log(np.linalg.cholesky([[x]])),
    "SciPy": lambda x: scipy.linalg.norm([np.log(x)]) * np.sign(x - 1),
}


@pytest.mark.parametrize("log", LOGS.values(), ids=LOGS)
def test_backs_off_however_f_says_that_it_is_undefined(solve, log):
    result = solve(lambda x: 50 * x[0] - log(float(x[0])), 0.5, lambda x: 50 - 1 / x)
    assert result.success and result.x == pytest.approx([0.02])
    assert result.safeguards["undefined"] > 0


def test_backs_off_from_the_wording_of_python_3_14(solve, monkeypatch):
    def log(x):
        if x <= 0:
            raise ValueError(f"expected a positive input, got {x}")
        return np.log(x)

    monkeypatch.setattr(math, "log", log)
    result = solve(lambda x: 50 * x[0] - math.log(x[0]), 0.5, lambda x: 50 - 1 / x)
    assert result.success and result.safeguards["undefined"] > 0


@pytest.mark.parametrize("faulty", ["fun", "jac"])
@pytest.mark.parametrize(
    "message", ["expected a 2-D array", "expected a positive size, got 0", "math domain errors"]
)
def test_the_callers_own_error_reaches_them_from_a_trial_point(solve, faulty, message):
    functions = {"fun": f, "jac": g}

    def fails_after_the_start(x, function=functions[faulty]):
        if not np.array_equal(x, X0):
            raise ValueError(message)
        return function(x)

    with pytest.raises(ValueError, match=message):
        solve(x0=X0, **functions | {faulty: fails_after_the_start})


@pytest.mark.parametrize("root", [np.sqrt, math.sqrt, lambda x: x**0.5])
def test_backs_off_where_only_the_gradient_is_undefined(solve, root):
    def fun(x):
        return 5 * x[0] - 2 * np.sqrt(max(x[0], 0))

    result = solve(fun, 3.0, lambda x: [5 - 1 / root(float(x[0]))])
    assert result.success and result.x == pytest.approx([0.04])
    assert result.safeguards["undefined"] > 0


def test_without_that_safeguard_an_undefined_point_ends_the_run(solve):
    result = solve(lambda x: 50 * x - np.log(x), 0.5, lambda x: 50 - 1 / x, safeguards=False)
    assert result.status == "undefined" and 0 < result.x[0] <= 0.5


def test_a_minimum_on_the_edge_of_the_domain(solve):
    result = solve(np.sqrt, 1.0, lambda x: 0.5 / np.sqrt(x))
    assert result.status == "undefined" and 0 <= result.x[0] < 1e-10


@pytest.mark.parametrize("error", [ValueError("my own bug"), KeyError("k"), KeyboardInterrupt()])
def test_other_exceptions_reach_the_caller(solve, error):
    def fun(x):
        if x[0] != X0[0]:
            raise error
        return f(x)

    with pytest.raises(type(error)):
        solve(fun, X0, g)


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_an_undefined_start_is_an_error(solve, bad):
    with pytest.raises(ValueError, match=r"fun\(x0\)"):
        solve(lambda x: bad, X0, lambda x: 0 * x)
    with pytest.raises(ValueError, match=r"jac\(x0\)"):
        solve(f, X0, lambda x: [0, bad])


@pytest.mark.parametrize("offset", [0, 1e8])
@pytest.mark.parametrize("signs", [[-1, -1], [1, -1]])
def test_a_wrong_gradient_gives_the_best_point_and_advice(solve, signs, offset):
    seen = []
    result = solve(lambda x: seen.append(f(x) + offset) or seen[-1], X0, lambda x: g(x) * signs)
    assert not result.success and "gradient" in result.message and "heck" in result.message
    assert result.fun == f(result.x) + offset == pytest.approx(min(seen), rel=1e-9)
    assert result.nfev < 2000


def test_a_noisy_function_gives_the_lowest_value_seen(solve):
    rng, seen = np.random.default_rng(0), []
    result = solve(lambda x: seen.append(f(x) + 1e-4 * rng.normal()) or seen[-1], X0, g, gtol=0)
    assert result.status == "line_search" and "noisy" in result.message
    assert result.fun == min(seen[:-1]) and f(result.x) < 0.01  # the last call may be a repeat


@pytest.mark.parametrize("n", [1, 3])
def test_gradients_that_all_lie_on_one_line(solve, n):
    """There the Hestenes-Stiefel direction cancels to zero, or to rounding error."""
    for x0 in np.random.default_rng(0).normal(size=(10, n)):
        result = solve(lambda x: (x @ x) ** 2 + x @ x, 10 * x0, lambda x: (4 * (x @ x) + 2) * x)
        assert result.success and result.nfev < 60 and result.safeguards["retry"] == 0


@pytest.mark.parametrize("slope", [np.sign, lambda d: np.where(d > 0, 1, -1)])
def test_a_kink(solve, slope):
    result = solve(lambda x: abs(x - 0.3), 2.7, lambda x: slope(x - 0.3))
    assert result.x == pytest.approx([0.3], abs=1e-9)
    assert result.success == (result.jac[0] == 0)


UNBOUNDED = {
    "plane": (np.sum, [1, 2], np.ones_like),
    "dome": (lambda x: -x @ x, [1, 2], lambda x: -2 * x),
    "cubic": (lambda x: x**3, -1, lambda x: 3 * x**2),
    "overflow": (lambda x: -math.exp(x[0]), 1, lambda x: -math.exp(x[0])),
    "trough": (lambda x: x[0] ** 2 - x[1], [1, 1], lambda x: [2 * x[0], -1]),
    "saddle": (lambda x: x**2 @ [1, -1], [1, 0.01], lambda x: x * [2, -2]),
}


@pytest.mark.parametrize("problem", UNBOUNDED.values(), ids=UNBOUNDED)
def test_unbounded_below(solve, problem):
    result = solve(*problem)
    assert result.status == "unbounded" and "unbounded" in result.message
    assert result.nfev < 200 and np.isfinite([*result.x, result.fun]).all()


def test_a_deep_minimum_is_not_called_unbounded(solve):
    result = solve(lambda x: x @ x - 2e15 * x[0], [0, 0], lambda x: 2 * x - [2e15, 0], gtol=1)
    assert result.success and result.x[0] == pytest.approx(1e15)


@pytest.mark.parametrize(
    "blur",
    [lambda h: 1e8 + h, lambda h: h - 1e20, lambda h: 1e8 + h - 1e8, lambda h: np.float32(1 + h)],
    ids=["1e8", "-1e20", "cancelled", "float32"],
)
def test_converges_although_differences_of_f_are_lost_to_rounding(solve, blur):
    result = solve(lambda x: blur(f(x)), X0, g, gtol=1e-8)
    assert result.success and np.abs(g(result.x)).max() <= 1e-8


def test_the_rounding_safeguard_is_what_copes_with_noise_in_the_last_digits(solve):
    def fun(x):
        return 1e8 + f(x) + 1e-5 * math.sin(1e12 * x.sum())

    result = solve(fun, X0, g, gtol=1e-8)
    assert result.success and result.safeguards["rounding"] > 0
    assert not solve(fun, X0, g, gtol=1e-8, safeguards=["uphill", "curvature"]).success


@pytest.mark.parametrize(
    ("f_power", "x_power"), [(-900, 0), (-60, 0), (60, 0), (900, 0), (0, -300), (0, 300), (30, -30)]
)
def test_the_units_of_f_and_x_do_not_matter(solve, f_power, x_power):
    a, b = 2.0**f_power, 2.0**x_power
    scaled = lambda x: a * f(x / b), b * X0, lambda x: a / b * g(x / b)
    result, plain = solve(*scaled, gtol=1e-6 * a / b, trace=True), solve(f, X0, g, trace=True)
    assert result.success and result.safeguards["rescale"] == (abs(f_power - x_power) > 100)
    t, k = result.trace, 10
    assert_allclose(t.x[:k] / b, plain.trace.x[:k])
    assert_allclose(t.f[:k] / a, plain.trace.f[:k])
    assert_allclose(t.g[:k] / (a / b), plain.trace.g[:k])
    assert_allclose(t.cos_theta[:k], plain.trace.cos_theta[:k])
    assert_allclose(t.x[1:], t.x[:-1] + t.alpha[:, None] * t.p[:-1])
    assert_allclose(t.trials[0][-1, :2], [t.alpha[0], t.f[1]])


def test_the_trace_keeps_the_callers_units_when_a_retry_rescales(solve):
    def once(line, alpha):
        if line.x[0] == 101:
            line.value(100 / line.g[0])  # from x = 101 to x = 1, where f needs no scale
            raise LineSearchError("no luck")
        return approximate_wolfe(line, alpha)

    t = solve(np.cosh, 101, np.sinh, line_search=once, trace=True).trace
    assert t.restart[1] == "retry"
    assert_allclose(t.trials[0][-1, :2], [t.alpha[0], np.cosh(1)])


@pytest.mark.parametrize("x0", [[0, 0], [1e-300, 0], [-300, 500]])
def test_starts_that_say_nothing_about_the_scale(solve, x0):
    assert solve(f, x0, g, maxiter=5000).x == pytest.approx([1, 1], abs=1e-4)


FLAT = {
    "constant": (lambda x: 1, [4, 3], lambda x: [0, 0]),
    "plateau": (lambda x: -np.exp(-x @ x), [4, 3], lambda x: 2 * x * np.exp(-x @ x)),
    "hinge": (lambda x: sum(np.maximum(x, 0) ** 2), [4, 3], lambda x: 2 * np.maximum(x, 0)),
    "eighth power": (lambda x: sum(x**8), [4, 3], lambda x: 8 * x**7),
    "unused variable": (lambda x: np.cosh(x[0]), [4, 3], lambda x: [np.sinh(x[0]), 0]),
}


@pytest.mark.parametrize("problem", FLAT.values(), ids=FLAT)
def test_flat_functions(solve, problem):
    result = solve(*problem, gtol=1e-14, trace=True)
    assert result.success and result.fun == pytest.approx(problem[0](np.zeros(2)), abs=1e-13)
    assert len(result.trace.f) == result.nit + 1


def test_an_impossible_tolerance_ends_soon_and_blames_rounding(solve):
    problem = functions.trigonometric(10)
    result = solve(problem.fun, problem.x0, problem.jac, gtol=0, maxiter=10_000)
    assert result.status == "rounding" and np.abs(result.jac).max() < 1e-12


def spoiling(function):
    def spoil(x):
        value = function(x)
        x[:] = np.nan
        return value

    return spoil


def into(buffer):
    def fill(x):
        buffer[:] = g(x)
        return buffer

    return fill


CARELESS = {
    "column gradient": (f, X0, lambda x: g(x)[:, None]),
    "row gradient": (f, X0, lambda x: g(x)[None]),
    "list gradient": (f, X0, lambda x: g(x).tolist()),
    "one-element value": (lambda x: np.array([f(x)]), X0, g),
    "one-by-one value": (lambda x: np.array([[f(x)]]), X0, g),
    "reused buffer": (f, X0, into(np.empty(2))),
    "x overwritten": (spoiling(f), X0, spoiling(g)),
    "gradient returned in x": (f, X0, lambda x: into(x)(x)),
    "pair": (lambda x: (f(x), g(x)), X0, True),
    "pair with a buffer": (spoiling(lambda x, b=np.empty(2): (f(x), into(b)(x))), X0, True),  # noqa: B008
    "tuple start": (f, (-1.2, 1), g),
    "column start": (f, X0[:, None], g),
    "read-only start": (f, np.broadcast_to(X0, 2), g),
}


@pytest.mark.parametrize("problem", CARELESS.values(), ids=CARELESS)
def test_careless_arrays_give_the_very_same_run(solve, problem):
    tidy = (lambda x: (f(x), g(x)), X0, True) if problem[2] is True else (f, X0, g)
    result, clean = solve(*problem, trace=True), solve(*tidy, trace=True)
    assert_array_equal(result.trace.x, clean.trace.x)
    assert_array_equal(result.trace.g, clean.trace.g)
    assert X0.tolist() == [-1.2, 1] and isinstance(result.fun, float)


@pytest.mark.parametrize("dtype", [int, np.uint8, bool, np.float16, np.float32])
def test_any_real_start_is_worked_in_float64(solve, dtype):
    result = solve(f, np.array([0, 1], dtype), g)
    assert result.x.dtype == np.float64
    assert_array_equal(result.x, solve(f, [0.0, 1.0], g).x)


def test_a_function_that_works_in_float32(solve):
    problem = functions.exponential_sum(20)
    fun, jac = (lambda x, h=h: np.float32(h(np.float32(x))) for h in (problem.fun, problem.jac))
    result = solve(fun, problem.x0, jac, gtol=1e-5)
    assert result.success and np.abs(result.x).max() < 1e-3


@pytest.mark.parametrize("convert", [np.float32, float])
@pytest.mark.parametrize("seed", range(8))
def test_a_tolerance_beyond_float32_is_blamed_on_float32(solve, convert, seed):
    rng = np.random.default_rng(seed)
    X, y = (rng.normal(size=shape).astype("f") for shape in [(50, 8), 50])
    residual = lambda w: X @ w.astype("f") - y  # noqa: E731
    fun, jac = lambda w: convert(residual(w) @ residual(w)), lambda w: 2 * X.T @ residual(w)
    result = solve(fun, np.zeros(8), jac, gtol=1e-12)
    assert result.status == "rounding" and "float32" in result.message
    assert_allclose(result.x, np.linalg.lstsq(X, y)[0], atol=1e-3)
    assert solve(fun, np.ones(8), lambda w: -jac(w)).status == "line_search"


@pytest.mark.parametrize("x0", [np.zeros((3, 1)), np.ones((3, 1))])
def test_a_function_written_for_a_column_does_not_broadcast_in_silence(solve, x0):
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(20, 3)), rng.normal(size=(20, 1))

    def fun(w):
        return np.mean((X @ w - y) ** 2)

    def automatic(w):  # right for whatever shape it is given
        steps = 1e-20j * np.eye(3).reshape(3, *w.shape)
        return np.reshape([fun(w + step).imag * 1e20 for step in steps], w.shape)

    def differences(w):
        return scipy.optimize.approx_fprime(w, fun)

    for jac in (automatic, differences):
        with pytest.raises(ValueError, match=r"x0 has shape \(3, 1\).*x.reshape\(3, 1\)"):
            solve(fun, x0, jac)
    with pytest.raises(ValueError, match="x is flat"):
        solve(fun, x0, lambda w: X.T @ (X @ w - y) / 10)
    best = np.linalg.lstsq(X, y)[0].ravel()
    column = solve(lambda w: fun(w.reshape(3, 1)), x0, lambda w: automatic(w.reshape(3, 1)))
    y = y.ravel()
    assert_allclose(column.x, best, atol=1e-5)
    for jac in (automatic, differences, lambda w: X.T @ (X @ w - y) / 10):
        assert_allclose(solve(fun, x0, jac).x, best, atol=1e-5)


@pytest.mark.parametrize("y_shape", [(20,), (20, 1)])
def test_a_column_start_gets_a_warning_where_broadcasting_cannot_be_watched(solve, y_shape):
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(20, 3)), rng.normal(size=y_shape)

    def fun(w):  # asarray stands for the conversion to another library's arrays
        return np.mean((X @ np.asarray(w) - y) ** 2)

    def jac(w):
        return [(fun(w + e) - fun(w - e)) / 2 for e in np.eye(3).reshape(3, *w.shape)]

    with pytest.warns(UserWarning, match=r"x0 has shape \(3, 1\)") as caught:
        result = solve(fun, np.zeros((3, 1)), jac)
    assert caught[0].filename == __file__
    assert_array_equal(result.x, solve(fun, np.zeros(3), jac).x)


def test_a_column_start_for_a_function_that_means_to_broadcast(solve):
    def fun(x):
        return np.sum((x[:, None] - x) ** 2) + np.sum((x - 1) ** 2)

    result = solve(fun, [[1.0], [2], [4]], lambda x: 12 * (x - x.mean()) + 2 * (x - 1))
    assert result.x == pytest.approx([1, 1, 1])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("policy", ["warn", "raise"])
def test_false_floating_point_flags_change_nothing(solve, policy):
    """On recent Macs a sound matrix product sets these flags: numpy/numpy#28687."""

    def flagging(function):
        return lambda x: (np.array([1.0, 0, 1e308]) / [0, 0, 1e-308], function(x))[1]

    with np.errstate(all=policy):
        result = solve(flagging(f), X0, flagging(g))
        assert check_gradient(flagging(f), X0, flagging(g))
    assert result.success and result.safeguards["undefined"] == 0
    assert_array_equal(result.x, solve(f, X0, g).x)


def test_the_result_shares_no_memory_with_the_caller(solve):
    x0, zero = np.ones(2), np.zeros(2)
    result = solve(f, x0, lambda x: zero)
    assert (result.nit, result.success) == (0, True)
    assert not np.shares_memory(result.x, x0) and not np.shares_memory(result.jac, zero)


def test_a_callback_or_a_beta_cannot_spoil_the_run():
    def spoil(*vectors):
        for vector in vectors:
            vector[:] = np.nan
        return 0.0

    result = nonlinear_cg(f, X0, g, beta=spoil, callback=spoil, maxiter=5)
    assert_array_equal(result.x, nonlinear_cg(f, X0, g, beta=lambda *_: 0, maxiter=5).x)
