"""Show that a check passes as the lesson has it, and fails once its subject is broken."""

from functools import cache

import pytest
from lesson_code import run


@cache
def passing(number, *cells):
    """Run these cells once for all the tests that need them, and return their names."""
    return run(number, *cells)


def assert_can_fail(number, cells, swap):
    passing(number, *cells)
    with pytest.raises(AssertionError):
        run(number, *cells, swap=swap)


def each_break(breaks, slow=()):
    """Parametrize a test by {name: (cells, swap)}. A case is slow if it has a cell of `slow`."""
    cases = [
        pytest.param(cells, swap, id=name, marks=[pytest.mark.slow] * bool({*cells} & {*slow}))
        for name, (cells, swap) in breaks.items()
    ]
    return pytest.mark.parametrize(("cells", "swap"), cases)
