"""Problems on nonlinear CG: the Wolfe conditions, and a step of FR and of PR."""

import math
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

import numpy as np

from cglab.inputs import Array
from cglab.nonlinear import BETAS, cg_steps, unit_step
from cglab.practice import tex
from cglab.practice.dice import Dice, exact, require
from cglab.practice.problem import Problem, Quantity

TRIALS = [Fraction(halves, 2) for halves in (*range(1, 10), 10, 12, 14, 16, 18)]


def wolfe(seed: int) -> Problem:
    """Decide which of five steps meet the Wolfe conditions."""
    return Dice("wolfe", seed).search(_wolfe)


def fr_pr(seed: int) -> Problem:
    """Take one step on a quartic, and find the next directions of FR and of PR."""
    return Dice("fr_pr", seed).search(_fr_pr)


def _wolfe(dice: Dice) -> Problem:
    """Five steps: one too short, one strong, one only weak, one that falls too little, and any."""
    c = exact([dice.between(0, 12), -dice.between(3, 14), dice.between(1, 3)])
    c1, c2 = Fraction(1, dice.pick([5, 6, 8, 10])), Fraction(1, dice.between(2, 4))
    best = -c[1] / (2 * c[2])
    ends = [best * share for share in (0, 1 - c2, 1 + c2, 2 - 2 * c1, 2)]
    ranges = [[t for t in TRIALS if low < t < high] for low, high in pairwise(ends)]
    require(all(ranges))
    chosen = [dice.pick(steps) for steps in ranges]
    chosen.append(dice.pick([t for t in TRIALS if t not in chosen + ends]))
    a = np.array(dice.some(chosen, len(chosen)))
    h, slope = c[0] + a * (c[1] + a * c[2]), c[1] + 2 * c[2] * a
    line, limit = c[0] + c1 * a * c[1], -c2 * c[1]
    decrease, flat_enough = h <= line, slope >= -limit
    weak, strong = decrease & flat_enough, decrease & (abs(slope) <= limit)

    def evaluated(name: str, coefficients: Array) -> list[str]:
        terms = [coefficients * t ** np.arange(len(coefficients), dtype=object) for t in a]
        sums = ((tex.plus(map(tex.show, row)), tex.show(sum(row))) for row in terms)
        return [tex.chain(f"{name}({t})", *s) for t, s in zip(a, sums, strict=True)]

    def compared(left: Array, right: Any) -> str:
        pairs = zip(left, np.broadcast_to(right, len(a)), strict=True)
        signs = {True: r"\lt ", False: r"\gt "}
        return ", ".join(f"${tex.show(u)}{signs[u < v]}{tex.show(v)}$" for u, v in pairs)

    def marks(flags: Array) -> str:
        return ", ".join(str(int(flag)) for flag in flags)

    powers, derivative = ["", r"\alpha", r"\alpha^2"], c[1:] * exact([1, 2])
    slopes = [tex.chain(r"h'(\alpha)", tex.polynomial(derivative, powers[:2]))]
    slopes += evaluated("h'", derivative)
    formula = tex.polynomial([c[0], c1 * c[1]], powers[:2])
    lines = [tex.chain(r"\ell(\alpha)", r"h(0)+c_1\alpha h'(0)", formula)]
    lines += evaluated(r"\ell", np.array([c[0], c1 * c[1]]))
    first = (
        r"Sufficient decrease needs $h\le\ell$. "
        f"Here {compared(h, line)}, so $D$ is {marks(decrease)}."
    )
    second = (
        rf"The weak conditions also need $h'\ge c_2h'(0)={tex.show(-limit)}$. "
        f"Here {compared(slope, -limit)}, so with $D$ we find that $W$ is {marks(weak)}."
    )
    third = (
        rf"The strong ones need $\lvert h'\rvert\le{tex.show(limit)}$ instead. "
        f"Here {compared(abs(slope), limit)}, so with $D$ we find that $S$ is {marks(strong)}."
    )
    found = [
        Quantity("h", "h", h, *evaluated("h", c)),
        Quantity("slope", "h'", slope, *slopes),
        Quantity(
            "line", r"\ell", line, *lines, sign=2 * c[0] - line, no_alpha=0 * a + c[0] + c1 * c[1]
        ),
        Quantity("decrease", "D", decrease, first, any_decrease=h < c[0]),
        Quantity("weak", "W", weak, second, curvature_only=flat_enough, strong_for_weak=strong),
        Quantity("strong", "S", strong, third, weak_for_strong=weak),
    ]
    trials = ", ".join(f"${tex.show(t)}$" for t in a)
    statement = [
        rf"Along a line, $h(\alpha)={tex.polynomial(c, powers)}$. A search with "
        f"$c_1={tex.show(c1)}$ and $c_2={tex.show(c2)}$ tries the steps {trials}.",
        r"At the five steps, in that order, find $h$, its slope $h'$, and the height $\ell$ of "
        "the line of sufficient decrease. Then say which steps give sufficient decrease ($D$), "
        "which meet both weak Wolfe conditions ($W$), and which both strong ones ($S$). "
        "For each step write 1 for yes or 0 for no.",
    ]
    return Problem(dice, statement, found, coefficients=c, c1=c1, c2=c2, steps=a)


