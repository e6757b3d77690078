"""The solvers' interface: restarts, the trace, the result, SciPy's `minimize`, bad arguments."""

import pickle
import tracemalloc
from collections import Counter
from functools import partial

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import Bounds, OptimizeResult, basinhopping, minimize

from cglab import functions, inputs, lbfgs, nonlinear, nonlinear_cg

WOOD = functions.wood()
START = f, X0, g = WOOD.fun, WOOD.x0, WOOD.jac


@pytest.fixture(params=[nonlinear_cg, lbfgs])
def solve(request):
    return request.param


def rowwise(a, b):
    return (a * b).sum(axis=1)


def fletcher_reeves(restart):
    options = {"line_search": "strong_wolfe", "maxiter": 40, "trace": True}
    return nonlinear_cg(*START, beta="FR", restart=restart, **options)


@pytest.mark.parametrize("line_search", ["strong_wolfe", "exact", "approximate_wolfe"])
@pytest.mark.parametrize("beta", nonlinear.BETAS)
def test_every_beta_converges_with_restarts(beta, line_search):
    problem = functions.rosenbrock()
    options = {"beta": beta, "line_search": line_search, "restart": "orthogonality"}
    result = nonlinear_cg(problem.fun, problem.x0, problem.jac, **options)
    assert result.success and result.x == pytest.approx([1, 1], abs=1e-4)


@pytest.mark.parametrize(
    ("rule", "every"), [("periodic", 4), (partial(nonlinear.periodic, every=7), 7)]
)
def test_periodic_restarts(rule, every):
    result = fletcher_reeves(rule)
    expected = list(range(every, result.nit + 1, every))
    assert np.flatnonzero(result.trace.restart).tolist() == expected
    assert result.restarts == {"periodic": len(expected)}


@pytest.mark.parametrize(
    ("rule", "nu"), [("orthogonality", 0.1), (partial(nonlinear.orthogonality, nu=0.9), 0.9)]
)
def test_orthogonality_restarts(rule, nu):
    t = fletcher_reeves(rule).trace
    due = np.abs(rowwise(t.g[1:], t.g[:-1])) >= nu * rowwise(t.g, t.g)[1:]
    assert due.any() and not due.all()
    assert_array_equal(t.restart[1:], np.where(due, "orthogonality", ""))


def test_angle_restarts():
    t = fletcher_reeves(partial(nonlinear.angle, min_cos=0.4)).trace
    squares = rowwise(t.g, t.g)
    proposed = -t.g[1:] + (squares[1:] / squares[:-1])[:, None] * t.p[:-1]
    due = -rowwise(t.g[1:], proposed) < 0.4 * norm(t.g[1:], axis=1) * norm(proposed, axis=1)
    assert due.any() and not due.all() and t.cos_theta.min() >= 0.4
    assert_array_equal(t.restart[1:], np.where(due, "angle", ""))


def test_of_several_rules_the_first_that_fires_is_the_reason():
    def third(steps, g_new, g, p_new):
        return steps == 3

    result = fletcher_reeves([third, "orthogonality"])
    t, at = result.trace, np.flatnonzero(result.trace.restart)
    assert result.restarts == Counter(t.restart[at]) and len(result.restarts) == 2
    assert_array_equal(t.restart[at] == "third", np.diff(at, prepend=0) == 3)
    assert_array_equal(t.p[at], -t.g[at])
    assert not t.beta[at].any()
    assert fletcher_reeves(None).restarts == {}


def test_the_adaptive_rule_leaves_a_quadratic_alone_and_restarts_on_entering_one():
    problem = functions.tridia(50)
    assert nonlinear_cg(problem.fun, problem.x0, problem.jac).restarts == {}

    def wall(x):
        return np.maximum(x - 2, 0)  # the function is quadratic where x <= 2

    fun = lambda x: problem.fun(x) + 100 * sum(wall(x) ** 4)  # noqa: E731
    result = nonlinear_cg(fun, np.full(50, 9), lambda x: problem.jac(x) + 400 * wall(x) ** 3)
    assert result.success and set(result.restarts) == {"adaptive"}
    assert result.nit < 6 * 50


def test_the_adaptive_rule_waits_6n_steps_at_most():
    problem = functions.rosenbrock()
    t = nonlinear_cg(problem.fun, [-12, 10], problem.jac, trace=True).trace
    assert np.diff(np.flatnonzero(t.restart), prepend=0).max() == 12


