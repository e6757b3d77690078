"""Checkers for a named formula for beta, and for a new one."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
from numpy.linalg import norm

from cglab.check._calling import (
    Function,
    call,
    checker,
    close,
    fail,
    generator,
    likely,
    number,
)
from cglab.check._problems import system
from cglab.inputs import Array
from cglab.linear import cg_practical, run
from cglab.nonlinear.betas import BETAS


def _states(rng: np.random.Generator) -> Iterator[tuple[Array, Array, Array]]:
    """Yield (g_new, g, p) after inexact steps, with Polak-Ribiere's beta of either sign."""
    for overlap, size in [(-0.3, 1.0), (0.5, 0.2), (0.1, 0.7), (-0.1, 0.3), (0.4, 0.1)] * 4:
        u, v, w = np.linalg.qr(rng.standard_normal((5, 3)))[0].T * rng.uniform(2, 4)
        # The slope g^T p varies too, or formulas that divide by it would look like FR or PR.
        p = rng.uniform([-1.3, -0.3, 0.2], [-0.7, 0.3, 2]) @ [u, v, w]
        yield overlap * u + size * rng.uniform(0.9, 1.1) * v, u, p


def _far_states(rng: np.random.Generator) -> Iterator[tuple[Array, Array, Array]]:
    """Yield states after poor steps, where a bound that seldom acts will do so."""
    for overlap, size, slope in product([-3, -0.9, -0.05, 0.05, 0.9], [0.05, 1, 5], [-0.2, -1, -5]):
        u, v, w = np.linalg.qr(rng.standard_normal((5, 3)))[0].T
        yield overlap * u + size * v, u, slope * u + 0.1 * v + w


def _hybrid(*state: Array) -> float:
    return max(0.0, min(BETAS["HS"](*state), BETAS["DY"](*state)))


def _corrected(weight: float, g_new: Array, g: Array, p: Array) -> float:
    y = g_new - g
    return (g_new @ y - weight * (y @ y) * (g_new @ p) / (y @ p)) / (y @ p)


def _liu_storey(g_new: Array, g: Array, p: Array) -> float:
    return (g_new @ (g_new - g)) / -(g @ p)


#: A formula that is always within this share of one of the course's is no new formula.
_TRIVIAL = 0.01
_TAUGHT: dict[str, Function] = {
    **BETAS,
    "the hybrid of notebook 11": _hybrid,
    "DK without its lower bound": partial(_corrected, 1),
    "HZ without its lower bound": partial(_corrected, 2),
}
#: A student may well find these afresh, so they pass, and are told whom to credit.
_PUBLISHED: dict[str, Function] = {
    "Fletcher's conjugate descent formula": lambda g_new, g, p: (g_new @ g_new) / -(g @ p),
    "Liu and Storey's formula": _liu_storey,
    "Liu and Storey's formula, cut off at zero": lambda g_new, g, p: max(
        _liu_storey(g_new, g, p), 0.0
    ),
}


def _beta(function: Function, where: str, g_new: Array, g: Array, p: Array) -> float:
    return call(function, where, lambda result: number(result, where), g_new=g_new, g=g, p=p)


@checker
def beta(function: Function, name: str, *, seed: int = 0) -> str:
    """Check that function(g_new, g, p) is the formula called `name`, such as "FR" or "PR+"."""
    if name not in BETAS:
        raise ValueError(f"name must be one of {', '.join(BETAS)}, not {name!r}")
    where = "After an inexact step"
    for g_new, g, p in _states(generator(seed)):
        value, wanted = _beta(function, where, g_new, g, p), BETAS[name](g_new, g, p)
        if close(value, wanted, 1e-8):
            continue
        uncut = " It is not cut off at zero; np.max(beta, 0) would take the 0 for an axis."
        slips = [
            (f(g_new, g, p), f"This is the value of {other}." + uncut * (name == f"{other}+"))
            for other, f in BETAS.items()
        ]
        slips += [
            (-wanted, "The sign is wrong."),
            (BETAS[name](g, g_new, p), "The old and new gradients have changed places."),
            (np.sqrt(abs(wanted)), "You have norms where their squares belong."),
            (wanted * norm(g), "The denominator is a norm, where its square belongs."),
            (abs(BETAS["PR"](g_new, g, p)), "A negative value is turned round, not cut off."),
            (wanted * (g @ g) / (g_new @ g_new), "The denominator has the new gradient in it."),
            (wanted * (g @ g) / (p @ p), "The denominator has p, where the old gradient belongs."),
            (abs(g_new @ g) / (g @ g), "The numerator is the product of the two gradients."),
            (wanted * (g @ g), "The denominator is missing."),
            (g_new @ g_new - (g_new @ g) / (g @ g), "A bracket is missing round the numerator."),
            (
                0.0,
                "The value is cut off at zero where it should not be. Either your fraction is "
                "negative (see the sign of y, and what multiplies it), or you need max, not min.",
            ),
        ]
        fail(where, f"{name} is {wanted:.6g} here, not {value:.6g}.", likely(value, slips))
    return f"this is {name}."


@checker
def new_beta(function: Function, *, seed: int = 0) -> str:
    """Check that function(g_new, g, p) is a CG formula, free of units, and none of the course's."""
    rng = generator(seed)
    trace = run(cg_practical, *system(rng, 8), steps=6)
    for k in range(5):
        state = trace.r[k + 1], trace.r[k], trace.p[k]
        where = f"Step {k + 2}, on a quadratic with exact steps"
        if not close(value := _beta(function, where, *state), BETAS["FR"](*state)):
            fail(
                where,
                f"beta is {value:.6g}, so p_{k + 1} is not conjugate to p_{k}.",
                "There g_new^T g = 0 and g_new^T p = 0. What you add should vanish with them, "
                "and the weights of a blend should add up to 1.",
            )
    states, where = list(_states(rng)), "After an inexact step"
    values = np.array([_beta(function, where, *state) for state in states])
    for scale in 1e-3, 1e3:
        scaled = [_beta(function, where, *(scale * v for v in state)) for state in states]
        if not close(scaled, values):
            fail(
                f"With f multiplied by {scale:g}",
                "beta changes, so the method depends on the units of f.",
                "Every term should have as many vectors above the line as below it.",
            )

    def resembles(formula: Function) -> bool:
        for state in [*states, *_far_states(generator(seed))]:
            known = formula(*state)
            size = max(abs(known), BETAS["FR"](*state))
            if abs(_beta(function, where, *state) - known) > _TRIVIAL * size:
                return False
        return True

    for name, formula in _TAUGHT.items():
        if resembles(formula):
            broken = f"the formula agrees with {name} throughout, to within {_TRIVIAL:.0%}."
            fail(where, broken, "Try a blend, or a bound, that changes the value.", sure=True)
    passed = (
        "it is linear CG on a quadratic, is free of units, and is none of the course's formulas."
    )
    for name, formula in _PUBLISHED.items():
        if resembles(formula):
            return f"{passed}\nBut it is {name}. Credit it in your report, or go a step further."
    return passed
