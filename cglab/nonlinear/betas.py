"""Formulas for beta in p_new = -g_new + beta p. Each takes (g_new, g, p) and returns a number."""

from collections.abc import Callable

from cglab.inputs import Array

Beta = Callable[[Array, Array, Array], float]


def fletcher_reeves(g_new: Array, g: Array, p: Array) -> float:
    """Linear CG's formula, with gradients in place of residuals."""
    return (g_new @ g_new) / (g @ g)


def polak_ribiere(g_new: Array, g: Array, p: Array) -> float:
    """Near zero when the gradient has hardly changed, so a poor direction is forgotten."""
    return (g_new @ (g_new - g)) / (g @ g)


def polak_ribiere_plus(g_new: Array, g: Array, p: Array) -> float:
    """Polak-Ribiere, but never negative."""
    return max(polak_ribiere(g_new, g, p), 0.0)


def fr_pr(g_new: Array, g: Array, p: Array) -> float:
    """Polak-Ribiere, held between minus and plus Fletcher-Reeves."""
    bound = fletcher_reeves(g_new, g, p)
    return min(max(polak_ribiere(g_new, g, p), -bound), bound)


def hestenes_stiefel(g_new: Array, g: Array, p: Array) -> float:
    """The beta that makes p_new^T y = 0."""
    y = g_new - g
    return (g_new @ y) / (y @ p)


def hestenes_stiefel_plus(g_new: Array, g: Array, p: Array) -> float:
    """Hestenes-Stiefel, but never negative. The default of `nonlinear_cg`."""
    return max(hestenes_stiefel(g_new, g, p), 0.0)


def dai_yuan(g_new: Array, g: Array, p: Array) -> float:
    """Gives a descent direction after any step that meets the weak Wolfe conditions."""
    y = g_new - g
    return (g_new @ g_new) / (y @ p)


def hager_zhang(g_new: Array, g: Array, p: Array) -> float:
    """Hestenes-Stiefel, corrected so that g_new^T p_new <= -7/8 g_new^T g_new after any step."""
    y = g_new - g
    yp = y @ p
    beta = (g_new @ y - 2 * (y @ y) * ((g_new @ p) / yp)) / yp
    return max(beta, 0.4 * (g @ p) / (p @ p))  # not too negative, in the spirit of PR+


def dai_kou(g_new: Array, g: Array, p: Array) -> float:
    """Half of Hager and Zhang's correction, which keeps p_new closer to memoryless BFGS."""
    y = g_new - g
    yp, slope = y @ p, g_new @ p
    beta = (g_new @ y - (y @ y) * (slope / yp)) / yp
    return max(beta, 0.5 * slope / (p @ p))


BETAS: dict[str, Beta] = {
    "FR": fletcher_reeves,
    "PR": polak_ribiere,
    "PR+": polak_ribiere_plus,
    "FR-PR": fr_pr,
    "HS": hestenes_stiefel,
    "HS+": hestenes_stiefel_plus,
    "DY": dai_yuan,
    "HZ": hager_zhang,
    "DK": dai_kou,
}
