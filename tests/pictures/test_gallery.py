"""`cglab figures` writes files that a lecturer can put on a slide."""

import re
from xml.etree import ElementTree

import nbformat
import pytest
from PIL import Image
from repo import LESSONS, by_name
from slide_fit import assert_fit_for_a_slide

from cglab import figures, gallery, plots
from cglab._cli import main
from cglab.gallery import lesson_figures

ONE, OTHER = "coordinate_steps_aligned", "coordinate_steps_tilted"
OF_A_LESSON = "eigenvector_steps"


def names_in(lesson):
    return [name for name in gallery.every_name() if gallery.lesson_of(name) == lesson.stem]


def test_a_figure_comes_in_three_formats_with_its_caption(tmp_path):
    assert main(["figures", str(tmp_path), ONE]) == 0
    assert (tmp_path / f"{ONE}.pdf").read_bytes().startswith(b"%PDF")
    assert ElementTree.parse(tmp_path / f"{ONE}.svg").getroot().tag.endswith("svg")
    with Image.open(tmp_path / f"{ONE}.png") as image:
        assert image.width >= 1400
    index = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert "two coordinate steps reach" in index and "lesson 01, <code>01_conjugacy.ipynb" in index


def test_embedding_the_fonts_raises_no_remarks(tmp_path, caplog):
    main(["figures", str(tmp_path), "exact_line_search"])
    assert caplog.messages == []


def test_a_second_run_extends_the_index_and_keeps_an_edited_file(tmp_path, capsys):
    main(["figures", str(tmp_path), ONE])
    main(["figures", str(tmp_path), ONE])
    assert "4 up to date" in capsys.readouterr().out  # the same bytes every time
    (tmp_path / f"{ONE}.svg").write_text("relabelled")
    main(["figures", str(tmp_path), OTHER])
    index = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert re.findall("<h2>(.*)</h2>", index) == [ONE, OTHER]
    assert all((tmp_path / name).is_file() for name in re.findall('href="(.*?)"', index))
    main(["figures", str(tmp_path), ONE])
    assert (tmp_path / f"{ONE}.svg").read_text() == "relabelled"


def test_without_names_it_writes_all(tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "__all__", [ONE, OTHER])
    place = lesson_figures.places()[OF_A_LESSON]
    monkeypatch.setattr(lesson_figures, "places", lambda: {OF_A_LESSON: place})
    main(["figures", str(tmp_path)])
    assert sorted(path.stem for path in tmp_path.glob("*.pdf")) == [ONE, OTHER, OF_A_LESSON]


def test_a_figure_that_a_lesson_draws_comes_with_the_lesson_s_caption(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    assert main(["figures", "out", OF_A_LESSON]) == 0
    assert capsys.readouterr() == (f"1 of 1: {OF_A_LESSON}\nout: 4 new.\n", "")
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    index = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    assert "Steps along the eigenvectors" in index and "01_conjugacy.ipynb" in index


def test_a_lesson_that_fails_is_named(tmp_path, monkeypatch, capsys):
    lesson = tmp_path / "99_broken.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1 / 0")]), lesson)
    place = lesson_figures.Place(lesson, 0, "A caption.")
    monkeypatch.setattr(lesson_figures, "places", lambda: {"broken": place})
    assert main(["figures", str(tmp_path / "out"), "broken"]) == 1
    assert "cell 1 of 99_broken.ipynb failed with ZeroDivisionError" in capsys.readouterr().err


@pytest.mark.parametrize("lesson", LESSONS, ids=by_name)
def test_every_numbered_figure_of_a_lesson_has_a_name(lesson):
    cells = nbformat.read(lesson, as_version=4).cells
    captions = [cell for cell in cells if cell.source.startswith("**Figure")]
    assert len(set(names_in(lesson))) == len(captions)


def test_a_misspelt_name_gets_a_suggestion_and_writes_nothing(tmp_path, capsys):
    assert main(["figures", str(tmp_path / "out"), ONE, "coordinate_step_tilted"]) == 1
    assert f"did you mean {OTHER}?" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_list_has_every_name(capsys):
    main(["figures", "--list"])
    listed = capsys.readouterr().out.splitlines()[::2]
    assert listed == gallery.every_name()
    assert [name for name in listed if name not in lesson_figures.places()] == figures.__all__


def test_the_check_that_nbval_makes_of_every_figure_can_fail():
    picture, ax = plots.canvas()
    assert_fit_for_a_slide(picture)
    ax.set_title("tiny", fontsize=5)
    with pytest.raises(AssertionError, match="too small"):
        assert_fit_for_a_slide(picture)
    ax.set_title("wide " * 40, fontsize=12)
    with pytest.raises(AssertionError, match="cut off"):
        assert_fit_for_a_slide(picture)
