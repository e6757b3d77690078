"""Checkers for CG, preconditioned CG and CG for least squares."""

from typing import Any

import numpy as np
from numpy.linalg import norm

from cglab.check._calling import (
    Function,
    Hint,
    call,
    checker,
    choose,
    close,
    fail,
    finite,
    generator,
    iterates,
    quietly,
)
from cglab.check._counting import (
    Counted,
    applied_to,
    require_few,
    require_one_product,
    require_two_inner_products,
)
from cglab.check._problems import spd, system
from cglab.check._steps import require_cg
from cglab.inputs import Array
from cglab.matrices import with_spectrum

_ALL_ZERO = "Stop only when every entry of r is zero, whatever its sign."


def _run(
    solver: Function, A: Any, b: Array, x0: Array, steps: int, least: int | None = None, **more: Any
) -> Array:
    where = f"With {len(x0)} unknowns and steps={steps}"

    def stopped(x: Array) -> str:
        r = A @ x - b
        return _ALL_ZERO if r.max() < 0 or r.min() > 0 else ""

    return call(
        solver,
        where,
        lambda result: iterates(result, where, x0, steps, least, stopped),
        **{"A": A, "b": b, "x0": x0, "steps": steps, **more},
    )


def _require_cg_run(solver: Function, A: Array, b: Array, x0: Array, steps: int) -> None:
    """Test one run. If it fails, see whether the same system in smaller units passes."""
    try:
        require_cg(A, b, _run(solver, A, b, x0, steps))
    except Hint as hint:
        with quietly():
            require_cg(A, b / 1024, _run(solver, A, b / 1024, x0 / 1024, steps))
            hint.slip = (
                "With b and x0 much smaller the run is right, so a term depends on their size. If "
                "you subtract a part along q, it is (q^T r) q over q's squared length."
            )
        raise


def _require_stop_at_zero(solver: Function) -> None:
    b = np.array([2.0, -4.0, 8.0, 6.0])
    for x0, last in (np.zeros(4), 1), (b / 2, 0):
        X = _run(solver, 2 * np.eye(4), b, x0, 3, least=0)
        where = f"With A = 2I, and x_{last} the exact solution"
        if not np.isfinite(X).all():
            slip = "Once the residual is zero, alpha is 0/0. Test for that before you divide."
            fail(where, f"x_{np.isfinite(X).all(axis=1).argmin()} is not finite.", slip)
        if not close(X[-1], b / 2):
            slip = "Store the new x before you leave the loop."
            fail(where, "the last iterate is not the solution.", slip)


def _early_finish(solver: Function) -> str:
    _require_stop_at_zero(solver)
    A = np.diag([1.0, 2, 4, 8])
    for r0 in [0, -2, -1, -3], [0, 2, 1, 3], [0, 2, -3, 1], [0, 4e-9, -6e-9, 2e-9]:
        b = -np.array(r0, dtype=float)
        X = _run(solver, A, b, np.zeros(4), 3, least=0)
        if len(X) < 4:
            fail(
                f"With a diagonal A and r_0 = {r0}",
                f"the run stops at x_{len(X) - 1}, where the residual is not zero.",
                f"{_ALL_ZERO} One zero entry, or a zero sum or maximum, is not enough; "
                "`r.all() == 0` is true if any entry is zero. Small is not zero: use no tolerance.",
            )
        require_cg(A, b, X)
    return "the run ends cleanly when the residual is exactly zero, and not before."


