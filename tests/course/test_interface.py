"""A program written against a release keeps working: no name or argument is taken away.

interface.txt lists each exported name with its arguments. To record new ones, run this file.
"""

import importlib
import inspect
from pathlib import Path

import pytest

import cglab
from cglab.gallery import lesson_figures

RECORD = Path(__file__).with_name("interface.txt")
MODULES = ["cglab", *(f"cglab.{name}" for name in cglab._MODULES if name != "matrix_market")]


def arguments(thing):
    """Return words such as `x`, `x=` (optional) and `*x=` (by keyword only)."""
    if not callable(thing) or thing is cglab.plots.Picture:  # its arguments are Matplotlib's
        return []
    words = []
    for p in inspect.signature(thing).parameters.values():
        mark = {p.KEYWORD_ONLY: "*", p.VAR_POSITIONAL: "...", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        words.append(mark + p.name + "=" * (p.default is not p.empty or len(mark) > 1))
    return words


def interface():
    modules = map(importlib.import_module, MODULES)
    names = {f"{m.__name__}.{n}": arguments(getattr(m, n)) for m in modules for n in m.__all__}
    return names | {lesson_figures.TAG + name: [] for name in lesson_figures.places()}


def recorded():
    return {name: words for name, *words in map(str.split, RECORD.read_text("utf-8").splitlines())}


def still_works(old, new):
    positional = [word for word in old if not word.startswith("*")]
    optional = all(word.endswith("=") for word in new if word not in old)
    return set(old) <= set(new) and new[: len(positional)] == positional and optional


@pytest.mark.parametrize(
    ("new", "works"),
    [
        ("A b= c= *d= *tol=", True),
        ("A b=", False),
        ("A c= b= *tol=", False),
        ("A b *tol=", False),
        ("A b= *tol= *d", False),
    ],
)
def test_what_counts_as_a_break(new, works):
    assert still_works(["A", "b=", "*tol="], new.split()) == works


def test_every_export_is_recorded():
    assert interface() == recorded(), "if it is meant to stay for good, run this file"


if __name__ == "__main__":
    now = interface()
    broken = [n for n, old in recorded().items() if n not in now or not still_works(old, now[n])]
    assert not broken, f"a release has these, so they must keep working: {broken}"
    lines = (" ".join([name, *words]) + "\n" for name, words in now.items())
    RECORD.write_text("".join(lines), encoding="utf-8")
