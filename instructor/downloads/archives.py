"""List the files in a download, whether it is a folder, a zip or a zip of zips."""

import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..assignments import Refusal
from ..storage import keep, printable
from . import names

MB = 2**20
#: Limits for the whole download, unpacked.
MAX_BYTES, MAX_FILES = 10_000 * MB, 50_000
#: A zip, with the zips in it, may unpack to this many bytes or times its size, whichever is more.
MAX_ZIP_BYTES, MAX_GROWTH = 200 * MB, 50
#: The most files in a zip that lies inside the download.
MAX_ZIP_FILES = 5_000
#: The most zips inside one another, and the most steps in a path.
MAX_NESTING, MAX_STEPS = 4, 40

_LITTER = {".ipynb_checkpoints", "__MACOSX", "__pycache__", ".DS_Store", "Thumbs.db", "desktop.ini"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError)
_LINK = "a link, which is not followed"

Steps = tuple[str, ...]


@dataclass(frozen=True)
class File:
    """One file of the download. A zip counts as a folder."""

    steps: Steps
    #: Our copy of it, if it could be read.
    path: Path | None = None
    #: Why it could not be read or unpacked.
    problem: str = ""
    #: Its path as the first release wrote it in marks.csv, if that may differ from `label`.
    listed: str = ""

    @property
    def label(self) -> str:
        """Its path inside the download."""
        return "/".join(self.steps)


@dataclass
class _Allowance:
    """What an archive may unpack to, and how much of that is used."""

    most_bytes: int
    most_files: int
    size: int = 0
    count: int = 0


class _TooLarge(Exception):
    def __init__(self, allowance: _Allowance, reason: str) -> None:
        super().__init__(reason)
        self.allowance = allowance


def _spend(allowances: list[_Allowance], size: int, count: int) -> None:
    """Charge an archive and those round it. The innermost that cannot pay is at fault."""
    for each in reversed(allowances):
        if each.count + count > each.most_files:
            raise _TooLarge(each, f"holds more than {each.most_files:,} files")
        if each.size + size > each.most_bytes:
            raise _TooLarge(each, f"unpacks to more than {each.most_bytes // MB:,} MB")
    for each in allowances:
        each.size += size
        each.count += count


def _most_bytes(archive: Path) -> int:
    return min(MAX_BYTES, max(MAX_ZIP_BYTES, MAX_GROWTH * archive.stat().st_size))


def _is_litter(name: str) -> bool:
    return name in _LITTER or name.startswith("._")


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, steps: Steps, out: Path) -> File:
    if stat.S_ISLNK(member.external_attr >> 16):
        return File(steps, problem=_LINK)
    if member.flag_bits & 1:
        return File(steps, problem="locked with a password")
    # zipfile holds these two methods to the stated size, but not bzip2 or LZMA.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return File(steps, problem="packed by an unusual method; unpack it yourself")
    try:
        if member.header_offset < 0:
            raise zipfile.BadZipFile
        with archive.open(member) as stream:
            return File(steps, keep(stream, steps[-1], out))
    except _DAMAGE:
        return File(steps, problem="damaged inside its zip")


def _unzip(path: Path, above: Steps, out: Path, allowances: list[_Allowance]) -> Iterator[File]:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        _spend(allowances, sum(member.file_size for member in members), len(members))
        folders, filled = [], set()
        for member in members:
            inside = names.in_archive(member.orig_filename, bool(member.flag_bits & 0x800))
            if not inside or any(map(_is_litter, inside)):
                continue
            steps = (*above, *inside[: MAX_STEPS - 1], *inside[MAX_STEPS - 1 :][-1:])
            filled |= {steps[:end] for end in range(len(steps))}
            if member.orig_filename.endswith("/"):
                folders.append(steps)
            else:
                yield from _opened(_member(archive, member, steps, out), out, allowances)
        yield from (File(steps, problem="an empty folder") for steps in set(folders) - filled)


