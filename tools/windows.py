"""Try the course on Windows' own Python, under Wine: `make test-windows`.

It needs the programs `wine` and `micromamba`. Python and its packages are the real Windows builds,
so this finds faults of paths, encodings and missing system calls. They are kept in `HOME`.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = Path.home() / ".cache/cglab-windows"
PYTHON = HOME / "python"
COURSE = HOME / "共轭 梯度"
KIT = HOME / "工具 包"
VERSION = "3.11"  # 3.12 crashes in Wine 8
RPDS = "rpds-py==0.18.0"  # later builds do not load in Wine 8
GRADED_CLASS = "tests/instructor/test_small_class.py"
WINE = os.environ | {
    "WINEPREFIX": str(HOME / "prefix"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "ucrtbase=n,b",
    "WINEPATH": f"{PYTHON};{PYTHON / 'Library/bin'}",
    "LC_ALL": "C.UTF-8",
    "OPENBLAS_NUM_THREADS": "1",
}


def run(*command: str | Path, folder: Path = HOME) -> None:
    """Run a program and pass its output on. Windows Python needs pipes, not Wine's console."""
    print("$", *command, flush=True)
    with subprocess.Popen(
        command,
        cwd=folder,
        env=WINE,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as program:
        for line in program.stdout or ():
            print(line.decode(errors="replace").rstrip(), flush=True)
    if program.returncode:
        sys.exit(f"That failed, with exit status {program.returncode}.")


def windows_python(*arguments: str | Path, folder: Path = HOME) -> None:
    run("wine", PYTHON / "python.exe", *arguments, folder=folder)


def install_python() -> None:
    run("wine", "winecfg", "-v", "win10")
    conda = ["--platform", "win-64", "-c", "conda-forge", f"python={VERSION}"]
    run("micromamba", "create", "--quiet", "--yes", "--prefix", PYTHON, *conda)


def install_dependencies() -> None:
    """Resolve them here: Wine has no network, and pip cannot resolve for another system."""
    packages = PYTHON / "Lib/site-packages"
    install = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--target", str(packages)]
    install += ["--python-platform", "windows", "--python-version", VERSION]
    install += ["--only-binary", ":all:"]
    run(*install, "--requirements", ROOT / "pyproject.toml", "--extra", "test")
    run(*install, "--no-deps", "pip", RPDS)
    shutil.copytree(packages / "share", PYTHON / "share", dirs_exist_ok=True)  # the kernel's spec


def try_the_kit() -> None:
    run(sys.executable, "-m", "tools.kit", "windows", VERSION, "--out", KIT, folder=ROOT)
    (archive,) = KIT.glob("*.zip")
    shutil.unpack_archive(archive, KIT)
    kit = KIT / archive.stem
    windows_python("install.py", folder=kit)
    for command in (["pip", "check"], ["cglab", "copy", "course"], ["cglab", "figures", "--list"]):
        run("wine", "python/Scripts/python.exe", "-m", *command, folder=kit)


def main(pytest_options: list[str]) -> None:
    if missing := [name for name in ("wine", "micromamba") if not shutil.which(name)]:
        sys.exit(f"Install {' and '.join(missing)} first; docs/extending.md says how.")
    for made_afresh in (COURSE, KIT, HOME / "dist"):
        shutil.rmtree(made_afresh, ignore_errors=True)
    HOME.mkdir(parents=True, exist_ok=True)
    if not (PYTHON / "python.exe").exists():
        install_python()
    install_dependencies()

    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", HOME / "dist", folder=ROOT)
    wheel = next(HOME.glob("dist/*.whl")).relative_to(HOME)
    windows_python("-m", "pip", "install", "--no-index", "--no-deps", "--force-reinstall", wheel)
    windows_python("-m", "cglab", "copy", COURSE.name)

    pytest = ["-m", "pytest", "-q", "-p", "no:cacheprovider", *pytest_options]
    lessons = ["--nbval-lax", "--nbval-current-env", "--ignore=notebooks/homework", "notebooks"]
    windows_python(*pytest, *lessons, folder=COURSE)
    windows_python("-m", "cglab", "copy", COURSE.name, "--lang", "zh")
    windows_python(*pytest, *lessons[:2], "notebooks/00_start_here.ipynb", folder=COURSE)
    windows_python(*pytest, "-m", "not slow", "tests/check", GRADED_CLASS, folder=ROOT)
    try_the_kit()


if __name__ == "__main__":
    main(sys.argv[1:])
