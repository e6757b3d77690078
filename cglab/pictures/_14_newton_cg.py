"""The figures and explorers of lesson 14."""

from typing import Any

import numpy as np
from numpy.linalg import norm
from scipy.special import expit

from cglab import nonlinear, plots
from cglab.inputs import Array
from cglab.pictures.explorer import Explorer, Slider
from cglab.plots import BOUND, Picture

_BLUE, _RED = "#0072B2", "#D55E00"
_GRADIENT = np.array([-1.0, -1.6])
_STIFF = 4.0  # the model's curvature along the second axis
_WINDOW = (-1.6, 3.2, -2.0, 2.4)


def _spirals() -> tuple[Array, Array]:
    """The points and labels that the lesson fits."""
    rng = np.random.default_rng(0)
    turn, labels = rng.uniform(1, 9, 500), rng.choice([-1, 1], 500)
    points = (labels * turn * [np.cos(turn), np.sin(turn)]).T / 9
    return points + 0.06 * rng.standard_normal((500, 2)), labels


def _bumps(points: Array) -> Array:
    centres = np.mgrid[-1:1:12j, -1:1:12j].reshape(2, -1).T
    return np.exp(-20 * ((points[:, None] - centres) ** 2).sum(axis=2))


def logistic_fit() -> Picture:
    """Two interlocking spirals of 500 noisy points, and a logistic regression on 144 bumps that
    tells them apart. The shading is the fitted probability of a triangle, and the black curve
    is where it is one half."""
    (points, labels), mu = _spirals(), 1e-5
    data = labels[:, None] * _bumps(points)
    fit = nonlinear.lbfgs(
        lambda x: np.logaddexp(0, -data @ x).mean() + mu / 2 * (x @ x),
        np.zeros(data.shape[1]),
        lambda x: mu * x - expit(-data @ x) @ data / len(data),
    )
    grid = np.mgrid[-1.2:1.2:121j, -1.2:1.2:121j]
    chance = expit(_bumps(grid.reshape(2, -1).T) @ fit.x).reshape(grid[0].shape)
    picture, ax = plots.canvas(size=(6.0, 4.6))
    shades = ax.contourf(*grid, chance, np.linspace(0, 1, 6), cmap="RdBu", alpha=0.35)
    ax.contour(*grid, chance, [0.5], colors="k", linewidths=1.2)
    ax.plot(*points[labels > 0].T, "^", color=_BLUE, markersize=4)
    ax.plot(*points[labels < 0].T, "o", color=_RED, markersize=4, markerfacecolor="none")
    plots.plane(ax, (-1.2, 1.2, -1.2, 1.2))
    picture.colorbar(shades, label="probability of a triangle")
    return picture


def _draw_step(ax: Any, curvature: float, radius: float) -> str:
    """Draw a model in the plane, a trust region and CG's path in it. Say why the path ends."""
    B, g = np.diag([curvature, _STIFF]), _GRADIENT
    u, v = np.meshgrid(np.linspace(*_WINDOW[:2], 81), np.linspace(*_WINDOW[2:], 81))
    model = g[0] * u + g[1] * v + (curvature * u**2 + _STIFF * v**2) / 2
    levels = [-8, -6, -4, -3, -2, -1.5, -1, -0.7, -0.35, 0, 1, 2, 4, 6, 9]
    ax.contour(u, v, model, levels, colors="#b8b8b8", linewidths=0.8, linestyles="-")
    turn = np.linspace(0, 2 * np.pi, 181)
    ax.plot(radius * np.cos(turn), radius * np.sin(turn), **BOUND)

    # In the plane CG has two legs: along -g, and then along the direction conjugate to it.
    path, reason = [np.zeros(2)], "the model's minimiser"
    for p in (-g, np.array([(B @ g)[1], -(B @ g)[0]])):
        d = path[-1]
        slope, bend = (g + B @ d) @ p, p @ B @ p
        if bend > 0 and norm(d - slope / bend * p) < radius:
            path.append(d - slope / bend * p)
            continue
        downhill = -np.sign(slope) * p / norm(p)
        along = d @ downhill
        path.append(d + (np.sqrt(along**2 + radius**2 - d @ d) - along) * downhill)
        reason = "the boundary" if bend > 0 else f"{'negative' if curvature else 'zero'} curvature"
        break
    ax.plot(*np.transpose(path), **plots.style("CG", linewidth=2.2))
    if curvature:
        ax.plot(*np.linalg.solve(B, -g), "k*" if curvature > 0 else "kx", markersize=10)
    return reason


def steihaug_steps() -> Picture:
    """Contours of a quadratic model, a trust region (dashed) and CG's path from its centre. Left:
    CG reaches the minimiser (a star). Middle: it stops at the boundary. Right: the model is a
    saddle, and Newton's step (a cross) leads to the saddle point; CG goes downhill the other way,
    as far as the boundary."""
    picture, axes = plots.canvas(3, size=(8.0, 3.1), sharey=True)
    for ax, (curvature, radius) in zip(axes, [(0.8, 1.5), (0.5, 1.2), (-0.8, 1.5)], strict=True):
        plots.plane(ax, (-1.6, 2.4, -1.8, 1.8))
        ax.set_title(_draw_step(ax, curvature, radius), fontsize=11)
        ax.label_outer()
    return picture


def trust_region() -> Explorer:
    """Bend a quadratic model from a bowl into a saddle, and see where Steihaug's CG stops."""

    def stage() -> Picture:
        picture, ax = plots.canvas(size=(6.0, 5.2))
        plots.plane(ax, _WINDOW)
        return picture

    def draw(axes: Any, curvature: float, radius: float) -> str:
        return f"What ends the path: {_draw_step(axes[0], curvature, radius)}"

    return Explorer(
        "CG inside a trust region",
        stage,
        draw,
        curvature=Slider("horizontal curvature", -1, 1.5, 0.5, step=0.25),
        radius=Slider("radius Δ", 0.25, 2, 1.5, step=0.25),
    )


FIGURES = [logistic_fit, steihaug_steps]
EXPLORERS = [trust_region]
