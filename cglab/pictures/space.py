"""Scenes in three dimensions, projected onto ordinary axes.

Matplotlib's own 3-D axes cannot be painted over an explorer's stage, and they choose for themselves
what hides what. Here whatever is drawn later lies on top.
"""

from itertools import count
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patheffects import withStroke

from cglab.inputs import Array
from cglab.plots import Window

_ANGLES = np.linspace(0, 2 * np.pi, 121)
CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def blank(ax: Any, window: Window) -> None:
    """Make `ax` a sheet with equal scales and no frame, ready for a `Scene`."""
    ax.set(xlim=window[:2], ylim=window[2:], aspect="equal", xticks=[], yticks=[])
    ax.set_axis_off()


def level_curve(A: Array, centre: Array, square: float) -> Array:
    """Return points x of the plane at which (x - centre)' A (x - centre) equals `square`."""
    return centre + np.sqrt(square) * CIRCLE @ np.linalg.inv(np.linalg.cholesky(A))


class Scene:
    """Space as seen from far away: turned about the upright third axis, and from `lift` above.

    Both angles are in degrees. The point `centre` lands on the origin of the axes.
    """

    def __init__(self, ax: Any, turn: float, lift: float, centre: Any = (0, 0, 0)) -> None:
        turn, lift = np.radians([turn, lift])
        right = np.array([np.cos(turn), np.sin(turn), 0])
        self.eye = np.cos(lift) * np.cross(right, [0, 0, 1]) + [0, 0, np.sin(lift)]
        self._screen = np.column_stack([right, np.cross(self.eye, right)])
        self._ax, self._centre, self._layers = ax, np.asarray(centre), count(1)

    def project(self, points: Any) -> Array:
        return (np.asarray(points, dtype=float) - self._centre) @ self._screen

    def line(self, points: Any, colour: str, width: float = 1.0, **look: Any) -> None:
        look |= {"color": colour, "linewidth": width, "zorder": next(self._layers)}
        self._ax.plot(*self.project(points).T, **look)

    def dot(self, point: Any, marker: str = "o", size: float = 6) -> None:
        self.line([point], "k", marker=marker, markersize=size)

    def sheet(self, corners: Any, colour: str, opacity: float, edge: float = 0.8) -> None:
        """Draw a flat piece of tinted glass."""
        look = {"facecolor": (colour, opacity), "edgecolor": (colour, 0.7), "linewidth": edge}
        self._ax.fill(*self.project(corners).T, zorder=next(self._layers), **look)

    def arrow(self, start: Any, end: Any, colour: str, width: float = 2.0) -> None:
        look = {"arrowstyle": "-|>", "color": colour, "linewidth": width, "mutation_scale": 14}
        tail, head = self.project([start, end])
        look |= {"shrinkA": 0, "shrinkB": 0}
        self._ax.annotate(
            "", head, tail, arrowprops=look, annotation_clip=False, zorder=next(self._layers)
        )

    def label(self, point: Any, text: str, offset: Any, colour: str = "k") -> None:
        """Write `text` at `offset` typographic points from a point, above everything else."""
        look = {"color": colour, "fontsize": 12, "ha": "center", "va": "center", "zorder": 1000}
        look["path_effects"] = [withStroke(linewidth=2.5, foreground=("white", 0.7))]
        self._ax.annotate(text, self.project(point), offset, textcoords="offset points", **look)

    def label_tip(self, tip: Any, text: str, colour: str) -> None:
        """Write `text` just beyond the tip of an arrow that starts at the origin."""
        along = self.project(tip) - self.project([0, 0, 0])
        self.label(tip, text, along * [17, 11] / (np.linalg.norm(along) or 1), colour)

    def right_angle(self, corner: Any, u: Array, v: Array, size: float) -> None:
        """Mark the angle between the directions u and v, but only if it is a right one."""
        u, v = size * u / np.linalg.norm(u), size * v / np.linalg.norm(v)
        if abs(u @ v) < 1e-9 * size**2:
            self.line(np.add(corner, [u, u + v, v]), "k", 0.9)

    def surface(self, grid: Array, colour: str) -> None:
        """Draw the opaque, shaded surface through the points `grid[i, j]`."""
        corners = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
        tiles = np.stack(corners, axis=2).reshape(-1, 4, 3)
        tiles = tiles[np.argsort(tiles.mean(axis=1) @ self.eye)]  # the farthest first
        normals = np.cross(tiles[:, 2] - tiles[:, 0], tiles[:, 3] - tiles[:, 1])
        lamp = self.eye + self._screen @ [-0.6, 0.5]  # above the viewer's left shoulder
        lengths = np.maximum(np.linalg.norm(normals, axis=1), 1e-12) * np.linalg.norm(lamp)
        white = 0.25 + 0.65 * abs(normals @ lamp / lengths)[:, None]
        shades = white + (1 - white) * to_rgb(colour)
        look: dict[str, Any] = {"facecolors": shades, "edgecolors": shades, "linewidths": 0.5}
        tiling = PolyCollection(list(self.project(tiles)), zorder=next(self._layers), **look)
        self._ax.add_collection(tiling, autolim=False)

    def ellipsoid(self, A: Array, centre: Array, square: float, colour: str) -> None:
        """Draw the glassy surface (x - centre)' A (x - centre) = square, with level hoops."""
        # u @ stretch maps the unit sphere onto it, and the sphere's equator onto a level hoop.
        stretch = np.sqrt(square) * np.linalg.inv(np.linalg.cholesky(A))
        towards = np.linalg.solve(stretch.T, self.eye)
        across = np.linalg.svd(towards[None])[2][1:]
        outline = CIRCLE @ across @ stretch
        self.sheet(centre + outline, colour, 0.36, edge=1.3)
        for size in np.linspace(0.95, 0.1, 14):  # a highlight, towards the upper left
            shift = (1 - size) * 0.55 * outline[np.argmax(outline @ self._screen @ [-0.5, 1])]
            self.sheet(centre + shift + size * outline, "#ffffff", 0.06, edge=0)
        for latitude in np.radians([-60, -30, 0, 30, 60]):
            hoop = np.c_[np.cos(latitude) * CIRCLE, np.full(len(CIRCLE), np.sin(latitude))]
            points = centre + hoop @ stretch
            self.line(points, colour, 0.5, alpha=0.2)
            self.line(
                np.where((hoop @ towards > 0)[:, None], points, np.nan), colour, 0.6, alpha=0.6
            )
