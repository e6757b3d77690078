"""Prepare the notebooks and docs as sources for Sphinx. The originals are never changed."""

import re
import shutil
from collections.abc import Mapping
from pathlib import Path

import nbformat

from book import DOCS, FORMULAS, HOMEWORK, LESSONS, PRACTICE, ROOT, links, practice
from book.launch import Host

FRONT_SECTIONS = ("The notebooks", "Documentation")  # of the README; the rest is about installing


def write(
    source: Path, site: Path, explorers: Mapping[str, str], host: Host | None, handouts: bool
) -> None:
    """Fill `source`, and put the notebooks to download in `site`. `explorers` holds HTML."""
    for folder in (source / "homework", source / "docs", site / "notebooks/homework"):
        folder.mkdir(parents=True)
    for path in [*LESSONS, PRACTICE, *HOMEWORK]:
        notebook = nbformat.read(path, as_version=4)
        _prepare(notebook, path, explorers)
        if path == PRACTICE:
            practice.prepare(notebook, site)
        title, _, rest = notebook.cells[0].source.partition("\n")
        notebook.cells[0].source = f"{title}\n\n{_buttons(path, host, handouts)}\n{rest}"
        nbformat.write(notebook, source / links.place(path))
        shutil.copyfile(path, site / "notebooks" / links.place(path))
    for path in DOCS:
        text = links.for_sphinx(path.read_text(encoding="utf-8"), path)
        if handouts and path == FORMULAS:
            button = f'<a href="../handouts/{path.stem}.pdf" download>PDF handout</a>'
            text = text.replace("\n", f'\n\n<p class="buttons formula-sheet">{button}</p>\n', 1)
        (source / links.place(path)).write_text(text, encoding="utf-8")
    for picture in ROOT.glob("docs/*.png"):
        shutil.copy(picture, source / "docs")
    (source / "index.md").write_text(_front_page(), encoding="utf-8")


def _prepare(notebook: nbformat.NotebookNode, path: Path, explorers: Mapping[str, str]) -> None:
    """Mend the links, swap each explorer's still for its controls, and name each picture."""
    for cell, following in zip(notebook.cells, [*notebook.cells[1:], None], strict=True):
        if cell.cell_type == "markdown":
            cell.source = links.for_sphinx(cell.source, path)
        for output in cell.get("outputs", []):
            if output.get("data", {}).get("text/plain", "").startswith("<explorer: "):
                name = re.findall(r"explorers\.(\w+)\(", cell.source)[-1]
                output.data = {"text/html": explorers[name]}
        if following and (figure := re.match(r"\*\*(Figure [\d.]+)\.\*\*", following.source)):
            cell.metadata.mystnb = {"image": {"alt": f"{figure[1]}, described below"}}


def _buttons(path: Path, host: Host | None, handouts: bool) -> str:
    place = links.place(path)
    up = "../" * (len(place.parts) - 1)
    buttons = [("Notebook", f"{up}notebooks/{place}")]
    if handouts and path in LESSONS:
        buttons.append(("PDF handout", f"handouts/{path.stem}.pdf"))
    if host:
        buttons.append(host.button(path, up))
    anchors = (
        f'<a href="{address}"{"" if "://" in address else " download"}>{label}</a>'
        for label, address in buttons
    )
    return f'<p class="buttons">{" ".join(anchors)}</p>'


def _front_page() -> str:
    """Take the README's opening, down to its picture, and its tables of contents."""
    readme = ROOT / "README.md"
    opening, *sections = re.split(r"(?m)^(?=## )", readme.read_text(encoding="utf-8"))
    text = re.split(r"(?m)(?<=>)$", opening)[0] + "\n\n"
    text += "".join(section for section in sections if section[3:].startswith(FRONT_SECTIONS))
    parts: dict[str, list[object]] = {
        "Lessons": [links.place(path) for path in LESSONS],
        "Practice": [links.place(PRACTICE)],
        "Homework": [links.place(path) for path in HOMEWORK],
        "Reference": ["figures", *(links.place(path) for path in DOCS)],
    }
    text = links.for_sphinx(text, readme)
    for caption, pages in parts.items():
        listing = "\n".join(map(str, pages))
        text += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{listing}\n```\n"
    return text
