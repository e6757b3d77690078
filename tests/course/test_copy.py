"""`cglab copy` gives the whole course, and never costs a student their work."""

import hashlib
import json
import os
from pathlib import Path

import pytest
from repo import DOCS, HOMEWORK, LESSONS, PRACTICE, ROOT, by_name

from cglab._cli import course, main
from cglab.delivery import RECORD, deliver


def test_the_copy_is_the_whole_course(tmp_path):
    folder = tmp_path / "共轭 梯度" / "new"
    assert main(["copy", str(folder)]) == 0
    for path in [*LESSONS, PRACTICE, *HOMEWORK, *DOCS]:
        assert (folder / path.relative_to(ROOT)).read_bytes() == path.read_bytes()
    assert {path.name for path in folder.iterdir()} == {"notebooks", "docs", RECORD}


def test_an_edit_is_kept_and_a_deleted_file_comes_back(tmp_path, capsys):
    main(["copy", str(tmp_path)])
    edited, deleted = (tmp_path / "notebooks" / path.name for path in LESSONS[:2])
    edited.write_text("my work")
    deleted.unlink()
    for _ in range(2):
        main(["copy", str(tmp_path)])
        assert edited.read_text() == "my work"
        assert f"kept your notebooks/{edited.name}" in capsys.readouterr().out
    assert deleted.read_bytes() == LESSONS[1].read_bytes()


def test_a_later_release_updates_only_untouched_files(tmp_path):
    # The record is written out here, as every release must be able to read this form of it.
    (tmp_path / RECORD).write_text(
        json.dumps(dict.fromkeys(["a", "b", "retired"], hashlib.sha256(b"old").hexdigest()))
    )
    for name, text in {"a": "old", "b": "mine", "c": "mine too", "retired": "old"}.items():
        (tmp_path / name).write_text(text)
    for content in (b"new", b"newer"):
        deliver(tmp_path, [(name, content) for name in "abc"])
        found = [(tmp_path / name).read_bytes() for name in ("a", "b", "c", "retired")]
        assert found == [content, b"mine", b"mine too", b"old"]


@pytest.mark.parametrize("path", LESSONS + HOMEWORK, ids=by_name)
@pytest.mark.parametrize(
    ("change", "kept"),
    [
        (lambda notebook: None, False),
        (lambda notebook: notebook["cells"][0]["source"].append(" "), True),
        (lambda notebook: notebook["cells"][0]["metadata"].update(slideshow="slide"), True),
        (lambda notebook: notebook["metadata"].update(title="mine"), True),
    ],
    ids=["opened", "text", "cell's metadata", "title"],
)
def test_opening_a_notebook_is_no_change_but_anything_more_is(tmp_path, path, change, kept):
    deliver(tmp_path, [("a.ipynb", path.read_bytes())])
    notebook = json.loads(path.read_bytes())
    notebook["metadata"]["language_info"]["version"] = "3.13.1"
    notebook["metadata"]["kernelspec"]["display_name"] = "Python [conda env:base]"
    change(notebook)
    saved = json.dumps(notebook, indent=1).replace("\n", "\r\n").encode()
    (tmp_path / "a.ipynb").write_bytes(saved)
    deliver(tmp_path, [("a.ipynb", b"later")])
    assert (tmp_path / "a.ipynb").read_bytes() == (saved if kept else b"later")


@pytest.mark.parametrize("record", [b"", b"[1]", b"{", b"\xff\xfe\x00", b'{"a": null}'])
def test_a_damaged_record_keeps_everything(tmp_path, record):
    deliver(tmp_path, [("a", b"old")])
    (tmp_path / RECORD).write_bytes(record)
    deliver(tmp_path, [("a", b"new")])
    assert (tmp_path / "a").read_bytes() == b"old"


@pytest.mark.skipif(os.name != "posix", reason="symbolic links need special rights on Windows")
def test_links_and_folders_in_the_way_are_left_alone(tmp_path):
    (tmp_path / "a").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "b").mkdir()
    deliver(tmp_path, [("a", b"new"), ("b", b"new")])
    assert (tmp_path / "a").is_symlink() and not (tmp_path / "elsewhere").exists()
    assert (tmp_path / "b").is_dir()


def test_a_full_disk_leaves_no_half_file(tmp_path, monkeypatch):
    def fail_midway(path, content):
        path.write_text("ha")
        raise OSError("No space left on device")

    deliver(tmp_path, [("a", b"old")])
    monkeypatch.setattr(Path, "write_bytes", fail_midway)
    with pytest.raises(OSError, match="No space"):
        deliver(tmp_path, [("a", b"new")])
    assert {path.name for path in tmp_path.iterdir()} == {"a", RECORD}
    assert (tmp_path / "a").read_text() == "old"


def test_a_file_in_place_of_the_folder_is_named(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    assert main(["copy", str(tmp_path / "notes")]) == 1
    assert "notes is a file" in capsys.readouterr().err
    assert (tmp_path / "notes").read_text() == "mine"


def test_lab_inside_a_copy_opens_that_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert course._default_folder() == Path("cglab-course")
    main(["copy", "mine"])
    monkeypatch.chdir("mine/notebooks")
    assert course._default_folder() == (tmp_path / "mine").resolve()
