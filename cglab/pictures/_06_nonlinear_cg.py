"""The figures and explorers of lesson 06."""

from functools import cache, partial
from typing import Any

import numpy as np
from matplotlib.patches import Arc
from numpy.linalg import norm

from cglab import functions, nonlinear, plots
from cglab.inputs import Array
from cglab.pictures.explorer import Explorer, Menu, Slider
from cglab.pictures.runs import textbook
from cglab.plots import BOUND, Picture

_BLUE, _RED, _GREEN, _GREY = "#0072B2", "#D55E00", "#009E73", "#777777"
_CONDITIONS = ("sufficient decrease", "weak Wolfe", "strong Wolfe", "Goldstein")


def _one_exact_step() -> tuple[functions.Problem, Any]:
    problem = functions.Problem(
        "valley",
        lambda x: x[0] ** 2 / 2 + x[0] ** 4 / 50 + 5 * x[1] ** 2,
        lambda x: np.array([x[0] + 0.08 * x[0] ** 3, 10 * x[1]]),
        [-2.5, 0.35],
    )
    return problem, textbook(problem, line_search="exact", maxiter=1).trace


def _arrow(ax: Any, start: Array, move: Array, name: str, colour: str, offset: Any) -> None:
    tip = start + move
    ax.plot(*np.transpose([start, start + 0.95 * move]), color=colour, linewidth=2, label=name)
    head = {"arrowstyle": "-|>", "color": colour, "mutation_scale": 20, "shrinkB": 0}
    ax.annotate("", tip, start, arrowprops=head)
    _write(ax, name, tip, offset, color=colour)


def _write(ax: Any, text: str, point: Any, offset: Any, **look: Any) -> None:
    ax.annotate(text, point, offset, textcoords="offset points", fontsize=13, **look)


def descent_half_plane() -> Picture:
    """The descent directions at a point fill the shaded half plane: they make an angle of less than
    90 degrees with the negative gradient. The point and its direction are from a Fletcher-Reeves
    run. Rebuilt from the description in Khankhoje's Lecture 48."""
    problem, run = _one_exact_step()
    x, down, p = run.x[1], -run.g[1] / norm(run.g[1]), run.p[1] / norm(run.g[1])
    across = np.array([-down[1], down[0]])
    picture, ax = plots.canvas(size=(6.4, 4.4))
    plots.contours(problem.fun, (x[0] - 1.2, x[0] + 2.0, x[1] - 1.1, x[1] + 1.0), ax=ax)
    corners = x + 9 * np.array([across, across + down, down - across, -across])
    ax.fill(*corners.T, color=_BLUE, alpha=0.1, linewidth=0)
    ax.plot(*corners[[0, 3]].T, color=_GREY, linewidth=1.2)
    _arrow(ax, x, down, "$-g_k$", _RED, (3, 0))
    _arrow(ax, x, p, "$p_k$", _BLUE, (4, -6))
    low, high = sorted(np.degrees([np.arctan2(v[1], v[0]) for v in (down, p)]))
    ax.add_patch(Arc(x, 0.9, 0.9, theta1=low, theta2=high))
    _write(ax, r"$\theta_k$", x + 0.29 * (down + p / norm(p)), (-6, -5))
    ax.plot(*x, "ko")
    _write(ax, "$x_k$", x, (-20, -4))
    ax.text(0.98, 0.95, "downhill", transform=ax.transAxes, ha="right", va="top", fontsize=13)
    ax.text(0.02, 0.05, "uphill", transform=ax.transAxes, fontsize=13)
    return picture


