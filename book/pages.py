"""Prepare the notebooks and docs as sources for Sphinx. The originals are never changed."""

import json
import re
import shutil
from collections.abc import Mapping
from pathlib import Path

import nbformat

from book import DOCS, FORMULAS, HOMEWORK, LESSONS, PRACTICE, ROOT, decks, links, practice, readme
from book.launch import Host
from book.words import say
from cglab import language
from cglab.language import documents

SET_UP = ROOT / "docs/commands.md"
_NEIGHBOURS = re.compile(r"^(Previous|Next): \[.*", re.M)  # the theme has its own such links


def write(
    source: Path,
    site: Path,
    explorers: Mapping[str, str],
    runs: Mapping[Path, nbformat.NotebookNode],
    wheel: str,
    host: Host | None,
    handouts: bool,
) -> None:
    """Fill `source` in the current language, and put the notebooks to download in `site`.

    `explorers` holds HTML, `runs` outputs to show in place of the stored ones, and `wheel` is the
    way to that file from `site`.
    """
    for folder in (source / "homework", source / "docs", site / "notebooks/homework"):
        folder.mkdir(parents=True)
    for path in [*LESSONS, PRACTICE, *HOMEWORK]:
        notebook = nbformat.read(path, as_version=4)
        for cell, ran in zip(notebook.cells, runs.get(path, notebook).cells, strict=True):
            if cell.cell_type == "code":
                cell.outputs = ran.outputs
        _prepare(notebook, path, explorers)
        if path == PRACTICE:
            practice.prepare(notebook, site)
        title, _, rest = notebook.cells[0].source.partition("\n")
        opening = _buttons(path, host, handouts, wheel)
        if path in HOMEWORK:
            opening += _how_to_start(path, wheel)
        notebook.cells[0].source = f"{title}\n\n{opening}\n{rest}"
        nbformat.write(notebook, source / links.place(path))
        _offer(_to_download(path), site / "notebooks" / links.place(path))
    for path in DOCS:
        text = links.for_sphinx(documents.file(path).decode(), path)
        if handouts and path == FORMULAS:
            button = _anchor(say("handout"), f"../handouts/{path.stem}.pdf")
            text = text.replace("\n", f'\n\n<p class="buttons formula-sheet">{button}</p>\n', 1)
        if path == SET_UP:
            text = _whole_set_up(text, wheel)
        (source / links.place(path)).write_text(text, encoding="utf-8")
    for picture in ROOT.glob("docs/*.png"):
        shutil.copy(picture, source / "docs")
    (source / "index.md").write_text(_front_page(explorers["quadratic"]), encoding="utf-8")


def _prepare(notebook: nbformat.NotebookNode, path: Path, explorers: Mapping[str, str]) -> None:
    """Mend the links, swap each explorer's still for its controls, and name each picture."""
    for cell, following in zip(notebook.cells, [*notebook.cells[1:], None], strict=True):
        if documents.is_prose(cell):
            cell.source = _in_the_book(_NEIGHBOURS.sub("", cell.source), path)
        for output in cell.get("outputs", []):
            if output.get("data", {}).get("text/plain", "").startswith("<explorer: "):
                name = re.findall(r"explorers\.(\w+)\(", cell.source)[-1]
                output.data = {"text/html": explorers[name]}
        if following and (figure := re.match(r"\*\*Figure ([\d.]+)\.\*\*", following.source)):
            cell.metadata.mystnb = {"image": {"alt": say("described", figure[1])}}


def _in_the_book(english: str, path: Path) -> str:
    return links.for_sphinx(documents.markdown(english, path), path)


def _to_download(path: Path) -> bytes:
    """A translated notebook comes without the stored outputs, which are in English."""
    if language.current() == language.ENGLISH:
        return path.read_bytes()
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    return str(nbformat.writes(documents.notebook(notebook, path))).encode()


def _offer(notebook: bytes, path: Path) -> None:
    """Write a notebook to download, and the script with which a page on disk saves it."""
    path.write_bytes(notebook)
    arguments = f"{json.dumps(path.name)}, {json.dumps(notebook.decode())}"
    path.with_suffix(".ipynb.js").write_text(f"saveNotebook({arguments});\n", encoding="utf-8")


def _anchor(label: str, address: str) -> str:
    is_page = "://" in address or address.endswith(".html")
    return f'<a href="{address}"{"" if is_page else " download"}>{label}</a>'


def _buttons(path: Path, host: Host | None, handouts: bool, wheel: str) -> str:
    place = links.place(path)
    up = "../" * (len(place.parts) - 1)
    buttons = [(say("notebook"), f"{up}notebooks/{place}")]
    if path in decks.LECTURED:
        buttons.append((say("slides"), decks.name(path)))
    if handouts and path != PRACTICE:
        buttons.append((say("handout"), f"{up}handouts/{path.stem}.pdf"))
    if host:
        buttons.append(host.button(path, up))
    if path in (LESSONS[0], *HOMEWORK):
        set_up = links.place(SET_UP).with_suffix(".html")
        buttons += [(say("wheel"), up + wheel), (say("set-up"), f"{up}{set_up}")]
    return f'<p class="buttons">{" ".join(_anchor(*button) for button in buttons)}</p>'


def _how_to_start(sheet: Path, wheel: str) -> str:
    option = "" if language.current() == language.ENGLISH else f" --lang {language.current()}"
    commands = f"```sh\npython -m pip install {Path(wheel).name}\npython -m cglab lab{option}\n```"
    return f"\n\n````{{container}} start\n{say('start', links.place(sheet))}\n\n{commands}\n````\n"


def _whole_set_up(text: str, wheel: str) -> str:
    """Add the wheel, and after the page's first section the README's steps without make."""
    steps = documents.markdown(readme.steps_without_make())
    title, first, *others = readme.sections(text)
    button = f'<p class="buttons">{_anchor(say("wheel"), f"../{wheel}")}</p>\n\n'
    return "".join([title, button, first, steps, *others])


def _front_page(explorer: str) -> str:
    """Take the README's opening, with an explorer for its picture, and its tables of contents."""
    text = _in_the_book(readme.opening(), readme.README)
    if language.current() != language.ENGLISH:
        text += f"{say('translated')}\n\n"
    text += f"```{{raw}} html\n{explorer}\n```\n\n{_in_the_book(readme.contents(), readme.README)}"
    parts: dict[str, list[object]] = {
        say("lessons"): [links.place(path) for path in LESSONS],
        say("practice"): [links.place(PRACTICE)],
        say("homework"): [links.place(path) for path in HOMEWORK],
        say("reference"): ["figures", *(links.place(path) for path in DOCS)],
    }
    for caption, pages in parts.items():
        listing = "\n".join(map(str, pages))
        text += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{listing}\n```\n"
    return text
