"""Each kind of practice problem worked from its data, with nothing of cglab.

A worker yields (name, right value, {slip: value}) in the order of the algorithm.
"""

from fractions import Fraction
from itertools import count
from math import isqrt, sqrt

import numpy as np


def determinant(A):
    minors = (np.delete(A[1:], j, 1) for j in range(len(A)))
    return sum((-1) ** j * A[0, j] * determinant(B) for j, B in enumerate(minors)) if len(A) else 1


def assert_spd(A):
    assert (A == A.T).all() and all(determinant(A[:k, :k]) > 0 for k in range(1, len(A) + 1))
    assert np.tril(A, -1).any()


def root(square):
    result = Fraction(isqrt(square.numerator), isqrt(square.denominator))
    assert result**2 == square
    return result


def cg(problem):
    """By Algorithm 1's formulas, where the package uses those of Algorithms 2 and 3."""
    A, b, x, plain = problem.A, problem.b, problem.x0, "M" not in problem.data
    assert_spd(A)
    m = 1 if plain else problem.M.diagonal()
    r, old_r, old_p = A @ x - b, None, None
    yield "r0", r, {"sign": A @ x + b, "start_ignored": -b}
    for k in range(len(b)):
        y = r / m
        if not plain:
            yield f"y{k}", y, {"M_for_inverse": m * r}
        if k == 0:
            p, kept, slips = -y, 0, {"uphill": y}
        else:
            beta, old_y = y @ A @ old_p / (old_p @ A @ old_p), old_r / m
            slips = {"inverted": old_r @ old_y / (r @ y), "sign": -beta}
            slips["not_squared"] = sqrt(r @ y) / sqrt(old_r @ old_y)
            if not plain:
                slips |= {"r_for_y": r @ r / (old_r @ old_r), "y_for_r": y @ y / (old_y @ old_y)}
            yield f"beta{k}", beta, slips
            kept = beta * old_p
            p = kept - y
            slips = {"uphill": y + kept, "sign": -y - kept, "no_beta": -y}
            slips |= {"r_for_p": beta * old_r - y, "old_residual": kept - old_y}
        yield f"p{k}", p, slips | ({} if plain else {"r_for_y": kept - r})
        yield f"Ap{k}", A @ p, {"r_for_p": A @ r}
        alpha = -(r @ p) / (p @ A @ p)
        slips = {"sign": -alpha, "inverted": p @ A @ p / (r @ y), "no_A": r @ y / (p @ p)}
        if k:
            slips |= {"r_for_p": r @ y / (r @ A @ r), "old_residual": old_r @ old_y / (p @ A @ p)}
        yield f"alpha{k}", alpha, slips | ({} if plain else {"r_for_y": r @ r / (p @ A @ p)})
        yield f"x{k + 1}", x + alpha * p, {"sign": x - alpha * p, "r_for_p": x + alpha * r}
        x = x + alpha * p
        slips = {"sign": r - alpha * A @ p, "no_A": r + alpha * p}
        yield f"r{k + 1}", A @ x - b, slips | ({"old_residual": old_r + alpha * A @ p} if k else {})
        r, old_r, old_p = A @ x - b, r, p
    assert not r.any()


def directions(problem):
    A, b, x = problem.A, problem.b, problem.x0
    assert_spd(A)
    assert problem.p0 @ A @ problem.p1 == 0
    yield "r0", A @ x - b, {"sign": A @ x + b, "start_ignored": -b}
    for k, p in enumerate([problem.p0, problem.p1]):
        r, curvature = A @ x - b, p @ A @ p
        alpha = (b - A @ problem.x0) @ p / curvature  # the coordinate of x* - x0 along p
        yield f"Ap{k}", A @ p, {}
        slips = {"sign": -alpha, "inverted": 1 / alpha, "no_A": -(r @ p) / (p @ p)}
        yield f"alpha{k}", alpha, slips | {"r_for_p": r @ r / curvature}
        yield f"x{k + 1}", x + alpha * p, {"sign": x - alpha * p, "r_for_p": x + alpha * r}
        x = x + alpha * p
        yield f"r{k + 1}", A @ x - b, {"sign": A @ x + b, "old_residual": r}
    assert (A @ x == b).all()


def gram_schmidt(problem):
    A, p0, u1, u2 = problem.A, problem.u0, problem.u1, problem.u2
    assert_spd(A)

    def share(u, p):
        c = u @ A @ p / (p @ A @ p)
        return c, {"sign": -c, "inverted": 1 / c, "no_A": u @ p / (p @ p)}

    yield "Ap0", A @ p0, {}
    c10, slips = share(u1, p0)
    yield "c10", c10, slips
    p1 = u1 - c10 * p0
    yield "p1", p1, {"sign": u1 + c10 * p0}
    yield "Ap1", A @ p1, {}
    c20, slips = share(u2, p0)
    yield "c20", c20, slips
    c21, slips = share(u2, p1)
    yield "c21", c21, slips | {"u_for_p": u2 @ A @ u1 / (u1 @ A @ u1)}
    p2 = u2 - c20 * p0 - c21 * p1
    slips = {"sign": u2 + c20 * p0 + c21 * p1, "last_only": u2 - c21 * p1}
    yield "p2", p2, slips | {"u_for_p": u2 - c20 * p0 - c21 * u1}
    assert p2.any() and p0 @ A @ p1 == p0 @ A @ p2 == p1 @ A @ p2 == 0