def exact_line_search() -> Picture:
    """An exact search stops where the line touches a contour (left), which is where the function
    along the line has slope zero (right). There the new gradient is orthogonal to the old
    direction. Rebuilt from the description in Khankhoje's Lecture 48."""
    problem, run = _one_exact_step()
    (x0, x1), p, alpha = run.x, run.p[0], run.alpha[0]
    picture, (left, right) = plots.canvas(2, size=(8.0, 3.9), width_ratios=[1.3, 1])
    plots.contours(problem.fun, (-2.9, -1.0, -0.9, 0.7), ax=left)
    grid = np.meshgrid(np.linspace(-2.9, -1.0, 121), np.linspace(-0.9, 0.7, 121))
    left.contour(*grid, problem.fun(np.array(grid)), [run.f[1]], colors="k", linewidths=1.2)
    left.locator_params(nbins=5)
    left.axline(x0, x1, color=_BLUE, linewidth=0.8)
    _arrow(left, x0, 0.5 * alpha * p, "$p_{k-1}$", _BLUE, (-38, -12))
    _arrow(left, x1, -0.7 * run.g[1] / norm(run.g[1]), "$-g_k$", _RED, (-12, 4))
    u, v = 0.09 * p / norm(p), -0.09 * run.g[1] / norm(run.g[1])
    left.plot(*(x1 + np.array([u, u + v, v])).T, color="k", linewidth=1)
    left.plot(*run.x.T, "ko")
    _write(left, "$x_{k-1}$", x0, (2, 7))
    _write(left, "$x_k$", x1, (-20, -10))
    alphas = np.linspace(0, 2.4 * alpha, 101)
    h, _ = nonlinear.Line(problem.fun, problem.jac, x0, p).sample(alphas)
    right.plot(alphas, h, color=_BLUE, linewidth=2)
    right.plot([0.6 * alpha, 1.4 * alpha], [run.f[1]] * 2, "k", linewidth=1.2)
    right.plot([0, alpha], run.f, "ko")
    _write(right, r"$h'(\alpha_{k-1})=0$", (alpha, run.f[1]), (0, -20), ha="center")
    right.margins(y=0.14)
    right.set(xlabel=r"step $\alpha$", ylabel=r"$h(\alpha)=f(x_{k-1}+\alpha p_{k-1})$")
    return picture


def _two_valleys() -> nonlinear.Line:
    problem = functions.himmelblau()
    return nonlinear.Line(problem.fun, problem.jac, [-4.5, 3.3], [1, -0.15])


@cache
def _samples() -> tuple[Array, Array, Array]:
    """Steps along that line, with h and its slope at each."""
    alphas = np.linspace(0, 9, 901)[1:]
    return alphas, *_two_valleys().sample(alphas)


def _line_stage() -> Picture:
    """Draw h above empty rows for the conditions."""
    alphas, h, _ = _samples()
    picture, (top, rows) = plots.canvas(1, 2, size=(8.0, 4.8), sharex=True, height_ratios=[3, 1.2])
    top.plot(alphas, h, color=_BLUE, linewidth=2)
    top.set(xlim=(0, 9), ylim=(-20, 190), ylabel=r"$h(\alpha)$")
    top.plot([], [], label="sufficient decrease", **BOUND)
    top.plot([], [], color=_GREEN, linestyle=":", linewidth=1.8, label="Goldstein's two lines")
    top.plot([], [], color=_RED, linewidth=2, label=r"slopes $\pm c_2h'(0)$")
    picture.legend(loc="outside lower center", ncols=3, frameon=False)
    rows.set(xlabel=r"step $\alpha$", ylim=(3.6, -0.6))
    rows.set_yticks(range(4), _CONDITIONS)
    return picture


def _draw_conditions(axes: Any, c1: float, c2: float, c: float) -> None:
    """Draw the steps that each of the conditions accepts."""
    (top, rows), (alphas, h, slope), line = axes, _samples(), _two_valleys()
    tangent = alphas * line.slope0
    decrease = h <= line.h0 + c1 * tangent
    gentle = np.abs(slope) <= -c2 * line.slope0
    between = (line.h0 + (1 - c) * tangent <= h) & (h <= line.h0 + c * tangent)
    masks = [decrease, decrease & (slope >= c2 * line.slope0), decrease & gentle, between]
    top.plot(alphas, line.h0 + c1 * tangent, **BOUND)
    for share in (c, 1 - c):
        top.plot(alphas, line.h0 + share * tangent, color=_GREEN, linestyle=":", linewidth=1.8)
    for i in np.flatnonzero(np.diff(gentle)):  # where the slope is just at its limit
        reach = np.array([-1, 1]) / np.hypot(2.5, slope[i] / 20)
        top.plot(alphas[i] + reach, h[i] + slope[i] * reach, color=_RED, linewidth=2)
    for row, colour in enumerate(["#222222", _GREY, _RED, _GREEN]):
        bar = np.where(masks[row], row, np.nan)
        look = {"linewidth": 9, "solid_capstyle": "butt", "label": _CONDITIONS[row]}
        rows.plot(alphas, bar, color=colour, **look)


