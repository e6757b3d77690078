"""The concept questions are well formed, and code finds the answers that can be computed."""

import re
from collections import Counter
from fractions import Fraction
from itertools import islice

import nbformat
import numpy as np
import pytest
from repo import PRACTICE

import cglab
from cglab import exact, linear, nonlinear, practice, theory
from cglab.nonlinear import BETAS
from cglab.practice.kinds import KINDS

QUESTIONS = {question.name: question for question in practice.questions()}
F = exact.fractions
A, b = F(4 * np.eye(6, dtype=int) - np.eye(6, k=1) - np.eye(6, k=-1)), F([1, 0, 3, -2, 5, 1])
ORIGIN, AXES = 0 * b, F(np.eye(6))
CG = list(linear.cg_practical(A, b, ORIGIN))
SOLUTION = exact.solve(A, b)
#: These quote theorems about every smooth function, which lesson 06 proves and tries.
NOT_COMPUTED = {"al_baali", "fr_needs"}


def test_each_lesson_has_three_to_five_with_one_right_option():
    counts = Counter(question.lesson for question in QUESTIONS.values())
    assert list(counts) == list(range(1, 10)) and {*counts.values()} <= {3, 4, 5}
    for question in QUESTIONS.values():
        assert sum(option.right for option in question.options) == 1
        assert len({option.reply for option in question.options}) == len(question.options) >= 3
    assert COMPUTED.keys() == QUESTIONS.keys() - NOT_COMPUTED
    with pytest.raises(ValueError, match="lesson"):
        practice.quiz(10)


def test_the_notebook_has_every_kind_and_the_present_questions():
    cells = nbformat.read(PRACTICE, as_version=4).cells
    text = "\n".join(cell.source for cell in cells)
    assert re.findall(r"(?m)^## (Lesson.*)", text) == [f"Lesson {i:02}" for i in range(1, 10)]
    assert re.findall(r'sheet\("(\w+)"', text) == list(KINDS)
    shown = [cell.outputs[0].data["text/markdown"] for cell in cells if "quiz(" in cell.source]
    assert shown == [practice.quiz(lesson).html() for lesson in range(1, 10)]


# Each function below says, option by option, whether it holds.
COMPUTED = {}


def computed(function):
    COMPUTED[function.__name__] = function
    return function


def numbers(name):
    texts = (re.sub(r"10\^\{(.*)\}", r"1e\1", o.text) for o in QUESTIONS[name].options)
    return [[Fraction(word) for word in re.findall(r"-?\d[-e\d/]*", text)] for text in texts]


def equal_to(name, *values):
    return [option == list(values) for option in numbers(name)]


def iterates(steps):
    return [step.x.tolist() for step in steps]


def a_norm(x):
    return (x - SOLUTION) @ A @ (x - SOLUTION)


@computed
def conjugate_vector():
    return [F(v) @ F([[1, 0], [0, 2]]) @ [1, 1] == 0 for v in numbers("conjugate_vector")]


@computed
def after_exact_step():
    B, r0 = F([[1, 0], [0, 100]]), F([10, 1])
    (step,) = linear.conjugate_directions(B, -r0, 0 * r0, [-r0])
    return [step.r @ step.p == 0, step.r @ B @ step.p == 0, step.r @ step.r < r0 @ r0]


@computed
def order_of_directions():
    P = list(linear.gram_schmidt(A, AXES))
    one, two = (list(linear.conjugate_directions(A, b, ORIGIN, Q)) for Q in (P, P[::-1]))
    lengths = [s.alpha for s in one] != [s.alpha for s in two[::-1]]
    return [iterates(one)[-1] != iterates(two)[-1], lengths, iterates(one) != iterates(two)]


@computed
def orthogonal_directions():
    runs = (list(linear.conjugate_directions(B, b, ORIGIN, AXES)) for B in (A, A * AXES))
    solved = [not run[-1].r.any() for run in runs]
    return [all(solved), not all(solved), not any(solved)]


@computed
def which_are_conjugate():
    return [getattr(CG[0], name) @ A @ getattr(CG[1], name) == 0 for name in "rxp"]


