"""The figures and explorers of lesson 11."""

from functools import cache, partial
from typing import Any

import numpy as np

from cglab import compare, functions, nonlinear, plots, restoration
from cglab.inputs import Array
from cglab.pictures.explorer import Explorer, Slider
from cglab.pictures.runs import wolfe_cg
from cglab.plots import Picture

_TAUS = np.geomspace(1, 16, 401)


def performance_profiles() -> Picture:
    """Performance profiles on 19 standard problems, by calls of f and its gradient to reach
    max|g| <= 1e-6 within 2,000 calls. Higher is better. The two L-BFGS codes lead, and
    Fletcher-Reeves with no restarts trails."""
    picture = _profile_stage()
    _draw_profiles(picture.axes[0], compare.costs(_records(), gtol=1e-6))
    return picture


@cache
def _records() -> dict[str, list[compare.Record]]:
    solvers: dict[str, Any] = {
        "L-BFGS, defaults": nonlinear.lbfgs,
        "SciPy L-BFGS-B": compare.scipy_lbfgsb,
        "CG, defaults": nonlinear.nonlinear_cg,
        "SciPy CG": compare.scipy_cg,
        "PR+": partial(wolfe_cg, beta="PR+"),
        "FR": partial(wolfe_cg, beta="FR"),
    }
    return compare.benchmark(solvers, functions.library(100), gtol=1e-10, budget=2000)


def _profile_stage() -> Picture:
    picture, ax = plots.canvas(size=(8.0, 4.2))
    ax.set(xscale="log", xlim=(1, _TAUS[-1]), ylim=(-0.02, 1.02))
    ax.set(xlabel=r"$\tau$, cost as a multiple of the best", ylabel="share of problems")
    ax.set_xticks([1, 2, 4, 8, 16], ["1", "2", "4", "8", "16"])
    ax.minorticks_off()
    ax.grid(color="#eeeeee")
    for look in plots.styles(_records()).values():
        ax.plot([], [], **look)
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return picture


def _draw_profiles(ax: Any, costs: dict[str, Array]) -> None:
    shares = compare.profiles(costs, _TAUS)
    for i, (name, look) in enumerate(plots.styles(shares).items()):
        ax.step(_TAUS, shares[name], where="post", markevery=(8 * i, 50), **look)


def image_restoration() -> Picture:
    """A scene, its blurred and noisy photograph, and two restorations by PR+ with 65,536 unknowns.
    A nearly quadratic penalty on jumps leaves edges soft and flat parts mottled. A penalty that
    grows only linearly restores sharp edges and flat parts."""
    scene = restoration.scene(256)
    observed = restoration.photograph(scene)
    images = {"scene": scene, "photograph": observed}
    for name, weight, delta in (("δ = 1", 0.1, 1.0), ("δ = 0.01", 0.01, 0.01)):
        problem = restoration.problem(observed, weight, delta)
        result = wolfe_cg(problem.fun, problem.x0, problem.jac, beta="PR+", gtol=1e-3)
        images[f"restored, {name}"] = result.x.reshape(scene.shape)
    picture, axes = plots.canvas(2, 2, size=(6.0, 6.3))
    for ax, (name, image) in zip(axes.flat, images.items(), strict=True):
        ax.imshow(image, cmap="gray", vmin=0, vmax=1, interpolation="nearest")
        error = np.sqrt(np.mean((image - scene) ** 2))
        ax.set_title(f"{name}: error {error:.3f}" if error else name, fontsize=12)
        ax.set(xticks=[], yticks=[], frame_on=False)
    return picture


def benchmark_rules() -> Explorer:
    """Change the rules of a benchmark, and see its performance profiles move."""

    def draw(axes: Any, digits: int, gradient_cost: float) -> str:
        costs = compare.costs(_records(), gtol=1 / 10**digits, gradient_cost=gradient_cost)
        _draw_profiles(axes[0], costs)
        solved = [f"{name}: {np.isfinite(cost).sum()}" for name, cost in costs.items()]
        return f"Solved, of {len(costs['FR'])} problems\n" + "   ".join(solved)

    return Explorer(
        "performance profiles under different rules",
        _profile_stage,
        draw,
        digits=Slider("gtol is 10 to the minus", 1, 10, 9),
        gradient_cost=Slider("cost of g / cost of f", 0.1, 10, 1, step=0.1, log=True),
    )


FIGURES = [performance_profiles, image_restoration]
EXPLORERS = [benchmark_rules]
