"""Symmetric positive definite test matrices."""

from fractions import Fraction
from typing import Any

import numpy as np
from scipy import linalg, sparse

from cglab import inputs
from cglab.exact import fractions, require_small
from cglab.inputs import Array

__all__ = ["hilbert", "jumping_coefficients", "poisson", "with_spectrum"]


def with_spectrum(eigenvalues: Any, seed: int = 0) -> Array:
    """Return a dense symmetric matrix with these eigenvalues and random eigenvectors."""
    values = inputs.vector(eigenvalues, "eigenvalues")
    Q, _ = np.linalg.qr(np.random.default_rng(seed).standard_normal((len(values),) * 2))
    A = Q * values @ Q.T
    return (A + A.T) / 2


def hilbert(n: int, *, exact: bool = False) -> Array:
    """Return the matrix with entries 1 / (i + j + 1), in float64 or in fractions."""
    n = inputs.count(n, "n", least=1)
    if not exact:
        return linalg.hilbert(n)
    require_small((n, n))
    return Fraction(1) / fractions(np.add.outer(np.arange(n), np.arange(1, n + 1)))


def poisson(m: int, dim: int = 2) -> sparse.csr_array:
    """Return the difference matrix of -Laplace(u) on a grid of m**dim points, u = 0 outside.

    For dim = 1 it is tridiag(-1, 2, -1).
    """
    m, dim = inputs.count(m, "m", least=1), inputs.count(dim, "dim", least=1)
    return _diffusion(np.ones((m,) * dim))


def jumping_coefficients(m: int, contrast: float = 1e4, tiles: int = 5) -> sparse.csr_array:
    """Return the matrix of -div(c grad u) on an m by m grid, with u = 0 outside.

    The conductivity c is a chessboard of `tiles` by `tiles` squares, where it is 1 or `contrast`.
    """
    m, tiles = inputs.count(m, "m", least=1), inputs.count(tiles, "tiles", least=1)
    if (contrast := inputs.nonnegative(contrast, "contrast")) == 0:
        raise ValueError("contrast must be positive")
    tile = np.arange(m) * tiles // m
    return _diffusion(np.where(np.add.outer(tile, tile) % 2, contrast, 1.0))


def _diffusion(c: Array) -> sparse.csr_array:
    """Join each grid point to its neighbours by the harmonic mean of their conductivities."""
    diagonal = np.zeros(c.shape)
    upper = sparse.csr_array((c.size, c.size))
    for axis in range(c.ndim):
        line = np.moveaxis(c, axis, 0)
        links = 2 / (1 / line[:-1] + 1 / line[1:])
        np.moveaxis(diagonal, axis, 0)[:] += np.r_[line[:1], links] + np.r_[links, line[-1:]]
        if len(links):
            stride = len(line) ** (c.ndim - 1 - axis)
            band = np.moveaxis(np.r_[links, 0 * line[-1:]], 0, axis).ravel()[:-stride]
            upper = upper + sparse.diags_array(band, offsets=stride)
    return sparse.csr_array(sparse.diags_array(diagonal.ravel()) - upper - upper.T)
