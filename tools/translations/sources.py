"""Find every text that a student sees: paragraphs of prose, and the string literals of code."""

import ast
import json
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from book import readme
from cglab.language import TEMPLATE, documents, english_words

ROOT = Path(__file__).resolve().parents[2]
#: The catalogues that are not named after a notebook or a page, and the code that each covers.
CODE = {
    "common": [
        *("cglab/language/documents.py", "cglab/plots/*.py", "cglab/pictures/[a-z]*.py"),
        *("cglab/show.py", "cglab/gallery/*.py", "cglab/linear/solver.py"),
        *("cglab/nonlinear/driver.py", "cglab/functions/*.py", "cglab/theory.py"),
    ],
    "explorers": ["book/controls.py", "book/live.py", "book/gallery.py"],
    "book": ["README.md", "book/words.py", "book/practice.py"],
    "checkers": ["cglab/check/*.py"],
    "feedback": [
        *(f"instructor/pages/{name}.py" for name in ("words", "cells", "pictures")),
        *(
            f"instructor/reading/{name}.py"
            for name in ("choose", "identify", "parse", "submission")
        ),
        *(f"instructor/scoring/{name}.py" for name in ("answers", "causes", "score")),
    ],
    "practice": ["cglab/practice/*.py", "cglab/practice/*.toml", "instructor/exam/*.html"],
}
# Strings in these places are for the computer.
_KEYWORDS = {
    *("color", "colors", "cmap", "edgecolor", "edgecolors", "facecolor", "facecolors", "ha", "va"),
    *("markersize", "markevery", "linewidths", "ls"),
    *("markerfacecolor", "markeredgecolor", "mfc", "mec", "loc", "xscale", "yscale", "aspect"),
    *("xycoords", "textcoords", "arrowstyle", "boxstyle", "linestyle", "linestyles", "origin"),
    *("fontsize", "layout", "format", "projection", "which", "axis", "where", "dtype", "mode"),
    *("encoding", "errors", "line_search", "first_trial", "method", "arrowprops", "bbox"),
}
_CALLS = {
    *("getattr", "hasattr", "setattr", "compile", "search", "match", "fullmatch", "sub", "findall"),
    *("glob", "startswith", "endswith", "get", "pop", "set_aspect", "set_xscale", "set_yscale"),
    *("axis", "simplefilter", "errstate", "einsum", "TypeVar", "ParamSpec", "choose", "split"),
}


_A_NAME = r"\S*[/\\_.:#]\w\S*"  # of a file, a variable or a colour


class Text(NamedTuple):
    """What a catalogue is keyed by."""

    english: str
    context: str | None = None


def by_catalogue() -> dict[str, dict[Text, str]]:
    """Return each catalogue's texts, with a note for the translator. Each text has one home."""
    found: dict[str, dict[Text, str]] = {}
    seen: set[Text] = set()
    for name, paths in _files().items():
        texts = found.setdefault(name, {})
        for text, note in (entry for path in paths for entry in _in_file(path)):
            if text not in seen:
                seen.add(text)
                texts[text] = note
    return found


def _files() -> dict[str, list[Path]]:
    files = {
        path.stem: [path, *ROOT.glob(f"cglab/pictures/_{path.stem}.py")]
        for path in sorted(ROOT.glob("notebooks/*.ipynb"))
    }
    files["homework"] = sorted(ROOT.glob("notebooks/homework/*.ipynb"))
    files["docs"] = [
        path for name in documents.TRANSLATED_DOCS for path in ROOT.glob(f"docs/{name}")
    ]
    for name, patterns in CODE.items():
        files.setdefault(name, []).extend(p for each in patterns for p in sorted(ROOT.glob(each)))
    return files


def _in_file(path: Path) -> Iterator[tuple[Text, str]]:
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        yield from _in_code(source, path.name, captions=path.parent.name == "pictures")
        return
    if path == readme.README:
        shown = "\n\n".join([readme.opening(), readme.contents(), readme.steps_without_make()])
        yield from ((Text(paragraph), "") for paragraph in documents.paragraphs(shown))
        return
    if path.suffix == ".html":  # a template, whose words stand in t("...")
        calls = re.findall(r'\bt\(("[^"]*")\)', source)
        yield from _in_code(f"[{', '.join(calls)}]", path.name)
        return
    if path.suffix == ".toml":
        for question in tomllib.loads(source).values():
            answers = [option[key] for option in question["options"] for key in ("text", "reply")]
            texts = filter(english_words, [question["text"], *answers])
            yield from ((Text(text), "a concept question") for text in texts)
        return
    yield from ((Text(paragraph), "") for paragraph in documents.paragraphs(documents.prose(path)))
    if path.suffix == ".ipynb" and path.parent.name != "homework":
        for cell in json.loads(source)["cells"]:
            if cell["cell_type"] == "code":
                yield from _in_code("".join(cell["source"]), "a code cell")


