"""The figures and explorers of lesson 08."""

from functools import partial
from typing import Any

import numpy as np
from numpy.linalg import norm

from cglab import functions, nonlinear, plots
from cglab.pictures.explorer import Explorer, Menu, Slider
from cglab.pictures.runs import RESTART, marked, summary, textbook
from cglab.plots import Picture


def n_step_convergence() -> Picture:
    """Exact searches on a convex quartic in n = 4 unknowns. Without restarts the error falls along
    a straight line. With a restart every n steps (circles), each cycle about doubles the number of
    correct digits."""
    d = np.array([1, 4, 7, 10])
    problem = functions.Problem(
        "quartic",
        lambda x: (d * x**2 / 2 + x**3 / 3 + x**4 / 4).sum(),
        lambda x: d * x + x**2 + x**3,
        np.ones(4),
    )
    run = partial(textbook, problem, line_search="exact", gtol=0, maxiter=20)
    runs = {"FR": run(), "PR": run(beta="PR"), "FR, restarted": run(restart="periodic")}
    errors = {name: norm(result.trace.x, axis=1) for name, result in runs.items()}
    picture = plots.convergence(errors, r"$\|x_k-x^*\|$")
    ax = picture.axes[0]
    marks = np.flatnonzero(runs["FR, restarted"].trace.restart)
    (circles,) = ax.plot(marks, errors["FR, restarted"][marks], label="restart", **RESTART)
    circles.set_markersize(8)
    ax.set_xticks(range(0, 21, 4))
    ax.legend()
    return picture


def restarts_marked() -> Picture:
    """Fletcher-Reeves on a chain of Rosenbrock valleys in 50 unknowns, with each restart circled.
    Without restarts it jams. Each of the three rules keeps it moving."""
    rules = {
        "no restarts": None,
        "every $n$ steps": partial(nonlinear.periodic, every=50),
        r"orthogonality, $\nu=0.1$": partial(nonlinear.orthogonality, nu=0.1),
        r"angle, $\cos\theta<0.1$": partial(nonlinear.angle, min_cos=0.1),
    }
    picture, axes = plots.canvas(2, 2, size=(8.0, 5.2), sharex=True, sharey=True)
    for ax, (title, rule) in zip(axes.flat, rules.items(), strict=True):
        trace = textbook(functions.genrose(50), restart=rule, gtol=1e-5, maxiter=600).trace
        marked(ax, trace.gradient_norm, trace, plots.style("FR"))
        ax.set(title=title, xlabel="step $k$", ylabel=r"$\|g_k\|_\infty$")
        ax.label_outer()
    return picture


def restart_rules() -> Explorer:
    """Make each restart rule more or less eager, and see what it does to a run."""
    problems = {"GENROS, n = 20": functions.genrose(20), "TRIDIA, n = 20": functions.tridia(20)}
    most = 250
    run = partial(textbook, gtol=1e-5, maxiter=most)

    def stage(function: str, beta: str) -> Picture:
        picture, axes = plots.canvas(2, size=(8.0, 4.0))
        plain = run(problems[function], beta=beta).trace
        for ax, values in zip(axes, (plain.gradient_norm, plain.cos_theta), strict=True):
            ax.semilogy(values, color="#bbbbbb", linewidth=1)
            ax.set(xlim=(-5, most + 5), xlabel="step $k$")
        axes[0].set(ylim=(1e-6, 1e3), ylabel=r"$\|g_k\|_\infty$")
        axes[1].set(ylim=(3e-3, 1.3), ylabel=r"$\cos\theta_k$")
        axes[0].plot([], [], color="#bbbbbb", label="without restarts")
        axes[0].plot([], [], **plots.style(f"{beta}, with the rule", marker=""))
        axes[0].plot([], [], label="restart", **RESTART)
        picture.legend(loc="outside lower center", ncols=3, frameon=False)
        return picture

    def draw(
        axes: Any, function: str, beta: str, rule: str, nu: float, every: int, min_cos: float
    ) -> str:
        rules = {
            "orthogonality": partial(nonlinear.orthogonality, nu=nu),
            "periodic": partial(nonlinear.periodic, every=every),
            "angle": partial(nonlinear.angle, min_cos=min_cos),
        }
        result = run(problems[function], beta=beta, restart=rules[rule])
        trace = result.trace
        for ax, values in zip(axes, (trace.gradient_norm, trace.cos_theta), strict=True):
            marked(ax, values, trace, plots.style(beta))
        return summary(result)

    return Explorer(
        "restart rules and their thresholds",
        stage,
        draw,
        function=Menu("function", list(problems)),
        beta=Menu("formula for β", ["FR", "PR", "DY"]),
        rule=Menu("restart rule", ["orthogonality", "periodic", "angle"]),
        nu=Slider("orthogonality: ν", 0.001, 10, 0.1, step=0.1, log=True),
        every=Slider("periodic: every", 1, 100, 20),
        min_cos=Slider("angle: least cos θ", 0.02, 0.98, 0.1, step=0.02),
    )


FIGURES = [n_step_convergence, restarts_marked]
EXPLORERS = [restart_rules]
