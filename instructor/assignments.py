"""The source notebooks: finding them, checking them, and telling their cells apart."""

import copy
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.nbgraderformat import MetadataValidator, ValidationError
from nbgrader.utils import is_grade, is_solution, is_task

from cglab.stamps import STAMP as STAMP
from cglab.stamps import digest as digest

ROOT = Path(__file__).resolve().parent.parent

#: The version of everything that is stored: students' copies, marks.csv and scores.csv.
FORMAT = 1
SEED_LINE = re.compile(r"^SEED = (\d{1,30})\b", re.MULTILINE)


class Refusal(Exception):
    """Something that the lecturer can put right. The message says how."""


def name_of(cell: NotebookNode) -> str:
    """Return the cell's nbgrader id, or "" if it has none."""
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def points(cell: NotebookNode) -> float:
    """Return what the cell is worth."""
    return float(cell.metadata.nbgrader.points) if is_grade(cell) else 0.0


def is_test(cell: NotebookNode) -> bool:
    """Is this a cell that is scored by running it?"""
    return is_grade(cell) and not is_solution(cell)


def is_written(cell: NotebookNode) -> bool:
    """Is this a cell that the lecturer marks?"""
    return is_grade(cell) and is_solution(cell)


def starts_task(cell: NotebookNode) -> bool:
    """Is this one of the lecturer's cells that begin with a `## ` heading?"""
    given = not cell.metadata.get("own") and not is_solution(cell)
    return given and cell.cell_type == "markdown" and cell.source.startswith("## ")


def task_of(notebook: NotebookNode, cell: NotebookNode) -> list[NotebookNode]:
    """Return the cells from the `## ` heading above `cell` up to the next one."""
    task: list[NotebookNode] = []
    for other in notebook.cells:
        if starts_task(other):
            if any(member is cell for member in task):
                break
            task = []
        task.append(other)
    return task


@dataclass(frozen=True)
class Assignment:
    """One source notebook, with its solutions and hidden tests."""

    path: Path
    source: NotebookNode

    @property
    def name(self) -> str:
        """The file name up to its first underscore, such as hw2. Each cell id begins with it."""
        return self.path.stem.partition("_")[0]

    def seeded(self, seed: int) -> NotebookNode:
        """Return a copy of the source that makes its problem data from `seed`."""
        notebook = copy.deepcopy(self.source)
        cell = setup_cell(notebook)
        cell.source = SEED_LINE.sub(f"SEED = {seed}", cell.source)
        return notebook


def setup_cell(notebook: NotebookNode) -> NotebookNode:
    """Return the lecturer's first code cell, which holds the imports and the seed."""
    return next(c for c in notebook.cells if c.cell_type == "code" and not c.metadata.get("own"))


def _load(path: Path) -> Assignment:
    try:
        assignment = Assignment(path, nbformat.read(path, as_version=4))
        MetadataValidator().validate_nb(assignment.source)
    except (ValueError, ValidationError) as error:
        raise Refusal(f"{path.name} is not a valid nbgrader notebook: {error}") from None
    code = [cell for cell in assignment.source.cells if cell.cell_type == "code"]
    if not code or not name_of(code[0]) or not SEED_LINE.search(code[0].source):
        raise Refusal(f"the first code cell of {path.name} needs an id, and the line SEED = 0")
    for cell in assignment.source.cells:
        if is_task(cell):
            raise Refusal(
                f"in {path.name}, {name_of(cell)} is a task cell, whose points would be lost; "
                "make it a manually graded answer"
            )
        if name_of(cell) and not name_of(cell).startswith(f"{assignment.name}-"):
            raise Refusal(
                f"in {path.name}, the cell id {name_of(cell)} must begin with {assignment.name}-"
            )
    return assignment


def every(root: Path = ROOT) -> list[Assignment]:
    """Return all the assignments, in order."""
    return [_load(path) for path in sorted((root / "instructor" / "sources").glob("*.ipynb"))]


def find(name: str, root: Path = ROOT) -> Assignment:
    """Return the assignment called hw2, hw2_cg or hw2_cg.ipynb."""
    assignments = every(root)
    for assignment in assignments:
        if name in (assignment.name, assignment.path.stem, assignment.path.name):
            return assignment
    choices = ", ".join(assignment.name for assignment in assignments)
    raise Refusal(f"there is no assignment {name!r}; choose from {choices}")


def current_seed(root: Path = ROOT) -> int:
    """Return the seed in settings.toml."""
    path = root / "instructor" / "settings.toml"
    try:
        seed = tomllib.loads(path.read_text(encoding="utf-8-sig")).get("seed")
    except ValueError:
        seed = None
    if type(seed) is not int or not 0 <= seed < 10**30:
        raise Refusal(f"{path} must hold a line such as seed = 7, with a whole number from 0 up")
    return seed
