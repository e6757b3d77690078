"""Whatever a student does to the notebook, their work reaches the marker. No code is run here."""

import copy
import json
import tempfile
from pathlib import Path

import nbformat
import pytest
from classroom import answered, cell, hand_in, owners_of
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell

from benchmarks.simulation.untidy import HW2, encoded, photograph
from instructor.assignments import every, is_test, is_written, name_of
from instructor.generate import student_copy
from instructor.marking.desk import Desk
from instructor.marking.sheet import MarkSheet
from instructor.pages import documents
from instructor.pages.cells import prose
from instructor.reading.parse import parse
from instructor.reading.submission import merge
from instructor.scoring.results import Class
from instructor.scoring.score import parts, score
from instructor.scoring.versions import Past

PARTS = parts(HW2)
BLANK = student_copy(HW2, 1)
PICTURE = photograph("proof")


class NoRunner:
    def run(self, notebook, files):
        pass


def scored(folder):
    out = folder / "out"
    (theirs,) = owners_of(folder / "in", out).hand_ins
    return score(theirs, HW2, 1, Past(out, MarkSheet(out / "marks.csv"), [theirs]), NoRunner(), out)


def seen(notebook, folder, files=None):
    """Return what the marking page gets for each part, and the static page."""
    for name, data in {"hw2.ipynb": json.dumps(notebook).encode(), **(files or {})}.items():
        hand_in(folder / "in" / "student" / name, data)
    out, result = folder / "out", scored(folder)
    graded = Class("hw2", PARTS, [result])
    graded.save(out / "run-001")
    desk = Desk(out)
    views = {part: desk.answer(answer.key) for part, answer in result.answers.items()}
    for view in views.values():
        view["all"] = view["work"] + view["elsewhere"] + view["files"]
    return views, "".join(documents.answers(graded, {}, out)).partition("<script>")[0]


ACTIONS = ["add", "add", "type", "type", "append", "copy", "move", "delete", "retype", "strip"]
STEP = st.tuples(st.sampled_from(ACTIONS), st.integers(0, 59), st.integers(0, 59))
EDITORS = ["as it is", "no metadata", "no ids", "neither", "ids in metadata", "new ids"]


def resave(each, editor):
    if editor in ("no metadata", "neither", "new ids"):
        each["metadata"] = {}
    if editor in ("no ids", "neither"):
        each.pop("id", None)
    if editor == "new ids":
        each["id"] = "0a1b2c3d"
    if editor == "ids in metadata":
        each["metadata"] = {"id": each.pop("id", "")}


