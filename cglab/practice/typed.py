"""Read the numbers that a student types. The text is matched, never evaluated."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cglab.language import translate

#: Full-width characters, other minus signs and slashes, and Chinese punctuation.
PLAIN = {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}
PLAIN |= dict(zip("−–⁄∕。、【】", "--//.,[]", strict=True))
NUMBER = r"([+-]?)(?:([0-9]{1,20})(?:/([0-9]{1,20}))?|([0-9]{0,20})\.([0-9]{1,20}))"
#: A decimal may be rounded or cut off after this many places. Later places are not compared.
FEWEST_PLACES, MOST_PLACES = 3, 4

ERRORS = {
    "unreadable": "{name} cannot be read. Write each number like -2, 1/3 or 0.3333.",
    "zero": "{name} has a fraction with 0 below the line.",
    "one_number": "{name} is one number. Write it like 5/3 or 1.6667.",
    "length": "{name} needs {length} numbers, with commas between them.",
}


class Typed(NamedTuple):
    value: Fraction
    places: int  # after the decimal point

    def near(self, value: Fraction) -> bool:
        """Could it be `value`, rounded or cut off?"""
        if not self.places:
            return self.value == value
        return abs(self.value - value) * 10 ** min(self.places, MOST_PLACES) < 1

    def equals(self, value: Fraction) -> bool:
        return self.near(value) if self.places >= FEWEST_PLACES else self.value == value


def read(answer: Any, name: str, length: int) -> list[Typed]:
    """Read text, a number, or a list of either. Raise ValueError, naming the quantity."""

    def error(key: str) -> ValueError:
        return ValueError(translate(ERRORS[key]).format(name=name, length=length))

    text = _text(answer).translate(str.maketrans(PLAIN)).strip()
    text = re.sub(r"^[(\[](.*)[)\]]$", r"\1", " ".join(text.split()))
    text = re.sub(r" ?/ ?", "/", re.sub(r"([+-]) ", r"\1", text)).strip()
    numbers = []
    for word in re.split(r" ?[,;] ?| ", text):
        if not (match := re.fullmatch(NUMBER, word)):
            raise error("unreadable")
        if match[3] and not int(match[3]):
            raise error("zero")
        numbers.append(Typed(Fraction(word), len(match[5] or "")))
    if len(numbers) != length:
        raise error("one_number" if length == 1 else "length")
    return numbers


def _text(answer: Any) -> str:
    if isinstance(answer, np.ndarray):
        answer = answer.tolist()
    if isinstance(answer, list | tuple):
        return ",".join(map(_text, answer))
    if isinstance(answer, bool | np.bool_):
        return str(int(answer))
    if isinstance(answer, float | np.floating):
        return np.format_float_positional(answer, precision=12, trim="-")
    return str(answer)
