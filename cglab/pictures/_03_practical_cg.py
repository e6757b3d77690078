"""The figures and explorers of lesson 03."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm

from cglab import linear, matrices, plots, theory
from cglab.pictures.explorer import Explorer, Menu, Slider
from cglab.plots import Picture


def true_and_updated_residual() -> Picture:
    """CG in float32 on a Poisson problem. The residual that the recurrence updates keeps falling,
    while the true residual Ax - b levels off."""
    A, b = matrices.poisson(30), np.random.default_rng(0).random(900)
    run = linear.run(linear.cg_practical, A.astype("float32"), b.astype("float32"), steps=140)
    curves = {
        "CG, updated $r_k$": np.linalg.norm(run.r, axis=1) / np.linalg.norm(b),
        "true $Ax_k - b$": np.linalg.norm(run.x @ A - b, axis=1) / np.linalg.norm(b),
    }
    return plots.convergence(curves, r"norm of the residual / $\|b\|$")


def rounding() -> Explorer:
    """Crowd the eigenvalues towards the low end, and watch rounding delay CG."""
    n, steps = 24, 100
    looks = plots.styles(["CG, updated $r_k$", "true $Ax_k - b$"])
    colours = {"norm": LogNorm(1e-16, 1), "cmap": "magma_r"}

    def stage() -> Picture:
        picture, (left, right) = plots.canvas(2, size=(8.0, 4.2))
        left.set(yscale="log", xlim=(0, steps), ylim=(1e-18, 1e4))
        left.set(xlabel="step $k$", ylabel="norm of the residual")
        left.axvline(n, color="#cccccc")
        left.text(n - 2, 3e-18, "$k = n$", ha="right", color="#555555")
        for look in looks.values():
            left.plot([], [], **look)
        picture.legend(loc="outside lower center", ncols=2, frameon=False)
        picture.colorbar(right.imshow(np.ones((n, n)), **colours), label="|cosine|", shrink=0.8)
        right.set(title="$r_i^T r_j$", xlabel="index $j$", ylabel="index $i$")
        return picture

    def draw(axes: Any, precision: str, kappa: float, crowding: float) -> str:
        i = np.arange(n)
        eigenvalues = 1 + (kappa - 1) * i / (n - 1) * (1 - crowding) ** (n - 1 - i)
        A, b = matrices.with_spectrum(eigenvalues).astype(precision), np.ones(n, precision)
        run = linear.run(linear.cg_practical, A, b, steps=steps)
        R = run.r.astype(float)
        updated, true = (np.linalg.norm(V, axis=1) for V in (R, run.x.astype(float) @ A - b))
        for norms, look in zip((updated, true), looks.values(), strict=True):
            axes[0].plot(np.maximum(norms, 1e-30), markevery=10, **look)
        table = np.maximum(theory.cosines(R[:n]), 1e-16)
        axes[1].pcolormesh(i[: len(table)], i[: len(table)], table, **colours)
        at_n = true[: n + 1][-1]
        return f"True residual after n = {n} steps: {at_n:.0e}.  At best: {true.min():.0e}"

    return Explorer(
        "CG in floating point",
        stage,
        draw,
        precision=Menu("precision", ["float64", "float32"]),
        kappa=Slider("condition number κ", 100, 1e6, 1e4, step=0.25, log=True),
        crowding=Slider("crowding", 0, 0.4, 0.25, step=0.01),
    )


FIGURES = [true_and_updated_residual]
EXPLORERS = [rounding]
