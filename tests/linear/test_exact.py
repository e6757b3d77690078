"""Linear algebra in fractions, and its limits."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from linear.systems import exact_systems
from numpy.testing import assert_array_equal
from scipy import sparse

from cglab import exact, matrices


def test_conversion_loses_nothing():
    values = exact.fractions(["1/10", "2.5e-1", 0.1, np.float32(0.5), 2**70 + 1])
    assert values.tolist() == [Fraction(1, 10), 0.25, Fraction(0.1), 0.5, 2**70 + 1]
    assert exact.fractions([np.int64(2**62)])[0] ** 2 == 2**124
    assert exact.fractions(sparse.eye_array(50)).shape == (50, 50)


@given(exact_systems())
def test_solve(system):
    A, b, _ = system
    assert_array_equal(A @ exact.solve(A, b), b)


@given(exact_systems())
def test_the_quick_product_is_the_plain_one(system):
    A, b, x0 = system
    A, v = A / (1 + A[0] ** 2), b / (1 + x0**2)
    for other in (v, A, v.astype(float), list(v)):
        assert_array_equal(A.view(exact.Matrix) @ other, A @ other, strict=True)


@given(st.integers(0, 10**6))
def test_rank_and_solve_with_many_zeros(seed):
    A = np.random.default_rng(seed).choice([-1, 0, 0, 0, 1, 2], (5, 5))
    assert exact.rank(A) == np.linalg.matrix_rank(A)
    if exact.rank(A) == 5:
        assert (A.astype(object) @ exact.solve(A, [1, 2, 3, 4, 5])).tolist() == [1, 2, 3, 4, 5]


def test_solve_pivots():
    assert exact.solve([[0, 2], [3, 0]], [1, 1]).tolist() == [Fraction(1, 3), Fraction(1, 2)]


def test_rank_has_no_tolerance():
    assert exact.rank(matrices.hilbert(15, exact=True)) == 15
    assert exact.rank([[1, 2, 3], [4, 5, 6], [7, 8, 9]]) == 2
    assert exact.rank([]) == exact.rank([[0, 0]]) == 0


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: exact.fractions(np.eye(51)), ValueError, "limited to 50 unknowns"),
        (lambda: exact.fractions(sparse.eye_array(10**6)), ValueError, "limited to 50 unknowns"),
        (lambda: matrices.hilbert(10**6, exact=True), ValueError, "limited to 50 unknowns"),
        (lambda: exact.fractions([10**4001]), ValueError, "4000 digits"),
        (lambda: exact.fractions(["1e-999999999"]), ValueError, "4000 digits"),
        (lambda: exact.fractions([np.nan]), ValueError, "no value as a fraction"),
        (lambda: exact.fractions(["1/0"]), ValueError, "no value as a fraction"),
        (lambda: exact.fractions([1j]), TypeError, "not a real number"),
        (lambda: exact.fractions([[1, 2], [3]]), ValueError, "ragged"),
        (lambda: exact.rank([[1, 2], [3]]), ValueError, "of one length"),
        (lambda: exact.solve([[1, 1], [1, 1]], [1, 2]), ValueError, "singular"),
        (lambda: exact.solve([[1, 1]], [1, 2]), ValueError, "n by n"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("text", ["7" * 5000, "1/" + "3" * 5000, "0." + "1" * 5000])
def test_a_long_string_is_told_the_limit_and_not_echoed(text):
    with pytest.raises(ValueError, match="4000 digits") as refusal:
        exact.fractions([text])
    assert len(str(refusal.value)) < 120
    assert exact.fractions(["7" * 4000])[0] == int("7" * 4000)