def _fr_pr(dice: Dice) -> Problem:
    """f is convex: a quartic term and a positive semidefinite quadratic."""
    a, b, d = dice.between(1, 2), dice.between(1, 3), dice.between(1, 4)
    c, alpha = dice.pick([-1, 1]), Fraction(1, dice.between(2, 5))
    e, x0 = exact(dice.vector(2, 5)), exact(dice.vector(2, 2))
    of_f = exact([a, b, c, d, *e]) / exact([4, 2, 1, 2, 1, 1])
    of_g = exact([[a, b, c, e[0]], [0, c, d, e[1]]])

    def fun(x: Array) -> Any:
        u, v = x
        return of_f @ [u**4, u**2, u * v, v**2, u, v]

    def jac(x: Array) -> Array:
        return of_g @ [x[0] ** 3, x[0], x[1], 1]

    def run(name: str) -> list[Any]:
        method = cg_steps(fun, jac, x0, BETAS[name], lambda line, trial: alpha, unit_step)  # type: ignore[arg-type,return-value]
        return list(islice(method, 2))

    def gradient(k: int, x: Array, *before: str, **slips: Any) -> Quantity:
        rows = (row * [x[0] ** 3, x[0], x[1], 1] for row in of_g)
        sums = tex.column(
            tex.plus(map(tex.show, t[c != 0])) for t, c in zip(rows, of_g, strict=True)
        )
        line = tex.chain(f"g_{k}", rf"\nabla f(x_{k})", sums, tex.show(jac(x)))
        return Quantity(f"g{k}", f"g_{k}", jac(x), *before, line, **slips)

    require(jac(x0).all())
    start, fr = run("FR")
    g0, p0, x1, g1 = start.g, start.p, fr.x, fr.g
    require(fr.f < start.f and 2 * abs(g1 @ p0) < g0 @ g0)  # a step that FR's search could take
    tex.require_tidy(fr.beta, *g1, *fr.p)
    _, pr = run("PR")
    nabla = tex.column(tex.polynomial(row, ["u^3", "u", "v", ""]) for row in of_g)
    move = tex.update("x_1", r"x_0+\alpha_0p_0", x0, alpha, p0)
    found = [
        gradient(0, x0, tex.chain(r"\nabla f", nabla)),
        Quantity("p0", "p_0", p0, tex.chain("p_0", "-g_0", tex.show(p0)), uphill=g0),
        Quantity("x1", "x_1", x1, move, sign=x0 - alpha * p0, no_alpha=x0 + p0),
        gradient(1, x1, old_gradient=g0),
    ]
    y = g1 - g0
    difference = tex.chain("y_0", "g_1-g_0", f"{tex.show(g1)}-{tex.show(g0)}", tex.show(y))
    for name, state, other, right, symbol, before, special in (
        (
            "FR",
            fr,
            pr,
            g1,
            "g_1",
            tex.inner("g_0^Tg_0", g0, g0),
            {"not_squared": math.sqrt(fr.beta)},
        ),
        ("PR", pr, fr, y, "y_0", difference, {"old_in_front": g0 @ y / (g0 @ g0)}),
    ):
        beta, label, above = state.beta, rf"\beta_1^{{{name}}}", f"g_1^T{symbol}"
        working = [before, tex.inner(above, g1, right)]
        working.append(tex.quotient(label, f"{above}/g_0^Tg_0", g1 @ right, g0 @ g0))
        slips = {"inverted": 1 / beta, "sign": -beta, "other_beta": other.beta, **special}
        found.append(Quantity(f"beta1_{name.lower()}", label, beta, *working, **slips))
        line = tex.update(f"p_1^{{{name}}}", f"-g_1+{label}p_0", -g1, beta, p0)
        slips = {"uphill": g1 + beta * p0, "sign": -g1 - beta * p0, "other_beta": other.p}
        slips |= {"old_gradient": -g0 + beta * p0, "no_beta": -g1}
        found.append(Quantity(f"p1_{name.lower()}", f"p_1^{{{name}}}", state.p, line, **slips))
    f = tex.polynomial(of_f, ["u^4", "u^2", "uv", "v^2", "u", "v"])
    task = (
        "Nonlinear CG minimises $f$ over $x=(u,v)$, starting from $x_0$. Its first line search "
        rf"returns $\alpha_0={tex.show(alpha)}$. Take that step. Then find $\beta_1$ and $p_1$ by "
        "Fletcher-Reeves (FR), and by Polak-Ribière (PR)."
    )
    statement = [task, tex.chain("f", f), tex.given(x0=x0)]
    return Problem(dice, statement, found, coefficients=of_f, x0=x0, alpha0=alpha)
