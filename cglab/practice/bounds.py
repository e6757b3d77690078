"""Problems on how many steps CG needs, from the eigenvalues and from the condition number."""

from fractions import Fraction
from itertools import count

from cglab import theory
from cglab.practice import tex
from cglab.practice.dice import Dice, exact, require
from cglab.practice.problem import Problem, Quantity

ROOTS = [Fraction(root) for root in ("2", "3", "4", "5", "7", "3/2", "5/3", "7/3")]  # of kappa


def eigenvalues(seed: int) -> Problem:
    """Count the steps that a cluster and three outliers need."""
    return Dice("eigenvalues", seed).search(_eigenvalues)


def kappa(seed: int) -> Problem:
    """Count the steps that the condition number guarantees to be enough."""
    return Dice("kappa", seed).search(_kappa)


def _eigenvalues(dice: Dice) -> Problem:
    low = dice.between(2, 12)
    cluster = [low + dice.between(0, 3) for _ in range(5)]
    lam = sorted(cluster + dice.some(range(low + 4, 60), 3))
    n, d, asked = len(lam), len(set(lam)), dice.between(2, 3)
    tolerance = Fraction(1, dice.between(2, 9))
    # Sums of two eigenvalues are under 1000, so this recovers each fraction from its float.
    bound = [Fraction(v).limit_denominator(1000) for v in theory.eigenvalue_bound(lam)]

    def line(k: int) -> str:
        formula = rf"\dfrac{{\lambda_{n - k + 1}-\lambda_1}}{{\lambda_{n - k + 1}+\lambda_1}}"
        figures = rf"\dfrac{{{lam[-k]}-{lam[0]}}}{{{lam[-k]}+{lam[0]}}}"
        return tex.chain(f"B_{k}", formula, figures, tex.show(bound[k]))

    steps = next(k for k in count() if bound[k] <= tolerance)
    squared = next(k for k in count() if bound[k] ** 2 <= tolerance)
    require(1 < steps < d and tolerance not in bound)
    distinct = ", ".join(map(str, sorted(set(lam))))
    why = f"The distinct eigenvalues are {distinct}, so $d={d}$."
    slips = {"squared": bound[asked] ** 2, "index": bound[asked + 1]}
    search = [line(k) for k in (steps - 1, steps) if k != asked]
    found = [
        Quantity("d", "d", d, why, repeats_counted=n),
        Quantity("bound", f"B_{asked}", bound[asked], line(asked), **slips),
        _steps(
            steps,
            bound[steps - 1],
            bound[steps],
            tolerance,
            search,
            index=steps - 1,
            squared=squared,
        ),
    ]
    statement = [
        f"An SPD matrix of size {n} has the eigenvalues {', '.join(map(str, lam))}. "
        "Find the number $d$ of steps after which CG must have ended, in exact arithmetic.",
        r"Write the eigenvalue bound (4.14) as $\lVert e_j\rVert_A\le B_j\lVert e_0\rVert_A$. "
        rf"Find $B_{asked}$, and the fewest steps $m$ for which $B_m\le{tex.show(tolerance)}$.",
    ]
    return Problem(dice, statement, found, eigenvalues=exact(lam), tolerance=tolerance, j=asked)


def _kappa(dice: Dice) -> Problem:
    root = dice.pick(ROOTS)
    low = Fraction(dice.between(1, 24), dice.pick([1, 1, 2, 3, 5]))
    high, ratio, q = low * root**2, root**2, (root - 1) / (root + 1)
    tolerance = Fraction(dice.between(1, 9), dice.pick([10, 20, 25, 30, 40, 50, 60, 80]))

    def needed(front: int, factor: Fraction) -> int:
        return next(k for k in count() if front * factor**k <= tolerance)

    steps, slow = needed(2, q), (ratio - 1) / (ratio + 1)
    require(low != 1 and steps > 1 and 2 * q**steps != tolerance)
    powers = [
        tex.chain(f"B_{k}", f"2q^{k}", rf"2\cdot{tex.show(q**k)}", tex.show(2 * q**k))
        for k in range(1, steps + 1)
    ]
    r = tex.show(root)
    sides = r"\dfrac{\sqrt\kappa-1}{\sqrt\kappa+1}", rf"\dfrac{{{r}-1}}{{{r}+1}}", tex.show(q)
    division = tex.quotient(r"\kappa", r"\lambda_n/\lambda_1", high, low)
    slips = {"no_two": needed(1, q), "no_root": needed(2, slow)}
    found = [
        Quantity("kappa", r"\kappa", ratio, division, inverted=1 / ratio),
        Quantity("q", "q", q, tex.chain("q", *sides), no_root=slow, inverted=1 / q),
        _steps(steps, 2 * q ** (steps - 1), 2 * q**steps, tolerance, powers, **slips),
    ]
    statement = [
        f"The smallest eigenvalue of an SPD matrix is ${tex.show(low)}$, and the largest is "
        rf"${tex.show(high)}$. Find its condition number $\kappa$.",
        r"Write CG's bound in terms of $\kappa$ as $\lVert e_j\rVert_A\le B_j\lVert e_0\rVert_A$. "
        "Find the factor $q$ by which $B_j$ shrinks in each step, and the fewest steps $m$ for "
        rf"which $B_m\le{tex.show(tolerance)}$.",
    ]
    return Problem(dice, statement, found, smallest=low, largest=high, tolerance=tolerance)


def _steps(
    m: int, before: Fraction, after: Fraction, tolerance: Fraction, lines: list[str], **slips: int
) -> Quantity:
    order = rf"B_{m}={tex.show(after)}\le{tex.show(tolerance)}\lt{tex.show(before)}=B_{m - 1}"
    return Quantity("m", "m", m, *lines, f"Since ${order}$, the answer is $m={m}$.", **slips)
