"""Write files into a user's folder without ever replacing the user's own work.

The folder keeps a record, a JSON object from each file's relative path to the SHA-256 of what we
wrote there. A file that still matches, or was only opened, is ours to update. Any other file is the
user's, so a lost or damaged record can only make us keep more.
"""

import hashlib
import io
import json
import os
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

RECORD = ".cglab-files.json"
FIRST = "notebooks/00_start_here.ipynb"
_KERNELS = [  # how the lessons, and the homework, describe their kernel
    {
        "kernelspec": {"display_name": name, "language": "python", "name": "python3"},
        "language_info": {"name": "python"} | lexer,
    }
    for name, lexer in [("Python 3", {"pygments_lexer": "ipython3"}), ("Python 3 (ipykernel)", {})]
]


def original() -> Path:
    """The course is inside the installed package, or beside the package in a checkout."""
    package = Path(__file__).resolve().parent
    for root in (package / "_course", package.parent):
        if (root / FIRST).is_file():
            return root
    raise FileNotFoundError("this installation has no notebooks; install cglab again")


def allow_any_name() -> None:
    """Let a command print any name. On Windows a pipe's code page may have no Chinese."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            narrow = not stream.isatty() and not "张".encode(stream.encoding, "ignore")
            encoding = "utf-8" if narrow else stream.encoding
            stream.reconfigure(encoding=encoding, errors="backslashreplace", line_buffering=True)


def deliver(folder: Path, files: Iterable[tuple[str, bytes]]) -> None:
    """Write each (relative path, content) that is missing or outdated, and say what happened."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{folder} is a file; name a folder")
    folder.mkdir(parents=True, exist_ok=True)
    before = _read_record(folder)
    record, tally = dict(before), Counter[str]()
    try:
        for name, content in files:
            path = folder / name
            if not os.path.lexists(path):
                outcome = "new"
            elif path.is_symlink() or not path.is_file():
                outcome = "kept as yours"
            else:
                outcome = _outcome(path.read_bytes(), content, record.get(name))
            if outcome in ("new", "updated"):
                _write(path, content)
            if outcome == "kept as yours":
                print(f"kept your {name}")
            else:
                record[name] = _digest(content)
            tally[outcome] += 1
    finally:
        if record != before:
            _write(folder / RECORD, json.dumps(record, indent=0, sort_keys=True).encode())
    print(f"{folder}: " + ", ".join(f"{n} {outcome}" for outcome, n in tally.items()) + ".")
    if tally["kept as yours"]:
        print("For a fresh copy of a file, rename yours and run this again.")


def _outcome(present: bytes, content: bytes, recorded: str | None) -> str:
    forms = {_digest(form) for form in (present, *_before_opening(present))}
    if _digest(content) in forms:
        return "up to date"
    return "updated" if recorded in forms else "kept as yours"


def _before_opening(present: bytes) -> list[bytes]:
    """Return what a notebook may have been, before Jupyter opened it and saved it by itself.

    Jupyter rewrites the kernel's description, and notes in each cell whether it trusts it.
    """
    try:
        notebook = json.loads(present)
        for cell in notebook["cells"]:
            cell["metadata"].pop("trusted", None)
        forms = [notebook | {"metadata": notebook["metadata"] | kernel} for kernel in _KERNELS]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):  # no notebook
        return []
    texts = [json.dumps(form, indent=1, sort_keys=True, ensure_ascii=False) for form in forms]
    return [f"{text}\n".encode(errors="replace") for text in texts]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_record(folder: Path) -> dict[str, str]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def _write(path: Path, content: bytes) -> None:
    """Write all or nothing: half a file would pass for the user's work ever after."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
