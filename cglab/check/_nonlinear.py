"""The checker for the loop of nonlinear CG."""

from functools import partial
from typing import Any

import numpy as np

from cglab.check._calling import (
    UNKNOWN,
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
)
from cglab.check._problems import spd
from cglab.check._steps import off_line
from cglab.inputs import Array
from cglab.nonlinear.betas import BETAS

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
            "Its first argument is the gradient at the new point. That point is x + alpha p, and "
            "yours is another."
            if moved
            else "Its first argument is the gradient at the new point. Move x, then evaluate it.",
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
            otherwise = UNKNOWN
            if k and np.shape(p) == g.shape and off_line(p + g, old) < 1e-6:
                otherwise = "The old direction's multiple is not what beta(g_new, g, p) returned."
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
    # In these small whole numbers the second direction is (0, 1), and the gradient is (1, 0).
    x0, where = np.array([2.0, 1.0]), "With g_1^T p_1 exactly zero"
    X = _scripted(solver, where, lambda x: np.array([1.0, 2.0]) * x, x0, 2, beta=-0.5, alpha=0.5)
    if len(X) == 3 and not close(X[2], np.array([0.5, 0.0])):  # an early end is for "stop"
        fail(where, "p_1 is not replaced by -g_1.", "A slope of 0 is not downhill. Test with >=.")
    return "a direction that is not downhill is replaced by steepest descent."


def _scripted(
    solver: Function, where: str, grad: Function, x0: Array, steps: int, beta: float, alpha: float
) -> Array:
    """Run the solver with a constant beta and a constant step length."""
    given: dict[str, Any] = {"grad": grad, "x0": x0, "steps": steps}
    given |= {"beta": lambda g_new, g, p: beta, "search": lambda x, p: alpha}
    return call(solver, where, partial(iterates, where=where, x0=x0, steps=steps, least=0), **given)


def _stop(solver: Function) -> str:
    # f = x^T x / 2, with a search that goes a tenth of the way: each step shrinks g by 0.9.
    rule = (
        "Before each step, g_0 included, test the largest entry in size, not the 2-norm, against "
        "1e-6. Keep the iterate that passes."
    )
    for size, wanted in (1.3e-6, 3), (0.0, 0):
        x0, where = size * np.array([-1.0, -0.9, 0.5, -0.8]), f"With max|g_0| = {size:g}"
        X = _scripted(solver, where, lambda x: 1.0 * x, x0, 20, beta=0.0, alpha=0.1)
        if len(X) - 1 != wanted:
            fail(
                where,
                f"max|g| <= 1e-6 first holds at x_{wanted}, but the run ends at x_{len(X) - 1}.",
                rule,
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
