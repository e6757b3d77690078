"""The language in which hints, labels and tables are shown.

Code is written in plain English, with no marks. A text is translated at the last moment, by
whatever shows it: a `Picture`, an explorer, `show`, a checker. So a label such as "steepest
descent" still names a line style, and a key of a dict, in every language.
"""

import builtins
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cglab.language._catalogue import ENGLISH as ENGLISH
from cglab.language._catalogue import FOLDER as FOLDER
from cglab.language._catalogue import LANGUAGES, catalogue
from cglab.language._catalogue import TEMPLATE as TEMPLATE
from cglab.language._messages import english_words as english_words
from cglab.language._messages import translator

__all__ = ["LANGUAGES", "current", "print", "translate", "use", "using"]

_current = ENGLISH


def use(language: str) -> None:
    """Show everything from now on in this language: "en" or "zh"."""
    global _current
    if language not in LANGUAGES:
        raise ValueError(f"language must be one of {', '.join(LANGUAGES)}, not {language!r:.40}")
    _current = language


def current() -> str:
    """Return the language in use."""
    return _current


@contextmanager
def using(language: str) -> Iterator[None]:
    """Use a language for the length of a `with` block."""
    before = _current
    use(language)
    try:
        yield
    finally:
        use(before)


def translate(text: str) -> str:
    """Return a message in the current language. What the catalogues lack stays as it is."""
    return text if _current == ENGLISH else translator(_current)(text)


def translate_exactly(text: str) -> str | None:
    """Return the catalogues' entry for this very text, if they have one."""
    return text if _current == ENGLISH else catalogue(_current).plain.get(text)


def print(*values: Any, **options: Any) -> None:
    """Python's `print`, but the course's own messages come in the current language."""
    builtins.print(*(translate(v) if isinstance(v, str) else v for v in values), **options)
