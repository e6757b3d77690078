"""English and Chinese sheets are graded in one run, and each gets feedback in its own language."""

import re

import nbformat
import pytest
from classroom import answered, cell, checkout, edit, grade, hand_in, scores

from benchmarks.simulation.untidy import HW2
from cglab import _cli, language
from instructor import generate
from instructor.assignments import STAMP, digest, every, is_test
from instructor.pages.words import words
from instructor.reading.parse import parse
from instructor.reading.submission import merge


def chinese(assignment=HW2):
    return generate.in_language(generate.student_copy(assignment, 1), assignment, "zh")


def answered_in_chinese():
    sheet, solved = chinese(), answered(HW2)
    for place in sheet.cells:
        if place.metadata.nbgrader.solution:
            place.source = cell(solved, place.id).source
    return sheet


def own_work(notebook, tmp_path):
    submission = merge(parse(hand_in(tmp_path / "hw2.ipynb", notebook)), HW2, 1)
    return submission.language, [own.source for own in submission.own]


@pytest.mark.parametrize("assignment", every(), ids=lambda each: each.name)
def test_a_chinese_sheet_has_the_same_ids_and_tests(assignment):
    english, translated = generate.student_copy(assignment, 1), chinese(assignment)
    assert [c.id for c in translated.cells] == [c.id for c in english.cells]
    assert [*filter(is_test, translated.cells)] == [*filter(is_test, english.cells)]
    assert "作业" in translated.cells[0].source


def test_generate_and_copy_hand_out_the_same_sheet_and_keep_what_was_typed(tmp_path):
    generate.translate("zh", checkout(tmp_path))
    _cli.main(["copy", str(tmp_path / "course"), "--lang", "zh"])
    sheet = tmp_path / "build/homework-zh" / HW2.path.name
    copied = tmp_path / "course/notebooks/homework" / HW2.path.name
    assert nbformat.read(sheet, 4) == nbformat.read(copied, 4)
    sheet.write_text("mine")
    generate.translate("zh", tmp_path)
    assert sheet.read_text() == "mine"


def test_the_sheets_text_is_never_taken_for_work(tmp_path):
    assert own_work(chinese(), tmp_path) == ("zh", [])

    bare = chinese()  # an editor has dropped all metadata and ids
    bare.metadata = {}
    for number, each in enumerate(bare.cells):
        each.update(metadata={}, id=f"c{number}")
    assert own_work(bare, tmp_path) == ("zh", [])

    older = chinese()  # handed out before the translation was revised
    question = cell(older, "hw2-2-task")
    question.source += "旧的措辞。"
    assert own_work(older, tmp_path) == ("zh", [question.source])
    question.metadata[STAMP] = digest(question.source)
    assert own_work(older, tmp_path) == ("zh", [])


def test_the_feedbacks_words_keep_their_blanks():
    english = words()
    with language.using("zh"):
        for name, text in words().items():
            assert sorted(re.findall("{.*?}", text)) == sorted(re.findall("{.*?}", english[name]))
            assert not language.english_words(re.sub("{.*?}", "", text))


@pytest.mark.slow
def test_a_mixed_class(tmp_path):
    for name, sheet in {"english": answered(HW2), "chinese": answered_in_chinese()}.items():
        wrong = edit(sheet, "hw2-5-code", "rr / rr_old", "rr_old / rr")
        hand_in(tmp_path / "class" / name / "hw2.ipynb", wrong)
    run = grade(HW2, tmp_path / "class", tmp_path / "out")
    rows = {row["student"]: row for row in scores(run).values()}
    assert rows["chinese"]["automatic"] == rows["english"]["automatic"] == "15"
    pages = {name: (run / row["feedback"]).read_text("utf-8") for name, row in rows.items()}
    assert "upside down" in pages["english"] and "Least squares" in pages["english"]
    assert not re.search("[\u4e00-\u9fff]", pages["english"])
    assert "分子分母" in pages["chinese"] and "5. 最小二乘</td>" in pages["chinese"]
    assert "Hint" not in pages["chinese"] and "Least squares" not in pages["chinese"]
