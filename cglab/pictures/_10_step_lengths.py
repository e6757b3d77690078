"""The figures and explorers of lesson 10."""

from functools import cache, partial
from typing import Any

import numpy as np

from cglab import functions, linear, matrices, nonlinear, plots, theory
from cglab.pictures.explorer import Explorer, Menu, Slider
from cglab.pictures.runs import wolfe_cg
from cglab.plots import BOUND, Picture

_LOOSE = 0.7  # c2 of the default search


def erratic_step_lengths() -> Picture:
    """Left: the steps of HS with Powell's restarts on Rosenbrock's function jump over about three
    orders of magnitude while the method converges. Right: those of linear CG jump too, but stay
    between the reciprocals of the largest and the smallest eigenvalue."""
    picture, (left, right) = plots.canvas(2)
    problem, powell = functions.rosenbrock(), partial(nonlinear.orthogonality, nu=0.2)
    hs = partial(wolfe_cg, beta="HS", restart=powell, first_trial="same_length", trace=True)
    result = hs(problem.fun, problem.x0, problem.jac)
    plots.convergence({"HS": result.trace.alpha}, r"$\alpha_k$", ax=left)
    left.lines[0].set_markevery(1)
    eigenvalues = np.r_[np.linspace(1, 3, 100), np.linspace(30, 33, 50), np.linspace(95, 100, 50)]
    run = linear.run(linear.cg_practical, np.diag(eigenvalues), np.ones(200), steps=30)
    plots.convergence({"CG": run.alpha}, r"$\alpha_k$", ax=right)
    for name, value in ((r"$1/\lambda_1$", eigenvalues[0]), (r"$1/\lambda_n$", eigenvalues[-1])):
        right.plot([0, 29], [1 / value] * 2, **BOUND)
        right.annotate(name, (29, 1 / value), (4, -4), textcoords="offset points", fontsize=12)
    left.set(title="HS on Rosenbrock's function")
    right.set(title="linear CG on a quadratic", xlim=(-1, 34))
    for ax in (left, right):
        ax.get_legend().remove()
    return picture


def inexact_first_step() -> Picture:
    """A quadratic with 20 unknowns, after a first step that is 1% too long. Left: no later
    conjugate step removes the error (dashed) that it leaves. Right: restarted CG has no such floor.
    The broad grey line is CG with no mistake."""
    A, b = matrices.with_spectrum(np.linspace(1, 10, 20)), np.ones(20)
    solution, cg = np.linalg.solve(A, b), linear.run(linear.cg_practical, A, b, steps=15)
    x1 = 1.01 * cg.alpha[0] * cg.p[0]
    runs = {
        "conjugate directions": linear.run(
            linear.conjugate_directions, A, b, x1, directions=cg.p[1:]
        ),
        "CG, restarted": linear.run(linear.cg_practical, A, b, x1, steps=14),
    }
    faultless = theory.a_norm_errors(A, cg.x, solution) ** 2
    floor = {"the floor (5.22)": [(0.01 * cg.alpha[0]) ** 2 * (cg.p[0] @ A @ cg.p[0])] * 16}
    picture, axes = plots.canvas(2, sharey=True)
    for ax, (name, run) in zip(axes, runs.items(), strict=True):
        ax.semilogy(faultless, color="#c4c4c4", linewidth=10, label="CG, no mistake")
        errors = theory.a_norm_errors(A, [cg.x[0], *run.x], solution) ** 2
        plots.convergence({name: errors}, r"$\|e_k\|_A^2$", bounds=floor, ax=ax)
        ax.legend(loc="lower left")
        ax.label_outer()
    return picture


