"""How messages, documents and pictures are translated, on a small catalogue of the test's own."""

import io
import json
import warnings

import pytest
from matplotlib import font_manager

from cglab import language, plots
from cglab.language import _catalogue, _messages, documents
from cglab.plots import _chinese

PO = r"""
msgid "steepest descent"
msgstr "最速下降法"

msgid "Beta is upside down."
msgstr "beta 的分子分母写反了。"

msgid "The sign is wrong."
msgstr "符号错了。"

msgctxt "template"
msgid "Step {0}"
msgstr "第 {0} 步"

msgctxt "template"
msgid "{0} of {1}"
msgstr "{1} 中的 {0}"

msgctxt "template"
msgid "{0}\nHint: {1}"
msgstr "{0}\n提示：{1}"

msgctxt "template"
msgid "your code raised {0}"
msgstr "你的代码抛出了 {0}"

msgid "## 1. A line"
msgstr "## 1. 一条直线"

msgid "See [it](#1.-A-line)."
msgstr "见[前文](#1.-A-line)。"

msgid "*(Not translated yet.)*"
msgstr "*（尚未翻译）*"

#, fuzzy
msgid "The bound is new."
msgstr "旧的界。"
"""


@pytest.fixture
def chinese(tmp_path, monkeypatch):
    (tmp_path / "zh").mkdir()
    (tmp_path / "zh/test.po").write_text(PO, "utf-8")
    monkeypatch.setattr(_catalogue, "FOLDER", tmp_path)
    caches = _catalogue.catalogue, _messages.translator, _chinese.chinese_font
    for cache in caches:
        cache.cache_clear()
    with language.using("zh"):
        yield
    for cache in caches:
        cache.cache_clear()


@pytest.mark.parametrize(
    ("english", "translated"),
    [
        ("steepest descent", "最速下降法"),
        ("  Step 12 ", "  第 12 步 "),
        ("3 of 7", "7 中的 3"),
        ("steepest descent, Step 2", "最速下降法，第 2 步"),
        (
            "Step 2: Beta is upside down.\nHint: The sign is wrong. Beta is upside down.",
            "第 2 步：beta 的分子分母写反了。\n提示：符号错了。beta 的分子分母写反了。",
        ),
        ("your code raised index is out of bounds", "你的代码抛出了 index is out of bounds"),
        ("your code raised `if Step 1: break`", "你的代码抛出了 `if Step 1: break`"),
        ("The sign is wrong. [1. 2.]", "符号错了。[1. 2.]"),
        ("my own label, with {braces}", "my own label, with {braces}"),
        ("The bound is new.", "The bound is new."),
    ],
)
def test_a_message_is_read_as_the_catalogues_pieces(chinese, english, translated):
    assert language.translate(english) == translated
    with language.using("en"):
        assert language.translate(english) == english


def test_an_unknown_language_is_refused():
    with pytest.raises(ValueError, match="one of en, zh, not 'cn'"):
        language.use("cn")


def test_a_changed_paragraph_is_english_with_a_mark_and_code_is_left_alone(chinese):
    kept = "$$\nx=1\n$$\n\n```python\n# Beta is upside down.\n\nx = 1\n```"
    text = f"The sign is wrong.\n\n{kept}\n\nThe bound is new."
    assert (
        documents.markdown(text) == f"符号错了。\n\n{kept}\n\nThe bound is new.\n\n*（尚未翻译）*"
    )


def test_a_notebook_keeps_its_cells_and_its_links_follow_the_headings(chinese, tmp_path):
    def cell(kind, source, **metadata):
        return {"cell_type": kind, "id": source[:3], "source": [source], "metadata": metadata}

    cells = [
        cell("markdown", "## 1. A line\n\nSee [it](#1.-A-line)."),
        cell("code", "label = 'steepest descent'"),
        cell("markdown", "The sign is wrong.", nbgrader={"solution": True}),
    ]
    (tmp_path / "a.ipynb").write_text(json.dumps({"cells": cells, "metadata": {}}))
    prose, code, answer = json.loads(documents.file(tmp_path / "a.ipynb"))["cells"]
    assert "".join(prose["source"]) == "## 1. 一条直线\n\n见[前文](#1.-一条直线)。"
    assert answer == cells[2]
    with language.using("en"):
        exec("".join(code["source"]), names := {})
        assert (language.current(), names["label"]) == ("zh", "steepest descent")


def drawn_labels(label):
    picture, ax = plots.canvas()
    ax.plot([-1, 1], label=label)
    ax.set_yticks([0], [label])
    ax.set_xlabel(f"{label}, $-x_1$")
    ax.legend()
    log = io.StringIO()
    with warnings.catch_warnings(action="error"), pytest.MonkeyPatch.context() as patch:
        patch.setattr("matplotlib._mathtext._log.warning", lambda *words: log.write(str(words)))
        picture.savefig(io.BytesIO())  # a missing glyph is a warning, or in a formula a log entry
    assert not log.getvalue()
    texts = [*ax.get_legend().texts, *ax.get_yticklabels(), ax.xaxis.label]
    return [text.get_text() for text in texts]


def test_labels_are_drawn_in_chinese_with_no_missing_glyph(chinese, chinese_font):
    assert drawn_labels("steepest descent") == ["最速下降法", "最速下降法", "最速下降法，$-x_1$"]


def test_a_users_own_chinese_label_works_in_the_english_course(chinese_font):
    assert drawn_labels("我的方法 −1")[0] == "我的方法 −1"


def test_a_font_installed_after_matplotlib_made_its_list_is_found(
    chinese, chinese_font, monkeypatch
):
    older = [font for font in font_manager.fontManager.ttflist if "DejaVu" in font.name]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", older)
    assert _chinese.chinese_font() in _chinese.FONTS


def test_with_no_font_labels_are_english_and_that_is_said_once(chinese, monkeypatch, capsys):
    monkeypatch.setattr(_chinese, "FONTS", ())
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    for _ in range(2):
        assert drawn_labels("steepest descent")[:2] == ["steepest descent"] * 2
    assert capsys.readouterr().err.count("fonts-noto-cjk") == 1