def _in_code(source: str, place: str, captions: bool = False) -> Iterator[tuple[Text, str]]:
    tree = ast.parse(source)
    for node in _strings(tree):
        note = f"{place}: {ast.unparse(node):.300}" if isinstance(node, ast.JoinedStr) else place
        yield from ((text, note) for text in _texts(node))
    for function in tree.body if captions else ():
        if isinstance(function, ast.FunctionDef) and function.name in _figure_names(tree):
            yield Text(" ".join((ast.get_docstring(function) or "").split())), "a figure's caption"


def _figure_names(tree: ast.Module) -> set[str]:
    lists = (n for n in tree.body if isinstance(n, ast.Assign) and "FIGURES" in ast.unparse(n))
    return {word for names in lists for word in re.findall(r"\w+", ast.unparse(names.value))}


def _strings(node: ast.AST) -> Iterator[ast.Constant | ast.JoinedStr]:
    """Yield the literals that may be shown. Too many does no harm: only shown text is looked up."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node
    elif isinstance(node, ast.JoinedStr):
        yield node
        for blank in node.values:
            if isinstance(blank, ast.FormattedValue):
                yield from _strings(blank.value)
    elif isinstance(node, ast.Dict):  # the key of a message is only its name
        for key, value in zip(node.keys, node.values, strict=True):
            is_option = isinstance(key, ast.Constant) and key.value in _KEYWORDS
            is_name = isinstance(value, ast.Constant) and _is_a_message(value.value)
            if key and not is_option and not is_name:
                yield from _strings(key)
            yield from _strings(value)
    elif not _for_the_computer(node):
        for child in ast.iter_child_nodes(node):
            is_index = isinstance(node, ast.Subscript) and child is node.slice
            if not (is_index and _is_one_word(child)):
                yield from _strings(child)


def _for_the_computer(node: ast.AST) -> bool:
    match node:
        case ast.Expr(value=ast.Constant()) | ast.Compare() | ast.MatchValue() | ast.arg():
            return True
        case ast.Assign(targets=[ast.Name(id="__all__" | "FIGURES" | "EXPLORERS" | "FONTS")]):
            return True
        case ast.Raise(exc=ast.Call(func=ast.Name(id="TypeError" | "ValueError"))):
            return "translate(" not in ast.unparse(node)  # an error for a programmer
        case ast.keyword(arg=name):
            return name in _KEYWORDS
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
            return name in _CALLS and all(_is_one_word(argument) for argument in node.args[1:])
    return False


def _is_a_message(value: object) -> bool:
    return isinstance(value, str) and bool(re.match(r"\W*[A-Z][a-z]|.* .* .* ", value))


def _is_one_word(node: ast.AST) -> bool:
    return not any(" " in str(n.value) for n in ast.walk(node) if isinstance(n, ast.Constant))


def _texts(node: ast.Constant | ast.JoinedStr) -> Iterator[Text]:
    """Split a literal into paragraphs. In an f-string, number each paragraph's blanks from 0."""
    blank = "\0"
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    whole = "".join(str(p.value) if isinstance(p, ast.Constant) else blank for p in parts)
    if not re.search(r"[$\\]", whole):  # no TeX, so braces are blanks for `str.format`
        whole = re.sub(r"\{[a-z_]*(?::[\w.,%]+)?\}", blank, whole)
    for paragraph in map(str.strip, whole.split("\n\n")):
        if not english_words(paragraph) or re.fullmatch(_A_NAME, paragraph):
            continue
        if blank not in paragraph:
            yield Text(paragraph)
            continue
        first, *others = paragraph.replace("{", "{{").replace("}", "}}").split(blank)
        yield Text(first + "".join(f"{{{i}}}{rest}" for i, rest in enumerate(others)), TEMPLATE)
