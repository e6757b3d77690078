"""A feedback page's formulas are MathML, unless one of them takes MathJax."""

import re

import pytest

from instructor.assignments import every
from instructor.pages.cells import prose
from instructor.pages.formulas import typeset


@pytest.mark.parametrize("assignment", every(), ids=lambda a: a.name)
def test_no_question_or_model_answer_needs_mathjax(assignment):
    for cell in assignment.source.cells:
        if cell.cell_type == "markdown":
            page = typeset(prose(cell.source))
            assert page and not re.search(r"[$\\]", re.sub("(?s)<code.*?</code>", "", page)), (
                cell.id
            )


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        (r"$\mathcal K \in \R$", "𝒦</mi><mo>∈</mo><mi>ℝ"),
        (r"$$\begin{aligned}a&=b\\c&<d\end{aligned}$$", '<mtd columnalign="right">'),
        (r"$\text{<script>}$", "&lt;script&gt;"),
        ("`$x$`", "<code>$x$</code>"),
    ],
)
def test_formulas_as_students_type_them(typed, shown):
    assert shown in typeset(prose(typed))


def test_a_formula_carries_no_link_and_a_macro_is_left_to_mathjax():
    assert "example.org" not in typeset(prose(r"$\href{https://example.org}{x}$"))
    assert typeset(prose(r"$\newcommand{\n}{2}$ $\n$")) is None
