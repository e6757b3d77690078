"""Checkers for a line search and for the loop of nonlinear CG."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from cglab.check._calling import (
    Function,
    call,
    checker,
    choose,
    close,
    fail,
    finite,
    generator,
    iterates,
    likely,
    number,
)
from cglab.check._problems import spd
from cglab.inputs import Array
from cglab.nonlinear.betas import BETAS

_Scalar = Callable[[float], float]
#: A line: what it is in words, h, its derivative, and the first step to try.
_Line = tuple[str, _Scalar, _Scalar, float]
_MAX_CALLS = 400
_NAN = "Every comparison with NaN is false. Word your test so that NaN counts as too far."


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


def _search(function: Function, line: _Line, c1: float, c2: float) -> int:
    """Test the step that the search returns. Return how many trial steps it looked at."""
    words, h, dh, first = line
    where = f"On {words}, from alpha={first:g} with c1={c1:g}, c2={c2:g}"
    tried: list[float] = []

    def advice(otherwise: str) -> str:
        steps = np.array([step for step in tried if step])
        if 0 not in tried:
            return "Both conditions compare with h and h' at 0, and neither is evaluated there."
        decreased = [a for a in steps if a > 0 and h(a) <= h(0) + c1 * a * dh(0)]
        for a in decreased:
            if abs(dh(a)) <= -c2 * dh(0):
                return (
                    f"Your trial {a:.6g} met both conditions. Evaluate h and dh afresh at each "
                    "trial, return the one that passes, and check the signs in your tests: h'(0) "
                    "is negative."
                )
        if len(steps) > 20 and len(decreased) == len(steps) and all(dh(a) < 0 for a in steps):
            return (
                f"Every trial is too short, even {steps.max():.6g}. The search must be able to go "
                "further: until a trial is too long, grow by a factor."
            )
        return _NAN if len(steps) and math.isnan(h(steps[-1])) else otherwise

    def watched(f: _Scalar) -> _Scalar:
        def evaluate(alpha: float) -> float:
            tried.append(float(alpha))
            if len(tried) > _MAX_CALLS:
                fail(
                    where,
                    f"the search is still going after {_MAX_CALLS} calls of h and dh.",
                    advice(
                        "Print both ends of the interval at each trial. It must shrink, and keep "
                        "an acceptable step inside. Keep each trial away from the ends."
                    ),
                )
            return np.float64(f(np.float64(alpha)))

        return evaluate

    given = {"h": watched(h), "dh": watched(dh), "alpha": first, "c1": c1, "c2": c2}
    alpha = call(function, where, lambda result: number(result, where), **given)
    if alpha <= 0:
        fail(where, f"the step {alpha:.6g} is not positive.", "Return the trial that passed.")
    value, slope = h(np.float64(alpha)), dh(np.float64(alpha))
    if not math.isfinite(value):
        fail(where, f"h is {value} at the step {alpha:.6g}.", _NAN)
    if value > h(0) + c1 * alpha * dh(0):
        fail(
            where,
            f"the step {alpha:.6g} fails sufficient decrease (4.15a).",
            "A flat slope is not enough. Test the decrease first, against the line from h(0) "
            "with slope c1 h'(0); h'(0) is negative."
            if 0 in tried
            else advice(""),
        )
    if abs(slope) > c2 * abs(dh(0)):
        slip = (
            "The step is too short: h still falls steeply. The search must be able to go further."
        )
        if slope > 0:
            slip = "h rises steeply here. The weak Wolfe test allows that; the strong one does not."
        if abs(slope) <= -0.1 * dh(0):
            slip = "This step would do for c2 = 0.1. Use the c2 that is passed in."
        if len(set(tried)) > 15:
            slip = "The search gave up after many trials. Check which end of the interval moves."
        fail(
            where,
            f"the step {alpha:.6g} fails the curvature condition (4.15b): the slope there is "
            f"{abs(slope / dh(0)):.3g} of the slope at 0 in size.",
            advice(slip),
        )
    return len(set(tried) - {0.0})


@checker
def strong_wolfe(function: Function, part: str = "conditions", *, seed: int = 0) -> str:
    """Check function(h, dh, alpha, c1, c2), which returns a strong Wolfe step, trying alpha first.

    The part "awkward" adds lines with extreme scales, NaN and infinity. The part "thrifty" asks
    for at most 4 trial steps on a parabola whose minimiser the first trial has overshot.
    """
    choose(part, "conditions", "awkward", "thrifty")
    rng = generator(seed)
    for line in [*_ordinary(rng), *(_awkward(rng) if part == "awkward" else [])]:
        for c1, c2 in (1e-4, 0.1), (1e-4, 0.9), (0.3, 0.4), (1e-4, 0.01):
            _search(function, line, c1, c2)
    if part != "thrifty":
        return "every step meets both strong Wolfe conditions."
    for minimiser in rng.uniform(0.3, 0.7, 8):
        line = _parabola(minimiser, 1.0)
        if (trials := _search(function, line, 1e-4, 1e-3)) > 4:
            fail(
                f"On {line[0]}, from alpha=1 with c2=0.001",
                f"the step is right, but it took {trials} trials, and 4 are allowed.",
                "Halving ignores the values that you have paid for. Fit a curve through them.",
            )
    return "on a parabola, the search finds the minimiser within 4 trials."


#: For some steps of the part "uphill": the share of the exact step that is taken, and the sign of
#: the beta that follows. The new direction then goes up for both gradients; up for the new one
#: alone; and up for the old one alone.
_TURNS = {2: (0.8, -1), 4: (1.3, 1), 5: (1.3, -1)}
_OLD_SLOPE = "The slope of the new direction must be tested with the new gradient, not the old."


class _Referee:
    """The beta formula and the line search of one run. They test what they are given."""

    def __init__(self, rng: np.random.Generator, name: str, uphill: bool) -> None:
        self.A, self.x0 = spd(rng, 6), rng.standard_normal(6)
        self.name, self.uphill = name, uphill
        self.X: list[Array] = [self.x0]
        self.P: list[Array] = []
        self.visited = self.x0  # where the solver last took the gradient

    def grad(self, x: Array) -> Array:
        return self.A @ x + np.asarray(x) ** 3 - 1

    def watched_grad(self, x: Array) -> Array:
        self.visited = np.array(x)
        return self.grad(x)

    def formula(self, g_new: Array, g: Array, p: Array) -> float:
        """Give a real beta, or one so large that the old direction decides the new one's slope."""
        if self.uphill and len(self.P) in _TURNS:
            _, sign = _TURNS[len(self.P)]
            enough = [(g_new @ v) / (v @ p) for v in (g_new, g)]
            return sign * 3 * float(np.abs(enough).max())
        return BETAS[self.name](g_new, g, p)

    def _exact_step(self, x: Array, p: Array) -> float:
        """The slope along p is a rising cubic, so it has one real root."""
        slope = [
            p**3 @ p,
            3 * (x * p**2) @ p,
            p @ self.A @ p + 3 * (x**2 * p) @ p,
            self.grad(x) @ p,
        ]
        roots = np.roots(slope)
        return float(roots[abs(roots.imag).argmin()].real)

    def beta(self, g_new: Array, g: Array, p: Array) -> float:
        k = len(self.P)
        if k == 0:
            fail("Step 1", "beta is called before any step.", "The first direction needs no beta.")
        right = self.grad(self.X[k]), self.grad(self.X[k - 1]), self.P[k - 1]
        moved = self.visited.shape == self.x0.shape and not any(
            close(self.visited, x) for x in self.X
        )
        slips = (
            "Its first argument is the gradient at the new point. "
            + (
                "That point is x + alpha p, and yours is another."
                if moved
                else "Move x, then evaluate it."
            ),
            "Its second argument is the gradient before the step. Was it overwritten, or never "
            "brought up to date?",
            "Its third argument is the direction of the last step, not scaled by alpha.",
        )
        if (
            np.shape(g_new) == np.shape(g) == right[0].shape
            and close(g_new, right[1])
            and close(g, right[0])
        ):
            slip = "The new gradient is its first argument, and the old one its second."
            fail(f"After step {k}", "beta(g_new, g, p) is given a wrong vector.", slip)
        for given, wanted, slip in zip((g_new, g, p), right, slips, strict=True):
            if np.shape(given) != wanted.shape or not close(given, wanted):
                fail(f"After step {k}", "beta(g_new, g, p) is given a wrong vector.", slip)
        return self.formula(g_new, g, p)

    def search(self, x: Array, p: Array) -> float:
        k = len(self.P)
        where, g = f"Step {k + 1}", self.grad(self.X[k])
        finite(p, where, f"p_{k}")
        if np.shape(x) != g.shape or not close(x, self.X[k]):
            slip = "Call search(x, p) once per step, and move x by that multiple of p."
            if np.shape(p) == g.shape and close(p, self.X[k]):
                slip = "The point is its first argument, and the direction its second."
            fail(where, f"the search does not start from x_{k}.", slip)
        wanted, slips = -g, [(g, "The direction is the gradient itself, which points uphill.")]
        if k:
            old, g_old = self.P[k - 1], self.grad(self.X[k - 1])
            beta = self.formula(g, g_old, old)
            proposed = -g + beta * old
            wanted = proposed if g @ proposed < 0 else -g
            uphill = "This direction is not downhill. Test the new direction with the new gradient."
            needless = "This is steepest descent, though the CG direction is downhill."
            slips += [
                (
                    proposed,
                    f"This direction is not downhill. {_OLD_SLOPE}"
                    if g_old @ proposed < 0
                    else uphill,
                ),
                (old, "The direction has not changed. Is the new one given the name p?"),
                (-proposed, "Turning an uphill direction round is not a restart."),
                (-g, f"{needless} {_OLD_SLOPE}" if g_old @ proposed >= 0 else needless),
                (-g_old, "This is minus the old gradient. A restart goes along minus the new one."),
                (-g - beta * old, "The old direction comes in with the wrong sign."),
                (
                    beta * (old - g),
                    "Beta multiplies the old direction alone, not the gradient too.",
                ),
                (g + beta * old, "The gradient comes in with the wrong sign."),
                (-g_old + beta * old, "It is built on the old gradient."),
                (-g - beta * g_old, "Beta multiplies the old gradient, not the old direction."),
            ]
        if np.shape(p) != g.shape or not close(p, wanted):
            otherwise = "Use the beta that is passed in, and the direction of the last step."
            slip = likely(p, slips, otherwise) if np.shape(p) == g.shape else otherwise
            fail(where, f"p_{k} is not the direction that nonlinear CG takes.", slip)
        share = _TURNS[k + 1][0] if self.uphill and k + 1 in _TURNS else 0.8
        alpha = share * self._exact_step(self.X[k], wanted)
        self.P.append(np.array(p, dtype=float))
        self.X.append(self.X[k] + alpha * self.P[k])
        return float(alpha)


