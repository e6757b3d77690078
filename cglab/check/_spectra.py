"""Checkers for problems that are designed to make CG fast or slow."""

from functools import partial
from itertools import pairwise

import numpy as np
from numpy.linalg import norm

from cglab.check._calling import Function, call, checker, close, fail, generator, vector
from cglab.inputs import Array
from cglab.matrices import with_spectrum


def _error(eigenvalues: Array, steps: int) -> float:
    """Return ||e_steps||_A / ||e_0||_A for A = diag(eigenvalues), b = ones, in exact arithmetic.

    CG minimises this over polynomials, so it is the residual of a small least-squares problem.
    """
    weights = eigenvalues**-0.5
    t = 2 * eigenvalues / eigenvalues.max() - 1
    basis = (weights * eigenvalues)[:, None] * np.polynomial.chebyshev.chebvander(t, steps - 1)
    return float(norm(weights - basis @ np.linalg.lstsq(basis, weights)[0]) / norm(weights))


def _require_range(values: Array, kappa: float, where: str) -> None:
    if not (close(values.min(), 1, 1e-9) and close(values.max(), kappa, 1e-9)):
        slip = "Both ends of the interval must be eigenvalues, and none may lie outside it."
        if values.max() > 0 and close(np.log10(values.max()), kappa):
            slip = "np.logspace takes exponents. np.geomspace takes the ends themselves."
        elif values.max() == int(kappa) and not (values % 1).any():
            slip = "An array of integers cuts off what is stored in it. Make it with dtype=float."
        fail(
            where,
            f"the eigenvalues should run from 1 to {kappa:g}, "
            f"but they run from {values.min():.10g} to {values.max():.10g}.",
            slip,
        )


@checker
def spectrum(function: Function, *, seed: int = 0) -> str:
    """Check function(n, steps, kappa), which returns n eigenvalues from 1 to kappa.

    With them on the diagonal of A, b = ones and x0 = 0, CG must end in exactly `steps` steps.
    """
    rng = generator(seed)
    for n, steps in (12, 4), (int(rng.integers(20, 30)) | 1, 6), (5, 5), (7, 2):
        kappa = float(rng.integers(20, 90)) + 0.5
        where = f"With n={n}, steps={steps}, kappa={kappa:g}"
        slip = "Return all n eigenvalues, repeats included, even if steps does not divide n."
        convert = partial(vector, where=where, n=n, slip=slip)
        values = call(function, where, convert, n=n, steps=steps, kappa=kappa)
        _require_range(values, kappa, where)
        distinct = 1 + sum(high > low * (1 + 1e-12) for low, high in pairwise(sorted(values)))
        if distinct != steps:
            fail(
                where,
                f"CG would end in {distinct} steps.",
                "What matters is how many different eigenvalues there are. Close is not equal.",
            )
        if (error := _error(values, steps - 1)) < 1e-6:
            fail(
                where,
                f"the error has already fallen to {error:.1g} after step {steps - 1}.",
                "A tight cluster acts as one eigenvalue. Spread the values out.",
            )
    return "CG ends in exactly the number of steps asked for."


@checker
def right_hand_side(function: Function, *, seed: int = 0) -> str:
    """Check function(A, steps), which returns a b for which CG from 0 ends in exactly `steps`."""
    rng = generator(seed)
    cases = ([1] * 6, 3), ([1] * 4, 1), ([3, 2, 1, 2, 3], 3), ([2, 4, 1, 3], 4), ([5, 2, 1, 1], 4)
    for (repeats, steps), crowded in zip(cases, [False] * 4 + [True], strict=True):
        values = np.cumsum(rng.uniform(1, 3, len(repeats)))
        if crowded:  # small, and little more than 1% apart
            values = 0.01 * 1.015**values
        A = with_spectrum(np.repeat(values, repeats), int(rng.integers(2**31)))
        where = f"With steps={steps} and {len(values)} distinct eigenvalues among {len(A)}"
        slip = "Add the chosen eigenvectors into one. If they are columns, the sum has axis=1."
        convert = partial(vector, where=where, n=len(A), slip=slip)
        b = call(function, where, convert, A=A, steps=steps)
        if not b.any():
            fail(where, "b is zero, so CG has nothing to do.", "Build b from eigenvectors of A.")
        spaces = np.split(np.linalg.eigh(A)[1].T @ b, np.cumsum(repeats)[:-1])
        shares = np.array([norm(space) for space in spaces]) / norm(b)
        if (found := int((shares > 1e-9).sum())) != steps:
            slip = "Build b from a few eigenvectors. np.linalg.eigh returns them as columns."
            if found < steps and max(repeats) > 1:
                slip = (
                    "Eigenvectors of one eigenvalue count once, and rounding makes equal "
                    "eigenvalues differ slightly. Distinct ones may be close too: compare the gap "
                    "with 1% of their size."
                )
            elif found < len(values):
                slip = "Each distinct eigenvalue costs one step. Check how many you take."
            fail(where, f"b has a part in {found} eigenspaces, so CG takes {found} steps.", slip)
    return "b has a part in just the right number of eigenspaces."


@checker
def slow_spectrum(function: Function, *, seed: int = 0) -> str:
    """Check function(steps, kappa), which returns steps + 1 eigenvalues from 1 to kappa.

    With b = ones and x0 = 0, the error after `steps` steps must reach 90% of the Chebyshev bound.
    """
    rng = generator(seed)
    worst = 1.0
    for steps in 4, 7, 12:
        kappa = float(rng.integers(30, 200)) + 0.5
        where = f"With steps={steps}, kappa={kappa:g}"
        slip = "There are steps + 1 of them, both ends included; np.arange leaves out its end."
        convert = partial(vector, where=where, n=steps + 1, slip=slip)
        values = call(function, where, convert, steps=steps, kappa=kappa)
        _require_range(values, kappa, where)
        share = _error(values, steps) * np.cosh(steps * np.arccosh((kappa + 1) / (kappa - 1)))
        if share < 0.9:
            fail(
                where,
                f"after step {steps} the error is {share:.0%} of the bound, and 90% is needed.",
                "Draw the polynomial that gives the bound over [1, kappa]. An eigenvalue where it "
                "is small is a gift to CG. Where is it largest in size?",
            )
        worst = min(worst, share)
    return f"the error is at least {np.floor(100 * worst):.0f}% of the bound."