def line_search_conditions() -> Picture:
    """A line that crosses two valleys, and the steps that each condition accepts, with c1 = 0.05,
    c2 = 0.1 and Goldstein's c = 0.25. Only strong Wolfe keeps the step where the slope is small."""
    picture = _line_stage()
    _draw_conditions(picture.axes, c1=0.05, c2=0.1, c=0.25)
    return picture


def descent_band() -> Picture:
    """Fletcher-Reeves on Rosenbrock's function with strong Wolfe searches. With c2 = 0.1 and 0.4
    the descent ratio stays in the lemma's band, below zero. With c2 = 0.9 a direction points
    uphill."""
    picture, axes = plots.canvas(3, size=(8.0, 3.4), sharey=True)
    for ax, c2 in zip(axes, (0.1, 0.4, 0.9), strict=True):
        search = partial(nonlinear.strong_wolfe, c2=c2)
        run = textbook(functions.rosenbrock(), line_search=search, maxiter=40)
        ratio = run.trace.descent_ratio
        ax.plot(ratio, **plots.style("FR", markersize=4, linewidth=1.2))
        ax.axhline(0, color=_GREY, linewidth=0.8)
        ax.set(title=f"$c_2={c2}$", xlabel="step $k$")
        ax.locator_params(axis="x", integer=True, nbins=4)
        if c2 < 0.5:
            band = -1 / (1 - c2), (2 * c2 - 1) / (1 - c2)
            ax.axhspan(*band, color="#f0f0f0")
            for edge in band:
                ax.axhline(edge, label="bound", **BOUND)
        if run.status == "uphill":
            _write(ax, "uphill", (len(ratio) - 1, ratio[-1]), (-8, -5), ha="right")
    axes[0].set_ylabel(r"descent ratio $g_k^Tp_k \,/\, \|g_k\|^2$")
    return picture


def acceptable_steps() -> Explorer:
    """Change the constants of the Wolfe and Goldstein conditions, and watch a search meet them."""

    def draw(axes: Any, search: str, first: float, c1: float, c2: float, c: float) -> str:
        _draw_conditions(axes, c1, c2, c)
        if search != "Goldstein" and c1 >= c2:
            return "No search is run: only c₁ < c₂ guarantees that a Wolfe step exists."
        searches = {
            "strong Wolfe": partial(nonlinear.strong_wolfe, c1=c1, c2=c2),
            "weak Wolfe": partial(nonlinear.weak_wolfe, c1=c1, c2=c2),
            "Goldstein": partial(nonlinear.goldstein, c=c),
        }
        line = _two_valleys()
        alpha = searches[search](line, first)
        for number, (step, h, _) in enumerate(line.trials, 1):
            axes[0].plot(step, h, "ko", markerfacecolor="k" if step == alpha else "w")
            axes[0].annotate(str(number), (step, h), (3, 7), textcoords="offset points")
        axes[1].axvline(alpha, color="k", linewidth=1)
        return (
            f"Trial {len(line.trials)} is accepted: α = {alpha:.2f}, where "
            f"h′(α) / |h′(0)| = {-line.slope(alpha) / line.slope0:+.3f}"
        )

    return Explorer(
        "the steps that a line search accepts",
        _line_stage,
        draw,
        search=Menu("search", ["strong Wolfe", "weak Wolfe", "Goldstein"]),
        first=Slider("first trial", 0.1, 8.9, 3.5, step=0.1),
        c1=Slider("c₁", 1e-4, 0.5, 0.01, step=0.1, log=True),
        c2=Slider("c₂", 0.02, 0.98, 0.1, step=0.02),
        c=Slider("Goldstein's c", 0.01, 0.49, 0.25, step=0.01),
    )


FIGURES = [descent_half_plane, exact_line_search, line_search_conditions, descent_band]
EXPLORERS = [acceptable_steps]