def test_a_first_direction_is_followed_unless_it_is_uphill():
    p0 = -0.7 * g(X0)
    assert_array_equal(nonlinear_cg(*START, p0=p0, trace=True).trace.p[0], p0)
    saved = nonlinear_cg(*START, p0=-p0, trace=True)
    assert saved.success and saved.safeguards["uphill"] >= 1 and saved.trace.restart[0] == "uphill"
    assert_array_equal(saved.trace.p[0], -g(X0))
    assert nonlinear_cg(*START, p0=-p0, safeguards=False).status == "uphill"


def test_a_beta_that_is_not_finite_causes_a_restart():
    result = nonlinear_cg(*START, beta=lambda *_: np.nan, maxiter=5)
    assert result.restarts == {"uphill": 5} and result.fun < f(X0)


def test_lbfgs_drops_its_memory_at_negative_curvature():
    problem = np.cos, 0.1, lambda x: -np.sin(x)
    result = lbfgs(*problem, line_search=lambda line, alpha: 1.0)
    assert result.x == pytest.approx([np.pi]) and result.safeguards["curvature"] > 0
    assert lbfgs(*problem, line_search=lambda line, alpha: 1.0, safeguards=False).status == "uphill"


def test_a_failed_search_is_retried_from_its_lowest_point(solve):
    def failing_once():
        searches = iter(range(10_000))

        def search(line, alpha):
            alpha = nonlinear.strong_wolfe(line, alpha)
            if next(searches) == 3:
                raise nonlinear.LineSearchError("no luck")
            return alpha

        return search

    result = solve(*START, line_search=failing_once(), trace=True)
    assert result.success and result.safeguards["retry"] == 1 and result.trace.restart[4] == "retry"
    assert result.trace.f[4] == result.trace.trials[3][:, 1].min()
    stopped = solve(*START, line_search=failing_once(), safeguards="uphill")
    assert (stopped.status, stopped.nit, stopped.fun) == ("line_search", 3, result.trace.f[4])


@pytest.mark.parametrize("step", [0.0, -1e-4, np.nan])
def test_a_step_that_is_not_positive_is_a_failed_search(solve, step):
    result = solve(*START, line_search=lambda line, alpha: step)
    assert (result.status, result.nit, result.fun) == ("line_search", 0, f(X0))


def test_the_trace_holds_what_it_says(solve):
    result = solve(*START, trace=True)
    t, nit = result.trace, result.nit
    lengths = {name: len(column) for name, column in vars(t).items()}
    assert lengths == dict.fromkeys(lengths, nit + 1) | {"alpha": nit, "trials": nit}
    assert_array_equal(t.x[[0, -1]], [X0, result.x])
    assert_array_equal(t.x[1:], t.x[:-1] + t.alpha[:, None] * t.p[:-1])
    assert_array_equal(t.f, [f(x) for x in t.x])
    assert_array_equal(t.g, [g(x) for x in t.x])
    assert_array_equal(t.gradient_norm, np.abs(t.g).max(axis=1))
    assert t.gradient_norm[-1] <= 1e-6 < t.gradient_norm[:-1].min()
    slopes, g_norm = rowwise(t.g, t.p), norm(t.g, axis=1)
    assert_allclose(t.cos_theta, -slopes / (g_norm * norm(t.p, axis=1)))
    assert_allclose(t.descent_ratio, slopes / g_norm**2)
    assert_allclose(
        [rows[-1] for rows in t.trials],
        np.c_[t.alpha, t.f[1:], rowwise(t.g[1:], t.p[:-1])],
        atol=1e-8,
    )
    if solve is nonlinear_cg:
        assert_array_equal(t.p[1:], -t.g[1:] + t.beta[1:, None] * t.p[:-1])
    else:
        assert np.isnan(t.beta).all()


@pytest.mark.parametrize("line_search", ["approximate_wolfe", "goldstein", "exact"])
def test_every_call_is_counted(solve, line_search):
    calls, counts = Counter(), [(1, 1)]
    result = solve(
        lambda x: calls.update("f") or f(x),
        X0,
        lambda x: calls.update("g") or g(x),
        line_search=line_search,
        maxiter=10,
        trace=True,
        callback=lambda x: counts.append((calls["f"], calls["g"])),
    )
    assert (result.nfev, result.njev) == (calls["f"], calls["g"])
    assert_array_equal(np.c_[result.trace.nfev, result.trace.njev], counts)


def test_a_function_that_returns_both_is_called_once_for_each_point(solve):
    points = []
    result = solve(lambda x: points.append(tuple(x)) or (f(x), g(x)), X0, True)
    assert result.success and result.nfev == result.njev == len(points) == len(set(points))


