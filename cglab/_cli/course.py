"""Give a student a copy of the course, and open it."""

import os
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from cglab.delivery import FIRST, RECORD, deliver, original

HOME = "cglab-course"
_PARTS = ("notebooks/*.ipynb", "notebooks/homework/*.ipynb", "docs/*.md", "docs/*.png")
# The user's settings may name another folder for any of these classes of Jupyter's.
_MANAGERS = (
    *("ContentsManager", "FileContentsManager", "LargeFileManager"),
    *("AsyncContentsManager", "AsyncFileContentsManager", "AsyncLargeFileManager"),
)


def copy(folder: Path) -> None:
    """Put the notebooks and docs in a folder, keeping every file that the student changed."""
    root = original()
    if folder.resolve() == root:
        print(f"{folder} holds the original course; there is nothing to copy.")
        return
    paths = [path for part in _PARTS for path in sorted(root.glob(part))]
    deliver(folder, ((path.relative_to(root).as_posix(), path.read_bytes()) for path in paths))


def _default_folder() -> Path:
    """Inside a copy of the course, open that copy and do not start another."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / RECORD).is_file() and (folder / "notebooks").is_dir():
            return folder
    return Path(HOME)


def lab(folder: Path | None, *, browser: bool = True, port: int | None = None) -> int:
    """Copy the course and run JupyterLab on it, with Jupyter's own token and address."""
    if find_spec("jupyterlab") is None:
        raise ModuleNotFoundError("JupyterLab is not installed")
    folder = folder or _default_folder()
    copy(folder)
    command = [sys.executable, "-P", "-m", "jupyterlab", f"--LabApp.default_url=/lab/tree/{FIRST}"]
    command += [f"--{name}.root_dir={folder.resolve()}" for name in ("ServerApp", *_MANAGERS)]
    command += [f"--{name}.preferred_dir=" for name in _MANAGERS]
    command += [] if browser else ["--no-browser"]
    command += [] if port is None else [f"--port={port}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        print("You are root, so code in the notebooks will run as root too.")
        command += ["--allow-root"]
    if os.name == "posix":
        os.execv(command[0], command)  # signals then go straight to Jupyter
    server = subprocess.Popen(command)
    while server.returncode is None:
        with suppress(KeyboardInterrupt):  # Jupyter hears Ctrl+C too, and needs time to close
            server.wait()
    return server.returncode
