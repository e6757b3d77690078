"""Every kind of problem, against an independent working."""

import hashlib
import re
from fractions import Fraction

import numpy as np
import pytest
from by_pencil import WORKERS

from cglab import nonlinear, practice
from cglab.practice.kinds import KINDS
from cglab.practice.slips import SLIPS

QUICK, ALL = 8, 500
#: Digests of the data of seeds 0 to 7, and 0 to 499. Released seeds keep their problems for good:
#: if this fails, mend the code, never the digests.
PINNED = {
    "directions": ("b8ec9cfb4552", "43d44a9ec85f"),
    "gram_schmidt": ("1a795043bbc8", "22ec87e7cf1e"),
    "cg2": ("645d7d6d740e", "761f00de905b"),
    "cg3": ("3b97f95bdce9", "5b439f9c17aa"),
    "eigenvalues": ("3f312e3991e7", "02f864e58293"),
    "kappa": ("e14714843eaf", "b2bd63f2c9a7"),
    "pcg": ("f4ec010c2c56", "04d0a0c30c34"),
    "ic0": ("a4fc14e47ca9", "7c8e030084c0"),
    "wolfe": ("6c5a5e1426e0", "2950c3951d40"),
    "fr_pr": ("05bd5246ef32", "d0484af13b46"),
}


def digest(problems):
    data = [[[name, *map(str, np.ravel(v))] for name, v in p.data.items()] for p in problems]
    return hashlib.sha256(repr(data).encode()).hexdigest()[:12]


def assert_works(problem):
    worked = list(WORKERS[problem.kind](problem))
    right = {name: value for name, value, _ in worked}
    assert list(right) == list(problem.quantities)
    verdict = problem.check(**right)
    assert (verdict.first_wrong, verdict.other_convention) == (None, False)
    assert all(
        type(v) in (Fraction, int)
        for value in problem.data.values()
        for v in np.array(value, object).flat
    )
    assert not re.search(r"\d{3}|\d\.\d(?!4\))", problem.statement + problem.solution())

    last, *_ = worked[-1]
    for name, value, slips in worked:
        assert slips.keys() == problem.quantities[name].slips.keys() - {"mixed_conventions"}
        for slip, wrong in slips.items():
            verdict = problem.check(**{last: right[last] + 100, name: wrong})
            assert verdict.first_wrong == name and slip in verdict.slips, (name, slip)
            assert SLIPS[slip] in verdict.message
        verdict = problem.check(**{name: value + 1000})
        assert (verdict.first_wrong, verdict.slips) == (name, ())

    if "r0" in right:
        other = {name: -value if name[0] in "ry" else value for name, value in right.items()}
        verdict = problem.check(**other)
        assert (verdict.first_wrong, verdict.other_convention) == (None, True)


@pytest.mark.parametrize("seeds", [QUICK, pytest.param(ALL, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", KINDS)
def test_it_is_tidy_and_pinned_and_each_slip_is_named(kind, seeds):
    problems = [KINDS[kind].make(seed) for seed in range(seeds)]
    for problem in problems:
        assert_works(problem)
    assert digest(problems) == PINNED[kind][seeds == ALL]
    first = problems[:120]
    assert len({problem.statement for problem in first}) >= len(first) * 110 // 120


def value_of(side):
    """Evaluate one side of an equation in the working, or return None if it has a symbol."""
    text = re.sub(r"\\left|\\right", "", side).replace(r"\\[3pt]", "],[").replace("&", ",")
    text = text.replace(r"\begin{pmatrix}", "M([[").replace(r"\end{pmatrix}", "]])")
    for _ in range(2):
        text = re.sub(r"\\[dt]frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
    text = re.sub(r"\\sqrt\{([^{}]*)\}", r"(\1)**.5", text)
    text = re.sub(r"(?<=[\d)])M", "*M", text.replace(r"\cdot", "*").replace(r"\div", "/"))
    if re.fullmatch(r"[-+*/()\[\],.\d M]+", text):
        return np.ravel(eval(text, {"M": np.array}))
    return None


@pytest.mark.parametrize("kind", KINDS)
def test_the_written_arithmetic_is_true_and_ends_at_the_answer(kind):
    for problem in map(KINDS[kind].make, range(QUICK)):
        equations = 0
        for q in problem.quantities.values():
            for line in q.working:
                if line.startswith("$") and line.endswith("$"):
                    sides = map(value_of, line.strip("$").replace("$ ${}", "").split("="))
                    values = [value for value in sides if value is not None]
                    assert all(np.allclose(value, values[0]) for value in values), line
                    equations += len(values) > 1
            if q.working[-1].startswith((q.label, q.label[:-1] + "=")) and q.working[-1].endswith(
                "$"
            ):
                assert np.allclose(values[-1], np.array(q.value, float)), q.name
        assert equations


@pytest.mark.parametrize("seed", range(QUICK))
def test_the_course_s_searches_accept_the_same_steps(seed):
    problem = practice.wolfe(seed)
    h = np.polynomial.Polynomial(problem.coefficients.astype(float))
    constants = float(problem.c1), float(problem.c2)
    for name, search in ("weak", nonlinear.weak_wolfe), ("strong", nonlinear.strong_wolfe):
        lines = (nonlinear.Line(lambda x: h(x[0]), h.deriv(), [0], [1]) for _ in problem.steps)
        trials = zip(lines, problem.steps.astype(float), strict=True)
        accepted = [search(line, a, *constants) == a for line, a in trials]
        assert problem.check(**{name: accepted}).first_wrong is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [((-1,), "seed"), (("1",), "seed"), ((1.5,), "seed"), ((1, 4), "n must")],
)
def test_a_bad_argument_is_named(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        practice.cg(*arguments)
