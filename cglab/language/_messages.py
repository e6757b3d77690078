"""Translate a finished message, which may be put together from several of the catalogue's.

A message is an entry; or fits a template, whose blanks hold further messages; or is a row of
messages with punctuation between. Of all such readings we take the one that leaves least English.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import accumulate
from string import Formatter
from typing import NamedTuple

from cglab.language._catalogue import catalogue

_NOT_PROSE = re.compile(r"\$\$.*?\$\$|\$.*?\$|`.*?`|<[a-z/].*?>|\]\(.*?\)", re.DOTALL)
_WORD = re.compile(r"(?<![\w\\])[A-Za-z][a-z]+(?!\w)")
_PHRASE = re.compile(r"[a-z]{2} [a-z]{2}")
_JOINT = re.compile(r"\s*\n\s*|(?<=[.?!]) +|: (?! )|[;,] +|  +")
_UNBROKEN = re.compile(r"`[^`\n]*`|\[[^\n]*?\]+|\([\w, ]*\)")  # code, an array, arguments
_GAP = re.compile("(?<=[\u4e00-\u9fff]) (?=[\u4e00-\u9fff])")  # left for a number, not a word
_CHINESE_JOINTS = {":": "：", ";": "；", ",": "，"}
_FEW_WORDS = 3  # a template such as "{0} of {1}" would fit sentences that are not ours
_REMEMBERED = 20_000


class _Template(NamedTuple):
    clue: str  # its longest fixed part
    pattern: re.Pattern[str]
    short: bool
    translation: str
    in_code: list[bool]  # for each blank, whether it stands between backticks


class _Reading(NamedTuple):
    text: str
    left: int = 0  # words that stay English
    in_blanks: int = 0  # words read as the filling of a blank, which is more often a number


def english_words(text: str) -> list[str]:
    """Return the words outside formulas, code and markup. Names such as CG do not count."""
    return _WORD.findall(_NOT_PROSE.sub(" ", text))


@cache
def translator(language: str) -> Callable[[str], str]:
    plain, pairs = catalogue(language)
    templates = [_template(*pair) for pair in pairs.items() if pair[0] != pair[1]]
    templates.sort(key=lambda template: -len(template.pattern.pattern))

    @lru_cache(_REMEMBERED)
    def best(text: str) -> _Reading:
        core = text.strip()
        if core not in plain and not english_words(core):
            return _Reading(text)
        reading = min([as_one(core), *as_several(core)], key=_cost)
        return reading._replace(text=text.replace(core, reading.text, 1))

    @lru_cache(_REMEMBERED)
    def as_one(text: str) -> _Reading:
        if text in plain:
            return _Reading(plain[text])
        return min([_Reading(text, len(english_words(text))), *fitted(text)], key=_cost)

    def as_several(text: str) -> Iterator[_Reading]:
        masked = _UNBROKEN.sub(lambda found: "_" * len(found[0]), text)
        for joint in () if text in plain else _JOINT.finditer(masked):
            first, rest = as_one(text[: joint.start()]), best(text[joint.end() :])
            joined = _joined(first.text, joint[0], rest.text)
            if rest.left and first.text[-1:].isascii() and rest.text.partition("\n")[0].isascii():
                joined = first.text + joint[0] + rest.text  # within one of Python's messages
            yield _Reading(joined, first.left + rest.left, first.in_blanks + rest.in_blanks)

    def fitted(text: str) -> Iterator[_Reading]:
        for template in templates:
            if template.clue in text and (match := template.pattern.fullmatch(text)):
                if any(blank.count("`") % 2 for blank in match.groups()):
                    continue  # it would cut code in two
                filled = list(zip(match.groups(), template.in_code, strict=True))
                blanks = [_Reading(blank) if code else best(blank) for blank, code in filled]
                if template.short and any(b.left and _PHRASE.search(b.text) for b in blanks):
                    continue
                yield _Reading(
                    _GAP.sub("", template.translation.format(*(blank.text for blank in blanks))),
                    left=sum(blank.left for blank in blanks),
                    in_blanks=sum(len(english_words(blank)) for blank, code in filled if not code),
                )

    return lambda text: "\n\n".join(best(paragraph).text for paragraph in text.split("\n\n"))


def _cost(reading: _Reading) -> tuple[int, int]:
    return reading.left, reading.in_blanks


def _template(english: str, translation: str) -> _Template:
    parts = list(Formatter().parse(english))
    pattern = "".join(re.escape(fixed) + "(.*?)" * (name is not None) for fixed, name, *_ in parts)
    clue = max((fixed for fixed, *_ in parts), key=len)
    short = len(english_words(english)) < _FEW_WORDS
    ticks = accumulate(fixed.count("`") for fixed, name, *_ in parts if name is not None)
    in_code = [count % 2 == 1 for count in ticks]
    return _Template(clue, re.compile(pattern, re.DOTALL), short, translation, in_code)


def _joined(first: str, joint: str, rest: str) -> str:
    if "\n" in joint or joint.startswith("  "):
        return first + joint + rest
    if joint == " ":  # between sentences
        return first + ("" if first.endswith(("。", "？", "！")) else " ") + rest
    return first + _CHINESE_JOINTS[joint[0]] + rest