def apply(cells, action, here, there, word):
    each = cells[here % len(cells)]
    if action == "add":
        make = [new_markdown_cell, new_code_cell, new_raw_cell][there % 3]
        cells.insert(here % (len(cells) + 1), make(["", "## ", "# "][there // 20] + word))
    elif action in ("type", "append"):
        each.source = f"{each.source}\n\n{word}" if action == "append" else word
    elif action == "copy":
        cells.insert(there % len(cells), copy.deepcopy(each) | {"source": word})
        cells[:] = map(nbformat.from_dict, cells)
    elif action == "retype":
        each.cell_type = ["markdown", "code", "raw"][there % 3]
    elif action == "strip":
        resave(each, EDITORS[there % len(EDITORS)])
    elif len(cells) > 1:
        cells.pop(here % len(cells))
        if action == "move":
            cells.insert(there % (len(cells) + 1), each)


@settings(max_examples=60, phases=[Phase.generate])  # shrinking would take minutes
@given(st.lists(STEP, min_size=3, max_size=30), st.sampled_from(EDITORS))
def test_however_cells_are_changed_the_students_text_is_on_the_markers_page(steps, editor):
    notebook = copy.deepcopy(BLANK)
    words = [f"Mine{number}x" for number in range(len(steps))]
    for step, word in zip(steps, words, strict=True):
        apply(notebook.cells, *step, word)
    for each in notebook.cells:
        resave(each, editor)
    with tempfile.TemporaryDirectory() as folder:
        views, static = seen(notebook, Path(folder))
    for (action, *_), word in zip(steps, words, strict=True):
        if word in json.dumps(notebook):
            assert any(word in view["all"] for view in views.values()) and word in static
            if action == "add" and editor == "as it is":  # it may answer any written task
                waiting = [views[p.id] for p in PARTS if not p.automatic]
                assert any(word in view["all"] and view["points"] is None for view in waiting)


@pytest.mark.parametrize("editor", EDITORS)
@pytest.mark.parametrize("assignment", every(), ids=lambda a: a.name)
def test_answers_find_their_places_whatever_the_editor_keeps(assignment, editor, tmp_path):
    def read(notebook):
        path = hand_in(tmp_path / "a.ipynb", json.dumps(notebook).encode())
        submission = merge(parse(path), assignment, 1)
        return submission.seed, [(name_of(each), each.source) for each in submission.own]

    for notebook in answered(assignment, 7), student_copy(assignment, 7):
        expected, notebook.metadata = read(notebook), {}
        for each in notebook.cells:
            resave(each, editor)
        assert read(notebook) == expected


def test_a_blank_copy_gets_zeros_with_a_cause(tmp_path):
    views, _ = seen(BLANK, tmp_path)
    for each in filter(is_written, BLANK.cells):
        assert views[each.id]["given"] == {"points": 0, "comment": "No answer."}


@pytest.mark.parametrize("place", range(len(BLANK.cells) + 1))
def test_a_proof_in_a_new_cell_anywhere_can_be_marked(place, tmp_path):
    notebook = copy.deepcopy(BLANK)
    notebook.cells.insert(place, new_markdown_cell("By induction."))
    view = seen(notebook, tmp_path)[0]["hw2-1-written"]
    assert "By induction." in view["all"] and view["points"] is None


def test_an_edited_test_is_shown_but_the_original_is_run(tmp_path):
    notebook = copy.deepcopy(BLANK)
    cell(notebook, "hw2-2-iterates").source = "mytest"
    view = seen(notebook, tmp_path)[0]["hw2-2-iterates"]
    assert "mytest" in view["work"] and "was edited" in view["notes"][0]
    merged = merge(parse(tmp_path / "in/student/hw2.ipynb"), HW2, 1).notebook
    assert not [each for each in merged.cells if is_test(each) and "mytest" in each.source]


@pytest.mark.parametrize(
    ("text", "pasted", "beside"),
    [
        ("![a](attachment:Screenshot (1).png)", "Screenshot (1).png", None),
        ("![a](attachment:Screenshot%201.png 'title')", "Screenshot 1.png", None),
        ("![微信图片_1.jpg](<attachment:微信图片_1.jpg>)", "微信图片_1.jpg", None),
        ('<img width=400\n src="attachment:a.png">', "a.png", None),
        ("![a][1]\n\n[1]: attachment:a.png", "a.png", None),
        ("The link was deleted.", "a.png", None),
        (f"![a](data:image/png;base64,{encoded(PICTURE)})", None, None),
        ("![a](scans/证明.png)", None, "证明.png"),
        (r"<IMG SRC='C:\Users\student\proof.PNG'/>", None, "proof.png"),
    ],
    ids=range(9),
)
def test_a_picture_is_shown_once_however_it_is_linked(text, pasted, beside, tmp_path):
    notebook = copy.deepcopy(BLANK)
    answer = cell(notebook, "hw2-1-written")
    answer.source = text
    answer.attachments = {pasted: {"image/png": encoded(PICTURE)}} if pasted else {}
    view = seen(notebook, tmp_path, {beside: PICTURE} if beside else {})[0]["hw2-1-written"]
    assert view["work"].count(f'src="data:image/png;base64,{encoded(PICTURE)}"') == 1
    assert "missing" not in view["work"]


@pytest.mark.parametrize(
    ("link", "note"),
    [("attachment:a.png", "not handed in"), ("../../a.png", "not handed in")]
    + [("https://example.org/a.png", "not fetched")],
)
def test_a_picture_that_is_not_there_gets_a_note(link, note, tmp_path):
    notebook = copy.deepcopy(BLANK)
    cell(notebook, "hw2-1-written").source = f"![a]({link})"
    view = seen(notebook, tmp_path)[0]["hw2-1-written"]
    assert note in view["notes"][0] and "<img" not in view["work"]


def test_an_answer_cell_turned_into_code_keeps_the_picture_it_displayed(tmp_path):
    notebook = copy.deepcopy(BLANK)
    shown = new_output("display_data", {"image/jpeg": encoded(PICTURE)})
    cell(notebook, "hw2-1-written").update(cell_type="code", source="Image(p)", outputs=[shown])
    assert encoded(PICTURE) in seen(notebook, tmp_path)[0]["hw2-1-written"]["work"]


def test_every_other_file_is_linked_and_text_is_shown(tmp_path):
    other = nbformat.writes(nbformat.v4.new_notebook(cells=[new_markdown_cell("Second file.")]))
    files = {"proof.pdf": b"%PDF", "text.html": b"<p>Typed online.</p>", "a.rar": b"Rar!"}
    files |= {"proof.ipynb": other.encode(), "证明.txt": "归纳法".encode("gbk")}
    view = seen(BLANK, tmp_path, files)[0]["hw2-4-written"]
    assert view["points"] is None and view["files"].count('href="../files/') == len(files)
    assert all(text in view["files"] for text in ("Typed online.", "Second file.", "归纳法"))


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        (r"so \( r_k \perp p_i \) and \[ a_1 = b_1 \]", r"so $r_k \perp p_i$ and $$ a_1 = b_1 $$"),
        (r"as in \[1\], `\(x\)`", r"as in [1], <code>\(x\)</code>"),
        (r"$$a \\[2pt] b_1 \]$$", r"$$a \\[2pt] b_1 \]$$"),
        ("one<br>two<br onclick=x>", "one<br>two&lt;br onclick=x&gt;"),
    ],
)
def test_formulas_and_line_breaks_as_students_type_them(typed, shown):
    assert shown in prose(typed)


def test_files_of_other_kinds_alone_get_one_plain_note(tmp_path):
    for name in "proof.pdf", "photo.jpg":
        hand_in(tmp_path / "in" / "A_1_assignsubmission_file" / name, name.encode())
    result = scored(tmp_path)
    assert result.notes == ["no notebook was handed in, only files of another kind"]


def test_a_note_says_which_attempt_a_file_belongs_to(tmp_path):
    name = "HW_user_attempt_2026-10-0{}-14-03-22_hw2.ipynb"
    hand_in(tmp_path / "in" / name.format(1), BLANK)
    hand_in(tmp_path / "in" / name.format(2), b"{")
    notes = scored(tmp_path).notes
    assert any(note.startswith("“hw2.ipynb” of 2026-10-02 14:03:22: not a") for note in notes)


def test_a_link_to_a_file_that_is_not_there_gets_a_note(tmp_path):
    notebook = copy.deepcopy(BLANK)
    links = [
        "proof.pdf",
        "./part%202.pdf",
        "../02_krylov_theorem.ipynb#a",
        "#top",
        "mailto:a@b.org",
    ]
    cell(notebook, "hw2-1-written").source = " ".join(f"[see]({link})" for link in links)
    notes = seen(notebook, tmp_path, {"part 2.pdf": b"%PDF"})[0]["hw2-1-written"]["notes"]
    assert [note for note in notes if "linked" in note] == [
        "the file “proof.pdf” is linked, but was not handed in"
    ]
