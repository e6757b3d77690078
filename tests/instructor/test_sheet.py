"""marks.csv in the forms that spreadsheets save, and under edits from several sides."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from instructor.assignments import Refusal
from instructor.marking.sheet import Conflict, Mark, MarkSheet, Row

A, B, C = (Row("hw2-1-written", f"{n}.ipynb", 14.0, f"k{n * 16}") for n in "abc")
TEXT = f"""part,submission,out_of,mark,comment,key,format
hw2-1-written,a.ipynb,14,12.5,Good,{A.key},1
hw2-1-written,b.ipynb,14,,,{B.key},1
"""
SEMICOLONS = TEXT.replace(",", ";").replace("12.5", "12,5")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "marks.csv").write_text(TEXT, encoding="utf-8")
    return tmp_path / "marks.csv"


FORMS = {
    "UTF-16 with tabs": TEXT.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": TEXT.encode("utf-16-le"),
    "semicolons": SEMICOLONS.encode(),
    "a separator line": f"sep=;\r\n{SEMICOLONS}".encode(),
    "a title": f"Homework 2,,,\n\n{TEXT}".encode(),
    "a sum": f"{TEXT},,,,,,\nTotal,,28,=SUM(D2:D3),,,2\n".encode(),
    "two decimals": TEXT.replace(",1\n", ",1.00\n").replace(",14,", ",14.00,").encode(),
    "two decimals after a comma": SEMICOLONS.replace(";1\n", ";1,00\n").encode(),
    "tidied headings": TEXT.replace("out_of,mark", "Out of, Mark ").encode(),
    "old line ends": TEXT.replace("\n", "\r").encode(),
    "wide digits": TEXT.replace("12.5", "１２．５").encode("utf-8-sig"),
    "an exponent": TEXT.replace("12.5", "1.25E+01").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_read_and_can_be_added_to(path, form):
    path.write_bytes(FORMS[form])
    sheet = MarkSheet(path)
    assert sheet.marks == {A.key: Mark(12.5, "Good"), B.key: Mark()} and not sheet.warnings()
    mark = Mark(0.5, '- 好, "but";\n\twhy?')
    sheet.enter(B, mark, Mark())
    sheet.add([A, C])
    assert MarkSheet(path).marks == {A.key: Mark(12.5, "Good"), B.key: mark, C.key: Mark()}


def test_the_lecturers_rows_columns_and_decimal_commas_are_kept(path):
    text = SEMICOLONS.replace("format", "format;who").replace(";1\n", ";1;me\n")
    path.write_text(f"Title\n{text}Total;;;=SUM(D3:D4)\n", encoding="utf-8")
    MarkSheet(path).enter(B, Mark(1.5, "=1+1"), Mark())
    lines = path.read_text(encoding="utf-8-sig").replace('"', "").splitlines()
    assert (lines[0], lines[-1]) == ("Title", "Total;;;=SUM(D3:D4)")
    assert lines[3] == f"hw2-1-written;b.ipynb;14;1,5;'=1+1;{B.key};1;me"


@pytest.mark.parametrize(("encoding", "comment"), [("gbk", "很好"), ("cp1252", "Très élégant")])
def test_a_guessed_code_page_is_declared_and_the_original_is_kept(path, encoding, comment):
    path.write_bytes(original := TEXT.replace("Good", comment).encode(encoding))
    sheet = MarkSheet(path)
    assert sheet.marks[A.key] == Mark(12.5, comment) and "is possible too" in sheet.warnings()[0]
    sheet.enter(B, Mark(1.0, "好 é"), Mark())
    assert sheet.marks[A.key] == Mark(12.5, comment) and not sheet.warnings()
    assert [copy.read_bytes() for copy in path.parent.glob("marks-before*")] == [original]


@pytest.mark.parametrize(("encoding", "word"), [("cp1251", "студент"), ("cp932", "がくせい")])
def test_a_students_name_settles_the_code_page(path, encoding, word):
    path.write_bytes(TEXT.replace("a.ipynb", word).replace("Good", word[:3]).encode(encoding))
    sheet = MarkSheet(path)
    sheet.expect([word])
    assert sheet.marks[A.key].comment == word[:3] and not sheet.warnings()


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (A.key, "", "lost its key"),
        ("12.5", "12-May", "must be a number"),
        ("12.5", "-1", "must be a number"),
        ("Good", '"Good', "lost its key|slipped"),
        ("format", "format,mark", "two columns called mark"),
        ("part", "PK\3\4", "a workbook"),
    ],
)
def test_what_cannot_be_read_is_refused(path, old, new, reason):
    path.write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(Refusal, match=reason):
        MarkSheet(path)


@pytest.mark.parametrize(("name", "words"), [("marks.xlsx", "not read"), ("~$marks.csv", "open")])
def test_a_workbook_or_a_spreadsheets_lock_is_mentioned(path, name, words):
    path.with_name(name).touch()
    assert words in MarkSheet(path).warnings()[0]


def test_an_edit_made_meanwhile_is_kept(path):
    sheet = MarkSheet(path)
    path.write_text(TEXT.replace("12.5", "13.5"), encoding="utf-8")
    with pytest.raises(Conflict) as conflict:
        sheet.enter(A, Mark(3.0), seen=Mark(12.5, "Good"))
    sheet.enter(B, Mark(3.0), seen=Mark())
    assert MarkSheet(path).marks[A.key] == conflict.value.current == Mark(13.5, "Good")


def test_an_old_copy_saved_over_new_marks_is_noticed_but_a_new_mark_is_not(path):
    MarkSheet(path).enter(B, Mark(3.0), Mark())
    path.write_text(TEXT, encoding="utf-8")
    assert MarkSheet(path).lost() == {B.key: Mark(3.0)} and "gone" in MarkSheet(path).warnings()[0]
    path.write_text(TEXT.replace("14,,", "14,4,"), encoding="utf-8")
    assert not MarkSheet(path).lost()


def test_a_failure_while_saving_leaves_the_file_whole(path, monkeypatch):
    def full(_):
        raise OSError("No space left on device")

    sheet = MarkSheet(path)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        sheet.enter(A, Mark(3.0), Mark(12.5, "Good"))
    sheet.reload()
    assert path.read_text(encoding="utf-8") == TEXT and sheet.marks[A.key].points == 12.5


def test_several_writers_lose_nothing(path):
    rows = [Row("hw2-1-written", "d.ipynb", 14.0, f"k{number:016}") for number in range(20)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda row: MarkSheet(path).enter(row, Mark(1.0), Mark()), rows))
    assert MarkSheet(path).marked == {A.key, *(row.key for row in rows)}