def test_a_probe_uses_a_gradient_that_is_already_paid_for():
    """With value and slope the probe is exact on a cubic, and with the value alone it is not."""
    fun, jac = lambda x: x[0] ** 3 / 3 - x[0], lambda x: x**2 - 1
    both, options = lambda x: (fun(x), jac(x)), {"first_trial": "unit_step", "maxiter": 1}
    assert not nonlinear_cg(fun, [0.6], jac, **options).success
    assert nonlinear_cg(both, [0.6], True, **options).success
    assert minimize(both, [0.6], jac=True, method=nonlinear_cg, options=options).success


def test_a_trace_of_scalars_and_the_limit_on_a_full_one(solve, monkeypatch):
    problem = functions.genrose(1000)
    start = problem.fun, problem.x0, problem.jac
    monkeypatch.setattr(inputs, "MAX_TRACE_BYTES", 200_000)
    full, scalars = solve(*start, trace=True), solve(*start, trace="scalars", maxiter=20)
    assert full.status == "trace_limit" and 3 * full.trace.x.nbytes < 200_000
    assert scalars.status == "maxiter" and scalars.trace.x.size == 0
    assert_array_equal(scalars.trace.f[: full.nit + 1], full.trace.f)


def test_without_a_trace_memory_does_not_grow_with_the_steps():
    problem = functions.tridia(5000)
    tracemalloc.start()
    result = nonlinear_cg(problem.fun, problem.x0, problem.jac, maxiter=100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.nit == 100 and result.trace is None and peak < 25 * problem.x0.nbytes


@pytest.mark.parametrize("maxiter", [0, 3])
def test_the_step_limit(solve, maxiter):
    result = solve(*START, maxiter=maxiter)
    assert (result.status, result.success, result.nit) == ("maxiter", False, maxiter)
    assert result.fun == f(result.x) and result.jac.tolist() == g(result.x).tolist()


def test_a_run_that_climbs_returns_its_lowest_iterate():
    bowl = lambda x: x @ x, 1.0, lambda x: 2 * x
    steps = iter([0.25, 5.0, 5.0])
    result = nonlinear_cg(*bowl, beta=lambda *_: 0, line_search=lambda *_: next(steps), maxiter=3)
    assert (result.nit, result.x.tolist(), result.fun) == (3, [0.5], 0.25)


def test_a_relative_tolerance(solve):
    t = solve(*START, gtol=lambda value: 0.1 * value, trace=True).trace
    assert np.flatnonzero(t.gradient_norm <= 0.1 * t.f).tolist() == [len(t.f) - 1]


@pytest.mark.parametrize("options", [{}, {"safeguards": False, "trace": True, "maxiter": 1}])
def test_a_result_can_be_printed_and_pickled(solve, options):
    result = solve(*START, **options)
    assert isinstance(result, OptimizeResult)
    assert result.message in str(result) and str(result.restarts) in repr(result)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_as_a_method_of_minimize(solve):
    def through(**arguments):
        return minimize(f, X0, jac=g, method=solve, **arguments)

    assert_array_equal(through().x, solve(*START).x)
    assert through(options={"maxiter": 2}).nit == 2
    assert through(options={"disp": False}).success
    assert through(tol=1.0).nit == solve(*START, gtol=1.0).nit < through().nit
    assert through(tol=1.0, options={"gtol": 1e-6}).nit == through().nit


def test_minimize_passes_args_and_a_joint_gradient(solve):
    def both(x, centre, weight):
        return weight * (x - centre) @ (x - centre), 2 * weight * (x - centre)

    result = minimize(both, [0, 0], args=(np.array([1, 2]), 3), jac=True, method=solve)
    assert result.success and result.x == pytest.approx([1, 2])


def test_both_of_scipys_callbacks(solve):
    points, values = [], []

    def stop_at_the_third(intermediate_result):
        values.append(intermediate_result.fun)
        if len(values) == 3:
            raise StopIteration

    t = minimize(f, X0, jac=g, method=solve, callback=points.append, options={"trace": True}).trace
    assert_array_equal(points, t.x[1:])
    result = minimize(f, X0, jac=g, method=solve, callback=stop_at_the_third)
    assert (result.status, result.success, values) == ("callback", False, t.f[1:4].tolist())


def test_an_argument_that_a_later_minimize_adds_is_ignored_while_it_is_unset(solve):
    assert solve(*START, args=(), hess=None, constraints=(), something_new=None).success
    with pytest.raises(TypeError, match="restrat"):
        solve(*START, restrat=None)


def test_inside_basinhopping(solve):
    problem = functions.himmelblau()
    options = {"method": solve, "jac": problem.jac}
    assert basinhopping(problem.fun, problem.x0, niter=2, minimizer_kwargs=options).fun < 1e-10


@pytest.mark.parametrize(
    "extra",
    [
        {"bounds": [(0, 1)] * 4},
        {"bounds": Bounds(0, 1)},
        {"constraints": {"type": "eq", "fun": np.sum}},
        {"hess": np.diag},
        {"hessp": np.multiply},
    ],
)
def test_what_minimize_offers_but_the_method_cannot_use_is_refused(solve, extra):
    with pytest.raises(ValueError, match=next(iter(extra))):
        minimize(f, X0, jac=g, method=solve, **extra)


@pytest.mark.parametrize(
    ("bad", "error", "message"),
    [
        ({"fun": 3.0}, TypeError, "fun must be a function"),
        ({"fun": lambda x: None}, TypeError, "value of fun"),
        ({"fun": lambda x: 1j}, TypeError, "value of fun is complex"),
        ({"fun": lambda x: x}, ValueError, "one number"),
        ({"fun": lambda x: (f(x), g(x))}, TypeError, "jac=True"),
        ({"jac": None}, TypeError, "jac must be"),
        ({"jac": "2-point"}, TypeError, "Finite differences"),
        ({"jac": True}, TypeError, "pair"),
        ({"jac": lambda x: x[:3]}, ValueError, "gradient has shape"),
        ({"jac": lambda x: x.reshape(2, 2)}, ValueError, "gradient has shape"),
        ({"jac": lambda x: 1j * x}, TypeError, "gradient is complex"),
        ({"x0": []}, ValueError, "x0"),
        ({"x0": [1, np.nan, 1, 1]}, ValueError, "x0"),
        ({"x0": np.eye(2)}, ValueError, "x0"),
        ({"x0": [1j, 0, 0, 0]}, TypeError, "x0"),
        ({"x0": "1234"}, TypeError, "x0"),
        ({"gtol": -1}, ValueError, "gtol"),
        ({"gtol": "1e-6"}, TypeError, "gtol"),
        ({"gtol": lambda value: np.nan}, ValueError, "gtol"),
        ({"maxiter": 2.5}, ValueError, "maxiter"),
        ({"trace": "all"}, ValueError, "trace"),
        ({"callback": []}, TypeError, "callback"),
        ({"safeguards": ["upill"]}, ValueError, "safeguards.*uphill"),
        ({"line_search": "wolfe"}, ValueError, "line_search.*strong_wolfe"),
        ({"line_search": lambda line, alpha: None}, TypeError, "line_search must return"),
        ({"first_trial": 1.0}, TypeError, "first_trial"),
        ({"first_trial": lambda line, previous: -1}, ValueError, "first_trial must return"),
        ({"first_trial": lambda line, previous: None}, TypeError, "first_trial must return"),
        ({"disp": True}, TypeError, "print result.message"),
        ({"options": {"gtol": 1}}, TypeError, "as a keyword"),
        ({"return_all": True}, TypeError, "trace=True"),
        ({"M": np.eye(4)}, TypeError, "preconditioner="),
        ({"rtol": 1e-6}, TypeError, "unknown argument 'rtol'"),
    ],
)
def test_bad_arguments(solve, bad, error, message):
    with pytest.raises(error, match=message):
        solve(**{"fun": f, "x0": X0, "jac": g} | bad)


@pytest.mark.parametrize(
    ("solver", "bad", "error", "message"),
    [
        (nonlinear_cg, {"beta": "PRP"}, ValueError, "beta.*'PR'"),
        (nonlinear_cg, {"beta": 0.5}, TypeError, "beta"),
        (nonlinear_cg, {"beta": lambda a, b, p: a * a / (b * b)}, TypeError, "one number"),
        (nonlinear_cg, {"beta": lambda a, b, p: None}, TypeError, "one number"),
        (nonlinear_cg, {"restart": 5}, TypeError, "restart"),
        (nonlinear_cg, {"restart": ["angle", "powell"]}, ValueError, "restart.*orthogonality"),
        (nonlinear_cg, {"p0": [1, 2]}, ValueError, "p0"),
        (lbfgs, {"memory": 0}, ValueError, "memory"),
        (lbfgs, {"beta": "FR"}, TypeError, "beta"),
    ],
)
def test_bad_parts(solver, bad, error, message):
    with pytest.raises(error, match=message):
        solver(*START, **bad)
