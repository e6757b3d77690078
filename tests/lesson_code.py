"""Run a lesson's own cells in a test, to show that its checks can fail."""

import ast
import re
from contextlib import suppress

import nbformat
from repo import LESSONS


def code_cells(number, kind="code"):
    (path,) = (path for path in LESSONS if path.name.startswith(f"{number:02}_"))
    cells = nbformat.read(path, as_version=4).cells
    return [cell.source for cell in cells if cell.cell_type == kind]


def folded_code(number):
    """Return the Python blocks of the prose: the exercises' answers, and other folds."""
    prose = "\n".join(code_cells(number, "markdown"))
    return re.findall(r"^```python\n(.*?)^```", prose, re.DOTALL | re.MULTILINE)


def cell(number, containing):
    """Return the source of the lesson's one cell that contains this text, or else of its block."""
    found = [source for source in code_cells(number) if containing in source]
    (source,) = found or [source for source in folded_code(number) if containing in source]
    return source


def definitions(number):
    """Return a namespace with the lesson's imports, functions and classes. No experiment is run."""
    names = {}
    for source in code_cells(number):
        for node in ast.parse(source).body:
            if isinstance(node, ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef):
                with suppress(NameError):  # a default value that comes from an experiment
                    exec(compile(ast.Module([node], []), f"lesson {number}", "exec"), names)
    return names


def run(number, *containing, names=None, swap=None):
    """Run the cells that contain these texts, in order, and return their namespace.

    `names` adds to the lesson's definitions, and `swap` maps pieces of source to replacements.
    """
    namespace = definitions(number) | (names or {})
    source = "\n".join(cell(number, text) for text in containing)
    for old, new in (swap or {}).items():
        if old not in source:  # not an AssertionError, which the caller may be expecting
            raise LookupError(f"lesson {number} has no {old!r} in these cells")
        source = source.replace(old, new)
    exec(compile(source, f"lesson {number}", "exec"), namespace)
    return namespace
