"""From results folders to one sheet, or to the file that a platform imports."""

import csv
import random
import shutil
from pathlib import Path

import nbformat
import openpyxl
import pytest
from classroom import answered, cell, edit, grade, hand_in, save, sheet

from benchmarks.simulation.untidy import HW2, zipped
from instructor.__main__ import main
from instructor.assignments import find

STORED = Path(__file__).parent / "stored" / "class-1.1" / "results"
CANVAS = """Student;ID;SIS User ID;SIS Login ID;Section;Homework 2 (77);Homework 21 (78);Final Score
    Points Possible;;;;;50,00;50,00;(read only)
"C, Student";203;;c;One;;3;
"=A1, Absent";204;;a;One;17,5;4;
"己, 学生";205;0012345;f;Two;1;5;
"""
MOODLE = """Kennung,Vollständiger Name,Status,Bewertung,Bestwertung,Geändert,Feedback
Teilnehmer/in101,Student A,Abgegeben,,"50,00",-,- gut
Teilnehmer/in109,Absent,Keine Abgabe,"12,00","50,00",-,
"""


@pytest.fixture
def book(tmp_path, monkeypatch):
    """Run the command on the class that cglab 1.1 marked, and return the rows that it writes."""
    shutil.copytree(STORED, tmp_path / "hw2")
    monkeypatch.chdir(tmp_path)

    def book(roster, *options, name="out.csv"):
        hand_in(tmp_path / "list.csv", roster.encode())
        if main(["gradebook", "list.csv", name, "hw2", *options]):
            return None
        if name.endswith(".xlsx"):
            return list(openpyxl.load_workbook(name).active.iter_rows())
        lines = Path(name).read_text(encoding="utf-8").splitlines()
        return list(csv.reader(lines, delimiter=";" if ";" in lines[0] else ","))

    return book


def test_canvas_gets_its_own_column_and_no_grade_is_blanked(book):
    assert book(CANVAS) == [
        ["Student", "ID", "Section", "Homework 2 (77)"],
        ["C, Student", "203", "One", "42,5"],
        ["'=A1, Absent", "204", "One", "17,5"],
        ["己, 学生", "205", "Two", "33,5"],
    ]


def test_the_lecturer_names_a_column_that_is_in_doubt(book, capsys):
    twice = CANVAS.replace("Homework 21", "HW2 again").replace("50,00;(", "100,00;(")
    assert book(twice) is None and "--column 'hw2=TITLE'" in capsys.readouterr().err
    assert book(twice, "--column", "hw2=HW2 again")[2][3] == "4"
    assert "but 100,00 on Canvas" in capsys.readouterr().out


def test_moodles_worksheet_is_filled_in_and_otherwise_unchanged(book):
    expected = list(csv.reader(MOODLE.splitlines()))
    expected[1][3] = "35,5"
    assert book(MOODLE) == expected


def test_missing_and_unmarked_are_not_zero_and_text_stays_text(book):
    marks = Path("hw2/marks.csv")
    save(
        marks, [row | {"mark": ""} if "_101_" in row["submission"] else row for row in sheet(marks)]
    )
    rows = book("学号,姓名\n0012345,学生己\n007,=1+1\n008,Student A\n", name="out.xlsx")
    assert [[each.value for each in row] for row in rows[:4]] == [
        ["number", "student", "hw2", "total", "out_of", "notes"],
        ["0012345", "学生己", 33.5, 33.5, 50, None],
        ["007", "=1+1", None, None, None, "hw2: missing"],
        ["008", "Student A", None, None, None, "hw2: not yet marked"],
    ]
    assert rows[2][1].data_type == "s"
    assert sum("(not matched)" in row[1].value for row in rows) == 5  # nobody's total is dropped


def test_no_file_of_the_lecturers_is_overwritten(book):
    assert book(CANVAS, name="list.csv") is None
    hand_in(Path("out.csv"), b"mine")
    assert book(CANVAS) and Path("out-before-1.csv").read_bytes() == b"mine"


