"""check.strong_wolfe, on the search that homework 5 describes, and on slips in it."""

import pytest
from check.zoo import SEEDS, Task, names

PLAN = Task(
    "strong_wolfe",
    ["", "awkward", "thrifty"],
    """
def answer(h, dh, alpha, c1, c2):
    h0, d0 = h(0), dh(0)
    low, h_low, d_low, high, h_high = 0, h0, d0, np.inf, np.inf
    for _ in range(100):
        value, slope = h(alpha), dh(alpha)
        lower = value <= h0 + c1 * alpha * d0
        if lower and abs(slope) <= c2 * abs(d0): return alpha
        if not lower or slope > 0: high, h_high = alpha, value
        else: low, h_low, d_low = alpha, value, slope
        if high == np.inf:
            alpha = 2 * alpha
            continue
        w = high - low
        bend = h_high - h_low - d_low * w
        t = -d_low * w / (2 * bend) if 0 < bend < np.inf else 0.5
        alpha = low + min(max(t, 0.1), 0.9) * w
    raise RuntimeError("no step")
""",
    right=[
        "2 * alpha => 10 * alpha",
        "0.1), 0.9) => 0.25), 0.75)",
        "min(max(t, 0.1), 0.9) => (t if 0.1 <= t <= 0.9 else 0.5)",
        "-d_low * w / (2 * bend) => (-d_low / (2 * bend / w**2)) / w",
        "h_high - h_low - d_low * w => h(high) - h(low) - dh(low) * w",
        "not lower or slope > 0 => not lower or slope > 0 or (low and value >= h_low)",
    ],
    wrong={
        "-d_low * w / => -d_low * w**2 /": "Divide the step",
        "-d_low * w / => -d_low /": "once too often",
        "low, h_low, d_low = alpha, value, slope => low = alpha": "Update both",
        "h_low, d_low = alpha, value, slope => h_low = alpha, value": "Update that slope",
        "h_low, d_low = alpha, value, slope => d_low = alpha, slope": "Update that value",
        "h_high - h_low => value - h_low": "latest trial",
        "(2 * bend) => bend": "lacks the 2",
        "t = -d_low => t = d_low": "wrong sign",
        "min(max(t, 0.1), 0.9) => t": "away from the ends",
        "min(max(t, 0.1), 0.9) => 0.5": "Halving",
        "low + min => min": "low + t",
        "c1 * alpha * d0 => c1 * d0": "lost its alpha",
        "c1 * alpha * d0 => 1e-4 * alpha * d0": "c1 that is passed in",
        "c2 * abs(d0) => c2 * abs(d_low)": "slope at low",
        "c2 * abs(d0) => c2": "lost its |h'(0)|",
        "abs(slope) <= c2 * abs(d0) => slope >= c2 * d0": "weak Wolfe",
        " or slope > 0 => ": "should replace high",
        " if 0 < bend < np.inf else 0.5 => ": "t = 1/2",
        "2 * alpha => alpha + 1": "by a factor",
        "h0, d0 = h(0), dh(0) => h0, d0, alpha = h(0), dh(0), 1.0": "alpha that is passed in",
    },
)


@pytest.mark.parametrize("edits", ["", *PLAN.right])
def test_a_right_search_passes(edits):
    assert [PLAN.hint(edits, seed) for seed in SEEDS] == [None] * len(SEEDS)


@pytest.mark.parametrize("edits", PLAN.wrong)
def test_a_slip_is_named_from_the_trials(edits):
    hint = PLAN.hint(edits, SEEDS[-1])
    assert names(hint, PLAN.wrong[edits]), hint
