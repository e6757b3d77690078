"""The figures and explorers of lesson 01."""

from typing import Any

import numpy as np

from cglab import linear, plots, theory
from cglab.inputs import Array
from cglab.pictures.example import EXAMPLE_A, EXAMPLE_B, EXAMPLE_SOLUTION, stretched, unit
from cglab.pictures.explorer import Explorer, Menu, Slider
from cglab.pictures.space import Scene, blank, level_curve
from cglab.plots import Picture

_GLASS = plots.style("Jacobi")["color"]
_SOLID, _PATH = plots.style("CG")["color"], plots.style("conjugate directions")["color"]
_CUT = plots.style("steepest descent")["color"]

# The bowl. Heights are those of phi - phi(x*), and are drawn squashed, above a floor.
_BOWL_X0, _RIM, _SQUASH, _FLOOR = np.array([-2.0, 1.0]), 19.0, 0.27, -2.6

# Three unknowns. The first two steps stay in the level plane through the origin.
_SPACE_A = np.array([[1.0, -0.55, 0.1], [-0.55, 1.6, 0.1], [0.1, 0.1, 1.9]])
_SPACE_X0, _SPACE_SOLUTION = np.array([-2.0, -0.9, 0.0]), np.array([0.5, 0.4, 0.95])
_SUBSPACE_WINDOW = (-3.2, 3.2, -2.0, 2.4)


def bowl_and_line_search() -> Picture:
    """Left: the graph of phi is a bowl. The upright plane over a search line cuts it in a parabola,
    and under the parabola's lowest point the line touches a contour. Right: the plane seen face
    on. The lowest point gives the exact step."""
    picture = _bowl_stage()
    _draw_bowl(picture.axes, direction=-22, turn=-8)
    return picture


def _bowl_stage() -> Picture:
    picture, (left, right) = plots.canvas(2, size=(8.0, 4.6), width_ratios=(2, 1))
    blank(left, (-6.6, 6.6, -5.2, 7.2))
    right.set(xlim=(-1, 10), ylim=(0, _RIM + 1), yticks=[0, 5, 10, 15], box_aspect=1.15)
    right.set(xlabel=r"$\alpha$", ylabel=r"$\phi(x_0 + \alpha p_0) - \phi(x^*)$")
    right.set_title("the plane, face on")
    return picture


def _height(x: Array) -> Any:
    error = x - EXAMPLE_SOLUTION
    return (error @ EXAMPLE_A * error).sum(axis=-1) / 2


def _at(x: Array, z: Any) -> Array:
    """Give points of the plane a third coordinate."""
    return np.concatenate([x, np.broadcast_to(z, x.shape[:-1])[..., None]], axis=-1)


def _on_bowl(x: Array) -> Array:
    return _at(x, _SQUASH * _height(x))


def _chord(point: Array, p: Array) -> Array:
    """Return points from rim to rim, on the line through `point` along p."""
    lowest = point - (EXAMPLE_A @ point - EXAMPLE_B) @ p / (p @ EXAMPLE_A @ p) * p
    reach = np.sqrt(2 * np.maximum(_RIM - _height(lowest), 0) / (p @ EXAMPLE_A @ p))
    return lowest + np.outer(np.linspace(-reach, reach, 61), p)


