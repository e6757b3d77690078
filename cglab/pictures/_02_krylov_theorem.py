"""The figures and explorers of lesson 02."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm

from cglab import linear, matrices, plots, theory
from cglab.pictures.example import unit
from cglab.pictures.explorer import Explorer, Menu, Slider
from cglab.pictures.space import Scene, blank
from cglab.plots import Picture

# A is tridiagonal and r_0 is the first axis, so each Krylov subspace adds the next axis.
_A = np.array([[0.62, -0.62, 0], [-0.62, 1.25, -0.62], [0, -0.62, 1.4]])
_R0 = np.array([1.0, 0, 0])
_WINDOW = (-1.6, 1.6, -0.9, 1.15)
_NEW, _OLD, _POWER = plots.style("CG")["color"], "#7fb0cf", "#555555"
_GLASS, _LINE = plots.style("Jacobi")["color"], plots.style("steepest descent")["color"]


def krylov_spaces() -> Picture:
    """The Krylov subspaces grow from a line to a plane (left), and then to all of space (right).
    Each product by A leaves the last subspace at a slant. The new residual leaves it at a right
    angle."""
    picture, axes = plots.canvas(2, size=(8.0, 3.1))
    titles = "step 1: from a line to a plane", "step 2: from a plane to space"
    for step, (ax, title) in enumerate(zip(axes, titles, strict=True), start=1):
        blank(ax, _WINDOW)
        ax.set_title(title)
        _draw_krylov(ax, linear.cg_preliminary, step, turn=-42)
    return picture


def _draw_krylov(ax: Any, method: Any, step: int, turn: float) -> linear.Trace:
    """Draw the residuals up to `step`, in the subspaces that the powers of A span."""
    run = linear.run(method, _A, -_R0, steps=step)
    scene, origin = Scene(ax, turn, 28, centre=(0.35, 0, 0)), np.zeros(3)
    left, right, side = -0.45, 1.2, 1.15
    if step >= 1:
        corners = [(left, -side, 0), (right, -side, 0), (right, side, 0), (left, side, 0)]
        scene.sheet(corners, _GLASS, 0.18)
        scene.label(corners[3], r"$\mathcal{K}_1$", (-2, 9), _LINE)
    scene.line([(left - 0.3, 0, 0), (right + 0.2, 0, 0)], _LINE, 1.2)
    scene.label((left - 0.3, 0, 0), r"$\mathcal{K}_0$", (-4, 10), _LINE)
    if step >= 1:
        power = np.linalg.matrix_power(_A, step) @ _R0
        shadow = np.where(np.arange(3) < step, power, 0)  # its part in the last subspace
        scene.line([origin, shadow, power], _POWER, 0.9, linestyle=":")
        scene.arrow(origin, power, _POWER, 1.4)
        scene.label_tip(power, ("$Ar_0$", "$A^2r_0$")[step - 1], _POWER)
    for k, r in enumerate(run.r):
        scene.arrow(origin, r, _NEW if k == step else _OLD, 2.6)
        scene.label(r, f"$r_{k}$", (6, 11), _NEW)
    for earlier in run.r[:-1]:
        scene.right_angle(origin, earlier, run.r[-1], 0.17)
    scene.dot(origin, size=4)
    return run


def krylov_heat_maps() -> Picture:
    """Cosines between the vectors of 12 CG steps in float64. The residuals are orthogonal (left)
    and the directions conjugate (middle) to rounding, but the residuals are not conjugate
    (right)."""
    A = matrices.with_spectrum(np.linspace(1, 10, 40))
    run = linear.run(linear.cg_preliminary, A, np.ones(40), steps=12)
    R = run.r[:-1]
    return plots.heat_maps(
        {
            "$r_i^T r_j$": theory.cosines(R),
            "$p_i^T A p_j$": theory.cosines(run.p, A),
            "$r_i^T A r_j$": theory.cosines(R, A),
        }
    )


def growing_spaces() -> Explorer:
    """Let the Krylov subspaces grow, and look at the residuals from every side."""
    methods: dict[str, Any] = {
        "CG": linear.cg_preliminary,
        "steepest descent": linear.steepest_descent,
    }

    def stage() -> Picture:
        picture, ax = plots.canvas(size=(6.4, 4.4))
        blank(ax, _WINDOW)
        return picture

    def draw(axes: Any, method: str, step: int, turn: int) -> str:
        residuals = _draw_krylov(axes[0], methods[method], step, turn).r
        angles = np.degrees(np.arccos(theory.cosines(residuals)[-1, :-1]))
        if step == 0:
            return "The first residual spans a line."
        if step == 1:
            return f"Residual 1 makes {angles[0]:.0f}° with residual 0."
        first, second = angles
        return f"Residual 2 makes {first:.0f}° with residual 0 and {second:.0f}° with residual 1."

    return Explorer(
        "the Krylov subspaces and the residuals",
        stage,
        draw,
        method=Menu("method", list(methods)),
        step=Slider("step k", 0, 2, 2),
        turn=Slider("turn the view", -180, 165, -45, step=15),
    )


def first_direction() -> Explorer:
    """Tilt CG's first direction away from the negative residual."""
    n = 8
    b = np.ones(n) / np.sqrt(n)
    sideways = np.resize([1, -1], n) / np.sqrt(n)  # a unit vector orthogonal to r_0 = -b
    colours = {"norm": LogNorm(1e-16, 1), "cmap": "magma_r"}

    def stage() -> Picture:
        picture, (left, right) = plots.canvas(2, size=(8.0, 3.9))
        picture.colorbar(left.imshow(np.ones((n, n)), **colours), label="|cosine|", shrink=0.8)
        left.set(title="$p_i^T A p_j$", xlabel="index $j$", ylabel="index $i$")
        right.set(yscale="log", xlim=(-0.5, 3 * n + 0.5), ylim=(1e-14, 3), xticks=range(0, 25, 4))
        right.set(xlabel="step $k$", ylabel=r"$\|r_k\|$")
        right.axvline(n, color="#cccccc")
        return picture

    def draw(axes: Any, tilt: int, kappa: float) -> str:
        A = matrices.with_spectrum(np.linspace(1, kappa, n))
        p0 = unit(tilt) @ [b, sideways]
        run = linear.run(linear.cg_preliminary, A, b, p0=p0, steps=3 * n, rtol=1e-14)
        norms = np.linalg.norm(run.r, axis=1)
        axes[0].pcolormesh(range(n), range(n), theory.cosines(run.p[:n], A), **colours)
        axes[1].plot(np.maximum(norms, 1e-20), **plots.style("CG"))
        return f"Residual after n = {n} steps: {norms[n]:.0e}"

    return Explorer(
        "CG with a tilted first direction",
        stage,
        draw,
        tilt=Slider("tilt of p₀ (degrees)", 0, 80, 20),
        kappa=Slider("stretch κ", 10, 1000, 50, step=0.1, log=True),
    )


FIGURES = [krylov_spaces, krylov_heat_maps]
EXPLORERS = [growing_spaces, first_direction]
