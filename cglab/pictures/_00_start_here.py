"""The figures and explorers of lesson 00."""

from typing import Any

import numpy as np

from cglab import linear, plots, theory
from cglab.pictures.example import (
    EXAMPLE_A,
    EXAMPLE_B,
    EXAMPLE_SOLUTION,
    EXAMPLE_X0,
    stretched,
    unit,
)
from cglab.pictures.explorer import Explorer, Slider
from cglab.plots import Picture


def cg_against_steepest_descent() -> Picture:
    """Steepest descent zigzags along a valley. CG takes the same first step, and its second step
    lands on the minimiser."""
    runs = {
        "steepest descent": linear.run(
            linear.steepest_descent, EXAMPLE_A, EXAMPLE_B, EXAMPLE_X0, steps=12
        ).x,
        "CG": linear.run(linear.cg_practical, EXAMPLE_A, EXAMPLE_B, EXAMPLE_X0).x,
    }
    picture, ax = plots.canvas(size=(7.2, 3.9))
    plots.plane(ax, (-2.8, 3.4, -0.3, 3.0))
    plots.ellipses(EXAMPLE_A, EXAMPLE_SOLUTION, EXAMPLE_X0, ax)
    plots.paths(runs, ax, minimiser=EXAMPLE_SOLUTION)
    return picture


def quadratic() -> Explorer:
    """Rotate and stretch a quadratic in two variables, and step through the methods."""
    methods: dict[str, Any] = {
        "steepest descent": linear.steepest_descent,
        "coordinate descent": linear.coordinate_descent,
        "CG": linear.cg_practical,
    }
    looks = plots.styles(methods)

    def stage() -> Picture:
        picture, (left, right) = plots.canvas(2, size=(8.0, 4.3))
        plots.plane(left, (-1.2, 1.2, -1.2, 1.2))
        right.set(yscale="log", xlim=(-0.5, 20.5), ylim=(1e-6, 2), xticks=range(0, 21, 5))
        right.set(xlabel="step $k$", ylabel=r"$\|e_k\|_A \,/\, \|e_0\|_A$")
        for look in looks.values():
            right.plot([], [], **look)
        picture.legend(loc="outside lower center", ncols=3, frameon=False)
        return picture

    def draw(axes: Any, kappa: float, rotation: int, start: int, steps: int) -> str:
        A, origin, x0 = stretched(kappa, rotation), np.zeros(2), unit(start)
        plots.ellipses(A, origin, x0, axes[0])
        left = []
        for name, method in methods.items():
            x = linear.run(method, A, origin, x0, steps=steps).x
            errors = theory.a_norm_errors(A, x, origin)
            errors /= errors[0]
            axes[0].plot(*x.T, **looks[name] | {"markersize": 3.5})
            axes[1].plot(np.maximum(errors, 1e-20), **looks[name])
            left.append(f"{name} {errors[-1]:.2g}" if errors[-1] > 1e-12 else f"{name} none")
        axes[0].plot(0, 0, "k*", markersize=11)
        return f"Error left at step {steps}:  " + ",  ".join(left)

    return Explorer(
        "three methods on a quadratic in two variables",
        stage,
        draw,
        kappa=Slider("stretch κ", 1, 100, 10, step=0.05, log=True),
        rotation=Slider("rotation (degrees)", -90, 90, 30, step=5),
        start=Slider("start (degrees)", 0, 360, 200, step=5),
        steps=Slider("steps", 0, 20, 8),
    )


FIGURES = [cg_against_steepest_descent]
EXPLORERS = [quadratic]
