"""The figures and explorers of lesson 05."""

from functools import cache
from typing import Any

import numpy as np
from scipy import linalg

import cglab
from cglab import linear, matrices, plots
from cglab.inputs import Array
from cglab.pictures.explorer import Explorer, Menu, Slider
from cglab.plots import Picture


def preconditioned_contours() -> Picture:
    """Left: on long, thin ellipses the first step of CG ends far from the minimiser. Right: with
    the second coordinate stretched by 4 the contours are nearly round, and it ends close by."""
    A, x0, b = np.array([[1.0, 1], [1, 16]]), np.array([-4.0, 0.5]), np.zeros(2)
    changes = {"x": np.eye(2), r"\hat x": np.diag([1.0, 4])}
    picture, axes = plots.canvas(2, size=(8.0, 3.5))
    for ax, (name, C) in zip(axes, changes.items(), strict=True):
        A_hat = linalg.inv(C).T @ A @ linalg.inv(C)
        run = linear.run(linear.cg_practical, A_hat, b, C @ x0)
        plots.plane(ax, (-5.5, 3.5, -3.2, 3.6))
        plots.ellipses(A_hat, b, run.x[0], ax)
        ax.plot(*run.x.T, **plots.style("CG"))
        ax.plot(*b, "k*", markersize=11)
        ax.annotate(f"${name}_0$", run.x[0], (-17, -13), textcoords="offset points", size=12)
        ax.annotate(f"${name}^*$", b, (6, -13), textcoords="offset points", size=12)
        ax.set_title(rf"variables ${name}$: $\kappa = {np.linalg.cond(A_hat):.1f}$")
    return picture


def preconditioned_spectra() -> Picture:
    """The eigenvalues of M^-1 A for a plate of two materials. Each preconditioner gathers most of
    them near 1, SSOR and IC(0) most tightly, and leaves a few small ones behind."""
    A = matrices.jumping_coefficients(15, contrast=100)
    L = linalg.cholesky(A.toarray(), lower=True)
    builders: dict[str, Any] = {
        "Jacobi": cglab.jacobi,
        "tridiagonal": cglab.tridiagonal,
        "SSOR": cglab.ssor,
        "IC(0)": cglab.ichol,
    }
    # L' M^-1 L is symmetric, and similar to M^-1 A.
    spectra = {"CG": linalg.eigvalsh(L.T @ L)}
    spectra |= {name: linalg.eigvalsh(L.T @ (build(A) @ L)) for name, build in builders.items()}
    picture = plots.spectra(spectra)
    ax = picture.axes[0]
    ax.set_yticks(range(len(spectra)), ["none", *builders])
    ax.set_xlabel("eigenvalues of $M^{-1}A$")
    for row, values in enumerate(spectra.values()):
        kappa = rf"$\kappa = {values[-1] / values[0]:.0f}$"
        ax.text(1.02, row, kappa, transform=ax.get_yaxis_transform(), va="center", size=11)
    return picture


def incomplete_cholesky_pattern() -> Picture:
    """Where the nonzeros are, for the Poisson matrix of a 6 by 6 grid. The Cholesky factor L fills
    the whole band. The incomplete factor K keeps the pattern of A. The price is two diagonals on
    which K K' differs from A."""
    A = matrices.poisson(6).toarray()
    incomplete: Any = cglab.ichol(A).factor
    K, L = incomplete.toarray(), linalg.cholesky(A, lower=True)
    picture, axes = plots.canvas(4, size=(8.0, 2.6), sharey=True)
    panels = {"$A$": A, "$L$": L, "$K$": K, "$A - KK^T$": A - K @ K.T}
    for ax, (name, entries) in zip(axes, panels.items(), strict=True):
        nonzero = abs(entries) > 1e-12
        ax.imshow(nonzero, cmap="Greys")
        ax.spines[:].set_visible(True)
        ax.set(title=f"{name}: {nonzero.sum()}", xlabel="column")
    axes[0].set_ylabel("row")
    return picture


def preconditioners() -> Explorer:
    """Switch preconditioners on a small diffusion problem, and watch the spectrum."""
    m = 10
    b = np.random.default_rng(0).random(m * m)
    choices = ["IC(0)", "Jacobi", "tridiagonal", "SSOR", "spectral"]

    @cache
    def outcome(name: str, contrast: float, omega: float) -> tuple[Array, Array]:
        A = matrices.jumping_coefficients(m, contrast)
        build: dict[str, Any] = {
            "CG": lambda A: None,
            "IC(0)": cglab.ichol,
            "Jacobi": cglab.jacobi,
            "tridiagonal": cglab.tridiagonal,
            "SSOR": lambda A: cglab.ssor(A, omega),
            "spectral": lambda A: cglab.spectral(A, 10, which="smallest"),
        }
        inverse, L = build[name](A), linalg.cholesky(A.toarray(), lower=True)
        norms = cglab.cg(A, b, preconditioner=inverse).residual_norms
        # L' M^-1 L is symmetric, and similar to M^-1 A.
        eigenvalues = linalg.eigvalsh(L.T @ (L if inverse is None else inverse @ L))
        return eigenvalues / eigenvalues[-1], norms / norms[0]

    def stage(name: str) -> Picture:
        picture, (left, right) = plots.canvas(2, size=(8.0, 4.2))
        left.set(yscale="log", xlim=(0, m * m + 1), ylim=(5e-6, 2))
        left.set(xlabel="index $i$", ylabel=r"$\lambda_i \,/\, \lambda_n$")
        right.set(yscale="log", xlim=(0, 80), ylim=(1e-8, 100))
        right.set(xlabel="step $k$", ylabel=r"$\|r_k\| \,/\, \|r_0\|$")
        right.plot([], [], **plots.style("CG") | {"label": "no preconditioner"})
        right.plot([], [], **plots.style(name))
        picture.legend(loc="outside lower center", ncols=2, frameon=False)
        return picture

    def draw(axes: Any, name: str, contrast: float, omega: float) -> str:
        report = []
        for method in ("CG", name):
            eigenvalues, norms = outcome(method, contrast, omega if method == "SSOR" else 1)
            dots = plots.style(method, linestyle="", markersize=6 if method == "CG" else 3)
            axes[0].plot(np.arange(1, m * m + 1), eigenvalues, **dots)
            axes[1].plot(norms, markevery=5, **plots.style(method))
            report.append(f"κ = {1 / eigenvalues[0]:,.1f} and {len(norms) - 1} steps")
        return f"Without: {report[0]}.   With: {report[1]}."

    return Explorer(
        "preconditioners and the spectrum",
        stage,
        draw,
        name=Menu("preconditioner", choices),
        contrast=Slider("contrast", 1, 1e4, 100, step=0.25, log=True),
        omega=Slider("ω (SSOR only)", 0.2, 1.9, 1, step=0.1),
    )


FIGURES = [preconditioned_contours, preconditioned_spectra, incomplete_cholesky_pattern]
EXPLORERS = [preconditioners]
