"""Where each file of the course stands in the book, and links that lead there."""

import posixpath
import re
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from book import ROOT
from cglab import language

# Code and formulas are matched first, so that what looks like a link inside them is left alone.
_LINK = re.compile(
    r"^```.*?^```|`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$|(?<=\]\()(?P<target>[^)\s]+)(?=\))", re.S | re.M
)


def place(path: Path) -> PurePosixPath:
    """Return a file's path inside the book. The lessons stand at the top, beside the front page."""
    name = path.resolve().relative_to(ROOT).as_posix().removeprefix("notebooks/")
    return PurePosixPath("index.md" if name == "README.md" else name)


def slug(anchor: str) -> str:
    """Turn Jupyter's anchor for a heading into the one that GitHub and MyST make of it."""
    return re.sub(r"[^\w-]", "", re.sub(r"\$[^$]*\$", "", unquote(anchor)).lower())


def for_sphinx(text: str, path: Path) -> str:
    """Point the links in a file's Markdown at the sources of the book's pages."""

    def address(target: PurePosixPath, anchor: str) -> str:
        return posixpath.relpath(target, place(path).parent) + (anchor and f"#{slug(anchor)}")

    return _rewritten(text, path, address)


def for_colab(text: str, path: Path, site: str) -> str:
    """Point them at the hosted book, since a notebook on Colab has no neighbours."""

    def address(target: PurePosixPath, anchor: str) -> str:
        section = slug(anchor).lstrip("0123456789-")  # a section's id begins with a letter
        if language.current() != language.ENGLISH:  # Sphinx numbers such sections as it likes
            section = ""
        return f"{site}{target.with_suffix('.html')}" + (section and f"#{section}")

    return _rewritten(text, path, address)


def _rewritten(text: str, path: Path, address: Callable[[PurePosixPath, str], str]) -> str:
    def replace(match: re.Match[str]) -> str:
        if not match["target"] or re.match(r"\w+:", match["target"]):
            return match[0]
        name, _, anchor = match["target"].partition("#")
        return address(place(path.parent / unquote(name) if name else path), anchor)

    return _LINK.sub(replace, text)
