"""Making the students' copies, in a scratch checkout."""

import nbformat
import pytest
from classroom import cell, checkout, contents, edit, hand_in

from instructor.__main__ import main
from instructor.assignments import Refusal
from instructor.generate import generate


@pytest.fixture
def root(tmp_path):
    for path in (checkout(tmp_path) / "instructor" / "sources").iterdir():
        if not path.name.startswith("hw2_"):
            path.unlink()
    generate(tmp_path)
    return tmp_path


SOURCE, COPY = "instructor/sources/hw2_cg.ipynb", "notebooks/homework/hw2_cg.ipynb"


def change(path, *how):
    hand_in(path, edit(nbformat.read(path, as_version=4), *how))


def test_a_revised_source_makes_the_copy_stale(root):
    change(root / SOURCE, "hw2-2-task", "preliminary form", "first form")
    before = contents(root)
    with pytest.raises(Refusal, match="stale in notebooks/homework: hw2_cg.ipynb"):
        generate(root, check=True)
    assert contents(root) == before
    generate(root)
    generate(root, check=True)
    assert "first form" in (root / COPY).read_text(encoding="utf-8")


def test_one_seed_changes_the_copies(root):
    (root / "instructor" / "settings.toml").write_text("seed = 77\n")
    with pytest.raises(Refusal, match="stale"):
        generate(root, check=True)
    generate(root)
    assert "SEED = 77 " in cell(nbformat.read(root / COPY, as_version=4), "hw2-setup").source


@pytest.mark.parametrize("line", ["seed = -1", "seed = 1.5", 'seed = "7"', "seed = true", "seed"])
def test_a_bad_seed_is_refused(root, line):
    (root / "instructor" / "settings.toml").write_text(line)
    with pytest.raises(Refusal, match="whole number"):
        generate(root)


def test_work_typed_into_a_copy_is_never_overwritten(root):
    change(root / COPY, "hw2-1-written", "YOUR ANSWER HERE", "By induction.")
    before = contents(root)
    with pytest.raises(Refusal, match="someone has typed in hw2_cg.ipynb"):
        generate(root)
    assert contents(root) == before
    (root / SOURCE).unlink()
    generate(root)
    assert (root / COPY).read_bytes() == before[root / COPY]


def test_a_blank_copy_goes_with_its_source(root):
    (root / SOURCE).unlink()
    generate(root)
    assert not (root / COPY).exists()


@pytest.mark.parametrize(
    ("name", "old", "new", "reason"),
    [
        ("hw2-2-code", "BEGIN SOLUTION", "BEGIN  SOLUTION", "stray"),
        ("hw2-2-code", "# END SOLUTION", "", "stray"),
        ("hw2-2-iterates", "BEGIN HIDDEN TESTS", "Begin hidden tests", "stray"),
        ("hw2-2-iterates", "BEGIN HIDDEN TESTS", "BEGIN HIDDEN TETS", "stray"),
        ("hw2-2-iterates", " HIDDEN TESTS", " HIDDEN TEST", "stray"),
        ("hw2-2-task", "Write", "=== BEGIN MARK SCHEME ===\nWrite", "stray"),
        ("hw2-2-task", "Write", "BEGIN SOLUTION\nEND SOLUTION\nWrite", "non-solution cell"),
        ("hw2-setup", "SEED = 0", "seed = 0", "the line SEED = 0"),
        ("hw2-title", "**50 points", "**54 points", "the title says 54 points, .* gives 50"),
        ("hw2-2-task", "(5 points)", "(6 points)", "preliminary form .* says 6 points"),
        ("hw2-1-task", "(8 points)", "(7.5 points)", "the text under .* says 13.5 points"),
        ("hw2-2-iterates", "# 3 points", "# 1 point", "hw2-2-iterates says 1 points"),
    ],
)
def test_a_slip_in_a_source_is_refused_before_anything_leaks(root, name, old, new, reason):
    change(root / SOURCE, name, old, new)
    before = contents(root)
    with pytest.raises(Refusal, match=reason):
        generate(root)
    assert contents(root) == before


@pytest.mark.parametrize(
    ("metadata", "reason"),
    [
        ({"grade_id": "task-2"}, "must begin with hw2-"),
        ({"grade_id": "hw2-3-task"}, "not a valid nbgrader notebook"),
        ({"task": True, "points": 2}, "make it a manually graded answer"),
    ],
)
def test_bad_cell_metadata_is_refused(root, metadata, reason):
    notebook = nbformat.read(root / SOURCE, as_version=4)
    cell(notebook, "hw2-2-task").metadata.nbgrader.update(metadata)
    hand_in(root / SOURCE, notebook)
    with pytest.raises(Refusal, match=reason):
        generate(root)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["hw0", "in", "out"], "choose from hw1, hw2"),
        (["hw2", "absent", "out"], "is not a folder"),
        (["hw2", "in", "in/out"], "inside the folder of submissions"),
        (["hw2", "in", "out"], "holds no submissions"),
        (["hw2", "in", "out", "--timeout", "0"], "at least 1 second"),
    ],
)
def test_the_command_explains_bad_arguments(tmp_path, monkeypatch, capsys, arguments, reason):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    assert main(["grade", *arguments]) == 1
    assert reason in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
