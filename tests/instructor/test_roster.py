"""Class lists as registries and platforms export them."""

import openpyxl
import pytest
from classroom import hand_in

from instructor.assignments import Refusal
from instructor.encoding import decode
from instructor.roster import Person, read_roster, read_sheet

PLAIN = "学号,姓名\n0012345,张三\n0012346,Größe Müller\n"
CLASS = [Person("张三", number="0012345"), Person("Größe Müller", number="0012346")]
FORMS = {
    "UTF-8": PLAIN.encode("utf-8-sig"),
    "GB18030": PLAIN.encode("gb18030"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "semicolons": f"sep=;\n{PLAIN.replace(',', ';')}".encode(),
    "a title and a sum": f"名单, 秋季, 2026\n\n{PLAIN}\n合计,2\n".encode(),
    "English": PLAIN.replace("学号,姓名", " Student No. ,Full Name").encode(),
    "two languages": PLAIN.replace("学号,姓名", "学号 (Student ID),姓名 (Name)").encode(),
    "a running number": "序号,姓 名,学号\n1,张三,0012345\n2,Größe Müller,0012346\n".encode(),
    "guarded numbers": PLAIN.replace("0012345", "'0012345")
    .replace("0012346", '="0012346"')
    .encode(),
    "two columns": "ID,Last name,First name\n0012345,张,三\n0012346,Müller,Größe\n".encode(),
    "a header on each page": PLAIN.replace("张三\n", "张三\n学号,姓名\n").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_class(tmp_path, form):
    assert read_roster(hand_in(tmp_path / "list.csv", FORMS[form])) == CLASS


def test_a_workbook_keeps_the_zeros_that_it_shows(tmp_path):
    book = openpyxl.Workbook()
    for row in ["名单"], ["学号", "姓名"], [12345, "张三"], ["0012346", "Größe Müller"]:
        book.active.append(row)
    book.active["A3"].number_format = "0000000"
    book.create_sheet()
    book.save(tmp_path / "list.xlsx")
    assert read_roster(tmp_path / "list.xlsx") == CLASS


def test_canvas_export(tmp_path):
    text = "Student;ID;SIS User ID;SIS Login ID;Section;Quiz (7)\n"
    text += ';;;;;Manual Posting\n    Points Possible;;;;;10,00\n"Li, Wei";124,0;0012345;wl;A;\n'
    roster = read_sheet(hand_in(tmp_path / "export.csv", text.encode("utf-8-sig")))
    assert (roster.platform, roster.people) == (
        "Canvas",
        [Person("Li, Wei", "124", "0012345", "wl")],
    )


@pytest.mark.parametrize(
    ("header", "prefix"),
    [
        ("Identifier,Full name,Status,Grade,Maximum grade", "Participant "),
        ("ID,Vollständiger Name,Status,Bewertung,Bestwertung", "Teilnehmer/in"),
        ("识别码,全名,状态,成绩,最高成绩", "参与者"),
    ],
)
def test_moodles_worksheet_in_any_language(tmp_path, header, prefix):
    text = f"Grades\n{header}\n{prefix}71,Li Wei,-,,50.00\n{prefix}72,张三,-,,50.00\nTotal,,,0,\n"
    roster = read_sheet(hand_in(tmp_path / "sheet.csv", text.encode()))
    assert (roster.platform, roster.people) == (
        "Moodle",
        [Person("Li Wei", "71"), Person("张三", "72")],
    )


def test_numbers_with_letters_are_not_moodles(tmp_path):
    text = "ID,Name,Year\nPB2601,Li Wei,2026\nPB2602,张三,2026\n"
    assert read_roster(hand_in(tmp_path / "list.csv", text.encode()))[0].number == "PB2601"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("0012345,张三\n", "no column of names"),
        ("学号,姓名\n", "no students"),
        ("学号,姓名\n2.02612E+11,张三\n", "rounded"),
        ("学号,姓名\n1,张三\n1,李四\n", "more than one row"),
        ("学号,姓名\n1,张三\n2,\n", "no name beside the number 2"),
        ("姓名\n张三\n张三\n", "lists 张三 twice"),
        ("学号,姓名,学号,姓名\n1,张三,2,李四\n", "two columns of names"),
        ('学号,姓名\n1,"张三\n2,李四\n', "quote unclosed"),
        ("Full name,Identifier,Maximum grade\nA,Participant 1,50\n", "first column has changed"),
        ("PK\3\4", "damaged"),
    ],
)
def test_what_is_no_class_list_is_refused_with_the_cause(tmp_path, text, reason):
    with pytest.raises(Refusal, match=f"list.csv .*{reason}"):
        read_roster(hand_in(tmp_path / "list.csv", text.encode()))


@pytest.mark.parametrize(
    ("text", "page"),
    [(word, "cp1252") for word in ("Größe", "Die Größe ändert sich", "déjà vu", "Ação", "Voilà.")]
    + [(word, "gbk") for word in ("很好", "hw张三", "设A正定，则x收敛", "王")],
)
def test_accents_are_told_from_chinese(text, page):
    assert decode(text.encode(page)).text == text
