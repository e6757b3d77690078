"""A cell can be run again at any time: no name that it takes from elsewhere has two meanings.

`pytest --rerun-cells` tries one order in the kernel, and so also sees a value changed in place.
"""

import ast
import symtable
from collections import defaultdict

import pytest
from lesson_code import code_cells
from repo import LESSONS, by_name


def bound(source):
    """The names that some code sets. A repeated import means the same, so it does not count."""
    symbols = symtable.symtable(source, "cell", "exec").get_symbols()
    return {symbol.get_name() for symbol in symbols if symbol.is_assigned()}


def read_in(table):
    names = {s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global()}
    return names.union(*map(read_in, table.get_children()))


def read(source):
    return read_in(symtable.symtable(source, "cell", "exec"))


def taken(source):
    """The names that a cell reads before it has set them."""
    names, own = set(), set()
    for statement in ast.parse(source).body:
        code = ast.unparse(statement)
        if isinstance(statement, ast.AugAssign) and isinstance(statement.target, ast.Name):
            names |= {statement.target.id} - own
        if isinstance(statement, ast.Assign) and not any(
            isinstance(node, ast.NamedExpr) for node in ast.walk(statement)
        ):
            names |= read(code) - own  # as in x = x + 1
        own |= bound(code)
        names |= read(code) - own
    return names


def needed_by_functions(source):
    """Map each function of a cell to the names that it looks up whenever it is called."""
    functions = [node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)]
    tables = [symtable.symtable(ast.unparse(node), "cell", "exec") for node in functions]
    return {
        node.name: set().union(*map(read_in, table.get_children()))
        for node, table in zip(functions, tables, strict=True)
    }


def ambiguous(cells):
    setters, needs = defaultdict(set), {}
    for number, source in enumerate(cells):
        needs |= needed_by_functions(source)
        for name in bound(source):
            setters[name].add(number)
    found = set()
    for source in cells:
        names = taken(source)
        names |= set().union(*(needs.get(name, set()) for name in names)) - bound(source)
        found |= {name for name in names if len(setters[name]) > 1}
    return found


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["A = 1", "print(A)", "A = 2"], {"A"}),
        (["x = 1", "x = x + 1"], {"x"}),
        (["A = 1\ndef f(): return A", "f()", "A = 2"], {"A"}),
        (["for k in [1]: print(k)", "k = 2\nprint(k)", "def f(k): return k", "f(1)"], set()),
    ],
)
def test_what_counts_as_two_meanings(cells, names):
    assert ambiguous(cells) == names


@pytest.mark.parametrize("path", LESSONS, ids=by_name)
def test_a_name_that_cells_share_is_set_by_one_cell(path):
    assert ambiguous(code_cells(int(path.name[:2]))) == set()
