"""The linear methods, as the lecture states them: r = Ax - b and p = -r + beta p.

Each is a generator that yields once per step, and works alike in float32, float64 and fractions.
None checks its input or has a tolerance: `run` records one as it is, `cglab.cg` adds safeguards.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from cglab.inputs import Array
from cglab.linear._vectors import add, dot


class Step(NamedTuple):
    """Step k, just taken. The next step may overwrite x and r, so copy what you keep."""

    x: Array  # x_{k+1}
    r: Array  # r_{k+1}
    p: Array  # p_k
    alpha: Any  # alpha_k
    beta: Any = 0  # beta_k, which formed p_k
    rr: Any = None  # r'r, if the method has it at hand


def conjugate_directions(A: Any, b: Array, x: Array, directions: Iterable[Array]) -> Iterator[Step]:
    """Minimise exactly along each of the given directions in turn."""
    r = A @ x - b
    for p in directions:
        alpha = -dot(r, p) / dot(p, A @ p)  # (4.7)
        x = x + alpha * p  # (4.6)
        r = A @ x - b
        yield Step(x, r, p, alpha)


def coordinate_descent(A: Any, b: Array, x: Array) -> Iterator[Step]:
    """Minimise exactly along each coordinate axis in turn, round and round."""
    n = len(b)
    axes = (np.eye(1, n, i, dtype=b.dtype)[0] for i in cycle(range(n)))
    return conjugate_directions(A, b, x, axes)


def gram_schmidt(A: Any, vectors: Iterable[Array]) -> Iterator[Array]:
    """Turn independent vectors into A-conjugate directions."""
    kept: list[tuple[Array, Array]] = []  # every earlier direction q, with A q
    for p in vectors:
        for q, Aq in kept:
            p = p - (p @ Aq) / (q @ Aq) * q  # remove what is not conjugate to q
        if not p.any():
            raise ValueError(f"vector {len(kept)} is zero or a combination of the earlier vectors")
        kept.append((p, A @ p))
        yield p


def steepest_descent(A: Any, b: Array, x: Array) -> Iterator[Step]:
    """Minimise exactly along the negative gradient, again and again."""
    r = A @ x - b
    while r.any():
        p = -r
        alpha = -dot(r, p) / dot(p, A @ p)
        x = x + alpha * p
        r = A @ x - b
        yield Step(x, r, p, alpha)


def cg_preliminary(A: Any, b: Array, x: Array, p0: Array | None = None) -> Iterator[Step]:
    """Algorithm 1: CG in its preliminary form. Give p0 only to see the theory fail."""
    r = A @ x - b
    p, beta = (-r if p0 is None else p0), 0
    while r.any():
        Ap = A @ p
        alpha = -dot(r, p) / dot(p, Ap)
        x = x + alpha * p
        r = A @ x - b
        yield Step(x, r, p, alpha, beta)
        beta = dot(r, Ap) / dot(p, Ap)
        p = -r + beta * p


def cg_practical(A: Any, b: Array, x: Array) -> Iterator[Step]:
    """Algorithm 2: CG with one product by A and two inner products per step."""
    x, r = x.copy(), A @ x - b
    p, beta, rr = -r, 0, dot(r, r)
    while rr != 0:
        Ap = A @ p
        alpha = rr / dot(p, Ap)  # (4.12)
        x = add(x, alpha, p)  # x + alpha p
        r = add(r, alpha, Ap)  # r + alpha A p
        rr_old, rr = rr, dot(r, r)
        yield Step(x, r, p, alpha, beta, rr)
        beta = rr / rr_old  # (4.13)
        p = add(-r, beta, p)  # -r + beta p


def pcg(A: Any, b: Array, x: Array, solve: Callable[[Array], Array]) -> Iterator[Step]:
    """Algorithm 3: preconditioned CG. `solve(r)` returns the y with M y = r."""
    x, r = x.copy(), A @ x - b
    y = solve(r)
    p, beta, ry = -y, 0, dot(r, y)
    while ry != 0:
        Ap = A @ p
        alpha = ry / dot(p, Ap)
        x = add(x, alpha, p)  # x + alpha p
        r = add(r, alpha, Ap)  # r + alpha A p
        yield Step(x, r, p, alpha, beta)
        y = solve(r)
        ry_old, ry = ry, dot(r, y)
        beta = ry / ry_old
        p = add(-y, beta, p)  # -y + beta p