@checker
def nonlinear_cg(solver: Function, part: str = "iterates", *, seed: int = 0) -> str:
    """Check solver(grad, x0, steps, beta, search), which returns the iterates x_0, ..., x_steps.

    beta(g_new, g, p) and search(x, p) return numbers. The part "uphill" also asks for a restart
    along -g whenever the new direction is not downhill. The part "stop" also asks that the run
    ends once max|g| <= 1e-6.
    """
    choose(part, "iterates", "uphill", "stop")
    rng, steps = generator(seed), 6
    for name in "FR", "DY":
        _follow(solver, _Referee(rng, name, uphill=False), steps)
    if part == "iterates":
        return "every direction and step is nonlinear CG's."
    if part == "stop":
        return _stop(solver)
    _follow(solver, _Referee(rng, "FR", uphill=True), steps)
    return "a direction that is not downhill is replaced by steepest descent."


def _stop(solver: Function) -> str:
    # f = x^T x / 2, with a search that goes a tenth of the way: each step shrinks g by 0.9.
    for size, wanted in (1.3e-6, 3), (0.0, 0):
        x0 = size * np.array([-1.0, -0.9, 0.5, -0.8])
        where = f"With max|g_0| = {size:g}"
        given: dict[str, Any] = {"grad": lambda x: 1.0 * x, "x0": x0, "steps": 20}
        given |= {"beta": lambda g_new, g, p: 0.0, "search": lambda x, p: 0.1}
        X = call(solver, where, partial(iterates, where=where, x0=x0, steps=20, least=0), **given)
        if len(X) - 1 != wanted:
            fail(
                where,
                f"max|g| <= 1e-6 first holds at x_{wanted}, but the run ends at x_{len(X) - 1}.",
                "Before each step, g_0 included, test the largest entry in size, not the 2-norm, "
                "against 1e-6. Keep the iterate that passes.",
            )
    return "the run ends as soon as the gradient is small."


def _follow(solver: Function, referee: _Referee, steps: int) -> None:
    where = f"With {len(referee.x0)} unknowns and steps={steps}"
    given: dict[str, Any] = {"grad": referee.watched_grad, "x0": referee.x0, "steps": steps}
    given |= {"beta": referee.beta, "search": referee.search}

    def stopped(x: Array) -> str:
        negative = referee.grad(x).max() < 0
        return "All of g is negative here. Test its largest entry in size." if negative else ""

    convert = partial(iterates, where=where, x0=referee.x0, steps=steps, stopped=stopped)
    X = call(solver, where, convert, **given)
    for k in range(1, steps + 1):
        if k >= len(referee.X) or not close(X[k], referee.X[k]):
            fail(
                f"Step {k}",
                f"x_{k} is not the point that the line search chose.",
                "Take the step length from search(x, p), and store x after it has moved.",
            )
