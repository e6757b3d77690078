"""Say why a line search went wrong, from the steps that it tried.

Each known slip predicts what follows a trial. One is named only if it explains the trials on many
lines far better than the right rule does.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

Scalar = Callable[[float], float]
_RIGHT = ""
_NAN = "Every comparison with NaN is false. Word your test so that NaN counts as too far."
_HALVING = "Halving ignores the values that you have paid for. Fit a curve through them."
_GUARD = "The fraction t has no guard. Hold it away from the ends, between 0.1 and 0.9."
_EARLY = 6  # later trials may differ by rounding alone


@dataclass
class Search:
    """A line, the constants, and what a search did with them."""

    words: str
    h: Scalar
    dh: Scalar
    first: float
    c1: float = 1e-4
    c2: float = 1e-3
    calls: list[float] = field(default_factory=list)
    result: float | None = None

    @property
    def trials(self) -> list[float]:
        return list(dict.fromkeys(filter(None, self.calls)))

    def decreases(self, a: float) -> bool:
        return self.h(a) <= self.h(0) + self.c1 * a * self.dh(0)

    def flat(self, a: float) -> bool:
        return abs(self.dh(a)) <= -self.c2 * self.dh(0)

    def intervals(self) -> Iterator[tuple[float, float, float, float]]:
        """Yield each trial, the ends of the interval that it leaves, and the next trial."""
        low, high = 0.0, math.inf
        for a, following in pairwise(self.trials):
            low, high = (a, high) if self.decreases(a) and self.dh(a) < 0 else (low, a)
            yield a, low, high, following


def _moves(s: Search, a: float) -> dict[str, int]:
    """Return where each rule goes from the trial a: back (-1), on (1), or nowhere (0)."""
    h0, d0, value, slope, c1, c2 = s.h(0), s.dh(0), s.h(a), s.dh(a), s.c1, s.c2

    def move(lower: bool = s.decreases(a), flat: bool = s.flat(a), up: bool = slope > 0) -> int:
        return -1 if not lower else 0 if flat else -1 if up else 1

    return {
        _RIGHT: move(),
        _NAN: move(not value > h0 + c1 * a * d0),
        "Your test of (4.15a) has lost its alpha.": move(value <= h0 + c1 * d0),
        "Your test of (4.15a) has lost its c1.": move(value <= h0 + a * d0),
        "Your test of (4.15a) is the wrong way round.": move(not s.decreases(a)),
        "Too small a decrease passes. (4.15a) has h'(0), and the c1 that is passed in.": move(
            value <= h0
        ),
        "Use the c1 that is passed in, not 1e-4.": move(value <= h0 + 1e-4 * a * d0),
        "Your (4.15a) lets h rise. Add c1 * alpha * h'(0), where h'(0) is negative.": move(
            value <= h0 - c1 * a * d0
        ),
        "A flat slope is not enough. Test (4.15a) too, and first.": move(True),
        "A flat slope is not enough. Test (4.15a) first.": move(s.decreases(a) or s.flat(a)),
        "(4.15b) is not tested: the first trial that meets (4.15a) is returned.": move(flat=True),
        "No trial passes your test of (4.15b). Compare sizes: h'(0) is negative.": move(flat=False),
        "That is the weak Wolfe test. (4.15b) bounds the slope's size.": move(
            flat=slope >= c2 * d0
        ),
        "A step that is too short passes. Take the slope's size.": move(flat=slope <= -c2 * d0),
        "Your test of (4.15b) is the wrong way round.": move(flat=not s.flat(a)),
        "Your test of (4.15b) has lost its |h'(0)|.": move(flat=abs(slope) <= c2),
        "Your test of (4.15b) uses c1, not c2.": move(flat=abs(slope) <= -c1 * d0),
        "Use the c2 that is passed in, not 0.1.": move(flat=abs(slope) <= -0.1 * d0),
        "Use the c2 that is passed in, not 0.9.": move(flat=abs(slope) <= -0.9 * d0),
        "The wrong end moves. Where h rises, the trial replaces high.": move(up=slope < 0),
        "A trial at which h rises replaces low. It should replace high.": move(up=False),
        "A trial that is too short replaces high. The search must go further.": move(up=True),
    }


def _shares(s: Search, a: float, low: float, high: float) -> dict[str, float]:
    """Return the t that each way of interpolating gives after the trial a, with both guards."""
    width = high - low

    def fit(
        at: float = low, slope: float = s.dh(low), far: float = high, w: float = width
    ) -> float:
        bend = s.h(far) - s.h(at) - slope * w
        return -slope * w / (2 * bend) if 0 < bend < math.inf else math.nan

    t = fit()
    shares = {
        _RIGHT: t,
        _HALVING: 0.5,
        "The parabola's formula lacks the 2 in its denominator.": 2 * t,
        "The parabola's minimiser has the wrong sign: the slope at low is negative.": -t,
        "Task 1(a) gives a step, and t is a fraction. Divide the step by high - low.": t * width,
        "Your t is divided by high - low once too often.": t / width,
        "Your parabola keeps h and h' at 0. Update both when low moves.": fit(0, s.dh(0)),
        "Your parabola keeps h at 0. Update that value when low moves.": fit(0),
        "Your parabola keeps h' at 0. Update that slope when low moves.": fit(slope=s.dh(0)),
        "Your parabola takes h at the latest trial, where it needs h at high.": fit(far=a),
        "Your parabola has high where it needs high - low.": fit(w=high),
        "The slope's term in the parabola's denominator has the wrong sign.": t / (1 - 4 * t),
    }
    guarded = {words: min(max(t, 0.1), 0.9) for words, t in shares.items()} | {_GUARD: t}
    return {words: 0.5 if math.isnan(t) else t for words, t in guarded.items()}


def _best(misses: Counter[str]) -> str:
    words = min(misses, key=misses.__getitem__, default=_RIGHT)
    return words if 4 * misses[words] < misses[_RIGHT] else _RIGHT


def _habits(survey: list[Search]) -> tuple[str, str]:
    """Return the slip in judging a trial, and the slip in choosing the next, or "" for either."""
    judging: Counter[str] = Counter()
    choosing: Counter[str] = Counter()
    for s in survey:
        trials = s.trials
        ends = trials[-1:] if s.result in trials[-1:] else []
        for a, following in list(pairwise(trials + ends))[:_EARLY]:
            if a > 0:
                moved = np.sign(following - a)
                judging.update({words: int(m != moved) for words, m in _moves(s, a).items()})
        for a, low, high, following in list(s.intervals())[:_EARLY]:
            if 0 <= low < high < math.inf:
                t, shares = (following - low) / (high - low), _shares(s, a, low, high)
                choosing.update({w: int(not abs(t - share) < 1e-6) for w, share in shares.items()})
    return _best(judging), _best(choosing)


def _in_this_search(s: Search) -> Iterator[str]:
    """Yield what can be seen in the trials of the search that failed, the surest first."""
    trials = s.trials
    for a in trials:
        if a > 0 and a != s.result and s.decreases(a) and s.flat(a):
            yield (
                f"Your trial {a:.6g} met both conditions, but was not returned. Evaluate h and dh "
                "afresh at each trial, and return the one that passes."
            )
    for a, after in pairwise([*trials, math.nan]):
        if a > 0 and not math.isfinite(s.h(a)) and not after > 0:
            yield f"h is not finite at {a:.6g}, and no usable trial follows. Take t = 1/2 there."
    for _, low, _, last in list(s.intervals())[-1:]:
        if last == s.result and not s.flat(last) and abs(s.dh(last)) <= -s.c2 * s.dh(low):
            yield "Your (4.15b) seems to use the slope at low. It compares with the slope at 0."
    if max(trials, default=0) >= s.first and all(s.decreases(a) and s.dh(a) < 0 for a in trials):
        yield (
            f"Every trial is too short, even {max(trials):.6g}. If none has been too long, the "
            "search must go further: grow by a factor, for as many trials as it takes."
        )
    near_an_end = 0
    for a, low, high, after in s.intervals():
        if high - low > 1e-9 * low and not low <= after <= high:
            yield (
                f"After the trial {a:.6g} the interval is [{low:.6g}, {high:.6g}], but the next "
                f"trial, {after:.6g}, is outside it. It must shrink: keep both ends, and write a "
                "trial between them as low + t * (high - low), with t from 0.1 to 0.9."
            )
        near_an_end += high < math.inf and min(after - low, high - after) < 0.02 * (high - low)
    if near_an_end > 2:
        yield _GUARD
    if s.result is None and len(s.calls) > 10 * len(trials):
        yield "The same steps come again and again. Is the interval kept? It must shrink."


def diagnose(failed: Search, survey: list[Search], slow: bool) -> str:
    """Name the slip behind a search that failed, or was only `slow`. Else say what it tried."""
    if 0 not in failed.calls:
        return "Both conditions compare with h and h' at 0, and neither is evaluated there."
    judging, choosing = _habits(survey)
    if choosing == _HALVING and not slow:
        choosing = ""
    trials = failed.trials
    shown = ", ".join(f"{a:.6g}" for a in trials[:_EARLY])
    seen = f"The trials began with {shown}. Print low and high beside each, and compare by hand."
    if failed.result is not None and not slow and len(trials) > _EARLY:
        seen = f"The search gave up after {len(trials)} trials. {seen}"
    return judging or choosing or next(_in_this_search(failed), seen)