def _rounding(solver: Function, rng: np.random.Generator) -> str:
    _require_stop_at_zero(solver)
    # Eigenvalues that crowd at the low end make plain CG lose orthogonality within a few steps.
    n = 30
    share = np.linspace(0, 1, n) * 0.8 ** np.arange(n - 1, -1, -1)
    A = with_spectrum(0.1 + 1000 * share, int(rng.integers(2**31)))
    b = np.linalg.eigh(A)[1] @ rng.uniform(1, 2, n)
    X = _run(solver, A, b, np.zeros(n), n, least=n // 2)
    R = X @ A - b
    for k in range(1, len(X)):
        finite(X[k], f"Step {k}", f"x_{k}")
        cosines = abs(R[:k] @ R[k]) / (norm(R[:k], axis=1) * norm(R[k]))
        if norm(R[k]) > 1e-4 * norm(b) and cosines.max() > 1e-4:
            fail(
                f"Step {k}, on a spectrum that is hard in floating point",
                f"r_{k} is not orthogonal to r_{cosines.argmax()} (cosine {cosines.max():.2g}).",
                "Clean each new residual against all the earlier ones, r_0 included, and do so "
                "before beta and the new direction are formed from it. The part to subtract along "
                "q is (q^T r) q over q's squared length.",
            )
    if norm(R[-1]) > 1e-6 * norm(b):
        fail(
            f"After step {len(X) - 1}",
            f"the relative residual is still {norm(R[-1]) / norm(b):.2g}.",
            "With orthogonal residuals, n steps are enough. The run has not got there.",
        )
    return "the residuals stay orthogonal in floating point, and n steps solve the system."


@checker
def cg(solver: Function, part: str = "iterates", *, seed: int = 0) -> str:
    """Check solver(A, b, x0, steps), which returns CG's iterates x_0, ..., x_steps.

    The other parts each ask for one thing more. "true residual": it is computed from each iterate.
    "one product": one product with A per step. "early finish": no NaN once the residual is zero.
    "rounding": that too, and the residuals stay orthogonal where plain CG's do not. "practical":
    one product and two inner products per step.
    """
    choose(
        part, "iterates", "true residual", "one product", "practical", "early finish", "rounding"
    )
    rng = generator(seed)
    for n, steps in (8, 5), (5, 5), (int(rng.integers(10, 16)), 8), (3, 1):
        _require_cg_run(solver, *system(rng, n), steps)
    if part == "iterates":
        return "every step is an exact minimisation along CG's conjugate direction."
    if part == "early finish":
        return _early_finish(solver)
    if part == "rounding":
        return _rounding(solver, rng)

    A, b, x0 = system(rng, 14)
    counted, steps = Counted(A), 9
    X = _run(solver, counted, b, x0, steps)
    require_cg(A, b, X)
    if part != "true residual":
        require_one_product(counted, steps)
        if part == "practical":
            require_two_inner_products(counted, steps)
        return f"{steps} steps of CG took {counted.products} products with A."
    for k, x in enumerate(X[:-1]):
        if not any(close(v, x, 1e-12) or close(-v, x, 1e-12) for v in applied_to(counted)):
            fail(
                f"Step {max(k, 1)}",
                f"the iterates are right, but A is never applied to x_{k}.",
                "The preliminary form computes each residual afresh, from its definition.",
            )
    return "these are CG's iterates, with each residual computed from its definition."


def _counted_solve(W: Array, solves: list[None]) -> Function:
    def solve(r: Array) -> Array:
        if np.any(r):  # as with A, the zero vector is free
            solves.append(None)
        return W @ r

    return solve


@checker
def pcg(solver: Function, part: str = "iterates", *, seed: int = 0) -> str:
    """Check solver(A, b, x0, steps, solve), where solve(r) returns the y with M y = r.

    The part "one product" also asks for one product with A, and one solve, per step.
    """
    choose(part, "iterates", "one product")
    rng = generator(seed)
    solves: list[None] = []
    for n, steps in (8, 5), (5, 5), (14, 9):
        # The system that CG sees after the change of variables is the well-behaved one.
        A, b, x0 = system(rng, n)
        C = np.linalg.cholesky(spd(rng, n)).T
        A, b, x0, W = C.T @ A @ C, C.T @ b, np.linalg.solve(C, x0), np.linalg.inv(C.T @ C)

        solve = _counted_solve(W, solves)
        require_cg(A, b, _run(solver, A, b, x0, steps, solve=solve), W)
    if part == "iterates":
        return "every step is an exact minimisation along preconditioned CG's direction."
    counted = Counted(A)
    solves.clear()
    require_cg(A, b, _run(solver, counted, b, x0, steps, solve=solve), W)
    require_one_product(counted, steps)
    require_few(len(solves), steps, 1, "solves with M", "Keep y from one step to the next.")
    return f"{steps} steps took {counted.products} products with A and {len(solves)} solves."


@checker
def least_squares(solver: Function, part: str = "iterates", *, seed: int = 0) -> str:
    """Check solver(B, c, x0, steps), which returns CG's iterates for B^T B x = B^T c.

    The part "two products" also asks for one product with B and one with B^T per step.
    """
    choose(part, "iterates", "two products")
    rng = generator(seed)

    def run(B: Any, c: Array, x0: Array, steps: int) -> Array:
        where = f"With a {len(c)} by {len(x0)} matrix and steps={steps}"
        given = {"B": B, "c": c, "x0": x0, "steps": steps}
        return call(solver, where, lambda result: iterates(result, where, x0, steps), **given)

    for m, n, steps in (12, 8, 5), (9, 5, 5), (30, 14, 9):
        A, b, x0 = system(rng, n)
        Q = np.linalg.qr(rng.standard_normal((m, n + 1)))[0]
        L = np.linalg.cholesky(A)
        B, c = Q[:, :n] @ L.T, Q @ np.append(np.linalg.solve(L, b), 3)  # c is not in B's range
        X = run(B, c, x0, steps)
        require_cg(A, b, X, misfits=norm(X @ B.T - c, axis=1) ** 2)
    if part == "iterates":
        return "these are CG's iterates for the normal equations."
    counted = Counted(B, "B")
    require_cg(A, b, run(counted, c, x0, steps))
    slip = "The curvature along p needs only B @ p, and the update of the residual can reuse it."
    require_few(counted.products, steps, 2, "products with B or its transpose", slip)
    return f"{steps} steps took {counted.products} products, and B^T B was never formed."
