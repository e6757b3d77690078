"""What every lesson must have. nbval runs them."""

import re

import nbformat
import pytest
from repo import LESSONS, by_name

from cglab import explorers, figures
from tools import reading

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=by_name)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def text(path, kind):
    return "\n".join(cell.source for cell in cells(path, kind))


def has_picture(cell):
    return any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))


def test_the_lessons_are_numbered_without_a_gap():
    assert len(LESSONS) >= 15
    assert [path.name[:3] for path in LESSONS] == [f"{i:02}_" for i in range(len(LESSONS))]


@each_lesson
def test_it_was_run_from_the_top_and_stored_small(path):
    nbformat.validate(nbformat.read(path, as_version=4))
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert all(output.get("name") != "stderr" for cell in code for output in cell.outputs)
    assert path.stat().st_size < 700_000
    assert not re.search(r"site-packages|/(home|root|tmp|Users)/", text(path, "markdown"))
    printed = [o.get("text") or o.data.get("text/plain") for cell in code for o in cell.outputs]
    assert not re.search(r"site-packages|/(home|root|tmp|Users)/|\b0x[0-9a-f]{8}", str(printed))


@each_lesson
def test_its_main_path_is_short(path):
    assert 500 < reading.words(path) <= 1800


def test_the_main_paths_seldom_cite_the_texts():
    about_the_texts = LESSONS[0], LESSONS[10]
    assert sum(reading.citations(path) for path in LESSONS if path not in about_the_texts) <= 30


@each_lesson
def test_its_explorers_are_stored_as_still_pictures(path):
    live = [cell for cell in cells(path, "code") if re.search(r"explorers\.\w+\(", cell.source)]
    assert live and all(map(has_picture, live))
    assert "application/vnd.jupyter.widget" not in path.read_text(encoding="utf-8")


@each_lesson
def test_an_uncompared_cell_says_why(path):
    for cell in cells(path, "code"):
        tags = set(cell.metadata.get("tags", []))
        assert ("nbval-ignore-output" in tags) == bool(tags & {"timing", "widget", "rounding"})
        assert "nbval-skip" not in tags and "NBVAL" not in cell.source


@each_lesson
def test_each_picture_has_a_caption_and_figures_are_numbered_in_order(path):
    everything = nbformat.read(path, as_version=4).cells
    for cell, following in zip(everything, everything[1:], strict=False):
        if has_picture(cell):
            assert following.source.startswith(("**Figure", "**Explorer")), cell.source
    numbers = re.findall(r"^\*\*Figure (\d+\.\d+)\.\*\*", text(path, "markdown"), re.MULTILINE)
    assert numbers == [f"{int(path.name[:2])}.{i + 1}" for i in range(len(numbers))]


@each_lesson
def test_it_has_the_parts_of_a_lesson(path):
    prose = text(path, "markdown")
    assert prose.startswith(f"# {path.name[:2]}. ") and "**Predict" in prose
    _, exercises, ending = re.fullmatch(
        r"(.*\n## Recap\n.*)\n## Exercises\n(.*)\n## Sources\n(.*)", prose, re.DOTALL
    ).groups()
    assert 3 <= exercises.count("<summary>Answer</summary>") <= 5
    place = LESSONS.index(path)
    for neighbour in set(LESSONS[max(place - 1, 0) : place + 2]) - {path}:
        assert f"({neighbour.name})" in ending
    assert max(len(cell.source.splitlines()) for cell in cells(path, "code")) <= 26


@pytest.mark.parametrize("module", [figures, explorers], ids=["figures", "explorers"])
def test_every_picture_is_in_the_lesson_that_its_file_is_named_after(module):
    call = rf"\b{module.__name__.rpartition('.')[2]}\.(\w+)\("
    used = {
        (name, f"cglab.pictures._{path.stem}")
        for path in LESSONS
        for name in re.findall(call, text(path, "code"))
    }
    assert used == {(name, getattr(module, name).__module__) for name in module.__all__}
