"""Image restoration as a large minimisation problem, with one unknown for each pixel."""

from typing import Any

import numpy as np
from scipy import ndimage

from cglab.functions import Problem
from cglab.inputs import Array, count, nonnegative, real_array, require_finite

__all__ = ["photograph", "problem", "scene"]


def scene(m: int = 256) -> Array:
    """Return an m by m picture of a house and a fence under the moon, from 0 (black) to 1."""
    side = np.linspace(0, 1, count(m, "m", 2))
    u, v = np.meshgrid(side, side[::-1])  # across and up
    image = 0.55 - 0.35 * v
    shapes = [
        (np.hypot(u - 0.78, v - 0.8) < 0.11, 0.95),  # moon
        (v < 0.2 + 0.03 * np.sin(7 * u), 0.1),  # ground
        ((abs(u - 0.3) < 0.18) & (abs(v - 0.32) < 0.18), 0.8),  # wall
        ((v >= 0.5) & (v < 0.73 - abs(u - 0.3)), 0.05),  # roof
        ((abs(abs(u - 0.23) - 0.025) < 0.018) & (abs(abs(v - 0.37) - 0.03) < 0.023), 0.2),  # panes
        ((abs(u - 0.39) < 0.04) & (abs(v - 0.25) < 0.11), 0.35),  # door
        ((abs(u - 0.75) < 0.2) & (abs(v - 0.23) < 0.1) & (u % 0.04 < 0.02), 0.9),  # fence
    ]
    for inside, grey in shapes:
        image[inside] = grey
    return image


def photograph(image: Any, noise: float = 0.05, seed: int = 0) -> Array:
    """Return the image blurred, with Gaussian noise of this standard deviation added."""
    image, noise = _image(image, "image"), nonnegative(noise, "noise")
    rng = np.random.default_rng(count(seed, "seed"))
    return _blur(image) + noise * rng.standard_normal(image.shape)


def problem(observed: Any, weight: float = 0.01, delta: float = 0.01) -> Problem:
    """||blur(x) - observed||^2 / 2 + weight * sum of sqrt(delta^2 + |jump to the neighbours|^2)."""
    observed, weight = _image(observed, "observed"), nonnegative(weight, "weight")
    if not 1e-100 <= nonnegative(delta, "delta") <= 1e100:
        raise ValueError(f"delta must be from 1e-100 to 1e100, not {delta}: at 0, f has kinks")

    def parts(x: Any) -> tuple[Array, Array, Array, Array]:
        image = np.asarray(x, float).reshape(observed.shape)
        down = np.diff(image, axis=0, append=image[-1:])
        right = np.diff(image, axis=1, append=image[:, -1:])
        return _blur(image) - observed, down, right, np.sqrt(delta**2 + down**2 + right**2)

    def fun(x: Any) -> float:
        misfit, _, _, jump = parts(x)
        return np.sum(misfit**2) / 2 + weight * np.sum(jump)

    def jac(x: Any) -> Array:
        misfit, down, right, jump = parts(x)
        pull = np.diff(down / jump, axis=0, prepend=0) + np.diff(right / jump, axis=1, prepend=0)
        return (_blur(misfit) - weight * pull).ravel()

    return Problem("image restoration", fun, jac, observed.ravel())


def _blur(image: Array) -> Array:
    """Average each pixel with its neighbours. The operator is linear and symmetric."""
    return ndimage.gaussian_filter(image, sigma=2.0, mode="reflect")


def _image(value: Any, name: str) -> Array:
    image = real_array(value, name).astype(float)
    if image.ndim != 2 or image.size == 0:
        raise ValueError(f"{name} must be a 2-D array of grey values, not of shape {image.shape}")
    require_finite(image, name)
    return image
