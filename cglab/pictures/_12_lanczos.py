"""The figures and explorers of lesson 12."""

from functools import cache
from typing import Any

import numpy as np
from scipy import linalg

from cglab import linear, plots, theory
from cglab.inputs import Array
from cglab.pictures.explorer import Explorer, Slider
from cglab.plots import Picture

_GREY = "#b8b8b8"
_ERROR = r"$\|e_k\|_A \,/\, \|e_0\|_A$"
_BAND, _CLUSTER = np.linspace(1, 4, 40), np.linspace(1, 1.001, 20)


def _tridiagonal(eigenvalues: Array, b: Array) -> Array:
    """Return J_n for a diagonal A. Reflections find it with no loss of orthogonality."""
    bordered = np.diag(np.r_[0, eigenvalues])
    bordered[0, 1:] = bordered[1:, 0] = b
    return linalg.hessenberg(bordered)[1:, 1:]


def _errors(J: Array, steps: int) -> Array:
    """Return the relative A-norm errors of CG, in the Lanczos basis, where A is J."""
    first, iterates = np.eye(len(J))[0], np.zeros((steps + 1, len(J)))
    for k in range(1, steps + 1):
        iterates[k, :k] = linalg.solve(J[:k, :k], first[:k])
    errors = theory.a_norm_errors(J, iterates, linalg.solve(J, first))
    return errors / errors[0]


def ritz_values() -> Picture:
    """The Ritz values (dots) step by step. They spread outwards and settle on the eigenvalues
    (grey lines), first on those that stand apart."""
    eigenvalues = np.r_[0.5, np.linspace(3, 7, 12), 9, 10]
    run = linear.run(linear.cg_practical, np.diag(eigenvalues), np.sqrt(eigenvalues), steps=12)
    picture, ax = plots.canvas()
    for k in range(1, 13):
        ax.plot([k] * k, theory.ritz_values(run, k), **plots.style("CG", linestyle=""))
    ax.hlines(eigenvalues, 0.5, 12.5, _GREY, linewidth=0.8, zorder=1)
    ax.set(xlabel="step $k$", ylabel="Ritz values and eigenvalues", xlim=(0.5, 12.5))
    return picture


def gauss_quadrature() -> Picture:
    """The total weight to the left of t, for sixty eigenvalues (grey) and for six Ritz values
    (blue). The matrix is the same in both panels. The Ritz values move towards the end of the
    spectrum to which b gives the weight."""
    eigenvalues, k = np.linspace(1, 10, 60), 6
    sides = {"equal weights": np.ones(60), "most weight on the left": np.exp(-0.8 * eigenvalues)}
    picture, axes = plots.canvas(2, size=(8.0, 3.4), sharey=True)
    for ax, (title, b) in zip(axes, sides.items(), strict=True):
        ritz, vectors = linalg.eigh(_tridiagonal(eigenvalues, b)[:k, :k])
        stairs = [
            (eigenvalues, b**2 / (b @ b), {"color": "#888888", "label": "60 eigenvalues"}),
            (ritz, vectors[0] ** 2, plots.style("CG", marker="") | {"label": "6 Ritz values"}),
        ]
        for nodes, weights, look in stairs:
            ax.step(np.r_[0, nodes, 11], np.r_[0, np.cumsum(weights), 1], where="post", **look)
        ax.plot(ritz, np.zeros(k), **plots.style("CG", linestyle="") | {"label": None})
        ax.set(title=title, xlabel="$t$", xlim=(0, 11))
    axes[0].set_ylabel("weight to the left of $t$")
    axes[0].legend(loc="upper left")
    return picture


def cluster_polynomials() -> Picture:
    """The size of CG's polynomial at step 20, for a band and a tight cluster (black dots). The grey
    curve leaves out the roots in the cluster. A cluster below takes few roots, but they lift the
    band. A cluster above is lifted by the band's roots, and takes many to pull it down."""
    picture, axes = plots.canvas(2, size=(8.0, 4.0))
    for ax, place in zip(axes, (0.01, 100), strict=True):
        eigenvalues = np.r_[_BAND, place * _CLUSTER]
        roots = linalg.eigvalsh(_tridiagonal(eigenvalues, np.ones(60))[:20, :20])
        inside = np.isclose(roots, place, rtol=0.01)
        t = np.r_[eigenvalues, np.geomspace(0.6 * eigenvalues.min(), 1.2 * eigenvalues.max(), 900)]
        factors, order = abs(1 - t[:, None] / roots), t.argsort()
        size, others = factors.prod(axis=1), factors[:, ~inside].prod(axis=1)
        ax.loglog(t[order], others[order], color=_GREY, label="without the cluster's roots")
        ax.loglog(t[order], size[order], **plots.style("CG", marker="") | {"label": "$|R_{20}|$"})
        ax.loglog(eigenvalues, size[:60], "k.", label="at the eigenvalues")
        ax.set(title=f"cluster at {place}, with {inside.sum()} roots", xlabel="$t$")
    axes[0].set_ylabel("size of the polynomial")
    picture.legend(handles=ax.lines, loc="outside lower center", ncols=3, frameon=False)
    return picture


