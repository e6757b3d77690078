"""Checks on what a caller passes in. Each error names the argument and the cause."""

import math
import numbers
import sys
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[Any]

#: The most memory that a trace may take, in bytes.
MAX_TRACE_BYTES = 2**30


def real_array(value: Any, name: str) -> Array:
    """Return `value` as a float32 or float64 array. It may share the caller's memory."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill them in first")
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} is ragged: its rows have different lengths") from None
    entries = array.ravel() if array.dtype == object else ()
    if array.dtype.kind == "c" or any(isinstance(v, complex | np.complexfloating) for v in entries):
        raise TypeError(f"{name} is complex, and cglab works with real numbers only")
    if array.dtype.kind not in "biufO" or not all(isinstance(v, numbers.Number) for v in entries):
        raise TypeError(f"{name} must hold real numbers; got {type(value).__name__} {value!r:.40}")
    if array.dtype == np.float32:
        return array
    try:
        with np.errstate(over="raise"):
            return array.astype(np.float64, copy=False)
    except (OverflowError, FloatingPointError):
        raise ValueError(f"{name} has an entry that is too large for float64") from None


def require_finite(array: Array, name: str) -> None:
    """Refuse NaN and infinity, without making an array of the same size."""
    if array.size and not (math.isfinite(array.min()) and math.isfinite(array.max())):
        raise ValueError(f"{name} contains NaN or infinity")


def vector(value: Any, name: str, n: int | None = None) -> Array:
    """Return a finite 1-D array, of length `n` if given. A row or a column is flattened."""
    if sparse.issparse(value) and math.prod(value.shape) == max(value.shape):
        value = value.toarray()  # such as a right-hand side from a `coordinate` file
    array = real_array(value, name)
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if array.ndim > 2 or array.size != max(array.shape, default=1):
        raise ValueError(f"{name} must be a vector, but its shape is {array.shape}")
    if n is not None and array.size != n:
        raise ValueError(f"{name} has {array.size} entries, but the problem has {n} unknowns")
    require_finite(array, name)
    return array.reshape(-1)


def nonnegative(value: Any, name: str) -> float:
    """Return a finite number that is zero or more, such as a tolerance."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r:.40}")
    if not 0 <= (number := _float(value)) < math.inf:
        raise ValueError(f"{name} must be finite and at least 0, not {number:g}")
    return number


def count(value: Any, name: str, least: int = 0) -> int:
    """Return a whole number that is `least` or more. A whole float, such as 1e4, will do."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r:.40}")
    if not (number := _float(value)).is_integer() or number < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {number:g}")
    return min(int(number), sys.maxsize)


def returned_number(value: Any, name: str) -> float:
    """Return the answer of a caller's function, which has to be one number."""
    if not isinstance(value, float) and (value is None or isinstance(value, str) or np.ndim(value)):
        got = f"shape {np.shape(value)}" if np.ndim(value) else repr(value)
        raise TypeError(f"{name} must return one number, but returned {got}")
    return float(value)


def optional_function(value: Any, name: str) -> None:
    """Refuse anything but None or something that can be called."""
    if value is not None and not callable(value):
        raise TypeError(f"{name} must be a function or None, not {type(value).__name__}")


def refuse_unknown(keywords: Mapping[str, Any], habits: Mapping[str, str]) -> None:
    """Refuse any keyword. For one that comes from another library, `habits` says what to write."""
    for name in keywords:
        raise TypeError(
            f"unknown argument {name!r}" + (f"; {habits[name]}" if name in habits else "")
        )


def asks_to_stop(callback: Callable[[Any], object], argument: Any) -> bool:
    """Call a callback, which may raise StopIteration to end the run."""
    try:
        callback(argument)
    except StopIteration:
        return True
    return False


def _float(value: numbers.Real) -> float:
    try:
        return float(value)
    except OverflowError:
        return -math.inf if value < 0 else math.inf
