"""Tell "undefined here" from a mistake in the caller's f. Both are raised as ValueError."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np


def is_domain_error(error: ValueError) -> bool:
    """Say whether `math` has refused a number, or NumPy or SciPy a NaN.

    Their wording changes from version to version, so we provoke each refusal and compare.
    """
    refusals: list[tuple[Callable[[float], Any], float]] = [
        (math.sqrt, -1.0),
        (math.log, -1.0),
        (math.log1p, -2.0),
        (math.acos, 2.0),
        (math.acosh, 0.0),
        (math.atanh, 2.0),
        (math.sin, math.inf),
        (math.gamma, 0.0),
        (lambda x: math.pow(x, 0.5), -1.0),
        (np.asarray_chkfinite, math.nan),
    ]
    for function, argument in refusals:
        try:
            function(argument)
        except ValueError as refusal:
            if _without_number(refusal) == _without_number(error):
                return True
    return False


def _without_number(error: ValueError) -> str:
    return str(error).partition(", got ")[0]
