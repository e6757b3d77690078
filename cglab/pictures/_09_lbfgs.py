"""The figures and explorers of lesson 09."""

from functools import cache, partial
from typing import Any

import numpy as np
from numpy.linalg import norm

from cglab import compare, functions, nonlinear, plots
from cglab.inputs import Array
from cglab.pictures.explorer import Explorer, Menu, Slider
from cglab.pictures.runs import wolfe_cg
from cglab.plots import Picture


def memoryless_bfgs_is_cg() -> Picture:
    """The relative gap between the memoryless BFGS direction and three CG directions, on GENROS
    with 10 unknowns. With exact searches (left) HS and PR agree with it to rounding, and FR does
    not. With strong Wolfe searches (right) their gap grows in proportion to c2."""
    picture, (left, right) = plots.canvas(2)
    plots.convergence(_gaps("exact"), "relative gap", ax=left)
    left.set(title="exact searches", ylim=(1e-17, 1e2))
    c2 = np.geomspace(1e-8, 0.9, 9)
    gaps = [_gaps(partial(nonlinear.strong_wolfe, c1=1e-9, c2=c)) for c in c2]
    for name, look in plots.styles(gaps[0]).items():
        right.loglog(c2, [gap[name].max() for gap in gaps], **look)
    right.set(title="strong Wolfe searches", xlabel="$c_2$", ylabel="largest gap in 20 steps")
    right.grid(color="#eeeeee")
    return picture


def _gaps(search: Any) -> dict[str, Array]:
    problem = functions.genrose(10)
    trace = nonlinear.lbfgs(
        problem.fun,
        problem.x0,
        problem.jac,
        memory=1,
        scaling=False,
        line_search=search,
        first_trial="same_decrease",
        safeguards=False,
        maxiter=20,
        trace=True,
    ).trace
    g, p, gaps = trace.g, trace.p, {}
    for name in ("FR", "PR", "HS"):
        beta = np.array([*map(nonlinear.BETAS[name], g[1:], g, p)])
        gap = norm(-g[1:] + beta[:, None] * p[:-1] - p[1:], axis=1) / norm(p[1:], axis=1)
        gaps[name] = np.maximum(gap, np.finfo(float).eps / 4)  # a log scale has no zero
    return gaps


def memory_against_calls() -> Picture:
    """Calls of f and its gradient that L-BFGS needs to reach max|g| <= 1e-5, against its memory, on
    three problems with 100 unknowns. The level line is PR+. Both use strong Wolfe searches, with
    c2 = 0.9 for L-BFGS and 0.1 for PR+."""
    picture, axes = plots.canvas(3, size=(8.0, 3.4))
    memories, loose = [1, 2, 3, 5, 10, 20, 40], partial(nonlinear.strong_wolfe, c2=0.9)
    lbfgs = partial(nonlinear.lbfgs, line_search=loose, first_trial="quasi_newton_step")
    makers = functions.genrose, functions.powell_singular, functions.tridia
    for ax, make in zip(axes, makers, strict=True):
        problem = make(100)
        solvers = [partial(wolfe_cg, beta="PR+"), *(partial(lbfgs, memory=m) for m in memories)]
        cg, *calls = (compare.measure(solver, problem, 1e-5).cost() for solver in solvers)
        ax.semilogx(memories, calls, **plots.style("L-BFGS", markersize=8))
        ax.semilogx([1, 40], [cg, cg], **plots.style("PR+"))
        ax.set(title=problem.name, xlabel="memory $m$", ylim=(0, 1.1 * max(cg, *calls)))
        ax.set_xticks([1, 3, 10, 40], ["1", "3", "10", "40"])
    axes[0].set_ylabel("calls of $f$ and $g$")
    axes[0].legend(loc="lower left")
    return picture


