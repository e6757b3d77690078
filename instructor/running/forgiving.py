"""Runs inside the kernel: skip a top-level line that fails only because it is not at home.

An import, a magic, a path or `input()` may work on the student's machine and fail on the grader's.
The rest of its cell then runs all the same. Any other error stops it, as it did for them.
"""

import ast
import builtins
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

#: The entry in an output's metadata that holds a skipped line.
SKIPPED = "cglab_skipped"
_OF_THE_MACHINE = re.compile(r"^(import|from) |get_ipython\(\)|\b(input|environ|__file__)\b")
_MAGIC = re.compile(r"get_ipython\(\)\.run_line_magic\('(\w+)', '(.*)'\)")
_BACKEND = re.compile(r"run_line_magic\('matplotlib'")
_GUARD = "_cglab_guard"
_skipped: list[str] = []


@contextmanager
def _guard(line: str) -> Iterator[None]:
    from IPython.core.error import StdinNotImplementedError
    from IPython.core.getipython import get_ipython
    from IPython.display import display

    try:
        yield
    except Exception as error:
        foreign = isinstance(error, ImportError | OSError | EOFError | StdinNotImplementedError)
        follows = bool(_skipped) and isinstance(error, NameError)  # what a skipped line was to set
        if not (foreign or follows or _OF_THE_MACHINE.search(line)):
            raise
        _skipped.append(line)
        # A failed switch leaves no backend, and their figures would be lost.
        if _BACKEND.search(line) and (shell := get_ipython()):
            shell.run_line_magic("matplotlib", "inline")
        shown = _MAGIC.sub(r"%\1 \2", line).partition("\n")[0].strip()[:80]
        text = f"Skipped `{shown}`, which fails here with {type(error).__name__}: {error!s:.300}"
        display({"text/plain": text}, metadata={SKIPPED: shown}, raw=True)


def _guarded(statement: ast.stmt) -> list[ast.stmt]:
    if isinstance(statement, ast.ImportFrom) and statement.module == "__future__":
        return [statement]
    if isinstance(statement, ast.Import) and len(statement.names) > 1:
        imports = (ast.copy_location(ast.Import([name]), statement) for name in statement.names)
        return [guarded for each in imports for guarded in _guarded(each)]
    call = ast.Call(ast.Name(_GUARD, ast.Load()), [ast.Constant(ast.unparse(statement))], [])
    return [ast.copy_location(ast.With([ast.withitem(call)], [statement]), statement)]


class _Forgiving(ast.NodeTransformer):
    def visit_Module(self, cell: ast.Module) -> ast.Module:
        # A last expression stays bare, so that it is displayed. Nothing follows it to be lost.
        last = [node for node in cell.body[-1:] if isinstance(node, ast.Expr)]
        last = [node for node in last if not _BACKEND.search(ast.unparse(node))]
        above = cell.body[: len(cell.body) - len(last)]
        cell.body = [guarded for node in above for guarded in _guarded(node)] + last
        return cell


def install(shell: Any) -> None:
    """Make IPython guard each statement of the cells that it runs from now on."""
    setattr(builtins, _GUARD, _guard)
    shell.ast_transformers.append(_Forgiving())
