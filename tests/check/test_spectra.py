"""The checkers of designed problems. Their verdicts are also compared with real runs of CG."""

import numpy as np
import pytest
from check.zoo import cases, passes, refused, written

from cglab import check, exact, linear
from cglab.check._spectra import _error

SPECTRUM = """
def answer(n, steps, kappa):
    values = np.linspace(1, kappa, steps)
    return np.resize(values, n)
"""


@pytest.mark.parametrize(
    "edits",
    [
        [],
        ["linspace => geomspace"],
        ["np.resize(values, n) => list(values) + [1] * (n - steps)"],
        ["np.resize(values, n) => (values[-1 - i % steps] for i in range(n))"],
    ],
)
def test_right_spectrum(edits):
    passes(check.spectrum, written(SPECTRUM, *edits))


@cases(
    ("kappa, steps)\n => kappa, n)\n", "With n=12", "end in 12 steps", "different"),
    ("kappa, steps)\n => kappa, steps + 1)\n", "With n=12", "end in 5 steps", "different"),
    ("linspace(1 => linspace(0", "With n=12", "run from 0 to", "Both ends"),
    ("np.resize(values, n) => values", "With n=12", "length 12", "shapes"),
    ("np.resize(values, n) => np.repeat(values, n // steps)", "With n=2", "length 2", "shapes"),
    ("np.resize(values, n) => np.diag(np.resize(values, n))", "With n=12", "(12, 12)", "shapes"),
    (
        "np.linspace(1, kappa, steps) => [*(1 + 1e-5 * np.arange(steps - 1)), kappa]",
        *("With n=12", "already fallen", "cluster"),
    ),
)
def test_wrong_spectrum(edits, expected):
    refused(check.spectrum, written(SPECTRUM, *edits), *expected)


RHS = """
def answer(A, steps):
    values, V = np.linalg.eigh(A)
    new = [i for i in range(len(A)) if i == 0 or values[i] > 1.001 * values[i - 1]]
    return sum(V[:, i] for i in new[:steps])
"""


@pytest.mark.parametrize(
    "edits", [[], ["new[:steps] => new[-steps:]"], ["V[:, i] => -1e6 * (i + 1) * A @ V[:, i]"]]
)
def test_right_rhs(edits):
    passes(check.right_hand_side, written(RHS, *edits))


@cases(
    ("V[:, i] => V[i]", "With steps=3 and 6", "6 eigenspaces", "as columns"),
    ("new[:steps] => range(steps)", "With steps=3 and 5", "1 eigenspace", "count once"),
    (
        "new[:steps] => np.linspace(0, len(A) - 1, steps).round().astype(int)",
        *("With steps=4 and 4", "3 eigenspaces", "count once"),
    ),
    ("[:steps] => [: steps + 1]", "With steps=3 and 6", "4 eigenspaces", "how many you take"),
    ("V[:, i] => np.eye(len(A))[i]", "With steps=3 and 6", "6 eigenspaces", "eigenvectors"),
    ("V[:, i] => 0 * V[i]", "With steps=3 and 6", "b is zero", "eigenvectors"),
)
def test_wrong_rhs(edits, expected):
    refused(check.right_hand_side, written(RHS, *edits), *expected)


SLOW = """
def answer(steps, kappa):
    t = np.cos(np.pi * np.arange(steps + 1) / steps)
    return 1 + (kappa - 1) * (t - t.min()) / (t.max() - t.min())
"""
EXTREMES = "np.cos(np.pi * np.arange(steps + 1) / steps)"


@pytest.mark.parametrize("t", [EXTREMES, "np.sin(np.linspace(0, np.pi / 2, steps + 1)) ** 2"])
def test_right_slow_spectrum(t):
    passes(check.slow_spectrum, written(SLOW, f"{EXTREMES} => {t}"))


@cases(
    (f"{EXTREMES} => np.arange(steps + 1)", "With steps=", "of the bound", "largest in size"),
    (
        f"{EXTREMES} => kappa ** np.linspace(0, 1, steps + 1)",
        "With steps=4",
        "of the bound",
        "Draw",
    ),
    (f"{EXTREMES} => np.arange(steps + 1) % 2", "With steps=4", "0% of the bound", "Draw"),
    ("steps + 1) / steps => steps) / steps", "With steps=4", "length 5", "shapes"),
    ("1 + (kappa - 1) => 1 + kappa", "With steps=4", "should run from 1", "Both ends"),
)
def test_wrong_slow_spectrum(edits, expected):
    refused(check.slow_spectrum, written(SLOW, *edits), *expected)


def test_the_predicted_error_is_that_of_cg_in_fractions():
    values = np.array([1, 2, 2, 5, 11, 30, 47])
    A = exact.fractions(np.diag(values))
    E = linear.run(linear.cg_practical, A, [1] * 7).x.astype(float) - 1 / values
    errors = np.sqrt(E**2 @ values)
    assert len(errors) == 7
    predicted = [_error(values.astype(float), steps) for steps in range(1, 7)]
    np.testing.assert_allclose(predicted, errors[1:] / errors[0], atol=1e-11)