def _draw_bowl(axes: Any, direction: float, turn: float) -> tuple[float, float]:
    """Draw one exact search. Return its step length, and the height at which it ends."""
    A, x_star, x0, p = EXAMPLE_A, EXAMPLE_SOLUTION, _BOWL_X0, unit(direction)
    run = linear.run(linear.conjugate_directions, A, EXAMPLE_B, x0, directions=[p])
    alpha, x1, cut = run.alpha[0], run.x[1], _chord(x0, p)
    scene = Scene(axes[0], turn, 22, centre=(*x_star, 0))
    rings = [level_curve(A, x_star, 2 * _RIM * size**2) for size in np.arange(1, 6) / 5]
    for ring in rings:
        scene.line(_at(ring, _FLOOR), "#c4c4c4", 0.8)
    scene.line(_at(level_curve(A, x_star, 2 * _height(x1)), _FLOOR), _SOLID, 1.4)

    # The part behind the plane is solid: it is made of cuts like ours, from ours to the far rim.
    away = unit(direction + 90) * np.copysign(1, -unit(direction + 90) @ scene.eye[:2])
    inwards = np.linalg.solve(A, away)
    farthest = x_star + inwards * np.sqrt(2 * _RIM / (away @ inwards))
    shares = np.sin(np.linspace(0, np.pi / 2, 40))
    grid = np.array([_chord(x1 + share * (farthest - x1), p) for share in shares])
    scene.surface(_on_bowl(grid), _SOLID)
    in_front = [((ring - x0) @ away < 0)[:, None] for ring in rings]
    scene.line(np.where(in_front[-1], np.nan, _on_bowl(rings[-1])), _SOLID, 1.2)

    ends, top = cut[[0, -1]] + [-0.5 * p, 0.5 * p], _SQUASH * _RIM + 0.4
    scene.sheet([*_at(ends, _FLOOR), *_at(ends[::-1], top)], _GLASS, 0.16)
    scene.line(_at(ends, _FLOOR), _CUT, 1.2)
    scene.line(_on_bowl(cut), _CUT, 2.4)
    for ring, near in zip(rings, in_front, strict=True):  # what is cut away remains as wire
        scene.line(np.where(near, _on_bowl(ring), np.nan), _SOLID, 0.7, alpha=0.55)
    scene.arrow(_at(x0, _FLOOR), _at(x1, _FLOOR), _CUT)
    for x, name, offset in ((x0, "$x_0$", (-6, -12)), (x1, "$x_1$", (-4, -13))):
        scene.line([_at(x, _FLOOR), _on_bowl(x)], "k", 0.9, linestyle=":")
        scene.dot(_on_bowl(x))
        scene.dot(_at(x, _FLOOR), size=4)
        scene.label(_at(x, _FLOOR), name, offset)
    scene.dot(_at(x_star, _FLOOR), "*", 10)
    scene.label(_at(x_star, _FLOOR), "$x^*$", (-10, 7))

    heights = _height(run.x)
    axes[1].plot((cut - x0) @ p, _height(cut), color=_CUT, linewidth=2.4)
    axes[1].plot([0, alpha], heights, "ko")
    axes[1].plot([alpha, alpha], [0, heights[1]], "k:", linewidth=0.9)
    for name, point in {"$x_0$": (0, heights[0]), "$x_1$": (alpha, heights[1])}.items():
        axes[1].annotate(name, point, (2, 8), textcoords="offset points", fontsize=12)
    return alpha, heights[1]


def coordinate_steps_aligned() -> Picture:
    """A is diagonal, so the contours line up with the axes, and two coordinate steps reach the
    minimiser. Rebuilt from the caption of Chen's Figure 14.1."""
    A = np.diag(np.diag(EXAMPLE_A))
    return _coordinate_steps(A, steps=2)


def coordinate_steps_tilted() -> Picture:
    """A is not diagonal, so the contours are tilted. Coordinate steps form a staircase, and after
    six of them the minimiser is still not reached. Rebuilt from the caption of Chen's Figure
    14.2."""
    return _coordinate_steps(EXAMPLE_A, steps=6)


def _coordinate_steps(A: np.ndarray, steps: int) -> Picture:
    b = A @ EXAMPLE_SOLUTION
    run = linear.run(linear.coordinate_descent, A, b, [-2, 3], steps=steps)
    return plots.quadratic_paths(A, b, {"coordinate descent": run.x})


