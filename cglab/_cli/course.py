"""Give a student a copy of the course, and open it."""

import os
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from cglab import language
from cglab.delivery import FIRST, RECORD, deliver, original
from cglab.language import documents

HOME = "cglab-course"
LANGUAGE_FILE = ".cglab-language"  # a copy without one is in English
_PARTS = ("notebooks/*.ipynb", "notebooks/homework/*.ipynb", "docs/*.md", "docs/*.png")
# The user's settings may name another folder for any of these classes of Jupyter's.
_MANAGERS = (
    *("ContentsManager", "FileContentsManager", "LargeFileManager"),
    *("AsyncContentsManager", "AsyncFileContentsManager", "AsyncLargeFileManager"),
)


def copy(folder: Path, lang: str | None = None) -> None:
    """Put the notebooks and docs in a folder, keeping every file that the student changed.

    With no `lang`, a copy stays in the language that it has.
    """
    root = original()
    if folder.resolve() == root:
        if lang not in (None, language.ENGLISH):
            raise ValueError(f"{folder} holds the original course; name another folder for {lang}")
        print(f"{folder} holds the original course; there is nothing to copy.")
        return
    paths = [path for part in _PARTS for path in sorted(root.glob(part))]
    remembered = _language_of(folder)
    with language.using(lang or remembered):
        files = [(path.relative_to(root).as_posix(), documents.file(path)) for path in paths]
    deliver(folder, files)
    if lang and lang != remembered:
        (folder / LANGUAGE_FILE).write_text(f"{lang}\n", encoding="utf-8")


def _language_of(folder: Path) -> str:
    path = folder / LANGUAGE_FILE
    name = path.read_text("utf-8-sig", "replace").strip() if path.is_file() else language.ENGLISH
    if name not in language.LANGUAGES:
        raise ValueError(f"{path} should hold en or zh; delete it, and choose with --lang")
    return name


def _default_folder() -> Path:
    """Inside a copy of the course, open that copy and do not start another."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / RECORD).is_file() and (folder / "notebooks").is_dir():
            return folder
    return Path(HOME)


def lab(
    folder: Path | None, *, browser: bool = True, port: int | None = None, lang: str | None = None
) -> int:
    """Copy the course and run JupyterLab on it, with Jupyter's own token and address."""
    if find_spec("jupyterlab") is None:
        raise ModuleNotFoundError("JupyterLab is not installed")
    folder = folder or _default_folder()
    copy(folder, lang)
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
