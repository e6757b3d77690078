"""Checkers for incomplete Cholesky factors."""

import re
from typing import Any

import numpy as np
from scipy import linalg, sparse

from cglab.check._calling import (
    UNKNOWN,
    Function,
    call,
    checker,
    choose,
    close,
    fail,
    floats,
    generator,
    likely,
    peak_memory,
)
from cglab.check._keyboard import full_width
from cglab.inputs import Array
from cglab.matrices import poisson

_HALVED = "`** 1 / 2` halves a number. Its square root is np.sqrt, or `** 0.5`."
_STALE_PIVOT = "You take the root of A's own diagonal entry, not of the updated pivot."


def _network(rng: np.random.Generator, n: int) -> sparse.csr_array:
    """Return a diagonally dominant matrix whose graph has triangles, unlike a 5-point grid's."""
    links = np.tril(rng.random((n, n)) < 0.25, -1) | np.eye(n, k=-1, dtype=bool)
    links[2, 0] = links[n - 1, 0] = links[3, 1] = links[3, 0] = True
    links[n - 1, 1] = False  # a place where elimination fills in
    weights = links * rng.uniform(0.5, 2, (n, n))
    weights += weights.T
    return sparse.csr_array(np.diag(weights.sum(axis=1) + rng.uniform(0.5, 1, n)) - weights)


def _factor(function: Function, A: sparse.csr_array, expected: Any = ()) -> sparse.csr_array:
    where = f"With a sparse matrix of order {A.shape[0]}"

    def convert(K: Any) -> sparse.csr_array:
        K = K if sparse.issparse(K) else floats(K, where, "one matrix, K")
        if K.shape != A.shape:
            fail(where, f"K should have the shape of A, not {K.shape}.", "Return K alone.")
        return sparse.csr_array(K)

    return call(function, where, convert, expected, A=A)


def _require_pattern(A: Array, K: Array) -> None:
    if np.triu(np.nan_to_num(K), 1).any():
        slip = "Entries of A are left above the diagonal. Start from its lower triangle."
        if not np.tril(K, -1).any():
            slip = "This is the transpose of K."
        fail("The shape of K", "K should be lower triangular.", slip)
    for i, j in np.argwhere((A == 0) & (np.nan_to_num(K) != 0))[:1]:
        fail(
            f"Row {i}, column {j}",
            "K has an entry where A has none.",
            "That is fill, which a complete factor keeps. Work only on A's nonzero places.",
        )


def _slip(A: Array, K: Array, i: int, j: int) -> str:
    """Name the slip in entry (i, j), given that the earlier columns are right."""
    inner, entry = K[i, :j] @ K[j, :j], K[i, j]
    rest, root = A[i, j] - inner, np.sqrt(A[j, j] - K[j, :j] @ K[j, :j])
    latest = next((term for term in (K[i, :j] * K[j, :j])[::-1] if term), 0.0)
    overwritten = "Each update starts from A again, so only the latest counts. Subtract in place."
    if i == j:
        slips = [
            (rest, "The diagonal entry needs a square root."),
            (1.0, "The pivot is divided by itself. The diagonal entry is its square root."),
            (rest / 2, _HALVED),
            (2.0, _HALVED),
            (
                np.sqrt(A[j, j]),
                "Nothing is subtracted from the diagonal for the entries to its left.",
            ),
            (np.sqrt(A[j, j] - latest), overwritten),
            (rest / np.sqrt(A[j, j]), _STALE_PIVOT),
            (np.sqrt(A[j, j] + inner), "The update is added. It should be subtracted."),
            (root - rest, "The pivot's own column is updated too. Only i >= j > k take part."),
        ]
        otherwise = "The pivot is A's entry less the sum of the squares to its left in K."
    else:
        slips = [
            (rest, "The entries below a pivot have not been divided by anything."),
            (rest / root**2, "You divide by the pivot before its square root is taken."),
            (rest / root**0.5, "The pivot changes while you divide by it. Take its root once."),
            (rest / np.sqrt(A[j, j]), _STALE_PIVOT),
            (
                A[i, j] / root,
                "Rows i and j share earlier columns here, and those terms are missing.",
            ),
            ((A[i, j] - latest) / root, overwritten),
            (np.linalg.cholesky(A)[i, j], "Fill is dropped afterwards. It must never be made."),
        ]
        otherwise = "The entry is A's less the sum over earlier columns of K_ik K_jk, over K_jj."
    slips.append((np.trunc(rest / root), "An array of integers cuts off what is stored in it."))
    return likely(entry, slips, otherwise)


def _require_factor(A: Array, K: Array, modified: bool) -> None:
    _require_pattern(A, K)
    for j in range(len(A)):  # column by column, the order in which the entries depend on each other
        for i in (j + np.flatnonzero(A[j:, j])).tolist():
            where = f"Row {i}, column {j}"
            if not np.isfinite(K[i, j]):
                fail(where, "this entry of K is not finite.", "Is a pivot zero or negative? Why?")
            product = K[i, : j + 1] @ K[j, : j + 1]
            if i == j and modified:
                _require_row_sum(A, K, j)
            elif not close(product, A[i, j], 1e-8):
                broken = f"K K^T has {product:.6g} here, and should agree with A's {A[i, j]:.6g}."
                fail(where, broken, _slip(A, K, i, j))


