"""Name the full-width signs that a Chinese input method types in place of Python's.

A cell that holds one never runs, so its function never reaches a checker. Hence the notebook is
asked to report each cell's outcome.
"""

import re
import sys
import unicodedata
from typing import Any

from cglab.language import print

#: Those that Unicode does not itself map to ASCII.
_MEANT = dict(zip("。、【】“”‘’《》", ".,[]\"\"''<>", strict=True))
_SIGN = re.compile(f"[\u3000\uff01-\uff5e{''.join(_MEANT)}]")
#: The functions whose latest cell did not run because of such a sign, with the advice.
unread: dict[str, str] = {}


def full_width(text: str) -> str:
    """Return advice on the first full-width sign in the text, or "" if it has none."""
    if not (found := _SIGN.search(text)):
        return ""
    meant = _MEANT.get(found[0]) or unicodedata.normalize("NFKC", found[0])
    return f"There is a full-width `{found[0]}` where Python needs `{meant}`. Type it in English."


def undefined(error: BaseException | None) -> str:
    """Explain a NameError for a function whose cell did not run."""
    return unread.get(error.name or "", "") if isinstance(error, NameError) else ""


def _after_cell(result: Any) -> None:
    if result is None or result.info is None:
        return
    error = result.error_before_exec
    code = re.search(r"U\+(\w{4})", str(error)) if isinstance(error, SyntaxError) else None
    sign = full_width(chr(int(code[1], 16))) if code else ""
    for name in re.findall(r"^def +(\w+)", result.info.raw_cell, re.MULTILINE):
        unread[name] = sign and f"The cell that defines {name} did not run. {sign}"
    if words := sign or undefined(result.error_in_exec):
        print(f"Hint: {words}")


if "IPython" in sys.modules and (_shell := sys.modules["IPython"].get_ipython()):
    _shell.events.register("post_run_cell", _after_cell)
