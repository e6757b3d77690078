"""A .py file that was handed in, as cells."""

import ast
import re
from contextlib import suppress
from pathlib import Path

from ..encoding import decode
from ..storage import printable
from .parse import Cell

MAX_BYTES = 2**20


def _cuts(text: str) -> set[int]:
    """Return the lines at which a function or class starts, or that follow one."""
    with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        cuts = set()
        for node in ast.parse(text).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                first = min(each.lineno for each in [node, *node.decorator_list])
                cuts |= {first - 1, node.end_lineno or first}
        return cuts
    starts = re.finditer(r"^(@.*\n)*(def|class) ", text, re.MULTILINE)
    return {text.count("\n", 0, start.start()) for start in starts}


def cells_of(path: Path) -> list[Cell]:
    """Give each function a cell of its own, so that a slip in one costs the others nothing."""
    if path.stat().st_size > MAX_BYTES:
        return []
    try:
        text = re.sub(r"\r\n?", "\n", printable(decode(path.read_bytes()).text))
    except ValueError:
        return []
    lines = text.split("\n")
    cuts = sorted({0, len(lines), *_cuts(text)})
    sources = ("\n".join(lines[a:b]).strip("\n") for a, b in zip(cuts, cuts[1:], strict=False))
    return [Cell(True, source, ("", "", ""), "", {}, []) for source in sources if source.strip()]
