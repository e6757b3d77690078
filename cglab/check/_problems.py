"""Random problems for the checkers."""

import numpy as np

from cglab.inputs import Array
from cglab.matrices import with_spectrum


def spd(rng: np.random.Generator, n: int) -> Array:
    """Return a matrix with evenly spread eigenvalues, on which rounding does CG no harm."""
    return with_spectrum(np.linspace(1, rng.uniform(20, 40), n) / 2, int(rng.integers(2**31)))


def system(rng: np.random.Generator, n: int) -> tuple[Array, Array, Array]:
    """Return A, b and x0. Every eigenvector has its share of r_0, so CG takes all n steps."""
    A, x0 = spd(rng, n), rng.standard_normal(n)
    r0 = np.linalg.eigh(A)[1] @ (rng.uniform(1, 3, n) * rng.choice([-1, 1], n))
    return A, A @ x0 - r0, x0
