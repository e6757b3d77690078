"""The kit for this machine installs with one command, and asks no package index."""

import os
import platform
import subprocess
import sys
import zipfile

import pytest

from tools.kit.__main__ import SYSTEMS, write

THIS = f"{platform.system()} {platform.machine()}"
pytestmark = pytest.mark.slow


def test_the_kit_installs_offline_and_holds_no_solution(tmp_path):
    system = next((name for name, known in SYSTEMS.items() if known.reports == THIS), None)
    if system is None:
        pytest.skip(f"there is no kit for {THIS}")
    archive = write(tmp_path, system, ".".join(platform.python_version_tuple()[:2]))
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(tmp_path / "课程 kit")
    kit = tmp_path / "课程 kit" / archive.stem
    with zipfile.ZipFile(next(kit.glob("wheels/cglab-*.whl"))) as wheel:
        assert not any(
            b"BEGIN SOLUTION" in wheel.read(n) for n in wheel.namelist() if ".ipynb" in n
        )

    def run(*command):
        nowhere = os.environ | {"PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1"}
        return subprocess.run(command, cwd=kit, env=nowhere, capture_output=True, text=True)

    wanted = (kit / "kit.json").read_text()
    (kit / "kit.json").write_text(wanted.replace("Python 3.", "Python 4."))
    assert "Ask for a kit that matches" in run(sys.executable, "install.py").stderr
    (kit / "kit.json").write_text(wanted)

    installed = run(sys.executable, "install.py")
    assert installed.returncode == 0, installed.stderr
    python = kit / installed.stdout.splitlines()[1].split()[0]
    assert run(python, "-m", "pip", "check").returncode == 0
    assert run(python, "-m", "cglab", "copy", "course").returncode == 0
    assert run(python, "-m", "jupyterlab", "--version").returncode == 0
    solve = "import cglab; print(cglab.cg([[2]], [4]).x, cglab.figures.four_clusters())"
    assert run(python, "-c", solve).stdout.startswith("[2.] Figure")
