"""A fault of the grader's machine stops the command with its path, and leaves nothing half done."""

import errno
import os
import re
import shutil
import tempfile
from types import SimpleNamespace

import pytest
from classroom import add, answered, grade, hand_in

from benchmarks.simulation.untidy import HW2
from instructor import grade as command
from instructor.assignments import Refusal, find
from instructor.marking.history import History
from instructor.marking.sheet import Mark, MarkSheet, Row
from instructor.scoring import moodle

ROW = Row("hw2-1-written", "a.ipynb", 14.0, "k" + "a" * 16)


def full(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.mark.slow
@pytest.mark.parametrize("when", ["laying out their files", "their code writes"])
def test_a_full_temporary_folder_is_never_scored_or_cached(tmp_path, monkeypatch, when):
    notebook = answered(HW2, only="written")
    if when == "their code writes":
        add(notebook, "hw2-setup", f"raise OSError({errno.ENOSPC}, 'No space left on device')")
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    else:
        monkeypatch.setattr(shutil, "copyfile", full)
    hand_in(tmp_path / "in/a/hw2.ipynb", notebook)
    hand_in(tmp_path / "in/a/data.npy", b"data")
    with pytest.raises(OSError, match="No space") as fault:
        command.grade(HW2, tmp_path / "in", tmp_path / "out")
    assert fault.value.filename in (tempfile.gettempdir(), "/tmp")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["files"]


@pytest.mark.parametrize("fault", [KeyboardInterrupt, OSError(errno.ENOSPC, "No space")])
def test_a_run_that_is_cut_short_leaves_no_folder(tmp_path, monkeypatch, fault):
    def stop(*_):
        raise fault

    monkeypatch.setattr(moodle, "write", stop)
    hand_in(tmp_path / "in/a.pdf", b"%PDF")
    with pytest.raises((KeyboardInterrupt, OSError)) as stopped:
        grade(HW2, tmp_path / "in", tmp_path / "out")
    assert fault is KeyboardInterrupt or stopped.value.filename == str(tmp_path / "out")
    assert not [*tmp_path.glob("out/run-*"), *tmp_path.glob("out/.writing*")]


def test_a_full_disk_is_named_and_a_full_log_does_not_fail_a_stored_mark(tmp_path, monkeypatch):
    sheet = MarkSheet(tmp_path / "marks.csv")
    monkeypatch.setattr(History, "add", full)
    sheet.enter(ROW, Mark(3.0), Mark())
    assert MarkSheet(sheet.path).marked == {ROW.key} and "is saved" in sheet.warnings()[0]
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=re.escape("marks.csv")):
        sheet.enter(ROW, Mark(4.0), Mark(3.0))


def test_another_assignment_is_not_graded_into_these_results(tmp_path):
    MarkSheet(tmp_path / "out/marks.csv").enter(ROW, Mark(3.0), Mark())
    hand_in(tmp_path / "in/a.pdf", b"%PDF")
    with pytest.raises(Refusal, match="holds the results of hw2"):
        grade(find("hw3"), tmp_path / "in", tmp_path / "out")
    assert not list(tmp_path.glob("out/run-*"))
