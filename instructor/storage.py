"""Writing into the results folder, so that neither a crash nor a file's name can do harm."""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

#: Endings that a browser never opens as a page or a script. Any other gains ".txt".
_INERT = re.compile(
    r"\.(pdf|png|jpe?g|gif|webp|bmp|tiff?|hei[cf]|docx?|xlsx|pptx?|od[tsp]|rtf|pages"
    r"|zip|rar|7z|tar|t?gz|ipynb|json|txt)"
)


def printable(text: str) -> str:
    """Replace what UTF-8 cannot hold, as in a file name from another system's archive."""
    return text.encode("utf-8", "backslashreplace").decode("utf-8")


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Make an error say which path it is about. A full disk's names none."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def drafting(folder: Path, path: Path) -> Iterator[Path]:
    """Yield a name in `folder` under which to write what will become `path`, once it is whole."""
    with naming(path):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as scratch:
            yield Path(scratch) / "draft"


def replace(path: Path, data: bytes) -> None:
    """Write a file so that it holds all of the old bytes or all of the new, whatever happens."""
    path = path.resolve()
    with drafting(path.parent, path) as draft:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)


def keep(stream: IO[bytes], name: str, out: Path) -> Path:
    """Copy a stream into out/files, named after its content. Only the ending of `name` is used."""
    found = re.search(r"\.[a-z0-9]{1,8}\Z", name.lower())
    ending = found[0] if found else ""
    if not _INERT.fullmatch(ending):
        ending += ".txt"
    with drafting(out / "files", out / "files") as draft:
        with draft.open("w+b") as file:
            shutil.copyfileobj(stream, file)
            file.seek(0)
            fingerprint = hashlib.file_digest(file, "sha256").hexdigest()[:32]
        return draft.replace(out / "files" / (fingerprint + ending))
