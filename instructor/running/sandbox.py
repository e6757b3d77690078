"""Contain students' code with bubblewrap: it sees Python, cglab and its own folder, and no more."""

import errno
import os
import shutil
import site
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import cglab

from ..assignments import ROOT
from ..storage import naming

_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/sys/devices/system/cpu"]
_SYSTEM += [f"/etc/{name}" for name in ("alternatives", "fonts", "ld.so.cache", "localtime")]
_SYSTEM += ["/etc/matplotlibrc", "/var/cache/fontconfig"]
#: What Python needs of an environment. Its other contents may be anything, even the repository.
_OF_A_PREFIX = ["bin", "lib", "lib64", "pyvenv.cfg"]
#: Where the package appears, away from the solutions that lie beside it in a clone.
_PACKAGES = "/cglab-package"
_ISOLATION = ["--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"]
_PROBE = "import ipykernel, cglab.check, matplotlib.font_manager"


class Unavailable(Exception):
    """bubblewrap does not work here. The message says why."""


def _python() -> set[Path]:
    prefixes = {sys.prefix, sys.base_prefix, sys.exec_prefix, sys.base_exec_prefix}
    paths = {Path(prefix, name) for prefix in prefixes for name in _OF_A_PREFIX}
    paths |= {Path(path) for path in site.getsitepackages()}
    if site.ENABLE_USER_SITE:
        paths.add(Path(site.getusersitepackages()))
    return paths


def _links_to_python(shown: set[Path]) -> list[str]:
    """Remake the links that lead to the interpreter through folders which are not shown."""
    arguments, path = [], Path(sys.executable)
    while path.is_symlink():
        target = Path(os.path.normpath(path.parent / path.readlink()))
        if not any(path.is_relative_to(folder) for folder in shown):
            arguments += ["--symlink", str(target), str(path)]
        path = target
    return arguments


def _mounts(private: Iterable[Path]) -> list[str]:
    """Show the system and Python, and cover whatever is private inside them."""
    shown = {path for path in {*map(Path, _SYSTEM), *_python()} if path.exists()}
    shown |= {path.resolve() for path in shown}
    mounts = {path: ["--ro-bind", str(path), str(path)] for path in shown}
    for secret in (path.resolve() for path in private if path.exists()):
        for folder in shown:
            if secret != folder.resolve() and secret.is_relative_to(folder.resolve()):
                place = folder / secret.relative_to(folder.resolve())
                cover = ["--tmpfs"] if secret.is_dir() else ["--ro-bind", os.devnull]
                mounts[place] = [*cover, str(place)]
    # Outer folders first, so that an environment inside a covered folder shows through.
    ordered = [argument for path in sorted(mounts) for argument in mounts[path]]
    package = ["--ro-bind", str(Path(cglab.__file__).parent), f"{_PACKAGES}/cglab"]
    return [*ordered, *_links_to_python(shown), *package]


@dataclass
class Sandbox:
    """A way to start a command that can write only to one folder."""

    program: str
    mounts: list[str]
    #: Matplotlib's list of fonts, which would otherwise be made again for each student.
    _fonts: dict[str, bytes] = field(default_factory=dict)

    def command(self, folder: Path) -> list[str]:
        """Return the words to put before a command."""
        basics = ["--proc", "/proc", "--dev", "/dev", "--tmpfs", "/tmp"]
        own = ["--bind", str(folder), str(folder)]
        # The kernel would look for its parent, which it cannot see from in here, and stop.
        orphan = ["--unsetenv", "JPY_PARENT_PID"]
        return [self.program, *_ISOLATION, *basics, *self.mounts, *own, *orphan]

    def prepare(self, folder: Path) -> dict[str, str]:
        """Make `folder` a home, and return an environment with none of the lecturer's secrets."""
        settings = folder / "matplotlib"
        settings.mkdir()
        for name, content in self._fonts.items():
            (settings / name).write_bytes(content)
        environment = {
            "PATH": f"{Path(sys.executable).parent}:/usr/bin:/bin",
            "HOME": str(folder),
            "LANG": "C.UTF-8",
            "MPLCONFIGDIR": str(settings),
            "PYTHONPATH": _PACKAGES,
            "PYTHONUSERBASE": site.getuserbase(),
        }
        return environment | {k: v for k, v in os.environ.items() if k == "LD_LIBRARY_PATH"}


def find(*private: Path) -> Sandbox:
    """Return a sandbox that has been tried. It hides `private`, the repository and the home."""
    program = shutil.which("bwrap")
    if program is None and sys.platform != "linux":
        raise Unavailable("only on Linux can code be contained")
    if program is None:
        raise Unavailable("bubblewrap is not installed")
    sandbox = Sandbox(program, _mounts([ROOT, Path.home(), *private]))
    with naming(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        probe = subprocess.run(
            [*sandbox.command(folder), sys.executable, "-c", _PROBE],
            env=sandbox.prepare(folder),
            cwd=folder,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if (
            probe.returncode
            and os.strerror(errno.ENOSPC) in probe.stderr
            and not shutil.disk_usage(folder).free
        ):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        if probe.returncode:
            reason = probe.stderr.strip().rpartition("\n")[2]
            raise Unavailable(f"bubblewrap does not work here ({reason})")
        sandbox._fonts = {path.name: path.read_bytes() for path in folder.glob("matplotlib/*.json")}
    return sandbox