def change_of_variables() -> Picture:
    """Two steps along conjugate directions (left) are two coordinate steps (right) once the
    directions are made the axes. Rebuilt from the description in Xu's Lecture 4."""
    directions, x0 = list(linear.gram_schmidt(EXAMPLE_A, np.eye(2))), np.array([-2.0, 3.0])
    S = np.column_stack(directions)
    A_hat, b_hat = S.T @ EXAMPLE_A @ S, S.T @ EXAMPLE_B
    before = linear.run(
        linear.conjugate_directions, EXAMPLE_A, EXAMPLE_B, x0, directions=directions
    )
    after = linear.run(linear.coordinate_descent, A_hat, b_hat, np.linalg.solve(S, x0))
    picture, (left, right) = plots.canvas(2)
    plots.quadratic_paths(EXAMPLE_A, EXAMPLE_B, {"conjugate directions": before.x}, ax=left)
    plots.quadratic_paths(A_hat, b_hat, {"coordinate descent": after.x}, ax=right)
    left.set_title("in the variables $x$")
    right.set_title(r"in the variables $\hat x = S^{-1}x$")
    for name in right.texts:
        name.set_text(name.get_text().replace("x", r"\hat x"))
    return picture


def expanding_subspace() -> Picture:
    """With three unknowns the contours are ellipsoids about the minimiser. The first search line
    touches one at x1. The plane of the first two directions touches a smaller one at x2, so x2 is
    the best point of the whole plane, although only a line was searched."""
    picture, axes = plots.canvas(2, size=(8.0, 3.9))
    titles = "a line touches at $x_1$", "a plane touches at $x_2$"
    for step, (ax, title) in enumerate(zip(axes, titles, strict=True), start=1):
        blank(ax, _SUBSPACE_WINDOW)
        ax.set_title(title)
        _draw_subspace(ax, step, conjugate=True, turn=10, lift=(32, 18)[step - 1])
    return picture


def _draw_subspace(ax: Any, step: int, conjugate: bool, turn: float, lift: float) -> linear.Trace:
    """Draw up to three exact steps, the set that they span, and the contour where they end."""
    A, x_star = _SPACE_A, _SPACE_SOLUTION
    directions = list(linear.gram_schmidt(A, np.eye(3))) if conjugate else np.eye(3)
    run = linear.run(
        linear.conjugate_directions, A, A @ x_star, _SPACE_X0, directions=directions, steps=step
    )
    squares = [e @ A @ e for e in run.x - x_star]
    scene = Scene(ax, turn, lift, centre=(0.15, 0.3, 0.4))
    if step > 1:
        corners = np.array([[-2.4, -1.5], [2.7, -1.5], [2.7, 2.1], [-2.4, 2.1]])
        scene.sheet(_at(corners, 0), _GLASS, 0.18)
        # The plane meets each ellipsoid in an ellipse about the plane's own best point.
        best = np.linalg.solve(A[:2, :2], (A @ x_star)[:2])
        for x in run.x[1:3, :2]:
            square = (x - best) @ A[:2, :2] @ (x - best)
            scene.line(_at(level_curve(A[:2, :2], best, square), 0), _SOLID, 1.0, linestyle="--")
        scene.label([*corners[1], 0], r"$\mathcal{N}_2$", (4, -10), _CUT)
    else:
        scene.label(run.x[0] + [4.4, 0, 0], r"$\mathcal{N}_1$", (4, -12), _CUT)
    scene.ellipsoid(A, x_star, squares[-1], _SOLID)
    scene.line(run.x[0] + [[-0.4, 0, 0], [4.4, 0, 0]], _CUT, 1.2)
    for k in range(step):
        scene.arrow(run.x[k], run.x[k + 1], _PATH, 2.4)
    for k, x in enumerate(run.x):
        scene.dot(x, size=5)
        scene.label(x, f"$x_{k}$", (9, -10))
    scene.dot(x_star, "*", 11)
    scene.label(x_star, "$x^*$", (10, 9))
    return run


