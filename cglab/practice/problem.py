"""A pencil problem: its statement, its working, and the check of a student's numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from cglab.language import translate
from cglab.practice.dice import Dice, require
from cglab.practice.slips import SLIPS
from cglab.practice.typed import Typed, read

Numbers = tuple[Fraction, ...]
GAP = Fraction(1, 100)  # between a slip and the right answer, so that decimals tell them apart

REPLIES = {
    "empty": "Give at least one quantity to check.",
    "wrong": "The first wrong quantity is {name}.",
    "unknown": "It matches none of the usual slips. Go over its arithmetic and what led to it.",
    "rough": "It is close, but a short decimal counts as exact. Give a fraction, or four places.",
    "so_far": "Right so far. The next quantity to find is {name}.",
    "done": "All that you gave is right, and you have reached the end.",
    "convention": "You use $r=b-Ax$. That is the other convention, and no mistake. The course "
    "has $r=Ax-b$, so its residuals have the opposite sign; the steps and the iterates agree.",
}


class Text(str):
    """Paragraphs with formulas, which a notebook typesets."""

    def _repr_markdown_(self) -> str:
        return str(self)


def _numbers(value: Any) -> Numbers:
    if isinstance(value, float):  # a square root; this makes that of 1/25 exactly 1/5
        return (Fraction(value).limit_denominator(10**6),)
    return tuple(map(Fraction, np.ravel(np.array(value, dtype=object))))


def _negated(value: Numbers) -> Numbers:
    return tuple(-entry for entry in value)


def _equal(typed: Sequence[Typed], value: Numbers) -> bool:
    return all(map(Typed.equals, typed, value))


class Quantity:
    """One number or vector to find. `slips` holds what each usual mistake would make of it."""

    flips = False

    def __init__(self, name: str, tex: str, value: Any, *working: str, **slips: Any) -> None:
        self.name, self.label, self.working = name, f"${tex}$", working
        self.value = _numbers(value)
        self.slips = {slip: _numbers(v) for slip, v in slips.items() if v is not None}
        rights = [self.value, _negated(self.value)] if self.flips else [self.value]
        for wrong in self.slips.values():
            for right in rights:
                require(any(abs(a - b) >= GAP for a, b in zip(wrong, right, strict=True)))
        if self.flips and any(self.value):
            self.slips["mixed_conventions"] = _negated(self.value)


class Residual(Quantity):
    """A quantity that has the opposite sign under the convention r = b - Ax."""

    flips = True


@dataclass(frozen=True)
class Verdict:
    """The name of the first wrong quantity, or None, and the slips that would explain it."""

    first_wrong: str | None
    slips: tuple[str, ...]
    other_convention: bool
    message: str

    def __str__(self) -> str:
        return self.message

    def _repr_markdown_(self) -> str:
        return self.message


class Problem:
    """A problem to work by hand. Its data, such as `A`, `b` and `x0`, are attributes."""

    def __init__(
        self, dice: Dice, statement: Sequence[str], quantities: Sequence[Quantity], **data: Any
    ) -> None:
        self.kind, self.seed, self.data = dice.kind, dice.seed, data
        self.statement = Text("\n\n".join(map(translate, statement)))
        self.quantities = {quantity.name: quantity for quantity in quantities}

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("data", ()):
            return self.data[name]
        raise AttributeError(f"this problem has no attribute {name!r}")

    def __repr__(self) -> str:
        return f"<problem {self.kind}-{self.seed}: find {', '.join(self.quantities)}>"

    def _repr_markdown_(self) -> str:
        return str(self.statement)

    def solution(self) -> Text:
        """Return the working, with every product and inner product."""
        lines = (line for q in self.quantities.values() for line in q.working)
        return Text("\n\n".join(map(translate, lines)))

    def check(self, **answers: Any) -> Verdict:
        """Name the first wrong one of any quantities, in the order of the algorithm."""
        if unknown := answers.keys() - self.quantities.keys():
            names = ", ".join(self.quantities)
            advice = f"This problem has no quantity {min(unknown)}. Choose from {names}."
            raise TypeError(translate(advice))
        if not answers:
            raise ValueError(translate(REPLIES["empty"]))
        asked = [q for q in self.quantities.values() if q.name in answers]
        typed = {q: read(answers[q.name], q.name, len(q.value)) for q in asked}
        other = _other_convention(typed)
        note = [REPLIES["convention"]] if other else []
        for q, numbers in typed.items():
            if other and q.flips:
                numbers = [Typed(-number.value, number.places) for number in numbers]
            if not _equal(numbers, q.value):
                slips = tuple(slip for slip, value in q.slips.items() if _equal(numbers, value))
                rough = all(map(Typed.near, numbers, q.value))
                why = [SLIPS[slip] for slip in slips] or [REPLIES["rough" if rough else "unknown"]]
                sentences = [REPLIES["wrong"].format(name=q.label), *why, *note]
                return Verdict(q.name, slips, other, " ".join(map(translate, sentences)))
        order = list(self.quantities.values())
        later = order[order.index(asked[-1]) + 1 :]
        reply = REPLIES["so_far"].format(name=later[0].label) if later else REPLIES["done"]
        return Verdict(None, (), other, " ".join(map(translate, [reply, *note])))


def _other_convention(typed: Mapping[Quantity, Sequence[Typed]]) -> bool:
    """Has some residual the sign of b - Ax, and none the sign of Ax - b?"""
    telling = [(numbers, q.value) for q, numbers in typed.items() if q.flips and any(q.value)]
    ours = any(_equal(numbers, value) for numbers, value in telling)
    return not ours and any(_equal(numbers, _negated(value)) for numbers, value in telling)
