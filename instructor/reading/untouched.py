"""Tell what the course wrote, in any of its editions, from what a student wrote."""

import json
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

from nbformat import NotebookNode

from ..assignments import SEED_LINE, STAMP, digest
from .parse import Cell

_LINK = re.compile(r"(?<=\]\()[^)\s]+(?=\))")
#: The cell that book/launch.py puts first, and the button that Colab adds on saving to GitHub.
_COLAB = re.compile(
    r"# Install cglab, and leave Colab's own packages as they are, so that no restart is needed\.\n"
    r'from importlib\.util import find_spec\n\nif find_spec\("cglab"\) is None:\n'
    r" +%pip install --quiet --no-deps \S+\.whl"
    r'|<a href="https://colab\.research\.google\.com/github/[^"]+" target="_parent"><img '
    r'src="https://colab\.research\.google\.com/assets/colab-badge\.svg" alt="Open In Colab"/></a>'
)


@cache
def _released() -> dict[str, str]:
    """Return, by cell id, the fingerprints of the copies that cglab 1.0 made with seed 1."""
    return json.loads(Path(__file__).with_name("released.json").read_bytes())


def is_launcher(cell: Cell) -> bool:
    """Is this a cell that is only there to open the notebook on Colab?"""
    return bool(_COLAB.fullmatch(cell.source)) and not cell.attachments


def unedited(cell: Cell, given: NotebookNode | None) -> bool:
    """Is its text as it was handed out, today or earlier? An editor may have dropped its stamp."""
    if given is None:
        return digest(cell.source) == cell.stamp
    if digest(cell.source) in (cell.stamp, given.metadata[STAMP]):
        return True
    return digest(SEED_LINE.sub("SEED = 1", cell.source)) == _released().get(given.id)


def _page(target: str) -> str:
    """Return a link's page without its folder or ending, which differ in the book."""
    return target.partition("#")[0].rpartition("/")[2].rpartition(".")[0]


def untouched(cell: Cell, given: NotebookNode | None) -> bool:
    """Is it unedited, except that its links may lead to the book, as they do on Colab?"""
    if given is None or cell.is_code:
        return unedited(cell, given)
    local = {_page(link): link for link in _LINK.findall(given.source) if "://" not in link}

    def as_written(link: re.Match[str]) -> str:
        in_book = re.fullmatch(r"https?://.+\.html(#.*)?", link[0])
        return local.get(_page(link[0]), link[0]) if in_book else link[0]

    return unedited(cell, given) or unedited(
        replace(cell, source=_LINK.sub(as_written, cell.source)), given
    )
