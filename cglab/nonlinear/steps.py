"""Nonlinear CG and L-BFGS themselves: generators that yield their state after every step."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from cglab.inputs import Array
from cglab.nonlinear.betas import Beta, fletcher_reeves
from cglab.nonlinear.first_trials import FirstTrial, quasi_newton_step, same_length
from cglab.nonlinear.line import Line
from cglab.nonlinear.restarts import Restart
from cglab.nonlinear.searches import Search, strong_wolfe


class State(NamedTuple):
    """x_k, f_k, g_k and the next direction p_k, then how they came about."""

    x: Array
    f: float
    g: Array
    p: Array
    alpha: float = math.nan  # alpha_{k-1}, the step that led here
    beta: float = math.nan  # beta_k, which made p_k
    restart: str = ""  # the rule that set p_k = -g_k, if any did


def cg_steps(
    fun: Callable[[Array], float],
    jac: Callable[[Array], Array],
    x: Array,
    beta_formula: Beta = fletcher_reeves,
    line_search: Search = strong_wolfe,
    first_trial: FirstTrial = same_length,
    restarts: Sequence[Restart] = (),
    p0: Array | None = None,
) -> Iterator[State]:
    """Nonlinear conjugate gradients. With the defaults it is Algorithm 4, Fletcher-Reeves."""
    f, g = fun(x), jac(x)
    p = -g if p0 is None else p0
    yield State(x, f, g, p, beta=0.0)
    previous, steps = None, 0
    while g.any():
        line = Line(fun, jac, x, p, f, g)  # h(alpha) = f(x + alpha p)
        alpha = line_search(line, first_trial(line, previous))
        x, f, g_new = line.step(alpha)  # x + alpha p, with f and its gradient there
        beta = beta_formula(g_new, g, p)
        p = -g_new + beta * p
        steps += 1
        reason = next((_name(rule) for rule in restarts if rule(steps, g_new, g, p)), "")
        if reason:
            beta, p, steps = 0.0, -g_new, 0
        g, previous = g_new, line
        yield State(x, f, g, p, alpha, beta, reason)


def lbfgs_steps(
    fun: Callable[[Array], float],
    jac: Callable[[Array], Array],
    x: Array,
    memory: int = 10,
    line_search: Search = strong_wolfe,
    first_trial: FirstTrial = quasi_newton_step,
    scaling: bool = True,
    check_curvature: bool = False,
) -> Iterator[State]:
    """Limited-memory BFGS. With memory=1 and scaling=False it is memoryless BFGS."""
    f, g = fun(x), jac(x)
    p = -g
    yield State(x, f, g, p)
    pairs: deque[tuple[Array, Array]] = deque(maxlen=memory)  # the oldest pair drops out
    previous = None
    while g.any():
        line = Line(fun, jac, x, p, f, g)
        alpha = line_search(line, first_trial(line, previous))
        x, f, g_new = line.step(alpha)
        s, y = alpha * p, g_new - g
        if check_curvature and not s @ y > 0:  # H would not be positive definite
            pairs.clear()
            p, previous, reason = -g_new, None, "curvature"
        else:
            pairs.append((s, y))
            gamma = (s @ y) / (y @ y) if scaling else 1.0
            p, previous, reason = -two_loop(g_new, pairs, gamma), line, ""
        g = g_new
        yield State(x, f, g, p, alpha, restart=reason)


def two_loop(g: Array, pairs: Sequence[tuple[Array, Array]], gamma: float = 1.0) -> Array:
    """Return H g, where H is gamma I after a BFGS update with each pair (s, y), oldest first."""
    q, kept = g, []
    for s, y in reversed(pairs):
        rho = 1 / (y @ s)
        a = rho * (s @ q)
        q = q - a * y
        kept.append((s, y, rho, a))
    r = gamma * q
    for s, y, rho, a in reversed(kept):
        r += (a - rho * (y @ r)) * s
    return r


def memoryless_bfgs(g_new: Array, s: Array, y: Array) -> Array:
    """Return the direction -H g_new, where H is the identity after one BFGS update."""
    ys = y @ s
    along_y = (s @ g_new) / ys  # zero after an exact search
    along_s = (y @ g_new) / ys - (1 + (y @ y) / ys) * along_y
    return -g_new + along_s * s + along_y * y


def _name(rule: Any) -> str:
    rule = getattr(rule, "func", rule)  # look through functools.partial
    return getattr(rule, "__name__", type(rule).__name__)
