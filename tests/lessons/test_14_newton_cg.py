"""Each check of lesson 14 fails when its subject is broken, and its claims hold on other inputs."""

from itertools import islice

import numpy as np
import pytest
from lesson_code import definitions, run
from lessons.breaking import assert_can_fail, each_break, passing

from cglab import functions

FIT, ORDER = ["def logistic"], ["def newton_run", "np.polyfit"]
PATH, HILLS = ["def steihaug", "from_elsewhere"], ["def newton_cg", "def hessian"]
RACE, MOMENTUM, UNITS = ["methods = {"], ["guesses ="], ["ends = {"]
DIFFERENCES, DIFFERENCE = ["def by_differences"], "(jac(x + h * v) - jac(x)) / h"
BREAKS = {
    "the Hessian needs its weights": (FIT, {"sigma(s) * sigma(-s)": "sigma(s)"}),
    "the order needs the forcing term": (ORDER, {"rtol=eta": "rtol=0.01"}),
    "a quadratic has no second term": (
        ORDER,
        {" + x**2 + x**3": "", " + 2 * x + 3 * x**2": ""},
    ),
    "the order needs the Hessian": (ORDER, {"B = scale *": "B = 1.001 * scale *"}),
    "the bound needs its second term": (ORDER, {"L / 2 * (d @ d)": "0"}),
    "the path grows only from zero": (
        PATH,
        {"d, r, p = 0 * g, g, -g": "d = np.full(len(g), 0.2); r = g + product(d); p = -r"},
    ),
    "the model falls only if curvature is watched": (PATH, {" if p @ Bp > 0 else np.inf": ""}),
    "Newton's speed needs a Hessian": (HILLS, {"hessian(x) @ v": "0 * v"}),
    "the minimisers need the trust region": (HILLS, {"hills.fun(points[-1])": "hills.fun(x)"}),
    "only a tight forcing term oversolves": (RACE, {"gamma: 1e-6": "gamma: 0.4"}),
    "PCG needs the same preconditioner": (
        ["def distance_to_pcg"],
        {"preconditioner=jacobi, **options": "**options"},
    ),
    "a preconditioner must be used to help": (["def steps_with"], {"g / diagonal": "g"}),
    "CG is ahead only of Krylov methods": (
        MOMENTUM,
        {"H @ x - rhs": "100 * (x - solution)"},
    ),
    "CG leads again only with the diagonal": (UNITS, {"preconditioner=cglab.jacobi(S), ": ""}),
    "exercise 2, ten times the Hessian": (DIFFERENCES, {DIFFERENCE: f"10 * {DIFFERENCE}"}),
    "exercise 2, half the Hessian": (DIFFERENCES, {DIFFERENCE: f"{DIFFERENCE} / 2"}),
    "exercise 2, a long difference": (DIFFERENCES, {"1e-7 * (1 + norm(x))": "1"}),
    "exercise 3, off the line": (["ends = ["], {"(0, 0.01)": "(1e-3, 0.01)"}),
    "exercise 4, a timid guess": ([*RACE, "def rolling"], {"(1e-6, top / 10)": "(1e-6, top)"}),
    "exercise 4, a safe guess": ([*RACE, "def rolling"], {"(1e-3, top / 10)": "(1e-3, top)"}),
    "exercise 5, SciPy with no Hessian": (
        ["def trust_ncg"],
        {"hessp=hessp": "hessp=lambda x, v: v"},
    ),
}


@each_break(BREAKS, slow=["def rolling"])
def test_the_check_can_fail(cells, swap):
    assert_can_fail(14, cells, swap)


@pytest.mark.parametrize(("curvature", "obeys"), [("2 * x + 3 * x**2", True), ("-20 * x", False)])
def test_the_bound_sees_a_hessian_that_is_right_only_at_the_minimiser(curvature, obeys):
    """The start is near, because from the lesson's start the wrong run overflows."""
    newton_run = run(14, "def newton_run", swap={"2 * x + 3 * x**2": curvature})["newton_run"]
    near = np.random.default_rng(0).standard_normal(200) / 1000
    sizes, first, second, _ = np.transpose(list(islice(newton_run(near, 2), 60)))
    assert (sizes <= 1.001 * (first + second)).all() == obeys


def test_the_referee_charges_for_a_point_a_gradient_and_a_hessian():
    def method(fun, x0, jac, hessp):
        fun(x0), jac(x0), hessp(x0, x0 + 1), fun(x0 + 1)

    lesson = definitions(14)
    (errors,) = lesson["race"]({"": method}, lesson["spirals"](0), 1e-3).values()
    assert len(errors) - 1 == 1 + 1 + 2 + 1 and lesson["cost"](errors) == np.inf


def test_the_race_does_not_depend_on_the_units_of_f():
    def scaled(method):
        return lambda fun, x0, jac, hessp: method(
            lambda x: 512 * fun(x), x0, lambda x: 512 * jac(x), lambda x, v: 512 * hessp(x, v)
        )

    lesson = passing(14, *RACE)
    methods = {name: scaled(method) for name, method in lesson["methods"].items()}
    for name, errors in lesson["race"](methods, lesson["spirals"](0), 1e-6).items():
        assert len(errors) == pytest.approx(len(lesson["races"][1e-6][name]), rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_conclusions_hold_for_other_data_and_starts(seed):
    swap = {"spirals(0)": f"spirals({seed})", "default_rng(0)": f"default_rng({seed})"}
    run(14, *ORDER, *RACE, *UNITS, swap=swap)


@pytest.mark.parametrize("kappa", [1e2, 1e4])
def test_on_a_quadratic_accuracy_is_not_wasted_and_the_square_root_still_serves(kappa):
    newton_cg, lam = definitions(14)["newton_cg"], np.geomspace(1, kappa, 200)

    def products(forcing):
        made = []

        def hessp(x, v):
            made.append(v)
            return lam * v

        x0 = np.full(200, 0.05)
        newton_cg(lambda x: lam @ x**2 / 2, x0, lambda x: lam * x, hessp, 1e-6, forcing)
        return len(made)

    loose, root, tight = map(products, [lambda gamma: 0.5, np.sqrt, lambda gamma: 1e-6])
    assert tight < 1.6 * loose and root < 1.3 * min(loose, tight)


def test_the_fit_takes_whole_numbers():
    lesson = passing(14, *FIT)
    assert lesson["fun"](np.ones(144, dtype=int)) == lesson["fun"](np.ones(144))


def test_newton_cg_retreats_from_where_f_is_not_defined():
    with np.errstate(invalid="ignore"):
        points = definitions(14)["newton_cg"](
            lambda x: (x - np.log(x))[0],
            np.array([5.0]),
            lambda x: 1 - 1 / x,
            lambda x, v: v / x**2,
        )
    assert points[-1] == pytest.approx(1)


def test_newton_cg_does_not_mind_a_constant_in_f():
    lesson, hills = definitions(14), functions.himmelblau()
    for start in np.random.default_rng(0).uniform(-5, 5, (200, 2)):
        points = lesson["newton_cg"](
            lambda x: hills.fun(x) + 1e4, start, hills.jac, lambda x, v: lesson["hessian"](x) @ v
        )
        assert hills.fun(points[-1]) < 1e-10


@pytest.mark.parametrize("method", ["heavy_ball", "nesterov"])
def test_momentum_needs_the_top_eigenvalue(method):
    steps, spectrum = definitions(14)[method], np.linspace(1, 400, 50)
    for guess, converges in [(400, True), (280, False)]:
        *_, x = islice(steps(lambda x: spectrum * x, np.ones(50), 1, guess), 300)
        assert (abs(x).max() < 1e-2) == converges
