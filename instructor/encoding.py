"""Text that does not say how it is encoded: a sheet, a notebook, or a name in a zip."""

import json
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass

CHINESE = "gb18030"
#: What a program means by plain text, depending on the language of the system. The last fits all.
CODE_PAGES = ("cp1252", CHINESE, "cp1250", "cp1251", "cp932", "cp949", "cp950", "mac_roman")


@dataclass(frozen=True)
class Decoded:
    """Text, with its code page if it is not Unicode, and another code page that is as likely."""

    text: str
    page: str = ""
    rival: str = ""


def _is_chinese(data: bytes, reading: str) -> bool:
    """Accents often decode as Chinese too, but to rare characters or inside a Western word."""
    wide = [letter for letter in reading if not letter.isascii()]
    common = sum(bool(letter.encode("gb2312", "ignore")) for letter in wide)
    accents = sum(
        not letter.isascii()
        for word in re.findall(r"[^\W\d_]+", data.decode("cp1252", "replace"))
        if re.search("[A-Za-z]", word) and (word.islower() or word.istitle())
        for letter in word
    )
    return 2 * common >= len(wide) > accents


def decode(
    data: bytes, expected: Collection[str] = (), pages: Sequence[str] = CODE_PAGES
) -> Decoded:
    """Read Unicode, or else the likeliest of `pages`. Raise ValueError if Unicode is damaged.

    `expected` holds texts that the data may contain. One that is not ASCII settles the code page.
    """
    unicode = json.detect_encoding(data)
    try:
        return Decoded(data.decode(unicode).lstrip("\ufeff"))
    except UnicodeDecodeError:
        if unicode != "utf-8":
            raise
    readings = {}
    for page in pages:
        with suppress(UnicodeDecodeError):
            readings[page] = data.decode(page)
    telling = [text for text in expected if not text.isascii()]
    found = {page: sum(known in text for known in telling) for page, text in readings.items()}
    likely = [page for page in readings if found[page] == max(found.values())]
    best = CHINESE if CHINESE in likely and _is_chinese(data, readings[CHINESE]) else likely[0]
    rival = next((page for page in likely if readings[page] != readings[best]), "")
    return Decoded(readings[best], best, rival)
