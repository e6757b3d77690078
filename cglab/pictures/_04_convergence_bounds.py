"""The figures and explorers of lesson 04."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from cglab import linear, plots, theory
from cglab.inputs import Array
from cglab.pictures.explorer import Explorer, Slider
from cglab.plots import Picture

_CLUSTERED = np.r_[np.linspace(0.95, 1.05, 45), 20, 40, 60, 80, 100]


def _run(eigenvalues: Array, steps: int, method: Any = linear.cg_practical) -> linear.Trace:
    """Run from an error of A-norm 1 that is shared equally among the eigenvectors."""
    b = np.sqrt(eigenvalues / len(eigenvalues))
    return linear.run(method, np.diag(eigenvalues), b, steps=steps)


def _errors(eigenvalues: Array, steps: int, method: Any = linear.cg_practical) -> Array:
    run = _run(eigenvalues, steps, method)
    return theory.a_norm_errors(np.diag(eigenvalues), run.x, -run.r[0] / eigenvalues)


def _over_spectrum(
    ax: Any, polynomial: Callable[[Array], Array], eigenvalues: Array, colour: str, title: str
) -> None:
    t = np.linspace(0, 10.8, 300)
    ax.plot(t, polynomial(t), color=colour, linewidth=1.8)
    ax.plot(eigenvalues, polynomial(eigenvalues), "ko", markersize=4)
    ax.vlines(eigenvalues, 0, polynomial(eigenvalues), "k", linewidth=0.8)
    ax.axhline(0, color="#999999", linewidth=0.8)
    ax.set(title=title, xlabel="$t$", xlim=(0, t[-1]), xticks=[0, 1, 5, 10], ylim=(-1.3, 1.2))


def residual_polynomials() -> Picture:
    """CG's polynomials after 1, 2 and 3 steps, over the eigenvalues (dots). Each is 1 at zero, and
    bends to be small at the eigenvalues, whatever it does between them."""
    eigenvalues = np.array([1, 1.2, 1.4, 4.8, 5.2, 9.8, 10])
    run, colour = _run(eigenvalues, 3), plots.style("CG")["color"]
    picture, axes = plots.canvas(3, size=(8.0, 3.2), sharey=True)
    for k, ax in enumerate(axes, start=1):
        polynomial = partial(theory.residual_polynomial, run, k)
        _over_spectrum(ax, polynomial, eigenvalues, colour, f"step {k}")
    axes[0].set_ylabel("$R_k(t)$")
    return picture


def polynomials_behind_the_bounds() -> Picture:
    """Three cubics that are 1 at zero and small at the eigenvalues (dots). The first has a root at
    each of three eigenvalues. The second has roots at two outliers and in the middle of a cluster.
    The third, a Chebyshev polynomial, is evenly small on a whole interval."""

    def with_roots(*roots: float) -> Callable[[Array], Array]:
        return lambda t: np.prod([1 - t / root for root in roots], axis=0)

    panels = {
        "few distinct eigenvalues": (with_roots(1.5, 6, 10), np.array([1.5, 6, 10])),
        "a cluster and outliers": (with_roots(1.5, 7, 10), np.r_[np.linspace(1, 2, 5), 7, 10]),
        "a whole interval": (with_roots(*(5.5 + 4.5 * chebpts1(3))), np.r_[1:10:19j]),
    }
    picture, axes = plots.canvas(3, size=(8.0, 3.2), sharey=True)
    for ax, (title, (polynomial, eigenvalues)) in zip(axes, panels.items(), strict=True):
        _over_spectrum(ax, polynomial, eigenvalues, "#777777", title)
    axes[0].set(ylabel="$Q(t)$", ylim=(-0.9, 1.1))
    return picture


def clustered_spectrum() -> Picture:
    """A spectrum with n - m = 45 eigenvalues near 1 and m = 5 large ones. Rebuilt from the
    description in Xu's Lecture 4."""
    picture, ax = plots.canvas(size=(7.0, 1.9))
    plots.spectra({"CG": _CLUSTERED}, log=False, ax=ax)
    ax.set(xlim=(-2, 103), xticks=[1, 20, 40, 60, 80, 100], yticks=[], ylim=(0.4, -1.1))
    ax.spines["left"].set_visible(False)
    ax.grid(False)
    ax.text(0, -0.35, "$\\lambda_1, \\dots, \\lambda_{n-m}$\n45 near 1", size=12)
    ax.text(60, -0.35, "$\\lambda_{n-m+1}, \\dots, \\lambda_n$\n5 large ones", ha="center", size=12)
    return picture


def _log_squared_errors(spectra: dict[str, Array]) -> Picture:
    picture, ax = plots.canvas()
    for label, eigenvalues in spectra.items():
        look = plots.style("CG") | {"label": label}
        if "uniform" in label:  # dashed as in the lecture, though it is no bound
            look |= {"color": "k", "linestyle": "--", "marker": "s"}
        ax.plot(np.log10(_errors(eigenvalues, 7) ** 2), **look)
    ax.set(xlabel="step $k$", ylabel=r"$\log_{10} \|x_k - x^*\|_A^2$")
    ax.grid(color="#eeeeee")
    ax.legend(loc="lower left")
    return picture


