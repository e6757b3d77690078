"""The caller's function and gradient, made safe to call and counted."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from cglab.inputs import Array, real_array, vector


class ComplexValue(TypeError):
    """A mistake at the start. At a trial point it means "undefined", as in (-1.0) ** 0.5."""


class Objective:
    """Hands out copies of x, keeps copies of gradients, and checks what comes back."""

    def __init__(self, fun: Callable[..., Any], jac: Any, args: Any = ()) -> None:
        if not callable(fun):
            raise TypeError(f"fun must be a function, not {type(fun).__name__}")
        if jac is not True and not callable(jac):
            raise TypeError(
                "jac must be a function that returns the gradient, or True if fun returns "
                f"(f, gradient); got {jac!r:.40}. Finite differences are not offered"
            )
        self._fun, self._jac = fun, jac
        self._args = args if isinstance(args, tuple) else (args,)
        self._last: tuple[Array, Any] | None = None  # with jac=True: x, and the gradient there
        # Given jac=True, SciPy's `minimize` passes on an object that remembers the gradient of its
        # last call, and as jac that object's method `derivative`.
        self.together = jac is True or jac == getattr(fun, "derivative", None)
        self.nfev = self.njev = 0
        self.precision: np.finfo[Any] = np.finfo(np.float32)  # until a value of f has more digits
        self.lowest: tuple[float, Array] = (math.inf, np.empty(0))  # the least f seen, and where

    def start(self, x: Array, name: str) -> tuple[float, Array]:
        """Return f and the gradient at a point where both have to be finite."""
        with np.errstate(all="ignore"):
            f = self.value(x)
            if not math.isfinite(f):
                raise ValueError(f"fun({name}) is {f}; start from a point where f is finite")
            return f, vector(self.gradient(x), f"jac({name})")

    def value(self, x: Array) -> float:
        self.nfev += 1
        self._last = None
        f = self._fun(x.copy(), *self._args)
        if self._jac is True:
            if not isinstance(f, tuple | list) or len(f) != 2:
                raise TypeError("with jac=True, fun must return the pair (f, gradient)")
            self.njev += 1
            f, self._last = f[0], (x, f[1])
        if not isinstance(f, float):
            if isinstance(f, tuple) and len(f) == 2:
                raise TypeError("fun returned a pair; if that is (f, gradient), pass jac=True")
            f = _real(f, "the value of fun")
            if f.size != 1:
                raise ValueError(f"fun must return one number, but returned shape {f.shape}")
            f = f.item()
        if self.precision.bits == 32 and math.isfinite(f) and float(np.float32(f)) != f:
            self.precision = np.finfo(np.float64)
        if -math.inf < f < self.lowest[0]:
            self.lowest = (float(f), x)
        return float(f)

    def gradient(self, x: Array, scale: float = 1.0) -> Array:
        if self._jac is True:
            if self._last is None or self._last[0] is not x:
                self.value(x)
            assert self._last is not None
            g = self._last[1]
        else:
            self.njev += 1
            g = self._jac(x.copy(), *self._args)
        if type(g) is not np.ndarray or g.dtype != x.dtype or g.shape != x.shape:
            g = _real(g, "the gradient")
            if g.size != x.size or g.size != max(g.shape, default=1):
                raise ValueError(f"the gradient has shape {g.shape}, but x is flat, {x.shape}")
            g = g.reshape(-1)
        return g * scale  # a copy, whatever the scale


def _real(value: Any, name: str) -> Array:
    try:
        return real_array(value, name).astype(float)
    except TypeError as error:
        if np.iscomplexobj(value):
            raise ComplexValue(*error.args) from None
        raise
