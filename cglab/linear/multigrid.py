"""Multigrid as a preconditioner: one V-cycle, with coarse matrices that are built from A."""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import permutations
from typing import Any

import numpy as np
from scipy import linalg, sparse

from cglab import inputs
from cglab.inputs import Array
from cglab.linear.preconditioners import Preconditioner, _entries

COARSEST = 50  # so few unknowns are solved for directly, faster than by another cycle
DAMPING = 1.6  # anything below 2 keeps the cycle SPD; on a plate this damps rough error most
INSULATED = 0.1  # an end's rows then sum to less than this share of their links inwards
FAR = 10  # sides of the grid; much further, and a singular A would give a singular coarse matrix
ROUNDING = 1e-6  # the relative error that entries from float32 may have
SAMPLED_ROWS = 100  # enough to see which grid points A links


def interpolation(points: Array) -> sparse.csr_array:
    """Join values at every second point by straight lines. The two ends are held at zero."""
    n = len(points) - 2
    if n == 1:  # an axis with one unknown cannot be made coarser
        return sparse.eye_array(1, format="csr")
    gaps = np.diff(points)
    from_left = gaps[1:] / (gaps[:-1] + gaps[1:])  # the nearer neighbour has the larger share
    shares = [from_left[1:], np.ones(n), 1 - from_left[:-1]]
    return sparse.diags_array(shares, offsets=[-1, 0, 1], format="csr")[:, 1::2]


def v_cycle(A: sparse.csr_array, axes: list[Array]) -> Callable[[Array], Array]:
    """Return the map r -> y that solves Ay = r roughly. `axes` has each axis's grid points."""
    if A.shape[0] <= COARSEST:
        return partial(linalg.cho_solve, linalg.cho_factor(A.toarray()), check_finite=False)
    w = DAMPING / (abs(A) @ np.ones(A.shape[0]))
    P = reduce(partial(sparse.kron, format="csr"), map(interpolation, axes))
    R = P.T.tocsr()
    coarser = [np.r_[t[:-1:2], t[-1]] if len(t) > 3 else t for t in axes]
    coarse_cycle = v_cycle(R @ (A @ P), coarser)

    def cycle(r: Array) -> Array:
        y = w * r  # smooth, starting from y = 0
        y += P @ coarse_cycle(R @ (r - A @ y))  # correct on the coarse grid
        y += w * (r - A @ y)  # smooth again
        return y

    return cycle


def multigrid(A: Any, shape: Sequence[int]) -> Preconditioner:
    """One V-cycle, for unknowns that lie in C order on a grid of this shape, with 1 to 3 axes."""
    A = sparse.csr_array(_entries(A), copy=True)
    lengths = _grid(shape, A)
    _require_small_links(A)
    axes = [_points(A, lengths, axis) for axis in range(len(lengths))]
    try:
        cycle = v_cycle(A, axes)
    except linalg.LinAlgError:
        raise ValueError(
            "A is not positive definite: v'Av <= 0, up to rounding, for a smooth v on the grid"
        ) from None
    return Preconditioner(f"multigrid on a grid of shape {lengths}", A.shape[0], cycle)


def _points(A: sparse.csr_array, shape: tuple[int, ...], axis: int) -> Array:
    """Return an axis's points, and one beyond each end, where interpolation falls to zero.

    At an insulated end smooth error stays level, so there the zero is put far away.
    """
    points = np.arange(shape[axis] + 2.0)
    layers = np.moveaxis(np.arange(A.shape[0]).reshape(shape), axis, 0).reshape(shape[axis], -1)
    for end, inner, outwards in [(0, 1, -1), (-1, -2, 1)] if len(layers) > 1 else []:
        rows = A[layers[end]]
        leaks, links = rows.sum(axis=1), -rows[:, layers[inner]].sum(axis=1)
        if np.median(leaks - INSULATED * links) < 0:
            points[end] += outwards * FAR * max(shape)
    return points


def _require_small_links(A: sparse.csr_array) -> None:
    """An SPD matrix has |A[i, j]| <= sqrt(A[i, i] A[j, j]); the coarse grids may not notice."""
    A.sum_duplicates()
    root = np.sqrt(A.diagonal())
    limits = np.repeat(root * (1 + ROUNDING), np.diff(A.indptr)) * root[A.indices]
    if (too_large := abs(A.data) > limits).any():
        i, j = (index[too_large.argmax()] for index in A.tocoo().coords)
        raise ValueError(
            f"A is not positive definite: A[{i}, {j}] squared exceeds A[{i}, {i}] A[{j}, {j}]"
        )


def _grid(shape: Any, A: sparse.csr_array) -> tuple[int, ...]:
    """Return the shape as whole numbers, known to fit A."""
    given = [shape] if np.ndim(shape) == 0 else shape
    lengths = tuple(inputs.count(length, "each length in shape", least=1) for length in given)
    if not 1 <= len(lengths) <= 3:
        raise ValueError(f"shape must have 1, 2 or 3 axes, not {len(lengths)}")
    if (size := math.prod(lengths)) != A.shape[0]:
        raise ValueError(
            f"a grid of shape {lengths} has {size} points, but A has {A.shape[0]} rows"
        )
    # With its axes in the wrong order the cycle would work, but many times more slowly.
    if size > COARSEST and _reach(A, lengths) > 2:
        for other in permutations(lengths):
            if _reach(A, other) == 1:
                raise ValueError(
                    f"A links distant points of a grid of shape {lengths}, but only neighbours in "
                    f"shape {other}. Pass that: in C order, the last axis varies fastest"
                )
    return lengths


def _reach(A: sparse.csr_array, shape: tuple[int, ...]) -> int:
    """Return the longest move along an axis between two points that A links, in some rows."""
    rows = np.linspace(0, A.shape[0] - 1, SAMPLED_ROWS, dtype=int)
    i, j = A[rows].nonzero()
    return abs(np.subtract(np.unravel_index(rows[i], shape), np.unravel_index(j, shape))).max()