def clustered_against_uniform() -> Picture:
    """With five large eigenvalues and the rest near 1, the error lingers for five steps and then
    drops sharply. With evenly spread eigenvalues and the same condition number (dashed), it falls
    smoothly and slowly. Rebuilt from the caption of Chen's Figure 14.3."""
    uniform = np.linspace(_CLUSTERED[0], _CLUSTERED[-1], len(_CLUSTERED))
    spectra = {"clustered eigenvalues": _CLUSTERED, "uniform eigenvalues": uniform}
    return _log_squared_errors(spectra)


def four_clusters() -> Picture:
    """Fourteen eigenvalues in four clusters: 140, 120, ten very near 10, and two near 1. The error
    drops sharply at step 4, and again from step 6. Rebuilt from a description of Figure 5.5 in
    Nocedal and Wright."""
    eigenvalues = np.r_[0.95, 1.05, np.linspace(9.99, 10.01, 10), 120, 140]
    return _log_squared_errors({"four clusters": eigenvalues})


def condition_number_bounds() -> Picture:
    """Steepest descent and CG for condition number 100, each under its bound (dashed). CG's bound
    falls ten times as steeply, and CG itself speeds up as it goes."""
    eigenvalues, k = np.linspace(1, 100, 200), np.arange(81)
    methods = {"steepest descent": linear.steepest_descent, "CG": linear.cg_practical}
    errors = {name: _errors(eigenvalues, k[-1], method) for name, method in methods.items()}
    bounds = {
        "bound for CG": theory.kappa_bound(100, k),
        "bound for steepest descent": theory.steepest_descent_bound(100, k),
    }
    return plots.convergence(errors, r"$\|e_k\|_A \,/\, \|e_0\|_A$", bounds=bounds, floor=1e-10)


def clusters() -> Explorer:
    """Move clusters of eigenvalues, and watch the polynomial, the error and its bounds."""
    steps, t = 20, np.linspace(0, 33, 661)
    looks = [
        plots.style("CG"),
        {"color": "#222222", "dashes": (5, 2), "label": "eigenvalue bound (4.14)"},
        {"color": "#888888", "dashes": (2.5, 2), "label": r"$\sqrt{\kappa}$ bound"},
    ]

    def stage() -> Picture:
        picture, (left, right) = plots.canvas(2, size=(8.0, 4.2))
        left.set(xlim=(0, t[-1]), ylim=(-1.3, 1.3), xlabel="$t$", ylabel="$R_k(t)$")
        left.axhline(0, color="#999999", linewidth=0.8)
        right.set(yscale="log", xlim=(0, steps), ylim=(1e-12, 4), xticks=range(0, steps + 1, 5))
        right.set(xlabel="step $k$", ylabel=r"$\|e_k\|_A \,/\, \|e_0\|_A$")
        for look in looks:
            right.plot([], [], **look)
        picture.legend(loc="outside lower center", ncols=3, frameon=False)
        return picture

    def draw(axes: Any, middle: float, top: float, width: float, step: int) -> str:
        many, few = np.linspace(0, width, 24), np.linspace(0, width, 4)
        eigenvalues = np.r_[1 + many, middle + few, top + few]
        A, b, kappa = np.diag(eigenvalues), np.sqrt(eigenvalues), eigenvalues.max()
        run = linear.run(linear.cg_practical, A, b, steps=steps, rtol=1e-13)
        errors = theory.a_norm_errors(A, run.x, b / eigenvalues)
        errors, k = np.maximum(errors / errors[0], 1e-20), min(step, len(run.alpha))
        curve = np.clip(theory.residual_polynomial(run, k, t), -9, 9)
        axes[0].plot(t, curve, **plots.style("CG", marker=""))
        axes[0].plot(eigenvalues, theory.residual_polynomial(run, k, eigenvalues), "ko", ms=4)
        bounds = theory.eigenvalue_bound(eigenvalues), theory.kappa_bound(kappa, range(steps + 1))
        for values, look in zip((errors, *bounds), looks, strict=True):
            axes[1].plot(np.maximum(values, 1e-20), **look)
        axes[1].plot(k, errors[k], "ko", markersize=11, fillstyle="none")
        return f"κ = {kappa:.3g}.  Error left after step {k}: {errors[k]:.1e}"

    return Explorer(
        "three clusters of eigenvalues",
        stage,
        draw,
        middle=Slider("middle cluster", 2, 28, 10, step=0.5),
        top=Slider("last cluster", 2, 28, 24, step=0.5),
        width=Slider("width of each", 0, 4, 0.4, step=0.05),
        step=Slider("step k", 0, 12, 3),
    )


FIGURES = [
    residual_polynomials,
    polynomials_behind_the_bounds,
    clustered_spectrum,
    clustered_against_uniform,
    four_clusters,
    condition_number_bounds,
]
EXPLORERS = [clusters]
