"""The checker for a line search."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cglab.check._calling import (
    Function,
    Hint,
    call,
    checker,
    choose,
    fail,
    generator,
    number,
    quietly,
)
from cglab.check._trials import Scalar, Search, diagnose

#: A line: what it is in words, h, its derivative, and the first step to try.
_Line = tuple[str, Scalar, Scalar, float]
_CONSTANTS = (1e-4, 0.1), (1e-4, 0.9), (0.3, 0.4), (1e-4, 0.01)
_MAX_CALLS, _FEW_CALLS, _MAX_TRIALS = 400, 30, 4


def _parabola(minimiser: float, first: float) -> _Line:
    words = f"a parabola with its minimum at {minimiser:.3g}"
    return words, lambda a: (a - minimiser) ** 2, lambda a: 2 * (a - minimiser), first


def _curves(s: float) -> Iterator[_Line]:
    yield "a steep quartic", lambda a: (s * a) ** 4 - s * a, lambda a: 4 * s * (s * a) ** 3 - s, 3.0
    for first in 0.1, 40.0:  # from 40, the slope is flat and h is hardly lower than at 0
        yield (
            "a dip that levels out",
            lambda a: -s * a * np.exp(-s * a),
            lambda a: s * (s * a - 1) * np.exp(-s * a),
            first,
        )
    for first in 0.4, 2.0, 7.0:
        yield (
            "a line with several valleys",
            lambda a: 0.05 * a * a - np.sin(3 * s * a),
            lambda a: 0.1 * a - 3 * s * np.cos(3 * s * a),
            first,
        )
    for first in 0.3, 0.7, 1.1:  # far steeper at a trial than at 0
        yield (
            "a line that starts almost flat",
            lambda a: np.cos(s * a + 0.05),
            lambda a: -s * np.sin(s * a + 0.05),
            first,
        )


def _barrier(edge: float, beyond: float, first: float) -> _Line:
    return (
        f"a line on which h is {beyond} from {edge:.3g} on",
        lambda a: -8 * a / edge - math.log(1 - a / edge) if a < edge else beyond,
        lambda a: -8 / edge + 1 / (edge - a) if a < edge else beyond,
        first,
    )


def _ordinary(rng: np.random.Generator) -> Iterator[_Line]:
    for minimiser in 0.6, 0.05, 1.4, 3.2, 25:
        yield _parabola(minimiser * rng.uniform(0.95, 1.05), 1.0)
    for s in rng.uniform(0.5, 2, 4):
        yield from _curves(s)


def _awkward(rng: np.random.Generator) -> Iterator[_Line]:
    yield _parabola(rng.uniform(1, 2) * 1e6, 1.0)
    yield _parabola(rng.uniform(1, 2) * 1e-6, 1.0)
    for beyond, first in (math.nan, 5.0), (math.inf, 5.0), (math.nan, 0.01):
        yield _barrier(rng.uniform(0.3, 0.6), beyond, first)


def _overshot(rng: np.random.Generator) -> Iterator[_Line]:
    # From 1, a step and a fraction of the interval are one number, so other first trials follow.
    # Near 0.96 the guard on t acts once, and the next parabola is fitted from a low that is not 0.
    for first in 1.0, 10.0, 0.05:
        for share in *rng.uniform(0.3, 0.7, 3), rng.uniform(0.955, 0.959):
            yield _parabola(share * first, first)


def _require_step(function: Function, s: Search, thrifty: bool, limit: int = _MAX_CALLS) -> None:
    """Run a search, keep its record in s, and test its step. An empty hint is for `diagnose`."""
    where = f"On {s.words}, from alpha={s.first:g} with c1={s.c1:g}, c2={s.c2:g}"

    def watched(f: Scalar) -> Scalar:
        def evaluate(alpha: float) -> float:
            s.calls.append(np.float64(float(alpha)))
            if len(s.calls) > limit:
                fail(where, f"the search is still going after {limit} calls of h and dh.", "")
            return np.float64(f(s.calls[-1]))

        return evaluate

    given = {"h": watched(s.h), "dh": watched(s.dh), "alpha": s.first, "c1": s.c1, "c2": s.c2}
    alpha = s.result = np.float64(call(function, where, lambda out: number(out, where), **given))
    if alpha <= 0:
        fail(where, f"the step {alpha:.6g} is not positive.", "")
    if not math.isfinite(s.h(alpha)):
        fail(where, f"h is {s.h(alpha)} at the step {alpha:.6g}.", "")
    if not s.decreases(alpha):
        fail(where, f"the step {alpha:.6g} fails sufficient decrease (4.15a).", "")
    if not s.flat(alpha):
        broken = (
            f"the step {alpha:.6g} fails the curvature condition (4.15b): the slope there is "
            f"{abs(s.dh(alpha) / s.dh(0)):.3g} of the slope at 0 in size."
        )
        fail(where, broken, "")
    if thrifty and s.first not in s.calls:
        fail(where, "that step is never tried.", "Start from the alpha that is passed in.")
    if thrifty and (trials := len(set(s.trials))) > _MAX_TRIALS:
        broken = f"the step is right, but it took {trials} trials, and {_MAX_TRIALS} are allowed."
        fail(where, broken, "")


@checker
def strong_wolfe(function: Function, part: str = "conditions", *, seed: int = 0) -> str:
    """Check function(h, dh, alpha, c1, c2), which returns a strong Wolfe step, trying alpha first.

    The part "awkward" adds lines with extreme scales, NaN and infinity. The part "thrifty" asks
    for at most 4 trial steps on a parabola whose minimiser the first trial has overshot.
    """
    choose(part, "conditions", "awkward", "thrifty")
    rng = generator(seed)
    lines = [*_ordinary(rng), *(_awkward(rng) if part == "awkward" else [])]
    searches = [(Search(*line, *constants), False) for line in lines for constants in _CONSTANTS]
    if part == "thrifty":
        searches += [(Search(*line), True) for line in _overshot(rng)]
    for s, thrifty in searches:
        try:
            _require_step(function, s, thrifty)
        except Hint as hint:
            # A crash keeps its own hint, unless the search had lost its way by then.
            lost = len(s.calls) > _FEW_CALLS or not np.isfinite(s.calls).all()
            if not hint.sure and (lost or not hint.slip):
                survey = [replace(other, calls=[], result=None) for other, _ in searches]
                for other in survey:
                    with quietly():
                        _require_step(function, other, False, _FEW_CALLS)
                hint.slip = diagnose(s, survey, slow=thrifty)
            raise
    if part == "thrifty":
        return "on a parabola, the search finds the minimiser within 4 trials."
    return "every step meets both strong Wolfe conditions."