@pytest.mark.slow
def test_a_class_of_120_goes_through_two_assignments_on_two_platforms(tmp_path):
    """Homework 2 comes from Moodle, twice, and homework 1 from Canvas."""
    rng, hw1 = random.Random(17), find("hw1")
    names = [
        family + given for family in "张王李赵陈刘杨黄周吴" for given in "伟芳娜敏静丽强磊军洋勇"
    ]
    names += names[:4] + [f"{given} Lee" for given in ("Ana", "Bo", "Cy", "Di", "Ed", "Flo")]
    numbers = [f"00{26000 + n}" for n in range(120)]
    lines = [f"{number},{name}" for number, name in zip(numbers, names, strict=True)]
    roster = hand_in(tmp_path / "名单.csv", "\n".join(["名单", "学号,姓名", *lines]).encode("gbk"))
    namesakes = [n for n in range(120) if names.count(names[n]) > 1]
    absent = {"hw2": set(range(20, 26)), "hw1": set(range(24, 29))}
    late, revised = set(range(30, 35)), set(range(35, 40))
    automatic = {"hw2": [24 if n % 3 else 22 for n in range(120)], "hw1": [19] * 120}
    written = {
        "hw2": ["hw2-1-written", "hw2-4-written"],
        "hw1": [f"hw1-{t}-written" for t in "1256"],
    }
    marks = {
        (p, n): rng.randint(0, 8) / 2 for ps in written.values() for p in ps for n in range(120)
    }
    right = {"hw2": answered(HW2), "hw1": answered(hw1)}
    slip = edit(answered(HW2), "hw2-3-code", "rr == 0", "False")
    draft = nbformat.writes(answered(HW2, only="written")).encode()

    def work(name, n, words=""):
        notebook = slip if (name, automatic[name][n]) == ("hw2", 22) else right[name]
        for part in written[name]:
            cell(notebook, part).source = f"The answer of {n} to {part}."
        cell(notebook, written[name][-1]).source += words
        return nbformat.writes(notebook).encode()

    def moodle(second):
        files = {}
        for n in set(range(120)) - absent["hw2"] - (set() if second else late):
            folder = f"{names[n]}_{500 + n}_assignsubmission_file"
            words = " Revised." if second and n in revised else ""
            files[f"{folder}/20261005-hw2.ipynb"] = work("hw2", n, words)
            files |= {f"{folder}/20261003-hw2.ipynb": draft} if n % 10 == 0 else {}
        return hand_in(tmp_path / "moodle.zip", zipped(files))

    def whose(label):
        return int(label.split("_")[1]) % 500

    def mark(out):
        rows = sheet(out / "marks.csv")
        for row in rows:
            row["mark"] = row["mark"] or marks[row["part"], whose(row["submission"])]
        save(out / "marks.csv", rows)

    out = tmp_path / "hw2"
    grade(HW2, moodle(second=False), out, roster=roster)
    mark(out)
    listed = sheet(out / "unmatched.csv")
    assert sorted({whose(row["file"]) for row in listed}) == namesakes
    save(out / "unmatched.csv", [row | {"student": numbers[whose(row["file"])]} for row in listed])
    rows = sheet(grade(HW2, moodle(second=True), out) / "scores.csv")
    waiting = {
        numbers.index(row["number"]): row["unmarked"] for row in rows if row["unmarked"] != "0"
    }
    assert waiting == dict.fromkeys([*late, *namesakes], "2") | dict.fromkeys(revised, "1")
    marks |= {("hw2-4-written", n): 11.5 for n in revised}
    mark(out)

    canvas = {
        f"{''.join(names[n].lower().split()[::-1])}_{1000 + n}_{7000 + n}_hw1.ipynb": work("hw1", n)
        for n in set(range(120)) - absent["hw1"]
    }
    export = ["Student,ID,SIS User ID,Section"]
    export += [f"{names[n]},{1000 + n},{numbers[n]},One" for n in range(120)]
    export = hand_in(tmp_path / "canvas.csv", "\n".join(export).encode())
    grade(hw1, hand_in(tmp_path / "canvas.zip", zipped(canvas)), tmp_path / "hw1", roster=export)
    mark(tmp_path / "hw1")

    for class_list, name in (roster, "all.csv"), (export, "import.csv"):
        paths = class_list, tmp_path / name, tmp_path / "hw1", out
        assert main(["gradebook", *map(str, paths)]) == 0
    both = zip(sheet(tmp_path / "all.csv"), sheet(tmp_path / "import.csv"), range(120), strict=True)
    for row, imported, n in both:
        totals = {
            name: automatic[name][n] + sum(marks[part, n] for part in parts)
            for name, parts in written.items()
            if n not in absent[name]
        }
        assert (row["number"], imported["ID"]) == (numbers[n], str(1000 + n))
        for each in row, imported:
            assert {name: float(each[name]) for name in written if each[name]} == totals
        assert row["total"] == (f"{sum(totals.values()):g}" if totals else "")