def cut_bowl() -> Explorer:
    """Swing the plane of a line search through the bowl, and walk around it."""

    def draw(axes: Any, direction: int, turn: int) -> str:
        alpha, height = _draw_bowl(axes, direction, turn)
        return f"The exact step has length {alpha:.2f}, and ends {height:.2f} above the bottom."

    return Explorer(
        "the bowl, cut by the plane of a line search",
        _bowl_stage,
        draw,
        direction=Slider("direction (degrees)", -30, 90, -30, step=15),
        turn=Slider("turn the view", -60, 90, 15, step=15),
    )


def conjugate_pair() -> Explorer:
    """Choose two directions, and see them before and after the contours are made round."""

    def stage() -> Picture:
        picture, axes = plots.canvas(2, size=(8.0, 4.3))
        for ax, title in zip(axes, ["as given", "stretched to make circles"], strict=True):
            plots.plane(ax, (-1.5, 1.5, -1.5, 1.5))
            ax.set_title(title)
        return picture

    def draw(axes: Any, second: str, first: int, kappa: float) -> str:
        A, origin, x0 = stretched(kappa, 25), np.zeros(2), unit(190)
        P = np.array([unit(first), unit(first + 90)])
        if second == "conjugate":
            P = np.array([*linear.gram_schmidt(A, P)])
        x = linear.run(linear.conjugate_directions, A, origin, x0, directions=P).x
        root = stretched(kappa**0.5, 25) / np.sqrt(x0 @ A @ x0)  # a multiple of A^(1/2)
        angles = []
        for ax, B, T in zip(axes, (A, np.eye(2)), (np.eye(2), root), strict=True):
            plots.ellipses(B, origin, T @ x0, ax)
            ax.plot(*(x @ T).T, **plots.style("conjugate directions"))
            ax.plot(0, 0, "k*", markersize=11)
            ax.annotate("start", T @ x0, (-30, -12), textcoords="offset points")
            angles.append(np.degrees(np.arccos(min(theory.cosines(P @ T)[0, 1], 1))))
        errors = theory.a_norm_errors(A, x, origin)
        return (
            f"The two lines meet at {angles[0]:.0f}° on the left and {angles[1]:.0f}° on the right."
            f"  Error left: {errors[2] / errors[0]:.0%}"
        )

    return Explorer(
        "conjugate directions are perpendicular after a stretch",
        stage,
        draw,
        second=Menu("second direction", ["conjugate", "perpendicular"]),
        first=Slider("first (degrees)", -90, 90, -30, step=5),
        kappa=Slider("stretch κ", 1, 30, 6, step=0.05, log=True),
    )


def line_then_plane() -> Explorer:
    """Step through a problem with three unknowns, and look at it from every side."""

    def stage() -> Picture:
        picture, ax = plots.canvas(size=(6.4, 4.6))
        blank(ax, _SUBSPACE_WINDOW)
        return picture

    def draw(axes: Any, directions: str, step: int, turn: int, lift: int) -> str:
        run = _draw_subspace(axes[0], step, directions == "conjugate", turn, lift)
        verdict = "ends at" if abs(run.p @ run.r[-1]).max() < 1e-12 else "misses"
        span = ("line", "plane", "space")[step - 1]
        return f"Step {step} {verdict} the best point of the {span}."

    return Explorer(
        "a line, then a plane, touching the ellipsoids",
        stage,
        draw,
        directions=Menu("directions", ["conjugate", "coordinate axes"]),
        step=Slider("step k", 1, 3, 2),
        turn=Slider("turn the view", -90, 90, 30, step=30),
        lift=Slider("look from above", 0, 30, 15, step=15),
    )


FIGURES = [
    bowl_and_line_search,
    coordinate_steps_aligned,
    coordinate_steps_tilted,
    change_of_variables,
    expanding_subspace,
]
EXPLORERS = [cut_bowl, conjugate_pair, line_then_plane]
