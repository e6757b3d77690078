"""Problems on Ax = b: conjugate Gram-Schmidt, steps along given directions, CG and PCG."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from cglab import inputs, linear
from cglab.inputs import Array
from cglab.linear import Step
from cglab.practice import tex
from cglab.practice.dice import Dice, exact, require
from cglab.practice.problem import Problem, Quantity, Residual


def gram_schmidt(seed: int) -> Problem:
    """Make three vectors conjugate."""
    return Dice("gram_schmidt", seed).search(_gram_schmidt)


def directions(seed: int) -> Problem:
    """Take exact steps along two given conjugate directions."""
    return Dice("directions", seed).search(_directions)


def cg(seed: int, n: int = 2) -> Problem:
    """Run CG to the solution, with n = 2 or 3 unknowns."""
    if inputs.count(n, "n") not in (2, 3):
        raise ValueError(f"n must be 2 or 3 for a pencil problem, not {n}")
    return Dice(f"cg{n}", seed).search(_cg, n)


def pcg(seed: int) -> Problem:
    """Run PCG with two unknowns and a diagonal M."""
    return Dice("pcg", seed).search(_pcg)


def _gram_schmidt(dice: Dice) -> Problem:
    A, U = dice.matrix(3, 4), [dice.vector(3, 1) for _ in range(3)]
    require(np.cross(U[0], U[1]) @ U[2])  # independent
    A, u = exact(A), exact(U)
    p, found = list(linear.gram_schmidt(A, u)), []
    for k in 1, 2:
        found.append(_product(k - 1, A, p[k - 1]))
        c = [u[k] @ A @ q / (q @ A @ q) for q in p[:k]]
        for j, q in enumerate(p[:k]):
            name, above, below = f"c_{{{k}{j}}}", f"u_{k}^TAp_{j}", f"p_{j}^TAp_{j}"
            working = [tex.inner(above, u[k], A @ q), tex.inner(below, q, A @ q)]
            working.append(tex.quotient(name, f"{above}/{below}", u[k] @ A @ q, q @ A @ q))
            slips = {"sign": -c[j], "inverted": 1 / c[j], "no_A": u[k] @ q / (q @ q)}
            slips["u_for_p"] = u[k] @ A @ u[j] / (u[j] @ A @ u[j]) if j else None
            found.append(Quantity(f"c{k}{j}", name, c[j], *working, **slips))
        formula = f"u_{k}" + "".join(f"-c_{{{k}{j}}}p_{j}" for j in range(k))
        terms = (tex.show(-c[j]) + tex.show(p[j]) for j in range(k))
        scaled = (tex.show(-c[j] * p[j]) for j in range(k))
        sides = tex.plus([tex.show(u[k]), *terms]), tex.plus([tex.show(u[k]), *scaled])
        line = tex.chain(f"p_{k}", formula, *sides, tex.show(p[k]))
        slips = {"sign": 2 * u[k] - p[k]}
        if k == 2:
            slips |= {"last_only": u[2] - c[1] * p[1], "u_for_p": u[2] - np.array(c) @ u[:2]}
        found.append(Quantity(f"p{k}", f"p_{k}", p[k], line, **slips))
    task = (
        "Use Gram-Schmidt to turn $u_0$, $u_1$, $u_2$ into $A$-conjugate directions, with "
        "$p_0=u_0$. Call $c_{kj}$ the multiple of $p_j$ that you subtract from $u_k$. "
        "Do not rescale the directions."
    )
    data = {"A": A, "u0": u[0], "u1": u[1], "u2": u[2]}
    return Problem(dice, [task, tex.given(**data)], found, **data)


def _directions(dice: Dice) -> Problem:
    A, b, x0, p0 = dice.matrix(2, 6), dice.vector(2, 5), dice.vector(2, 2), dice.vector(2, 2)
    across = (A @ p0)[::-1] * [1, -1]  # orthogonal to A p0
    A, b, x0, p0, p1 = map(exact, (A, b, x0, p0, across // math.gcd(*across)))
    x, r = x0, A @ x0 - b
    found = [_residual(0, A, b, x0, start_ignored=-b)]
    for k, step in enumerate(linear.conjugate_directions(A, b, x0, [p0, p1])):
        p, alpha, name = step.p, step.alpha, rf"\alpha_{k}"
        above, below, pAp = f"r_{k}^Tp_{k}", f"p_{k}^TAp_{k}", p @ A @ p
        working = [tex.inner(above, r, p), tex.inner(below, p, A @ p)]
        working.append(tex.quotient(name, f"-{above}/{below}", -r @ p, pAp))
        slips = {"sign": -alpha, "inverted": 1 / alpha, "no_A": -r @ p / (p @ p)}
        slips["r_for_p"] = r @ r / pAp  # the old residual is no slip here: it gives the same step
        found += [_product(k, A, p), Quantity(f"alpha{k}", name, alpha, *working, **slips)]
        found += [_iterate(k, x, r, step), _residual(k + 1, A, b, step.x, old_residual=r)]
        x, r = step.x, step.r
    task = (
        "The directions $p_0$ and $p_1$ are $A$-conjugate. Solve $Ax=b$ from $x_0$ by an exact "
        "step along $p_0$, then one along $p_1$. The residual is $r=Ax-b$."
    )
    data = {"A": A, "b": b, "x0": x0, "p0": p0, "p1": p1}
    return Problem(dice, [task, tex.given(**data)], found, **data)


def _cg(dice: Dice, n: int) -> Problem:
    A, r0 = dice.matrix(n, 8 if n == 2 else 4), dice.vector(n, 4 if n == 2 else 2)
    _screen(A, r0)
    x0 = dice.vector(n, 2 if n == 2 else 1)
    A, b, x0 = map(exact, (A, A @ x0 - r0, x0))
    found = list(_run(A, b, x0, None, linear.cg_practical(A, b, x0)))
    task = "Solve $Ax=b$ by CG (Algorithm 2), starting from $x_0$. The residual is $r=Ax-b$."
    return Problem(dice, [task, tex.given(A=A, b=b, x0=x0)], found, A=A, b=b, x0=x0)


def _screen(A: Array, r: Array) -> None:
    """Most draws have an untidy second residual. Whole numbers show that sooner than fractions."""
    Ar = A @ r
    rr, rAr, ArAr = int(r @ r), int(r @ Ar), int(Ar @ Ar)
    tex.require_tidy(rr * Fraction(rr * ArAr - rAr**2, rAr**2))


def _pcg(dice: Dice) -> Problem:
    A, m, x0 = dice.matrix(2, 8), np.array(dice.some(range(1, 6), 2)), dice.vector(2, 2)
    A, b, x0, m = map(exact, (A, A @ x0 - m * dice.vector(2, 2), x0, m))
    found = list(_run(A, b, x0, m, linear.pcg(A, b, x0, lambda r: r / m)))
    task = (
        "Solve $Ax=b$ by PCG (Algorithm 3) with the preconditioner $M$, starting from $x_0$. "
        "The residual is $r=Ax-b$, and $y$ solves $My=r$."
    )
    data = {"A": A, "M": exact(np.diag(m)), "b": b, "x0": x0}
    return Problem(dice, [task, tex.given(**data)], found, **data)


def _run(
    A: Array, b: Array, x0: Array, m: Array | None, method: Iterator[Step]
) -> Iterator[Quantity]:
    """Write out a run of PCG with M = diag(m), or of CG, in which y is r."""
    steps = []
    for step in method:
        tex.require_tidy(step.alpha, step.beta, *step.x, *step.r, *step.r**2, *step.p)
        steps.append(step)
    require(len(steps) == len(b) and b.any())
    x, r = [x0, *(step.x for step in steps)], [A @ x0 - b, *(step.r for step in steps)]
    y, letter = (r, "r") if m is None else ([v / m for v in r], "y")
    ry = [u @ v for u, v in zip(r, y, strict=True)]

    slips: dict[str, Any]
    yield _residual(0, A, b, x0, start_ignored=-b)
    for k, step in enumerate(steps):
        p, alpha, beta, Ap = step.p, step.alpha, step.beta, A @ step.p
        yk, ryk, pAp = f"{letter}_{k}", f"r_{k}^T{letter}_{k}", f"p_{k}^TAp_{k}"
        if m is not None:
            ratios = (rf"{tex.show(a)}\div{tex.show(d)}" for a, d in zip(r[k], m, strict=True))
            line = tex.chain(yk, f"M^{{-1}}r_{k}", tex.column(ratios), tex.show(y[k]))
            yield Residual(f"y{k}", yk, y[k], line, M_for_inverse=m * r[k])

        if k == 0:
            line, slips = tex.chain("p_0", f"-{yk}", tex.show(p)), {"uphill": -p}
        else:
            name, formula = rf"\beta_{k}", f"{ryk}/r_{k - 1}^T{letter}_{k - 1}"
            working = [tex.inner(ryk, r[k], y[k]), tex.quotient(name, formula, ry[k], ry[k - 1])]
            slips = {"inverted": 1 / beta, "not_squared": math.sqrt(beta), "sign": -beta}
            if m is not None:
                slips["r_for_y"] = r[k] @ r[k] / (r[k - 1] @ r[k - 1])
                slips["y_for_r"] = y[k] @ y[k] / (y[k - 1] @ y[k - 1])
            yield Quantity(f"beta{k}", name, beta, *working, **slips)
            old = steps[k - 1].p
            line = tex.update(f"p_{k}", f"-{yk}+{name}p_{k - 1}", -y[k], beta, old)
            slips = {"uphill": y[k] + beta * old, "sign": -y[k] - beta * old, "no_beta": -y[k]}
            slips |= {"r_for_p": -y[k] + beta * r[k - 1], "old_residual": -y[k - 1] + beta * old}
        if m is not None:
            slips["r_for_y"] = p + y[k] - r[k]
        yield Quantity(f"p{k}", f"p_{k}", p, line, **slips)
        yield _product(k, A, p, r_for_p=A @ r[k])

        name = rf"\alpha_{k}"
        working = [] if k else [tex.inner(ryk, r[k], y[k])]
        working += [tex.inner(pAp, p, Ap), tex.quotient(name, f"{ryk}/{pAp}", ry[k], p @ Ap)]
        slips = {"sign": -alpha, "inverted": 1 / alpha, "no_A": ry[k] / (p @ p)}
        if k:
            slips |= {"r_for_p": ry[k] / (r[k] @ A @ r[k]), "old_residual": ry[k - 1] / (p @ Ap)}
        if m is not None:
            slips["r_for_y"] = r[k] @ r[k] / (p @ Ap)
        yield Quantity(f"alpha{k}", name, alpha, *working, **slips)
        yield _iterate(k, x[k], r[k], step)

        line = tex.update(f"r_{k + 1}", f"r_{k}+{name}Ap_{k}", r[k], alpha, Ap)
        slips = {"sign": r[k] - alpha * Ap, "no_A": r[k] + alpha * p}
        slips["old_residual"] = r[k - 1] + alpha * Ap if k else None
        yield Residual(f"r{k + 1}", f"r_{k + 1}", step.r, line, **slips)


def _product(k: int, A: Array, p: Array, r_for_p: Array | None = None) -> Quantity:
    return Quantity(f"Ap{k}", f"Ap_{k}", A @ p, tex.times(f"Ap_{k}", A, p), r_for_p=r_for_p)


def _iterate(k: int, x: Array, r: Array, step: Step) -> Quantity:
    name, alpha, p = f"x_{k + 1}", step.alpha, step.p
    line = tex.update(name, rf"x_{k}+\alpha_{k}p_{k}", x, alpha, p)
    return Quantity(f"x{k + 1}", name, step.x, line, sign=x - alpha * p, r_for_p=x + alpha * r)


def _residual(k: int, A: Array, b: Array, x: Array, **slips: Array) -> Quantity:
    difference = f"{tex.show(A @ x)}-{tex.show(b)}"
    line = tex.chain(f"r_{k}", f"Ax_{k}-b", difference, tex.show(A @ x - b))
    working = tex.times(f"Ax_{k}", A, x), line
    return Residual(f"r{k}", f"r_{k}", A @ x - b, *working, sign=A @ x + b, **slips)
