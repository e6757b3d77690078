"""The wheel, and for a book that has an address, notebooks for Colab and their buttons."""

import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import nbformat

from book import HOMEWORK, LESSONS, PRACTICE, ROOT, links
from book.words import say
from cglab import language
from cglab.language import documents

BRANCH = "gh-pages"  # where the workflow puts the book; Colab reads notebooks from GitHub
_FIRST_CELL = """\
# Install cglab, and leave Colab's own packages as they are, so that no restart is needed.
from importlib.util import find_spec

if find_spec("cglab") is None:
    %pip install --quiet --no-deps {wheel}"""


@dataclass(frozen=True)
class Host:
    """The book's address, ending in a slash, and the GitHub repository that holds it, if known."""

    site: str
    repository: str | None

    @classmethod
    def at(cls, url: str) -> "Host":
        """Read a site's address, or that of a repository whose GitHub Pages are the site."""
        if not re.fullmatch(r"https?://[\w.-]+(:\d+)?(/[\w.~%/-]*)?", url, re.ASCII):
            raise ValueError(
                f"{url!r} is not the address of a folder on the web, such as "
                "https://NAME.github.io/REPOSITORY/"
            )
        domain = urlsplit(url).netloc.lower()
        path = urlsplit(url).path.removesuffix("index.html").strip("/")
        if domain == "github.com":
            if path.count("/") != 1:
                raise ValueError(f"{url!r} should be https://github.com/NAME/REPOSITORY")
            owner, name = path.removesuffix(".git").split("/")
            domain = f"{owner.lower()}.github.io"
            folder = "" if name.lower() == domain else f"{name}/"
            return cls(f"https://{domain}/{folder}", f"{owner}/{name}")
        site = url.removesuffix("index.html").rstrip("/") + "/"
        if domain.endswith(".github.io") and "/" not in path:
            return cls(site, f"{domain.removesuffix('.github.io')}/{path or domain}")
        return cls(site, None)

    def button(self, path: Path, up: str) -> tuple[str, str]:
        """Return a label and an address. Away from GitHub, Colab needs the file uploaded."""
        copy = f"colab/{_edition()}{links.place(path)}"
        if self.repository is None:
            return say("upload"), up + "../" * bool(_edition()) + copy
        github = f"github/{self.repository}/blob/{BRANCH}/{copy}"
        return say("colab"), f"https://colab.research.google.com/{github}"


def _edition() -> str:
    """Return the folder of the current language, which for English is the top."""
    return "" if language.current() == language.ENGLISH else f"{language.current()}/"


def build_wheel(folder: Path) -> Path:
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(folder)]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = folder.glob("cglab-*.whl")
    return wheel


def write(folder: Path, host: Host) -> None:
    """Put the wheel in `folder`, with a copy of each notebook whose first cell installs it."""
    wheel = build_wheel(folder)
    first = nbformat.v4.new_code_cell(_FIRST_CELL.format(wheel=f"{host.site}colab/{wheel.name}"))
    first.id = "install-cglab"
    for path in [*LESSONS, PRACTICE, *HOMEWORK]:
        notebook = nbformat.reads(documents.file(path).decode(), as_version=4)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = links.for_colab(cell.source, path, host.site + _edition())
        notebook.cells.insert(0, first)
        copy = folder / _edition() / links.place(path)
        copy.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, copy)
