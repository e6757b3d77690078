"""Quadratics in two variables that the first lessons carry along."""

import numpy as np

from cglab.inputs import Array

EXAMPLE_A, EXAMPLE_B, EXAMPLE_X0 = (
    np.array([[2.0, 2.0], [2.0, 5.0]]),
    np.array([6.0, 9.0]),
    np.array([-2.0, 2.0]),
)
EXAMPLE_SOLUTION = np.linalg.solve(EXAMPLE_A, EXAMPLE_B)


def unit(degrees: float) -> Array:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def stretched(kappa: float, degrees: float) -> Array:
    """Return the matrix with eigenvalues 1 and kappa whose valley runs at the given angle."""
    Q = np.column_stack([unit(degrees), unit(degrees + 90)])
    return Q * [1, kappa] @ Q.T
