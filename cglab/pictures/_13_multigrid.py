"""The figures and explorers of lesson 13."""

from typing import Any

import numpy as np

import cglab
from cglab import matrices, plots
from cglab.inputs import Array
from cglab.linear.multigrid import DAMPING, interpolation
from cglab.pictures.explorer import Explorer, Slider
from cglab.plots import Picture


def smoothed_error() -> Picture:
    """An error on a plate of 31 by 31 points: a broad hill with noise on top. Three sweeps of the
    smoother remove most of the noise. After twenty, the hill is still there."""
    m = 31
    A, wave = matrices.poisson(m), np.sin(np.pi * np.arange(1, m + 1) / (m + 1))
    w = DAMPING / abs(A).sum(axis=1)
    errors = [np.outer(wave, wave).ravel() + np.random.default_rng(0).uniform(-1, 1, m * m)]
    for _ in range(20):
        errors.append(errors[-1] - w * (A @ errors[-1]))
    picture, axes = plots.canvas(3, size=(8.0, 2.9), sharey=True)
    for ax, sweeps in zip(axes, (0, 3, 20), strict=True):
        image = ax.imshow(errors[sweeps].reshape(m, m), cmap="RdBu_r", vmin=-1.5, vmax=1.5)
        ax.set(title=f"after {sweeps} sweeps" if sweeps else "at the start", xlabel="column")
    axes[0].set_ylabel("row")
    picture.colorbar(image, ax=axes, label="error", shrink=0.8)
    return picture


def v_cycle_diagram() -> Picture:
    """The V-cycle on four grids, each with every second point of the one above. On the way down,
    each grid smooths and passes its residual on. The coarsest solves exactly. On the way up, each
    adds the correction and smooths again."""
    picture, (left, right) = plots.canvas(2, size=(8.0, 3.2), sharey=True)
    colour, levels = plots.style("CG")["color"], np.arange(4)
    for level in levels:
        points = np.arange(2**level, 32, 2**level)
        left.plot([0, 32], [level] * 2, "|-", color="#999999", linewidth=1, markersize=12)
        left.plot(points, [level] * len(points), "o", color=colour, markersize=4)
    left.set_yticks(levels, [f"{32 // 2**level - 1} points" for level in levels])
    left.set(ylim=(3.7, -0.5), xticks=[], title="the grids", frame_on=False)
    left.tick_params(length=0)
    visits = [*enumerate([*levels, *levels[-2::-1]])]
    arrow = {"arrowstyle": "-|>", "color": "k", "shrinkA": 7, "shrinkB": 7}
    for here, there in zip(visits, visits[1:], strict=False):
        right.annotate("", there, here, arrowprops=arrow)
    for time, level in visits:
        side = np.sign(time - 3)
        right.plot(time, level, "o" if side else "s", color=colour, markersize=9)
        place = (time + 0.35 * side, level) if side else (time, level + 0.4)
        align = ("center", "left", "right")[side]
        right.text(*place, "smooth" if side else "solve", ha=align, va="center", size=11)
    right.set(xlim=(-2, 8), title="the order of the work")
    right.set_axis_off()
    return picture


def steps_against_size() -> Picture:
    """Steps to a relative residual of 1e-8 on the Poisson plate, for a random b. Without a
    preconditioner, and with SSOR or IC(0), they about double when the side of the grid doubles.
    With multigrid they stay the same."""
    sides, steps = [16, 32, 64, 128], dict[str, list[int]]()
    for m in sides:
        A, b = matrices.poisson(m), np.random.default_rng(0).standard_normal(m * m)
        choices = {
            "CG": None,
            "SSOR": cglab.ssor(A),
            "IC(0)": cglab.ichol(A),
            "multigrid": cglab.multigrid(A, (m, m)),
        }
        for name, choice in choices.items():
            steps.setdefault(name, []).append(cglab.cg(A, b, preconditioner=choice).nit)
    picture, ax = plots.canvas()
    for name, look in plots.styles(steps).items():
        ax.loglog(sides, steps[name], **look)
    ticks = [5, 10, 20, 50, 100, 200, 500]
    ax.set_xticks(sides, map(str, sides))
    ax.set_yticks(ticks, map(str, ticks))
    ax.minorticks_off()
    ax.set(xlabel="side $m$ of the grid", ylabel="steps")
    ax.grid(color="#eeeeee")
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return picture


def two_grids() -> Explorer:
    """Choose a wave of error on a rod, and see whether a sweep or a coarse grid removes it."""
    n = 15
    A, P = matrices.poisson(n, dim=1).toarray(), interpolation(np.arange(n + 2.0)).toarray()
    index = np.arange(1, n + 1)
    waves = np.sin(np.pi * np.outer(index, index) / (n + 1))  # one in each column
    correction = np.eye(n) - P @ np.linalg.solve(P.T @ A @ P, P.T @ A)
    looks = {
        "one sweep": {"color": "#D55E00", "linestyle": ":", "marker": "s"},
        "coarse correction": {"color": "#0072B2", "linestyle": "-.", "marker": "^"},
        "sweep, correction, sweep": {"color": "k", "marker": "o"},
    }

    def a_norms(errors: Array) -> Array:
        return np.sqrt((errors * (A @ errors)).sum(axis=0))

    def stage() -> Picture:
        picture, (left, right) = plots.canvas(2, size=(8.0, 4.2))
        left.set(xlim=(0, n + 1), ylim=(-1.6, 1.6), xlabel="grid point", ylabel="error")
        left.set_xticks(range(0, n + 2, 4))
        right.set(xlim=(0.5, n + 0.5), ylim=(-0.04, 1.7), xticks=index[::2])
        right.set(xlabel="wave $j$", ylabel="share of the error left ($A$-norm)")
        right.axhline(1, color="#999999", linewidth=0.8)
        left.plot([], [], color="#c4c4c4", linewidth=4, label="the wave")
        for name, look in looks.items():
            left.plot([], [], label=name, markersize=4, **look)
        picture.legend(loc="outside lower center", ncols=4, frameon=False)
        return picture

    def draw(axes: Any, wave: int, omega: float) -> str:
        sweep = np.eye(n) - omega / 4 * A
        axes[0].plot(np.pad(waves[:, wave - 1], 1), color="#c4c4c4", linewidth=4)
        axes[1].axvline(wave, color="#c4c4c4", linewidth=4, zorder=1)
        shares = []
        for E, look in zip(
            (sweep, correction, sweep @ correction @ sweep), looks.values(), strict=True
        ):
            axes[0].plot(np.pad(E @ waves[:, wave - 1], 1), markersize=4, **look)
            shares.append(a_norms(E @ waves) / a_norms(waves))
            axes[1].plot(index, shares[-1], markersize=4, **look)
        swept, corrected, both = (share[wave - 1] for share in shares)
        return (
            f"Left of wave {wave}:  by a sweep {swept:.0%},  by the correction {corrected:.0%},  "
            f"by all three {both:.0%}\nThe most that all three leave of any wave: "
            f"{shares[-1].max():.0%}"
        )

    return Explorer(
        "a smoother and a coarse grid on waves of error",
        stage,
        draw,
        wave=Slider("wave j", 1, n, 3),
        omega=Slider("damping ω", 0.4, 2.4, DAMPING, step=0.2),
    )


FIGURES = [steps_against_size, smoothed_error, v_cycle_diagram]
EXPLORERS = [two_grids]
