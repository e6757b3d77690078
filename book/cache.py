"""Keep what is slow to make, for as long as everything that it is made from stays the same."""

import hashlib
import os
import shutil
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from book import ROOT
from cglab import language

_DRAWING = ("frames", "gallery", "svg")


def digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


def pictures(cache: Path) -> Path:
    """Return the folder for pictures drawn by the present code, and drop those of older code."""
    code = [*ROOT.glob("cglab/**/*.py"), *(ROOT / f"book/{name}.py" for name in _DRAWING)]
    libraries = (version(name).encode() for name in ("numpy", "scipy", "matplotlib"))
    folder = cache / f"pictures-{digest([*map(Path.read_bytes, sorted(code)), *libraries])}"
    for outdated in set(cache.glob("pictures-*")) - {folder}:
        shutil.rmtree(outdated)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def edition() -> str:
    """Name the current language and its catalogues, for the key of whatever holds words."""
    catalogues = sorted(language.FOLDER.glob(f"{language.current()}/*.po"))
    return f"{language.current()}-{digest(map(Path.read_bytes, catalogues))}"


def store(path: Path, content: bytes) -> None:
    """Write all or nothing, so that an interrupted build leaves no half of a file to be reused."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{os.getpid()}.part")  # two workers may make the same file
    partial.write_bytes(content)
    partial.replace(path)
