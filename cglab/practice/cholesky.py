"""A problem on the incomplete Cholesky factor IC(0)."""

import math
from itertools import combinations

import numpy as np

from cglab import linear
from cglab.inputs import Array
from cglab.practice import tex
from cglab.practice.dice import Dice, definite, exact, require
from cglab.practice.problem import Problem, Quantity

N, LINKS = 4, 4  # unknowns, and nonzeros below the diagonal


def ic0(seed: int) -> Problem:
    """Find the IC(0) factor of a sparse 4 by 4 matrix."""
    return Dice("ic0", seed).search(_ic0)


def _ic0(dice: Dice) -> Problem:
    """Draw a factor first and make A from it, so that every square root is whole."""
    drawn = np.diag([dice.between(2, 4) for _ in range(N)])
    for j, i in dice.some(list(combinations(range(N), 2)), LINKS):
        drawn[i, j] = dice.pick([-3, -2, -1, 1, 2, 3])
    A = np.where(drawn + drawn.T, drawn @ drawn.T, 0)
    require(np.count_nonzero(A) == N + 2 * LINKS and definite(A.tolist()))

    rows = [{j: float(A[i, j]) for j in range(i) if A[i, j]} for i in range(N)]
    diagonal = [float(entry) for entry in A.diagonal()]
    linear.ic0(rows, diagonal)  # floats are exact on these whole numbers
    K = exact([[{**rows[i], i: diagonal[i]}.get(j, 0) for j in range(N)] for i in range(N)])
    A = exact(A)
    found = [_entry(A, K, i, j) for i in range(N) for j in range(i + 1)]
    require(
        {"fill_in", "sign"} <= {slip for q in found if q.name[1] != q.name[2] for slip in q.slips}
    )
    task = (
        "Find the incomplete Cholesky factor IC(0) of $A$, row by row. It is the lower triangular "
        r"$K$ in $A\approx KK^T$. Rows and columns are numbered from 1."
    )
    return Problem(dice, [task, tex.given(A=A)], found, A=A)


def _entry(A: Array, K: Array, i: int, j: int) -> Quantity:
    def symbol(letter: str, row: int, column: int) -> str:
        return f"{letter}_{{{row + 1}{column + 1}}}"

    name, label, total = f"K{i + 1}{j + 1}", symbol("K", i, j), K[i, :j] @ K[j, :j]
    if not A[i, j]:
        line = f"${label}=0$, because ${symbol('A', i, j)}=0$."
        return Quantity(name, label, 0, line, fill_in=-total / K[j, j] if total else None)
    shared = [k for k in range(j) if K[i, k] * K[j, k]]
    terms = [symbol("K", i, k) + ("^2" if i == j else symbol("K", j, k)) for k in shared]
    formula = "-".join([symbol("A", i, j), *terms])
    figures = "-".join([tex.show(A[i, j]), *(tex.products([K[i, k]], [K[j, k]]) for k in shared)])
    rest = A[i, j] - total
    if i == j:
        sides = [rf"\sqrt{{{side}}}" for side in (formula, figures, tex.show(rest))]
        slips = {"no_root": rest, "no_sum": math.sqrt(A[i, i]), "sign": math.sqrt(A[i, i] + total)}
    else:
        pairs = (formula, symbol("K", j, j)), (figures, tex.show(K[j, j]))
        sides = [rf"\dfrac{{{above}}}{{{below}}}" for above, below in pairs]
        slips = {"not_divided": rest, "no_sum": A[i, j] / K[j, j]}
        slips["sign"] = (A[i, j] + total) / K[j, j]
    if not shared:
        del slips["no_sum"], slips["sign"]
    return Quantity(name, label, K[i, j], tex.chain(label, *sides, tex.show(K[i, j])), **slips)