def three_directions() -> Explorer:
    """Miss the minimum along a line, and watch memoryless BFGS, HS and PR part company."""
    problem, x0 = functions.three_exponentials(), np.array([-1.6, 0.45])
    g0 = problem.jac(x0)
    best = nonlinear.exact(nonlinear.Line(problem.fun, problem.jac, x0, -g0))
    looks = plots.styles(["memoryless BFGS", "HS", "PR"])
    for look, width in zip(looks.values(), (4.0, 2.5, 1.5), strict=True):
        look["linewidth"] = width  # so that all three show where they coincide

    def after(step: float) -> tuple[Array, Array, dict[str, Array]]:
        s = -step * best * g0
        g = problem.jac(x0 + s)
        p = {"memoryless BFGS": nonlinear.memoryless_bfgs(g, s, g - g0)}
        p |= {name: -g - nonlinear.BETAS[name](g, g0, -g0) * g0 for name in ("HS", "PR")}
        return x0 + s, g / norm(g), {name: v / norm(v) for name, v in p.items()}

    def stage() -> Picture:
        picture, (left, right) = plots.canvas(2, size=(8.0, 4.3))
        plots.contours(problem.fun, (-1.9, 0.9, -1.3, 1.1), ax=left)
        left.plot(*problem.minimiser, "k*", markersize=11)
        left.annotate("$x_0$", x0, (-8, 7), textcoords="offset points", fontsize=12)
        steps = np.linspace(0.2, 1.7, 76)
        states = [after(step) for step in steps]
        for name, look in looks.items():
            right.plot(steps, [-g @ p[name] for _, g, p in states], markevery=[], **look)
        right.axhspan(-1.05, 0, color="#eeeeee")
        right.text(0.22, -0.15, "uphill")
        right.set(xlabel="step / exact step", ylabel=r"$\cos\theta_1$", ylim=(-1.05, 1.05))
        picture.legend(loc="outside lower center", ncols=3, frameon=False)
        return picture

    def draw(axes: Any, step: float) -> str:
        x1, g, p = after(step)
        axes[0].plot(*np.transpose([x0, x1]), "ko-", linewidth=1, markersize=4)
        axes[1].axvline(step, color="k", linewidth=1)
        for name, look in looks.items():
            axes[0].plot(*np.transpose([x1, x1 + 0.6 * p[name]]), markevery=[1], **look)
        bfgs, hs, pr = (np.degrees(np.arccos(np.clip(-g @ p[name], -1, 1))) for name in p)
        return (
            "Angle to the negative gradient:  "
            f"memoryless BFGS {bfgs:.0f}°,  HS {hs:.0f}°,  PR {pr:.0f}°"
        )

    return Explorer(
        "memoryless BFGS, HS and PR after an inexact step",
        stage,
        draw,
        step=Slider("step / exact step", 0.2, 1.7, 1.4, step=0.05),
    )


def lbfgs_memory() -> Explorer:
    """Race L-BFGS against PR+, with a chosen memory and a chosen accuracy of the search."""
    problems = [functions.tridia(50), functions.powell_singular(48), functions.genrose(20)]
    named = {problem.name: problem for problem in problems}
    looks, budget = plots.styles(["L-BFGS", "PR+"]), 600

    @cache
    def run(function: str, c2: float, memory: int) -> compare.Record:
        lbfgs = partial(nonlinear.lbfgs, memory=memory, first_trial="quasi_newton_step")
        solver = lbfgs if memory else partial(wolfe_cg, beta="PR+")
        search = partial(nonlinear.strong_wolfe, c2=c2)
        return compare.measure(partial(solver, line_search=search), named[function], 1e-6, budget)

    def stage() -> Picture:
        picture, ax = plots.canvas(size=(7.0, 4.2))
        ax.set(yscale="log", xlim=(0, budget), ylim=(1e-6, 1e3), xlabel="calls of $f$ and $g$")
        ax.set_ylabel(r"least $\|g\|_\infty$ so far")
        for look in looks.values():
            ax.plot([], [], **look)
        picture.legend(loc="outside lower center", ncols=2, frameon=False)
        return picture

    def draw(axes: Any, function: str, memory: int, c2: float) -> str:
        words = []
        for (name, look), pairs in zip(looks.items(), (memory, 0), strict=True):
            record = run(function, c2, pairs)
            cost, least = record.cost(), record.gradient_norm
            calls = np.r_[record.nfev + record.njev, min(cost, budget)]  # level until the run ends
            axes[0].step(calls, np.r_[least, least[-1]], where="post", markevery=0.1, **look)
            words.append(f"{name} {cost:.0f}" if cost <= budget else f"{name} over {budget}")
        return "Calls to reach 1e-6:  " + ",  ".join(words)

    return Explorer(
        "L-BFGS against PR+",
        stage,
        draw,
        function=Menu("function", list(named)),
        memory=Slider("memory m", 1, 30, 5),
        c2=Slider("c₂ for both", 0.05, 0.95, 0.9, step=0.05),
    )


FIGURES = [memoryless_bfgs_is_cg, memory_against_calls]
EXPLORERS = [three_directions, lbfgs_memory]