@computed
def what_is_minimised():
    K, e = np.array([b, A @ b]), CG[1].x - SOLUTION
    return [not (K @ W @ e).any() for W in (A @ A, A, AXES)]  # the gradient of e'We in the span


@computed
def other_first_direction():
    run = list(islice(linear.cg_preliminary(A[:3, :3], b[:3], ORIGIN[:3], AXES[0, :3]), 3))
    phi = [s.x @ (s.r - b[:3]) for s in run]
    return [run[-1].r.any(), not run[-1].r.any(), phi != sorted(phi, reverse=True)]


@computed
def eigenvector_residual():
    r0 = F(np.eye(10)[3])
    run = list(linear.cg_practical(F(np.diag(range(1, 11))), -r0, 0 * r0))
    return equal_to("eigenvector_residual", len(run))


@computed
def products_per_step():
    products = []

    class Counted:
        def __matmul__(self, v):
            products.append(v)
            return A @ v

    steps = len(list(linear.cg_practical(Counted(), b, ORIGIN)))
    return equal_to("products_per_step", Fraction(len(products) - 1, steps))


@computed
def beta_from_norms():
    first, second = linear.cg_practical(F([[2, 1], [1, 2]]), F([4, 0]), F([0, 0]))
    assert first.rr == 2**2
    return equal_to("beta_from_norms", second.beta)


@computed
def small_residual():
    error = exact.solve([[1, 0], [0, 10**6]], [Fraction(10**6, 10**8), 0])  # b = (0, 1e6)
    return equal_to("small_residual", error[0])


@computed
def n_steps_in_floats():
    B = np.diag(np.geomspace(1, 1e8, 20))
    early, late = (cglab.cg(B, np.ones(20), maxiter=steps).success for steps in (20, 500))
    return [early, late and not early, not late]


@computed
def three_eigenvalues():
    run = linear.cg_practical(F(np.diag([1, 10, 100] * 10)), F(range(1, 31)), F([0] * 30))
    return equal_to("three_eigenvalues", len(list(run)))


@computed
def kappa_times_100():
    few, many = ((theory.kappa_bound(k, range(10**4)) > 1e-6).sum() for k in (1e3, 1e5))
    return equal_to("kappa_times_100", round(many / few))


@computed
def scaled_system():
    run = iterates(linear.cg_practical(1000 * A, 1000 * b, ORIGIN))
    return [len(run) > len(CG), run == iterates(CG), len(run) < len(CG)]


@computed
def same_kappa():
    spectra = [1, 1, 1, 6, 6, 6], [1, 2, 3, 4, 5, 6]
    few, many = (len(list(linear.cg_practical(F(np.diag(s)), b + 9, ORIGIN))) for s in spectra)
    return [few == many, few == many == 6, 2 * few < many]


@computed
def perfect_preconditioner():
    steps = len(list(linear.pcg(A, b, ORIGIN, lambda r: exact.solve(A, r))))
    return [steps == 1, steps == len(CG), steps > len(CG)]


@computed
def jacobi_constant_diagonal():
    run = iterates(linear.pcg(A, b, ORIGIN, lambda r: r / A.diagonal()))
    return [len(run) < len(CG), run == iterates(CG), run[-1] == list(SOLUTION / 4)]


@computed
def ic0_agrees():
    B = practice.ic0(1).A.astype(float)
    K = cglab.ichol(B).factor.toarray()
    same = np.isclose(K @ K.T, B)
    return [same.all(), same[B == 0].all(), same[B != 0].all()]


@computed
def pcg_residuals():
    m = F(range(1, 7))
    one, two = islice(linear.pcg(A, b, ORIGIN, lambda r: r / m), 2)
    return [one.r @ (weight * two.r) == 0 for weight in (1, 1 / m, m)]


@computed
def wolfe_on_a_parabola():
    def accepts(search, alpha):
        line = nonlinear.Line(lambda x: (x[0] - 1) ** 2, lambda x: 2 * (x - 1), [0], [1])
        return search(line, float(alpha), 0.1, 0.25) == alpha

    weak, strong = nonlinear.weak_wolfe, nonlinear.strong_wolfe
    return [accepts(weak, a) and not accepts(strong, a) for (a,) in numbers("wolfe_on_a_parabola")]


