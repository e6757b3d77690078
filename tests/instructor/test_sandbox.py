"""Students' code with and without bubblewrap, against files and a server that are made here."""

import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from classroom import ROOT, add, answered, hand_in, scores

from benchmarks.simulation.untidy import HW2, encoded, photograph
from instructor.grade import grade
from instructor.running import sandbox

CURIOUS = """
import os, socket
def attempt(name, action):
    try:
        action()
        print("reached", name.upper())
    except (OSError, KeyError):
        pass
for name, path in {paths!r}.items():
    attempt(name, lambda: open(path).close())
beside = os.path.join(os.path.dirname(check.__file__), "../../instructor/settings.toml")
attempt("beside", lambda: open(beside).close())
attempt("write", lambda: open({target!r}, "w").close())
attempt("variable", lambda: os.environ["A_LECTURERS_SETTING"])
attempt("server", lambda: socket.create_connection(("127.0.0.1", {port}), 5).close())
attempt("own", lambda: open("scans/proof.png").close())
__import__("IPython").display.Image("scans/proof.png")
"""


@pytest.fixture(scope="module")
def bubblewrap():
    try:
        sandbox.find()
    except sandbox.Unavailable as reason:
        (pytest.fail if os.environ.get("CGLAB_REQUIRE_SANDBOX") else pytest.skip)(str(reason))


def reached(folder, monkeypatch):
    """Grade a student who tries everything, and return what they reached."""
    monkeypatch.setenv("HOME", str(folder / "home"))
    monkeypatch.setenv("A_LECTURERS_SETTING", "1")
    paths = {
        "solutions": HW2.path,
        "tests": Path(__file__),
        "home": hand_in(folder / "home" / "letter.txt", b""),
        "others": hand_in(folder / "in" / "student_b.ipynb", answered(HW2, only="hw2-2-")),
        "results": hand_in(folder / "out" / "earlier.txt", b""),
    }
    with socket.create_server(("127.0.0.1", 0)) as server:
        code = CURIOUS.format(
            paths={name: str(path) for name, path in paths.items()},
            target=str(folder / "out" / "written.txt"),
            port=server.getsockname()[1],
        )
        hand_in(folder / "in/student_a/hw2.ipynb", add(answered(HW2), "hw2-setup", code))
        hand_in(folder / "in/student_a/scans/proof.png", photograph("proof"))
        run = grade(HW2, folder / "in", folder / "out", timeout=600)
    row = scores(run)["student_a/hw2.ipynb"]
    page = (run / row["feedback"]).read_text(encoding="utf-8").partition("<script>")[0]
    assert row["automatic"] == "24" and encoded(photograph("proof")) in page
    return set(re.findall("reached ([A-Z]+)", page))


@pytest.mark.slow
def test_contained_code_reaches_only_its_own_files(bubblewrap, tmp_path, monkeypatch, capsys):
    assert reached(tmp_path, monkeypatch) == {"OWN"}
    assert "Warning" not in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
def test_where_bubblewrap_fails_there_is_one_warning_and_no_wall(tmp_path, monkeypatch, capsys):
    refusing = hand_in(tmp_path / "bin" / "bwrap", b"#!/bin/sh\necho No permission >&2\nexit 1\n")
    refusing.chmod(0o755)
    monkeypatch.setenv("PATH", f"{refusing.parent}{os.pathsep}{os.environ['PATH']}")
    everything = {"SOLUTIONS", "TESTS", "HOME", "OTHERS", "RESULTS", "WRITE", "VARIABLE", "SERVER"}
    assert reached(tmp_path, monkeypatch) >= everything
    assert capsys.readouterr().out.count("bubblewrap does not work here (No permission)") == 1


def test_a_missing_bubblewrap_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(
        sandbox.Unavailable, match="not installed" if sys.platform == "linux" else "only on Linux"
    ):
        sandbox.find()


@pytest.mark.slow
@pytest.mark.parametrize("environment", ["home/clone/.venv", "home/clone", "home", "shared"])
def test_an_environment_shows_nothing_that_lies_round_it_or_in_it(
    bubblewrap, tmp_path, monkeypatch, environment
):
    prefix, desk = tmp_path / environment, tmp_path / "desk"
    names = ["home/letter.txt", "home/clone/.git/config", "home/clone/instructor/settings.toml"]
    names += [f"{environment}/lib/out/marks.csv", f"{environment}/lib/download.zip"]
    private = [hand_in(tmp_path / name, b"private") for name in names]
    library = hand_in(prefix / "lib" / "library.py", b"library")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setattr(sys, "exec_prefix", str(prefix))
    monkeypatch.setattr(sandbox, "ROOT", tmp_path / "home" / "clone")
    desk.mkdir()
    box = sandbox.find(prefix / "lib" / "out", prefix / "lib" / "download.zip")
    command = [*box.command(desk), "cat", library, *private, ROOT / "pyproject.toml"]
    assert subprocess.run(command, capture_output=True).stdout == b"library"
