"""Source code as a student should read it: every line and comment, but no type annotations."""

import ast
import textwrap
from collections.abc import Iterator

WIDTH = 100  # a signature that was split over lines is joined again if it now fits


def without_annotations(source: str) -> str:
    """Cut the annotations out of the text. A class's fields keep theirs, which declare them."""
    source = textwrap.dedent(source)
    text = source.encode()  # ast counts columns in bytes
    starts = [0]
    for line in text.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))
    cuts = set()
    for annotation, mark, default in _annotations(ast.parse(source)):
        begin = text.rindex(mark, 0, starts[annotation.lineno - 1] + annotation.col_offset)
        end = starts[(annotation.end_lineno or 0) - 1] + (annotation.end_col_offset or 0)
        if default:  # "x: int = 1" becomes "x=1"
            end = text.index(b"=", end) + 1
            end += text[end : end + 1] == b" "
        cuts.add((len(text[:begin].rstrip(b" ")), end, b"=" * default))
    for begin, end, replacement in sorted(cuts, reverse=True):
        text = text[:begin] + replacement + text[end:]
    return _joined(text.decode())


def _annotations(tree: ast.AST) -> Iterator[tuple[ast.expr, bytes, bool]]:
    """Yield each annotation, the mark before it, and whether an argument's default follows it."""
    for function in ast.walk(tree):
        if not isinstance(function, ast.FunctionDef):
            continue
        signature = function.args
        positional = signature.posonlyargs + signature.args
        optional = positional[len(positional) - len(signature.defaults) :]
        keywords = zip(signature.kwonlyargs, signature.kw_defaults, strict=True)
        optional += [argument for argument, default in keywords if default]
        if function.returns:
            yield function.returns, b"->", False
        for node in ast.walk(signature):
            if isinstance(node, ast.arg) and node.annotation:
                yield node.annotation, b":", node in optional
        for node in ast.walk(function):
            if isinstance(node, ast.AnnAssign) and node.value:
                yield node.annotation, b":", False


def _joined(source: str) -> str:
    """Put each signature on one line, where it fits and holds no comment."""
    lines = source.splitlines()
    for first in reversed(range(len(lines))):
        if lines[first].lstrip().startswith("def ") and lines[first].endswith("("):
            ends = [i for i in range(first, len(lines)) if lines[i].strip().startswith("):")]
            if ends:
                arguments = " ".join(line.strip() for line in lines[first + 1 : ends[0]])
                whole = lines[first] + arguments.removesuffix(",") + lines[ends[0]].strip()
                if len(whole) <= WIDTH and "#" not in whole:
                    lines[first : ends[0] + 1] = [whole]
    return "\n".join(lines) + "\n"
