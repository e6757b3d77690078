"""Each rule that holds a translation to its source refuses a translation that breaks it."""

import pytest

from tools.translations.faults import faults
from tools.translations.sources import Text, _in_code

ENGLISH = "**Predict.** By (4.14), the residual $r_k$ of `cg` is 0.5; see [here](a.ipynb#1.-B)."
RIGHT = "**猜一猜。** 由 (4.14)，`cg` 的残量 $r_k$ 是 0.5，见[这里](a.ipynb#1.-B)。"


@pytest.mark.parametrize(
    ("right", "wrong", "fault"),
    [
        ("$r_k$", "$r_j$", "formulas"),
        ("(4.14)", "(4.15)", "equation numbers"),
        ("0.5", "0.05", "values"),
        ("`cg`", "`pcg`", "code"),
        ("#1.-B", "", "links"),
        ("。** 由", "。**由", "will not render"),
        ("残量", "残差", "残量"),
        ("，见", "\n\n见", "more than one paragraph"),
    ],
)
def test_a_broken_translation_is_refused(right, wrong, fault):
    assert [*faults(Text(ENGLISH), RIGHT)] == []
    assert fault in " ".join(faults(Text(ENGLISH), RIGHT.replace(right, wrong)))


@pytest.mark.parametrize("wrong", ["{0} 步", "{0} 步，{2}", "{0} 步，{1"])
def test_a_template_keeps_its_placeholders(wrong):
    text = Text("{0} steps to {1}", "template")
    assert not [*faults(text, "到 {1} 用了 {0} 步")] and [*faults(text, wrong)]


def test_labels_are_found_in_code_and_settings_are_not():
    code = 'ax.plot(x, label=f"after {k + 1:2d} steps", color="white"); d["key"] = "the error"'
    found = {text for text, _ in _in_code(code, "")}
    assert found == {Text("after {0} steps", "template"), Text("the error")}