def _require_row_sum(A: Array, K: Array, j: int) -> None:
    """Row j of K K^T, with A's own entries where column j of K is still to be tested."""
    row = np.nan_to_num(K[:, : j + 1]) @ K[j, : j + 1]
    fill, change = row[A[j] == 0].sum(), row[j] - A[j, j]
    if abs(change + fill) <= 1e-8 * A[j, j]:
        return
    slip = (
        "Each dropped entry stands in two places, (i, j) and (j, i). Do both rows make up for it?"
    )
    if abs(fill) < 1e-12:
        slip = _slip(A, K, j, j)
    elif close(change, fill):
        slip = "The dropped fill goes onto the diagonal with the wrong sign."
    elif abs(change) > abs(fill) and change * fill < 0:
        slip = "Too much is taken from the diagonal. Is a pair met twice, as (i, j) and as (j, i)?"
    elif abs(change) < 1e-10:
        slip = "This row's diagonal is that of plain IC(0). " + slip
    fail(f"Row {j}", f"the row sums of K K^T and A differ by {change + fill:.3g}.", slip)


def _ring(rng: np.random.Generator, zero_pivot: bool) -> Array:
    """Return a positive definite matrix whose last IC(0) pivot is negative, or exactly zero."""
    if zero_pivot:
        return np.array([[1.0, 1, 0, -1], [1, 2, 1, 0], [0, 1, 2, 2], [-1, 0, 2, 5]])
    ring = np.eye(4, k=1) - np.eye(4, k=3)  # one link has the other sign
    return rng.uniform(1, 5) * (3 * np.eye(4) - 2 * (ring + ring.T))


def _require_breakdown(function: Function, A: sparse.csr_array, row: int, zero: bool) -> None:
    where = f"With a positive definite matrix whose pivot in row {row} is negative"
    if zero:
        where = f"With a positive definite matrix whose pivot in row {row} is zero"
    try:
        _factor(function, A, ValueError)
    except ValueError as error:
        if not re.search(rf"row\W*{row}(?!\d)", str(error).lower()):
            slip = "Raise it yourself, with the word row before the number, and count rows from 0."
            if braces := re.search("[\uff5b\uff5d]", str(error)):
                slip = full_width(braces[0])
            elif "{" in str(error):
                slip = "Braces in a string are filled in only if an f stands before its quote."
            elif zero:
                slip = "Zero is not positive either. Test with <=."
            elif row != 3:
                slip = "Name the row of the pivot that failed, whichever it is."
            fail(where, f'the ValueError should say "row {row}", but it says "{error}".', slip)
        return
    slip = (
        "np.sqrt of a negative number is NaN, with no error. Test each pivot first, as it is after "
        "the earlier columns have changed it, and raise the error yourself."
    )
    if zero:
        slip = "Zero is not positive either. Test with <=."
    fail(where, "the function should raise ValueError, but it returned a matrix.", slip)


def _breakdown(function: Function, rng: np.random.Generator) -> str:
    for before, after, zero in (0, 0, False), (int(rng.integers(4, 12)), 2, False), (2, 0, True):
        blocks = np.eye(before), _ring(rng, zero), np.eye(after)
        A = sparse.csr_array(linalg.block_diag(*blocks))
        _require_breakdown(function, A, before + 3, zero)
    return "a breakdown raises ValueError and names its row."


def _large(function: Function, rng: np.random.Generator) -> str:
    grid = poisson(50)
    n = grid.shape[0]
    A = sparse.csr_array(grid + sparse.diags_array(rng.uniform(0, 1, n)))
    K, peak = peak_memory(lambda: _factor(function, A))
    where = f"With {n} unknowns"
    if peak > 4 * n * n:
        fail(
            where,
            f"the function held {peak / 1e6:.0f} MB at once, as a dense matrix would.",
            "Avoid toarray() and np.zeros((n, n)). A dictionary for each row or column will do.",
            sure=True,
        )
    if not abs((K @ K.T - A).multiply(A != 0)).max() < 1e-8 or K.count_nonzero() > A.nnz:
        fail(where, "K is not the IC(0) factor.", UNKNOWN, sure=True)
    return f"{n} unknowns took {peak / 1e6:.1f} MB."


def _check(function: Function, rng: np.random.Generator, modified: bool) -> None:
    # The first has so heavy a diagonal that most wrong codes reach the end, and show their slip.
    heavy = sparse.csr_array(_network(rng, 7) + 30 * sparse.eye_array(7))
    for A in heavy, _network(rng, 7), sparse.csr_array(poisson(4)), _network(rng, 15):
        _require_factor(A.toarray(), _factor(function, A).toarray(), modified)


@checker
def ichol(function: Function, part: str = "factor", *, seed: int = 0) -> str:
    """Check function(A), which returns the lower triangular IC(0) factor K of a CSR array.

    The part "breakdown" also asks for a ValueError that names the row of a pivot that is not
    positive. The part "large" also asks that no dense matrix is made.
    """
    choose(part, "factor", "breakdown", "large")
    rng = generator(seed)
    _check(function, rng, modified=False)
    if part == "factor":
        return "K has the pattern of A, and K K^T agrees with A on it."
    return _breakdown(function, rng) if part == "breakdown" else _large(function, rng)


@checker
def modified_ichol(function: Function, *, seed: int = 0) -> str:
    """Check function(A), which returns K as IC(0) does, but with the row sums of A in K K^T."""
    _check(function, generator(seed), modified=True)
    return "K K^T has the row sums of A, and agrees with A on its off-diagonal nonzeros."