def ic0(problem):
    A, K = problem.A, 0 * problem.A
    assert_spd(A)
    for i, j in zip(*np.tril_indices(4), strict=True):
        total = sum(K[i, k] * K[j, k] for k in range(j))
        if i == j:
            K[i, i], slips = root(A[i, i] - total), {"no_root": A[i, i] - total}
            more = {"no_sum": sqrt(A[i, i]), "sign": sqrt(A[i, i] + total)}
        elif A[i, j]:
            K[i, j], slips = (A[i, j] - total) / K[j, j], {"not_divided": A[i, j] - total}
            more = {"no_sum": A[i, j] / K[j, j], "sign": (A[i, j] + total) / K[j, j]}
        else:
            slips, more = {}, {"fill_in": -total / K[j, j]}
        yield f"K{i + 1}{j + 1}", K[i, j], slips | (more if total else {})
    assert (K @ K.T == A)[A != 0].all() and (K @ K.T != A).any()


def eigenvalues(problem):
    lam, j = sorted(problem.eigenvalues), problem.j

    def bound(steps):
        return (lam[len(lam) - steps] - lam[0]) / (lam[len(lam) - steps] + lam[0])

    def first(value):
        return next(k for k in count(1) if value(k) <= problem.tolerance)

    yield "d", len(set(lam)), {"repeats_counted": len(lam)}
    yield "bound", bound(j), {"squared": bound(j) ** 2, "index": bound(j + 1)}
    slips = {"index": first(lambda k: bound(k + 1)), "squared": first(lambda k: bound(k) ** 2)}
    yield "m", first(bound), slips


def kappa(problem):
    ratio = problem.largest / problem.smallest
    q, slow = 1 - 2 / (root(ratio) + 1), 1 - 2 / (ratio + 1)

    def steps(front, factor):
        return sum(front * factor**k > problem.tolerance for k in range(150))

    yield "kappa", ratio, {"inverted": 1 / ratio}
    yield "q", q, {"no_root": slow, "inverted": 1 / q}
    yield "m", steps(2, q), {"no_two": steps(1, q), "no_root": steps(2, slow)}


def wolfe(problem):
    a, c1, c2 = problem.steps, problem.c1, problem.c2
    assert 0 < c1 < c2 < 1

    def h(t):
        return sum(c * t**k for k, c in enumerate(problem.coefficients))

    def slope(t):
        return (h(t + 1) - h(t - 1)) / 2  # exact for a parabola

    fall = c1 * a * slope(0)
    yield "h", h(a), {}
    yield "slope", slope(a), {}
    yield "line", h(0) + fall, {"sign": h(0) - fall, "no_alpha": [h(0) + c1 * slope(0)] * len(a)}
    enough, curved = h(a) <= h(0) + fall, slope(a) >= c2 * slope(0)
    strong = enough & (abs(slope(a)) <= c2 * abs(slope(0)))
    yield "decrease", enough, {"any_decrease": h(a) < h(0)}
    yield "weak", enough & curved, {"curvature_only": curved, "strong_for_weak": strong}
    yield "strong", strong, {"weak_for_strong": enough & curved}


def fr_pr(problem):
    x0, alpha = problem.x0, problem.alpha0
    assert problem.coefficients[0] > 0

    def f(x):
        u, v = x
        return problem.coefficients @ [u**4, u**2, u * v, v**2, u, v]

    def gradient(x):  # five points are exact for a quartic
        axes = np.eye(2, dtype=int).astype(object)
        return (
            np.array([8 * (f(x + e) - f(x - e)) - f(x + 2 * e) + f(x - 2 * e) for e in axes]) / 12
        )

    g0 = gradient(x0)
    x1 = x0 - alpha * g0
    g1 = gradient(x1)
    assert f(x1) < f(x0)
    yield "g0", g0, {}
    yield "p0", -g0, {"uphill": g0}
    yield "x1", x1, {"sign": x0 + alpha * g0, "no_alpha": x0 - g0}
    yield "g1", g1, {"old_gradient": g0}
    fr = g1 @ g1 / (g0 @ g0)
    pr = fr - g1 @ g0 / (g0 @ g0)
    own = {"fr": {"not_squared": sqrt(fr)}, "pr": {"old_in_front": g0 @ g1 / (g0 @ g0) - 1}}
    for name, beta, other in ("fr", fr, pr), ("pr", pr, fr):
        slips = {"inverted": 1 / beta, "sign": -beta, "other_beta": other}
        yield f"beta1_{name}", beta, slips | own[name]
        slips = {"uphill": g1 - beta * g0, "sign": beta * g0 - g1, "other_beta": -g1 - other * g0}
        slips |= {"old_gradient": -g0 - beta * g0, "no_beta": -g1}
        yield f"p1_{name}", -g1 - beta * g0, slips


WORKERS = {"cg2": cg, "cg3": cg, "pcg": cg} | {
    worker.__name__: worker
    for worker in (directions, gram_schmidt, ic0, eigenvalues, kappa, wolfe, fr_pr)
}
