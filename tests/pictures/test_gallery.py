"""`cglab figures` writes files that a lecturer can put on a slide."""

import io
import re
from xml.etree import ElementTree

import matplotlib
import nbformat
import numpy as np
import pytest
from PIL import Image
from repo import LESSONS, by_name
from slide_fit import assert_fit_for_a_slide

from cglab import figures, gallery, plots
from cglab._cli import main
from cglab.gallery import lesson_figures, slides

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


@pytest.mark.slow  # it starts workers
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


def test_a_slide_is_16_by_9_with_text_that_can_be_edited(tmp_path):
    assert main(["figures", str(tmp_path), ONE, "--slide"]) == 0
    with Image.open(tmp_path / f"{ONE}.png") as image:
        assert image.size == (1920, 1080)
    texts = [*ElementTree.parse(tmp_path / f"{ONE}.svg").iterfind(".//{*}text")]
    assert "coordinate descent" in [text.text for text in texts]
    sizes = re.findall(r"font-size: ([\d.]+)px", "".join(text.get("style", "") for text in texts))
    assert min(map(float, sizes)) * 13.33 / slides.SIZE[0] >= 18


@pytest.mark.slow
def test_steps_come_as_numbered_frames_and_a_gif(tmp_path, capsys):
    assert main(["figures", str(tmp_path), ONE, "--steps"]) == 0
    frames = sorted(tmp_path.glob(f"{ONE}-*.png"))
    assert [path.stem[-3:] for path in frames] == ["000", "001", "002"]
    assert len({path.read_bytes() for path in frames}) == 3
    with Image.open(tmp_path / f"{ONE}.gif") as film:
        assert film.n_frames == 3 and min(film.convert("RGB").getpixel((0, 0))) == 255
    assert f"{ONE}.gif" in (tmp_path / "index.html").read_text(encoding="utf-8")
    assert "no path" not in capsys.readouterr().out
    assert main(["figures", str(tmp_path), "residual_polynomials", "--steps"]) == 0
    assert "no path" in capsys.readouterr().out


def test_only_the_path_moves_from_frame_to_frame():
    picture, ax = plots.canvas()
    points = np.array([[0, 0], [1, 1], [0.9, 0.9], [1, 0.95]])
    plots.paths({"CG": points}, ax)
    ax.set_aspect("equal")
    places = set()
    for step in slides.reveal(picture):
        picture.savefig(io.BytesIO())
        assert np.array_equal(ax.lines[0].get_xydata(), points[: step + 1])
        places.add((ax.axis(), ax.bbox.bounds, ax.get_legend().get_window_extent().bounds))
    assert step == 3 and len(places) == 1


def test_a_path_that_is_drawn_from_a_later_step_waits_for_it():
    picture, ax = plots.canvas()
    (line,) = ax.plot([0, 1], [0, 1000], gid="path-from-2")
    assert [len(line.get_xdata()) for _ in slides.reveal(picture)] == [0, 0, 1, 2]


def test_a_long_path_gets_few_frames_and_ends_whole():
    picture, ax = plots.canvas()
    plots.plane(ax, (0, 1, 0, 1))
    plots.paths({"CG": np.linspace([0, 0], [1, 1], 5001)}, ax)
    steps = [*slides.reveal(picture)]
    assert steps[:21] == [*range(21)] and steps[-1] == 5000 and len(steps) <= 41


def test_ticks_and_labels_follow_matplotlib_s_font_size():
    with matplotlib.rc_context({"font.size": 20}):
        ax = figures.coordinate_steps_aligned().axes[0]
        assert min(t.get_fontsize() for t in [ax.xaxis.label, *ax.get_xticklabels()]) == 20