def probing_search() -> Picture:
    """The default search on two lines. Its first trial, the probe, fixes a parabola, and its second
    is the parabola's minimum. On a quadratic (left) that is the exact step. On a sum of
    exponentials (right) it is close. The shaded steps would all meet the loose Wolfe test."""
    problems = functions.quadratic([[2, 2], [2, 5]], [6, 9]), functions.three_exponentials()
    picture, axes = plots.canvas(2, size=(8.0, 3.9))
    for ax, problem, x in zip(axes, problems, ([-2, 2], [-1.2, 0.3]), strict=True):
        new_line = partial(nonlinear.Line, problem.fun, problem.jac, x, -problem.jac(x))
        best, line = nonlinear.exact(new_line()), new_line()
        probe = 1.8 * best
        step = nonlinear.approximate_wolfe(line, probe, c2=_LOOSE, probe=True)
        alphas = np.linspace(0, 2 * best, 201)
        h, slope = line.sample(alphas)
        bend = (line.value(probe) - line.h0 - probe * line.slope0) / probe**2
        parabola = line.h0 + alphas * line.slope0 + bend * alphas**2
        loose = alphas[np.abs(slope) <= -_LOOSE * line.slope0]
        ax.axvspan(loose.min(), loose.max(), color="#eeeeee", label=f"$c_2={_LOOSE}$")
        ax.plot(alphas, h, color="#56B4E9", linewidth=4, label=r"$h(\alpha)$")
        ax.plot(alphas, parabola, "k:", linewidth=1.8, label="parabola")
        ax.plot(probe, line.value(probe), "ko", markerfacecolor="w", markersize=8, label="probe")
        ax.plot(step, line.value(step), "ko", markersize=8, label="step taken")
        ax.set(title=problem.name, xlabel=r"step $\alpha$", ylabel="value along the line")
    picture.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False
    )
    return picture


def scaled_first_direction() -> Explorer:
    """Start along -(1 - gamma) g_0, and watch the step lengths and the gradient."""
    bowl = functions.quadratic(np.diag([1, 2, 4, 6, 8, 10]), np.ones(6))
    cases = {
        "quadratic, exact searches": (bowl, "exact"),
        "Wood, strong Wolfe": (functions.wood(), "strong_wolfe"),
    }
    restarts = {"none": None, "Powell's": partial(nonlinear.orthogonality, nu=0.2)}
    faint = {"color": "#c4c4c4", "linewidth": 4, "marker": "o", "markersize": 6}
    steps = 50

    @cache
    def run(function: str, beta: str, restart: str, gamma: float) -> Any:
        problem, search = cases[function]
        return wolfe_cg(
            problem.fun,
            problem.x0,
            problem.jac,
            p0=-(1 - gamma) * problem.jac(problem.x0),
            beta=beta,
            restart=restarts[restart],
            line_search=search,
            first_trial="same_length",
            safeguards=["uphill"],
            gtol=1e-8,
            maxiter=steps,
            trace="scalars",
        )

    def stage(function: str) -> Picture:
        picture, (left, right) = plots.canvas(2, size=(8.0, 4.0))
        small = cases[function][0] is bowl
        left.set(ylabel=r"$\alpha_k$", ylim=(0.05, 5) if small else (1e-6, 10))
        right.set(ylabel=r"$\|g_k\|_\infty$", ylim=(1e-8, 3 if small else 3e4))
        for ax in (left, right):
            ax.set(yscale="log", xlabel="step $k$", xlim=(-1, steps + 1))
        right.plot([], [], label=r"with $\gamma=0$; the chosen $\gamma$ is in colour", **faint)
        picture.legend(loc="outside lower center", frameon=False)
        return picture

    def draw(axes: Any, function: str, beta: str, restart: str, gamma: float) -> str:
        words = []
        for value, look in ((0.0, faint), (gamma, plots.style(beta))):
            result = run(function, beta, restart, value)
            axes[0].plot(result.trace.alpha, **look)
            axes[1].plot(np.maximum(result.trace.gradient_norm, 1e-20), **look)
            words.append(
                f"{result.nit if result.success else f'over {steps}'} with γ = {value:.2g}"
            )
        return f"Steps of {beta} to reach 1e-8:  " + ",  ".join(words)

    return Explorer(
        "a scaled first direction and the step lengths",
        stage,
        draw,
        function=Menu("function", list(cases)),
        beta=Menu("β", ["FR", "PR", "HS", "DY"]),
        restart=Menu("restarts", list(restarts)),
        gamma=Slider("γ", 0, 0.95, 0.5, step=0.05),
    )


FIGURES = [erratic_step_lengths, inexact_first_step, probing_search]
EXPLORERS = [scaled_first_direction]