def _opened(file: File, out: Path, allowances: list[_Allowance]) -> list[File]:
    """Return the file, or what is in it if it is a zip. A bad zip costs nobody else anything."""
    if file.path is None:
        return [file]
    if file.path.suffix in (".rar", ".7z", ".tar", ".gz", ".tgz"):
        return [File(file.steps, file.path, "an archive that is not a zip; unpack it yourself")]
    renamed = file.path.suffix == ".ipynb" and zipfile.is_zipfile(file.path)
    if file.path.suffix != ".zip" and not renamed:
        return [file]
    if len(allowances) >= MAX_NESTING:
        return [File(file.steps, file.path, f"more than {MAX_NESTING} zips deep; not unpacked")]
    own = _Allowance(_most_bytes(file.path), MAX_ZIP_FILES)
    try:
        if inside := list(_unzip(file.path, file.steps, out, [*allowances, own])):
            return inside
        problem = "an empty zip"
    except _DAMAGE:
        problem = "a zip that is cut short or damaged; try to unpack it yourself"
    except _TooLarge as error:
        if error.allowance is not own:
            raise
        _spend(allowances, -own.size, -own.count)
        problem = f"a zip that {error}; not unpacked"
    return [File(file.steps, file.path, problem)]


def _is_lecturers_link(path: Path, depth: int) -> bool:
    """A folder of links to notebooks is the lecturer's doing. Deeper links may be a student's."""
    return depth == 1 and path.is_file() and path.resolve().suffix == ".ipynb"


def _walk(folder: Path, allowance: _Allowance, depth: int = 1) -> Iterator[tuple[Path, str]]:
    """Yield each file and each empty folder, with the reason if it will not be read."""
    for path in sorted(folder.iterdir()):
        if _is_litter(path.name):
            continue
        _spend([allowance], path.lstat().st_size, 1)
        if path.is_symlink() and not _is_lecturers_link(path, depth):
            yield path, _LINK
        elif not path.is_dir():
            yield path, "" if path.is_file() else "not an ordinary file"
        elif depth >= MAX_STEPS:
            yield path, f"more than {MAX_STEPS} folders deep"
        else:
            try:
                yield from list(_walk(path, allowance, depth + 1)) or [(path, "an empty folder")]
            except PermissionError as error:
                yield path, f"not readable: {error.strerror}"


def _copy(folder: Path, out: Path, allowance: _Allowance) -> Iterator[File]:
    for path, problem in list(_walk(folder, allowance)):
        inside = path.relative_to(folder)
        steps, copy = tuple(map(names.on_disk, inside.parts)), None
        if not problem:
            try:
                stream = path.open("rb")
            except PermissionError as error:
                problem = f"not readable: {error.strerror}"
            else:
                with stream:
                    copy = keep(stream, path.name, out)
        listed = unicodedata.normalize("NFC", printable(inside.as_posix()))
        yield from _opened(File(steps, copy, problem, listed), out, [allowance])


def unpack(download: Path, out: Path) -> list[File]:
    """Copy every file into `out`. No name in the download decides where anything is written."""
    try:
        if download.is_dir():
            files = list(_copy(download, out, _Allowance(MAX_BYTES, MAX_FILES)))
        elif download.suffix.lower() == ".ipynb":  # one student's, sent on its own
            with download.open("rb") as stream:
                file = File((names.on_disk(download.name),), keep(stream, download.name, out))
            files = _opened(file, out, [_Allowance(MAX_BYTES, MAX_FILES)])
        else:
            files = list(_unzip(download, (), out, [_Allowance(_most_bytes(download), MAX_FILES)]))
    except _TooLarge as error:
        raise Refusal(f"{download} {error}, which is past the limit for a class") from None
    except _DAMAGE:
        raise Refusal(f"{download} is not a folder or a whole zip; download it again") from None
    return sorted(files, key=lambda file: file.steps)
