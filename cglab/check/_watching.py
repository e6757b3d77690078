"""Watch a failing function line by line, for slips in Python that its results cannot show.

They are two names for one array, `*` for `@`, a column met with a 1-D vector, and the like. What is
seen here only words a hint. It never decides a verdict.
"""

import ast
import inspect
import linecache
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import FrameType
from typing import Any

import numpy as np
from scipy import sparse

from cglab.inputs import Array

#: These slips show within a step or two, so a longer call is watched only this far.
_MAX_LINES = 300
_MATRICES = {"A", "A.T", "B", "B.T"}
#: Names for sizes and counters. Another number from outside is more likely a constant.
_COUNTERS = ("i", "j", "k", "m", "n", "N", "steps")
_SCOPES = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_KEEP_1D = "Keep every vector 1-D."


@dataclass
class _Line:
    """What one line of source does."""

    text: str = ""
    reads: list[str] = field(default_factory=list)
    binds: set[str] = field(default_factory=set)
    changes: set[str] = field(default_factory=set)  # in place, by `v += ...` or `v[...] = ...`
    #: Each operation, and whether a call that may add up its entries encloses it.
    operations: list[tuple[ast.BinOp, bool]] = field(default_factory=list)


def _read(filename: str) -> dict[int, _Line]:
    lines: dict[int, _Line] = defaultdict(_Line)

    def visit(node: ast.AST, summed: bool) -> None:
        if isinstance(node, ast.Call) and ast.unparse(node.func) not in ("abs", "max", "min"):
            summed = True
        if not isinstance(node, _SCOPES):  # their names are not the frame's
            for child in ast.iter_child_nodes(node):
                visit(child, summed)
        match node:
            case ast.Name(name, ast.Load()):
                lines[node.lineno].reads.append(name)
            case ast.Name(name, ast.Store()):
                lines[node.lineno].binds.add(name)
            case ast.AugAssign(ast.Name(name)) | ast.Subscript(ast.Name(name), _, ast.Store()):
                lines[node.lineno].changes.add(name)
            case ast.BinOp():
                lines[node.lineno].operations.append((node, summed))

    source = linecache.getlines(filename)
    try:
        visit(ast.parse("".join(source)), False)
    except SyntaxError:
        return lines
    for number, text in enumerate(source, 1):
        lines[number].text = text.strip()
    return lines


def _value(node: ast.expr, variables: dict[str, Any]) -> Any:
    """Return the value of an expression, or None if finding it might have a side effect."""
    calls = (part.func for part in ast.walk(node) if isinstance(part, ast.Call))
    if any(getattr(called, "attr", "") != "reshape" for called in calls):
        return None
    try:
        return eval(ast.unparse(node), {}, dict(variables))
    except Exception:
        return None


def _odd_operation(node: ast.BinOp, summed: bool, variables: dict[str, Any]) -> str:
    """Describe an operation that NumPy carries out, though a beginner seldom means it."""
    text = ast.unparse(node)
    values = _value(node.left, variables), _value(node.right, variables)
    short, long = sorted((getattr(value, "shape", ()) for value in values), key=len)
    if any(map(inspect.isroutine, values)):
        return f"`{text}` computes with a function itself. Call it, with brackets."
    match node:
        case ast.BinOp(ast.List([ast.Dict() | ast.List()]), ast.Mult()):
            return f"`{text}` repeats one object. Make each anew, in a loop or a comprehension."
        case ast.BinOp(ast.BinOp(_, ast.Div(), under), ast.MatMult()) if (
            getattr(_value(under, variables), "ndim", 0) == 1
        ):
            return f"`{text}` divides by a vector, and then multiplies. Brackets are missing."
        case ast.BinOp(_, ast.MatMult(), ast.Attribute(_, "T")) if len(short) == len(long) == 1:
            return f"`{text}` is one number, since .T leaves a 1-D array alone. u v^T is np.outer."
        case ast.BinOp(_, ast.Add() | ast.Sub()) if short != (1,) and short and long == (*short, 1):
            return f"`{text}` spreads a column and a 1-D vector into a matrix. {_KEEP_1D}"
        case ast.BinOp(left, ast.Mult(), right) if len(short) == 1:
            if {ast.unparse(left), ast.unparse(right)} & _MATRICES:
                return f"`{text}` works entry by entry. A matrix-vector product is written with @."
            if long == short and not summed:
                return f"`{text}` works entry by entry. An inner product is written with @."
    return ""