@computed
def descent_after_exact_search():
    g, p = CG[0].r, CG[0].p
    negative, large = (g @ (-g + beta * p) < 0 for beta in (-1000, 1000))
    return [negative and large, not negative, not large]


@computed
def tiny_step():
    g = np.array([1.0, 2.0])
    return equal_to("tiny_step", *(round(BETAS[name](g + 1e-6, g, -g)) for name in ("FR", "PR")))


@computed
def pr_plus():
    return equal_to("pr_plus", BETAS["PR+"](F([1, 0]), F([2, 0]), F([-2, 0])))


def path(beta, quartic, search=nonlinear.exact, restarts=(), steps=4):
    B, c = A.astype(float), b.astype(float)

    def fun(x):
        return x @ B @ x / 2 - c @ x + quartic * (x**4).sum()

    def jac(x):
        return B @ x - c + 4 * quartic * x**3

    states = nonlinear.cg_steps(fun, jac, 0 * c, BETAS[beta], search, restarts=restarts)
    return list(islice(states, steps + 1))


@computed
def formulas_agree():
    def agree(*arguments):
        ends = [path(beta, *arguments)[-1].x for beta in ("FR", "PR", "HS", "DY")]
        return np.allclose(ends, ends[0], rtol=0, atol=1e-9)

    return [agree(1), agree(0, lambda line, a: 0.95 * nonlinear.exact(line, a)), agree(0)]


@computed
def restart_keeps():
    run = path("FR", 0, restarts=[lambda steps, *_: steps == 2])
    return [not run[2].x.any(), run[2].beta == 0 != run[3].beta, run[3].beta == 0]


@computed
def restarts_on_a_quadratic():
    fired = [bool(s.restart) for s in path("FR", 0, restarts=[nonlinear.orthogonality])[1:]]
    return [not any(fired), all(fired), any(fired)]


@computed
def restart_too_often():
    x = ORIGIN
    for _ in range(3):
        x = list(islice(linear.cg_practical(A, b, x), 2))[-1].x
    steepest = list(islice(linear.steepest_descent(A, b, ORIGIN), 6))[-1].x
    return [a_norm(x) == 0, (x == steepest).all(), a_norm(x) > 0]


@computed
def secant_equation():
    s, g = AXES[0], -b
    pairs = [(s, A @ s)]
    claims = (s, A @ s), (A @ s, s), (g, -s)
    return [(nonlinear.two_loop(v, pairs, 1) == image).all() for v, image in claims]


@computed
def stays_definite():
    def definite(x0, x1):  # on cos, which is not convex, and falls from 0 to pi
        s, y = np.array([x1 - x0]), np.array([np.sin(x0) - np.sin(x1)])
        return (nonlinear.two_loop(np.ones(1), [(s, y)])[0] > 0), y @ s > 0

    concave, wolfe = definite(0.1, 0.5), definite(1, 3.1)
    return [all(spd == curved for spd, curved in (concave, wolfe)), concave[0], not wolfe[0]]


@computed
def memoryless_is():
    _, old, new = path("PR", 1, steps=2)
    p = nonlinear.memoryless_bfgs(new.g, new.x - old.x, new.g - old.g)
    betas = [0, *(BETAS[name](new.g, old.g, old.p) for name in ("FR", "PR"))]
    return [np.allclose(p, -new.g + beta * old.p) for beta in betas]


@computed
def lbfgs_storage():
    d = np.arange(1.0, 1001)
    run = nonlinear.lbfgs_steps(lambda x: d @ x**2, lambda x: 2 * d * x, np.ones(1000), memory=5)
    list(islice(run, 9))
    pairs = run.gi_frame.f_locals["pairs"]
    return equal_to("lbfgs_storage", sum(s.size + y.size for s, y in pairs))


@pytest.mark.parametrize("name", COMPUTED)
def test_the_right_option_is_the_one_that_code_finds(name):
    assert COMPUTED[name]() == [option.right for option in QUESTIONS[name].options]
