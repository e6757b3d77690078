"""The pictures that recur in the course. Each draws on `ax` if given, and returns the figure."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.ticker import MaxNLocator

from cglab.inputs import Array
from cglab.plots._canvas import Picture, canvas, styles

Window = tuple[float, float, float, float]  # left, right, bottom, top
CONTOUR = {"color": "#b8b8b8", "linewidth": 0.8, "zorder": 1}


def convergence(
    curves: Mapping[str, Any],
    ylabel: str,
    *,
    bounds: Mapping[str, Any] | None = None,
    xlabel: str = "step $k$",
    floor: float | None = None,
    ax: Any = None,
) -> Picture:
    """Plot sequences against their index on a log scale, with dashed bounds.

    Values below `floor`, such as an exact zero, run off the bottom of the picture.
    """
    ax = ax or canvas()[1]
    bounds = bounds or {}
    # A black curve beside a dashed bound would be taken for another bound.
    for label, look in styles(curves, avoid=["#000000"] if bounds else []).items():
        values = np.asarray(curves[label], dtype=float)
        every = 1 if len(values) <= 40 else 0.12
        ax.semilogy(values, markevery=every, **look)
    dashes = [(5, 2), (2.5, 2), (10, 3)]
    for i, (label, values) in enumerate(bounds.items()):
        colour = ("#222222", "#888888")[i % 2]
        ax.semilogy(values, color=colour, dashes=dashes[i % 3], linewidth=1.4, label=label)
    if floor is not None:
        top = max(
            np.nanmax(np.asarray(v, dtype=float)) for v in [*curves.values(), *bounds.values()]
        )
        ax.set_ylim(floor, top * (top / floor) ** 0.04)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.grid(color="#eeeeee")
    ax.legend()
    return ax.figure


def plane(ax: Any, window: Window) -> None:
    """Give `ax` fixed, equal and labelled axes for a picture of the plane."""
    ax.set(xlim=window[:2], ylim=window[2:], aspect="equal")
    ax.set(xlabel="first coordinate", ylabel="second coordinate")


def contours(f: Callable[[Array], float], window: Window, *, ax: Any = None) -> Picture:
    """Draw level curves of a function of two variables, closer together near its lowest value."""
    ax = ax or canvas()[1]
    u, v = np.linspace(*window[:2], 161), np.linspace(*window[2:], 161)
    values = np.ma.masked_invalid([[f(np.array([s, t])) for s in u] for t in v])
    levels = np.unique(np.quantile(values.compressed(), np.linspace(0.06, 0.97, 11) ** 2))
    ax.contour(u, v, values, levels, colors=CONTOUR["color"], linewidths=0.8, linestyles="-")
    plane(ax, window)
    return ax.figure


def ellipses(A: Any, centre: Any, through: Any, ax: Any) -> None:
    """Draw level curves of the quadratic with Hessian A; one passes through a given point."""
    A, centre = np.asarray(A, dtype=float), np.asarray(centre, dtype=float)
    error, t = np.asarray(through, dtype=float) - centre, np.linspace(0, 2 * np.pi, 181)
    unit = np.linalg.solve(np.linalg.cholesky(A).T, [np.cos(t), np.sin(t)]).T
    unit = np.vstack([unit, [np.nan, np.nan]]) * np.sqrt(error @ A @ error)  # NaN lifts the pen
    ax.plot(*np.vstack([centre + size * unit for size in np.arange(1, 9) / 5]).T, **CONTOUR)


def paths(runs: Mapping[str, Any], ax: Any, *, minimiser: Any = None) -> Picture:
    """Draw each run's iterates in the plane, with the start and the minimiser marked."""
    for label, look in styles(runs).items():
        if len(runs[label]) > 50:  # large markers would merge and hide the other paths
            look |= {"markersize": 2.5, "linewidth": 1.0}
        ax.plot(*np.asarray(runs[label], dtype=float).T, **look)
    start = next(iter(runs.values()))[0]
    marks = [("$x_0$", start, "ko", 5, (-17, -13)), ("$x^*$", minimiser, "k*", 11, (6, -13))]
    for name, point, marker, size, offset in marks:
        if point is not None:
            point = np.asarray(point, dtype=float)
            ax.plot(*point, marker, markersize=size)
            ax.annotate(name, point, offset, textcoords="offset points", fontsize=12)
    ax.legend()
    return ax.figure


def quadratic_paths(A: Any, b: Any, runs: Mapping[str, Any], *, ax: Any = None) -> Picture:
    """Draw runs on the contours of a quadratic in two variables."""
    ax = ax or canvas(size=(6.0, 4.2))[1]
    A = np.asarray(A, dtype=float)
    solution = np.linalg.solve(A, np.asarray(b, dtype=float))
    points = np.vstack([*runs.values(), solution]).astype(float)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    half = 0.72 * np.ptp(points, axis=0).max() or 1.0
    plane(ax, (*(middle[0] + [-1.2 * half, 1.2 * half]), *(middle[1] + [-half, half])))
    ellipses(A, solution, points[0], ax)
    return paths(runs, ax, minimiser=solution)


def heat_maps(tables: Mapping[str, Any]) -> Picture:
    """Show square tables of |cosines| side by side, from 1e-16 (light) to 1 (dark)."""
    figure, axes = canvas(len(tables), size=(min(8.0, 1.4 + 3.2 * len(tables)), 3.4), squeeze=False)
    for ax, (title, table) in zip(axes[0], tables.items(), strict=True):
        image = ax.imshow(np.maximum(table, 1e-16), norm=LogNorm(1e-16, 1), cmap="magma_r")
        ax.set(title=title, xlabel="index $j$", ylabel="index $i$")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    figure.colorbar(image, ax=axes, label="|cosine|", shrink=0.85)
    return figure


def spectra(rows: Mapping[str, Any], *, log: bool = True, ax: Any = None) -> Picture:
    """Draw each set of eigenvalues as ticks on a number line."""
    ax = ax or canvas(size=(7.0, 0.9 + 0.45 * len(rows)))[1]
    for i, (label, look) in enumerate(styles(rows).items()):
        values = np.asarray(rows[label], dtype=float)
        ax.plot(values, np.full(len(values), i), "|", color=look["color"], markersize=15)
    ax.set(xscale="log" if log else "linear", xlabel="eigenvalue", ylim=(len(rows) - 0.4, -0.6))
    ax.set_yticks(range(len(rows)), list(rows))
    ax.grid(color="#eeeeee")
    return ax.figure
