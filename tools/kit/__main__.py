"""Write a zip with the course's wheel and its dependencies, for one system and Python version."""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]


class System(NamedTuple):
    reports: str  # what Python's `platform` says there
    for_uv: str
    for_pip: list[str]


_GLIBC = ["manylinux2014_x86_64", *(f"manylinux_2_{minor}_x86_64" for minor in range(5, 29))]
SYSTEMS = {
    "windows": System("Windows AMD64", "x86_64-pc-windows-msvc", ["win_amd64"]),
    "macos": System("Darwin arm64", "aarch64-apple-darwin", ["macosx_13_0_arm64"]),
    "macos-intel": System("Darwin x86_64", "x86_64-apple-darwin", ["macosx_13_0_x86_64"]),
    "linux": System("Linux x86_64", "x86_64-manylinux_2_28", _GLIBC),
}


def write(folder: Path, system: str, version: str) -> Path:
    """Write the kit in a folder, and return its path."""
    name = f"cglab-{system}-python{version}"
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary)
        _gather(work, SYSTEMS[system], version)
        folder.mkdir(parents=True, exist_ok=True)
        partial = folder / f"{name}.part"
        with zipfile.ZipFile(partial, "w") as kit:
            kit.write(Path(__file__).with_name("install.py"), f"{name}/install.py")
            wanted = f"{SYSTEMS[system].reports}, Python {version}"
            kit.writestr(f"{name}/kit.json", json.dumps(wanted))
            for wheel in sorted(work.glob("*.whl")):
                kit.write(wheel, f"{name}/wheels/{wheel.name}")
    return partial.replace(folder / f"{name}.zip")


def _gather(work: Path, system: System, version: str) -> None:
    """pip would choose dependencies for this machine, so uv chooses them and pip fetches them."""
    pins, only_wheels = str(work / "pins.txt"), ["--python-version", version, "--only-binary=:all:"]
    choose = ["uv", "pip", "compile", "pyproject.toml", "--python-platform", system.for_uv]
    _run(*choose, *only_wheels, "--no-header", "--output-file", pins)
    platforms = [f"--platform={tag}" for tag in system.for_pip]
    _run("pip", "download", "--no-deps", *only_wheels, *platforms, "-r", pins, "-d", str(work))
    _run("hatchling", "build", "-t", "wheel", "-d", str(work))


def _run(*command: str) -> None:
    done = subprocess.run([sys.executable, "-m", *command], cwd=ROOT, capture_output=True)
    if done.returncode:
        sys.exit(f"No kit was written. {command[0]} says:\n{done.stderr.decode(errors='replace')}")


def _version(text: str) -> str:
    if not re.fullmatch(r"3\.(1[1-9]|[2-9]\d)", text):
        raise argparse.ArgumentTypeError("write 3.11 or a later version, without a third number")
    return text


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tools.kit", description=__doc__)
    parser.add_argument("system", choices=SYSTEMS)
    parser.add_argument("python", type=_version, help="the students' version, such as 3.12")
    parser.add_argument("--out", type=Path, default=ROOT / "build", help="default: build/")
    options = parser.parse_args()
    print(f"Wrote {write(options.out, options.system, options.python)}")
