"""Arithmetic written out in TeX. A number too long for a pencil makes the problem unfit."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from cglab.inputs import Array
from cglab.practice.dice import require

LARGEST = 99  # above or below the line of a fraction


def require_tidy(*numbers: Fraction) -> None:
    require(all(abs(v.numerator) <= LARGEST and v.denominator <= LARGEST for v in numbers))


def show(value: Any) -> str:
    """Write a number, a column or a matrix."""
    if np.ndim(value):
        return column(" & ".join(map(show, np.atleast_1d(row))) for row in value)
    require_tidy(value := Fraction(value))
    if value.denominator == 1:
        return str(value)
    return rf"{'-' * (value < 0)}\dfrac{{{abs(value.numerator)}}}{{{value.denominator}}}"


def column(rows: Iterable[str]) -> str:
    inside = r"\\[3pt]".join(rows).replace(r"\dfrac", r"\tfrac")
    return rf"\begin{{pmatrix}}{inside}\end{{pmatrix}}"


def operand(value: Any) -> str:
    return rf"\left({show(value)}\right)" if value < 0 else show(value)


def plus(terms: Iterable[str]) -> str:
    return "+".join(terms).replace("+-", "-")


def products(u: Iterable[Any], v: Iterable[Any]) -> str:
    return "+".join(rf"{operand(a)}\cdot{operand(b)}" for a, b in zip(u, v, strict=True))


def polynomial(coefficients: Iterable[Any], powers: Sequence[str]) -> str:
    terms = [(c, power) for c, power in zip(coefficients, powers, strict=True) if c]
    return plus(("-" * (c < 0) if abs(c) == 1 and power else show(c)) + power for c, power in terms)


def chain(first: str, *rest: str) -> str:
    """Write a = b = c as several formulas, so that a narrow page can break it between them."""
    sides = [side for side, before in zip(rest, (first, *rest), strict=False) if side != before]
    if len(sides) == 1:
        return f"${first}={sides[0]}$"
    return " ".join([f"${first}$", *(f"${{}}={side}$" for side in sides)])


def given(**values: Any) -> str:
    """Write the data of a problem, with x0 as x_0."""
    names = (f"{name[0]}_{name[1:]}" if name[1:] else name for name in values)
    return ", ".join(map(chain, names, map(show, values.values())))


def inner(name: str, u: Array, v: Array) -> str:
    return chain(name, products(u, v), plus(map(show, u * v)), show(u @ v))


def times(name: str, A: Array, v: Array) -> str:
    require_tidy(*(A * v).flat)
    return chain(name, column(products(row, v) for row in A), show(A @ v))


def quotient(name: str, formula: str, above: Any, below: Any) -> str:
    return chain(name, formula, rf"{show(above)}\div{operand(below)}", show(above / below))


def update(name: str, formula: str, u: Array, c: Any, v: Array) -> str:
    """Write out u + c v."""
    scaled = plus([show(u), show(c) + show(v)])
    return chain(name, formula, scaled, f"{show(u)}+{show(c * v)}", show(u + c * v))
