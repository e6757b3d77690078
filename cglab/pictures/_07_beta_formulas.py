"""The figures and explorers of lesson 07."""

from functools import partial
from typing import Any

import numpy as np
from numpy.linalg import norm

from cglab import functions, nonlinear, plots
from cglab.pictures.explorer import Explorer, Menu, Slider
from cglab.pictures.runs import RESTART, marked, summary, textbook
from cglab.plots import Picture


def jamming_and_recovery() -> Picture:
    """Fletcher-Reeves jams on a chain of Rosenbrock valleys in 50 unknowns: its directions turn
    almost at right angles to the negative gradient, and f hardly falls. Given the same point and
    direction at step 200, Polak-Ribiere recovers at once."""
    problem, k = functions.genrose(50), 200
    stuck = textbook(problem, maxiter=450).trace
    freed = textbook(problem, beta="PR", x0=stuck.x[k], p0=stuck.p[k], maxiter=250).trace
    picture, (left, right) = plots.canvas(2)
    for name, run, start in (("FR", stuck, 0), ("PR, from step 200", freed, k)):
        steps, look = start + np.arange(len(run.f)), plots.style(name, markevery=50)
        left.plot(steps, run.f, **look)
        right.semilogy(steps, run.cos_theta, **look | {"linewidth": 1.1})
    left.set(xlabel="step $k$", ylabel="$f(x_k)$")
    right.set(xlabel="step $k$", ylabel=r"$\cos\theta_k$")
    right.set_yticks([0.02, 0.05, 0.1, 0.2, 0.5, 1], ["0.02", "0.05", "0.1", "0.2", "0.5", "1"])
    right.minorticks_off()
    left.set_ylim(-5, 1.4 * stuck.f[k])  # the first few steps fall in from far above
    left.legend(loc="lower left")
    return picture


def polak_ribiere_cycle() -> Picture:
    """Polak-Ribiere with ideal searches on a function of (u, v, w) that was built for this course.
    Left: its iterates swing to and fro in u and close in on the u axis; v is magnified. PR+ leaves
    at the first negative beta. Right, from step 1: PR's direction grows without limit while its
    gradient stays above 1. Under PR+ the gradient falls."""
    problem = functions.pr_cycle()

    def first_stationary(line: nonlinear.Line, alpha: float) -> float:
        steps = np.linspace(0, 4, 2001) / norm(line.p)
        slopes = line.p @ problem.jac(line.x[:, None] + np.outer(line.p, steps))
        return nonlinear.exact(line, steps[np.argmax(slopes >= 0)])

    pr, plus = (
        textbook(problem, beta=beta, line_search=first_stationary, maxiter=120).trace
        for beta in ("PR", "PR+")
    )
    picture, (left, right) = plots.canvas(2, size=(8.0, 3.9))
    left.axhline(0, color="#777777", linewidth=0.8)
    thin, thick = plots.style("PR", linestyle="-", linewidth=1), plots.style("PR+", linewidth=2.5)
    left.plot(*(pr.x[1:41, :2] * [1, 1000]).T, gid="path-from-1", **thin)
    left.plot(*(plus.x[2:4, :2] * [1, 1000]).T, gid="path-from-2", zorder=1, **thick)
    for k, offset in ((1, (-8, -14)), (2, (6, -8)), (3, (0, -15)), (4, (-18, -4))):
        left.annotate(f"$x_{k}$", pr.x[k, :2] * [1, 1000], offset, textcoords="offset points")
    left.annotate("PR+ leaves", (0.95, 0.25), ha="right", color=plots.style("PR+")["color"])
    left.set(xlim=(-1.3, 1.3), ylim=(-1.85, 0.45), xlabel="$u$", ylabel="$1000\\,v$")
    for label, vectors, look in (
        (r"PR: $\|p_k\|$", pr.p, plots.style("PR", linestyle="-", linewidth=1, marker="")),
        (r"PR: $\|g_k\|$", pr.g, plots.style("PR", linestyle="-", linewidth=1)),
        (r"PR+: $\|g_k\|$", plus.g, plots.style("PR+", linestyle="-", linewidth=1)),
    ):
        lengths = norm(vectors[1:], axis=1)  # x0 lies in the bowl that aims the first step
        right.semilogy(range(1, len(vectors)), lengths, **look | {"label": label, "markevery": 15})
    right.set(xlabel="step $k$", ylabel="length", ylim=(1e-7, 1e13))
    right.legend(loc="upper left")
    return picture


def nonlinear_paths() -> Explorer:
    """Choose a formula for beta, a restart rule and a start, and see the path on a contour map."""
    problems: dict[str, Any] = {
        problem.name: problem
        for problem in (
            functions.rosenbrock(),
            functions.himmelblau(),
            functions.beale(),
            functions.three_exponentials(),
        )
    }
    most = 100

    def stage(function: str) -> Picture:
        picture, (left, right) = plots.canvas(2, size=(8.0, 4.3))
        plots.contours(problems[function].fun, problems[function].box, ax=left)
        right.set(yscale="log", xlim=(-2, most + 2), ylim=(1e-7, 1e4))
        right.set(xlabel="step $k$", ylabel=r"$\|g_k\|_\infty$")
        return picture

    def draw(
        axes: Any, function: str, beta: str, restart: str, c2: float, across: int, up: int
    ) -> str:
        problem, look = problems[function], plots.style(beta, markersize=4, linewidth=1.3)
        left, right, bottom, top = problem.box
        x0 = np.array([left + (right - left) * across / 100, bottom + (top - bottom) * up / 100])
        result = textbook(
            problem,
            x0=x0,
            beta=beta,
            restart=None if restart == "none" else restart,
            line_search=partial(nonlinear.strong_wolfe, c2=c2),
            safeguards=["undefined"],
            gtol=1e-6,
            maxiter=most,
        )
        trace = result.trace
        axes[0].plot(*trace.x.T, **look)
        axes[0].plot(*trace.x[np.flatnonzero(trace.restart)].T, label="restart", **RESTART)
        axes[0].plot(*x0, "ko")
        axes[0].plot(*result.x, "k*" if result.success else "kx", markersize=11)
        marked(axes[1], np.maximum(trace.gradient_norm, 1e-20), trace, look)
        return f"{beta} from ({x0[0]:.2f}, {x0[1]:.2f}).  {summary(result)}"

    return Explorer(
        "nonlinear CG on a contour map",
        stage,
        draw,
        function=Menu("function", list(problems)),
        beta=Menu("formula for β", list(nonlinear.BETAS)),
        restart=Menu("restart rule", ["none", "periodic", "orthogonality", "angle", "adaptive"]),
        c2=Slider("c₂", 0.02, 0.9, 0.1, step=0.02),
        across=Slider("start, % across", 2, 98, 20, step=2),
        up=Slider("start, % up", 2, 98, 50, step=2),
    )


FIGURES = [jamming_and_recovery, polak_ribiere_cycle]
EXPLORERS = [nonlinear_paths]
