"""File names that were written in another system's encoding."""

import re
import unicodedata

from ..encoding import CHINESE, decode
from ..storage import printable


def _decode(data: bytes) -> str:
    try:
        return decode(data, pages=("cp437", CHINESE)).text
    except ValueError:
        return data.decode("cp437")


def in_archive(name: str, flagged_utf8: bool) -> list[str]:
    """Return the steps of a member's path. Without the flag, zipfile has read it as cp437."""
    if not flagged_utf8:
        name = _decode(name.encode("cp437"))
    steps = re.split(r"[/\\]", unicodedata.normalize("NFC", name))
    return [step for step in steps if step not in ("", ".", "..")]


def on_disk(name: str) -> str:
    """Return a file's name, mended if the program that unpacked it did not know its encoding."""
    try:
        if re.search("[\udc80-\udcff]", name):  # the archive's bytes, left as they were
            name = _decode(name.encode("utf-8", "surrogateescape"))
        elif re.search("[\u2500-\u259f]", name):  # read as cp437, which draws boxes with them
            name = _decode(name.encode("cp437"))
    except UnicodeEncodeError:
        pass
    return unicodedata.normalize("NFC", printable(name))