def superlinear_convergence() -> Picture:
    """One small eigenvalue lies below a band. The error (above) stalls until a Ritz value (below)
    has settled on it. From then on the error falls as fast as it does for the band alone."""
    band, small, steps = np.linspace(1, 20, 200), 0.002, 50
    J, J_band = (_tridiagonal(v, np.ones(len(v))) for v in (np.r_[small, band], band))
    picture, (top, bottom) = plots.canvas(1, 2, size=(6.4, 5.2), sharex=True)
    curves = {"CG": _errors(J, steps), "the band alone": _errors(J_band, steps)}
    plots.convergence(curves, _ERROR, xlabel="", floor=1e-8, ax=top)
    for k in range(1, steps + 1):
        lowest = linalg.eigvalsh(J[:k, :k])[:2]
        bottom.plot([k] * len(lowest), lowest, **plots.style("CG", linestyle="", markersize=3))
    bottom.hlines(small, 0, steps, _GREY, linewidth=0.8, zorder=1)
    bottom.axhspan(band[0], band[-1], color="#eeeeee")
    bottom.set(yscale="log", xlabel="step $k$", ylabel="two smallest Ritz values")
    return picture


def ghost_eigenvalues() -> Picture:
    """The Ritz values of a run in float64, with 24 unknowns. Again and again a new one climbs to an
    eigenvalue (grey line) that has been found already. Orange dots are several Ritz values in one
    place, and grow with their number."""
    n, steps = 24, 40
    i = np.arange(n)
    eigenvalues = 1 + 9999 * i / (n - 1) * 0.75 ** (n - 1 - i)
    run = linear.run(linear.cg_practical, np.diag(eigenvalues), np.ones(n), steps=steps)
    picture, ax = plots.canvas(size=(6.4, 4.0))
    first, ghost = (plots.style(name)["color"] for name in ("CG", "Jacobi"))
    for k in range(1, steps + 1):
        ritz = theory.ritz_values(run, k)
        copies = np.isclose(ritz[:, None], ritz, rtol=1e-3).sum(axis=1)
        ax.scatter([k] * k, ritz, 7 * copies**1.6, np.where(copies > 1, ghost, first), linewidths=0)
    ax.hlines(eigenvalues, 0, steps + 1, _GREY, linewidth=0.8, zorder=0)
    for value in eigenvalues[-5:]:
        count = np.isclose(ritz, value, rtol=1e-3).sum()
        ax.text(steps + 1.5, value, rf"$\times {count}$", va="center", size=11)
    ax.set(xlabel="step $k$", ylabel="Ritz values and eigenvalues", xlim=(0, steps + 4))
    return picture


def moving_cluster() -> Explorer:
    """Move a tight cluster along the spectrum, and count the Ritz values that it takes."""
    band, cluster, steps = _BAND, _CLUSTER, 30
    looks = plots.styles(["CG, with the cluster", "with one eigenvalue in its place"])

    @cache
    def outcome(position: float) -> tuple[Array, Array, Array]:
        J = _tridiagonal(np.r_[band, position * cluster], np.ones(60))
        merged = _tridiagonal(np.r_[band, position], np.r_[np.ones(40), np.sqrt(20)])
        return J, _errors(J, steps), _errors(merged, steps)

    def stage() -> Picture:
        picture, (left, right) = plots.canvas(2, size=(8.0, 4.2))
        left.set(yscale="log", ylim=(0.005, 2e4), xlim=(0, steps + 1))
        left.set(ylabel="Ritz values and eigenvalues", xlabel="step $k$")
        left.axhspan(band[0], band[-1], color="#eeeeee")
        right.set(yscale="log", xlim=(0, steps), ylim=(1e-12, 4), xlabel="step $k$", ylabel=_ERROR)
        for look in looks.values():
            right.plot([], [], **look)
        picture.legend(loc="outside lower center", ncols=2, frameon=False)
        return picture

    def draw(axes: Any, position: float, step: int) -> str:
        J, *errors = outcome(position)
        ritz = [linalg.eigvalsh(J[:k, :k]) for k in range(1, step + 1)]
        rows = np.concatenate([[len(values)] * len(values) for values in ritz])
        axes[0].axhline(position, color=_GREY, zorder=1)
        axes[0].plot(rows, np.concatenate(ritz), **plots.style("CG", linestyle="", markersize=2.5))
        for values, look in zip(errors, looks.values(), strict=True):
            axes[1].plot(np.maximum(values[: step + 1], 1e-20), markevery=3, **look)
        inside = (abs(ritz[-1] / position - cluster.mean()) <= np.ptp(cluster)).sum()
        return f"At step {step} the cluster holds {inside} of the {step} Ritz values."

    return Explorer(
        "what a tight cluster costs",
        stage,
        draw,
        position=Slider("place of the cluster", 0.01, 1e4, 1000, step=0.5, log=True),
        step=Slider("step k", 3, steps, 24, step=3),
    )


FIGURES = [
    ritz_values,
    gauss_quadrature,
    cluster_polynomials,
    superlinear_convergence,
    ghost_eigenvalues,
]
EXPLORERS = [moving_cluster]