def _left_over(name: str, frame: FrameType) -> bool:
    code = frame.f_code
    if name in (*code.co_varnames, *code.co_cellvars, *code.co_freevars):
        return False
    value = frame.f_globals.get(name)
    is_data = isinstance(value, np.ndarray | list) or sparse.issparse(value)
    return is_data or (name in _COUNTERS and isinstance(value, int | np.integer))


def _twins(variables: dict[str, Any]) -> list[tuple[Array, Array, set[str]]]:
    """Return each array that several names or lists hold, a copy of it, and those names."""
    holders: dict[Any, tuple[Array, set[str]]] = {}
    for name, value in variables.items():
        for array in value[:_MAX_LINES] if isinstance(value, list) else [value]:
            if isinstance(array, np.ndarray):
                memory = array.ctypes.data, array.shape, array.strides
                holders.setdefault(memory, (array, set()))[1].add(name)
    return [(array, array.copy(), names) for array, names in holders.values() if len(names) > 1]


class _Frame:
    """One running function, as it stood before the line that has just run."""

    def __init__(self) -> None:
        self.line = _Line()
        self.variables: dict[str, Any] = {}
        self.twins: list[tuple[Array, Array, set[str]]] = []
        #: The names whose array was changed through another name. That matters if they are read.
        self.spoilt: dict[str, tuple[Any, str]] = {}

    def _after_line(self, variables: dict[str, Any]) -> str:
        for array, before, names in self.twins:
            if (meant := names & self.line.changes) and array.tobytes() != before.tobytes():
                for name in names - meant:
                    holder = self.variables[name]
                    other, text = min(meant), self.line.text
                    words = (
                        f"An item of `{name}` and `{other}` are one array, so `{text}` changes "
                        "both. Store copies: use .copy()."
                        if isinstance(holder, list)
                        else f"`{name}` and `{other}` are one array, so `{text}` changes both. "
                        "= makes no copy: use .copy()."
                    )
                    self.spoilt[name] = holder, words
        for name, value in variables.items():
            shape = getattr(self.variables.get(name), "shape", ())
            if len(shape) == 1 and shape != (1,) and getattr(value, "shape", ()) == 2 * shape:
                return f"`{self.line.text}` turns the vector `{name}` into a matrix. {_KEEP_1D}"
        return ""

    def slip(self, frame: FrameType, line: _Line) -> str:
        """Look at what the last line did, and at the line that is about to run."""
        variables = dict(frame.f_locals)
        if slip := self._after_line(variables):
            return slip
        self.line, self.variables, self.twins = line, variables, _twins(variables)
        for name in line.reads:
            if name in self.spoilt and variables.get(name) is self.spoilt[name][0]:
                return self.spoilt[name][1]
            if _left_over(name, frame):
                return (
                    f"`{line.text}` reads `{name}`, which is left over from outside the function. "
                    "Use the arguments, and make all else inside it."
                )
        for name in line.binds - line.changes:
            self.spoilt.pop(name, None)
        found = (_odd_operation(*operation, variables) for operation in line.operations)
        return next(filter(None, found), "")


class Watcher:
    """Watches a function and its notebook's helpers. `slip` is the latest call's first."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.slip, self._lines_left = "", 0
        self._function = inspect.unwrap(function)
        self._files: dict[str, dict[int, _Line]] = {}
        self._frames: dict[FrameType, _Frame] = defaultdict(_Frame)

    @contextmanager
    def one_call(self) -> Iterator[None]:
        """Watch what runs inside this block."""
        self.slip, self._lines_left = self._filled_default(), _MAX_LINES
        before = sys.gettrace()
        sys.settrace(self._trace)
        try:
            yield
        finally:
            sys.settrace(before)
            self._frames.clear()

    def _filled_default(self) -> str:
        defaults = getattr(self._function, "__defaults__", None) or ()
        named = getattr(self._function, "__kwdefaults__", None) or {}
        if any(isinstance(value, list) and value for value in (*defaults, *named.values())):
            return "A list that is a default argument keeps an earlier run's items. Make it inside."
        return ""

    def _trace(self, frame: FrameType, event: str, _: Any) -> Any:
        theirs = frame.f_globals is getattr(self._function, "__globals__", None)
        if self.slip or not self._lines_left or not theirs or frame.f_code.co_name.startswith("<"):
            return None
        if event == "line":
            filename = frame.f_code.co_filename
            if filename not in self._files:
                self._files[filename] = _read(filename)
            self._lines_left -= 1
            self.slip = self._frames[frame].slip(frame, self._files[filename][frame.f_lineno])
        return self._trace
