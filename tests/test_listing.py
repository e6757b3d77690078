"""`show.source` drops annotations and nothing else."""

import ast

import pytest
from repo import ROOT, by_name

from cglab import linear, show
from cglab.listing import without_annotations

ANNOTATED = '''def step(
    β: dict[str, int],
    *rest: int,
    c2: float = 0.1,
) -> Iterator[
    int
]:
    """A docstring: with -> marks."""
    total: float = β["a"]  # a comment: stays
    return total
'''
PLAIN = '''def step(β, *rest, c2=0.1):
    """A docstring: with -> marks."""
    total = β["a"]  # a comment: stays
    return total
'''


class Bare(ast.NodeTransformer):
    def visit_FunctionDef(self, node):
        node.returns = None
        return self.generic_visit(node)

    def visit_arg(self, node):
        return ast.arg(node.arg)

    def visit_AnnAssign(self, node):
        return ast.Assign([node.target], node.value) if node.value else node


def test_a_listing_keeps_its_comments_and_layout():
    assert without_annotations(ANNOTATED) == PLAIN


@pytest.mark.parametrize("path", sorted(ROOT.glob("cglab/*linear/*.py")), ids=by_name)
def test_what_is_shown_is_the_program_that_runs(path):
    source = path.read_text(encoding="utf-8")
    shown, real = (Bare().visit(ast.parse(s)) for s in (without_annotations(source), source))
    assert ast.dump(shown) == ast.dump(real)


def test_cg_is_shown_without_types(capsys):
    show.source(linear.cg_practical)
    assert capsys.readouterr().out.startswith("def cg_practical(A, b, x")
