"""Put a student's cells into a clean copy of the assignment."""

import re
from dataclasses import dataclass

from nbformat import NotebookNode, from_dict
from nbgrader.utils import is_solution

from cglab.language import ENGLISH

from ..assignments import SEED_LINE, Assignment, is_test, name_of, setup_cell
from ..generate import in_language, student_copy
from . import released
from .identify import functions_in, identify
from .parse import Cell, Parsed, Unreadable
from .untouched import is_launcher, untouched

_ANY_SEED = re.compile(r"^SEED *= *([^\s#=]{1,30})", re.MULTILINE)


@dataclass
class Submission:
    """The assignment with one student's work in it.

    The lecturer's cells are as in the source, whatever the student did to them, and the tests hold
    their hidden parts. These entries in a cell's metadata tell the rest:

    own       it is the student's work
    added     it is theirs and not simply an answer cell, so it may belong to any task
    inert     it is their version of a test, which is shown but not run
    pictures  what it displayed when they saved it
    visible   the text of a lecturer's cell as it was handed out
    """

    notebook: NotebookNode
    seed: int
    notes: list[str]
    #: What the first release showed to the marker, by part.
    released: dict[str, released.Shown]
    #: The language of their sheet, and so of their feedback.
    language: str = ENGLISH

    @property
    def own(self) -> list[NotebookNode]:
        """The student's cells."""
        return [cell for cell in self.notebook.cells if cell.metadata.own]


def _seed(parsed: Parsed, setup: str) -> int | None:
    """Return the seed that this copy was handed out with."""
    if parsed.seed is not None:
        return parsed.seed
    cells = sorted(parsed.cells, key=lambda cell: setup not in cell.ids)
    lines = (SEED_LINE.search(cell.source) for cell in cells if cell.is_code)
    return next((int(line[1]) for line in lines if line), None)


def _typed_seed(cells: list[Cell], seed: int) -> list[str]:
    lines = (line for cell in cells if cell.is_code for line in _ANY_SEED.findall(cell.source))
    return [
        f"SEED was changed to {typed}, but the tests use this copy's own seed, {seed}"
        for typed in dict.fromkeys(lines)
        if typed != str(seed)
    ]


def _node(cell: Cell, given: NotebookNode | None, **metadata: bool) -> NotebookNode:
    """Make a notebook cell. An answer has the type that its task asks for."""
    is_code = given.cell_type == "code" if given and is_solution(given) else cell.is_code
    changed = not untouched(cell, given)
    pasted = set(cell.attachments) - set(given.get("attachments", {}) if given else ())
    own = bool(pasted or (changed and (cell.source or cell.pictures)))
    return from_dict(
        {
            "cell_type": "code" if is_code else "markdown",
            "source": cell.source,
            "attachments": cell.attachments,
            "outputs": [],
            "metadata": {"own": own, "pictures": cell.pictures, **metadata},
        }
    )


def _collect(
    cells: list[Cell], names: list[str], blank: dict[str, NotebookNode], notes: list[str]
) -> tuple[dict[str, NotebookNode], dict[str, list[NotebookNode]]]:
    """Return the answers by id, and the student's other cells by the id that they follow."""
    answers: dict[str, NotebookNode] = {}
    following: dict[str, list[NotebookNode]] = {name: [] for name in ["", *blank]}
    stubs = {given.source for given in blank.values() if given.cell_type == "markdown"}
    ids_kept = any(name in blank for cell in cells for name in cell.ids)
    previous = ""
    for cell, name in zip(cells, names, strict=True):
        given = blank.get(name)
        previous = name or previous
        if given and is_solution(given) and not (name in answers and answers[name].metadata.own):
            # A pasted copy of a written answer keeps its id, though it may answer another task.
            copied = names.count(name) > 1 and given.cell_type == "markdown"
            stands_in = ids_kept and name not in cell.ids  # a new cell, where one was deleted
            answers[name] = _node(cell, given, added=copied or stands_in)
            continue
        node = _node(cell, given, added=True, inert=bool(given and is_test(given)))
        if node.metadata.own and (cell.source not in stubs or cell.attachments):
            following[previous].append(node)
            if node.metadata.inert:
                notes.append(f"{name} was edited, so the original was run")
    return answers, following


def _require_assignment(cells: list[Cell], names: list[str], assignment: Assignment) -> None:
    if any(name in cell.ids for cell, name in zip(cells, names, strict=True) if name):
        return
    ids = (re.match(r"(hw\d+)-", name) for cell in cells for name in cell.ids)
    other = next((found[1] for found in ids if found), assignment.name)
    if other != assignment.name:
        raise Unreadable(f"a copy of {other}, not of {assignment.name}")
    setup = name_of(setup_cell(assignment.source))
    asked = functions_in("\n".join(c.source for c in assignment.source.cells if is_solution(c)))
    defined = functions_in("\n".join(cell.source for cell in cells))
    anchors = [name for name in names if name not in ("", setup)]
    if not anchors and not asked & defined:
        raise Unreadable(f"none of the answer cells or functions of {assignment.name} is in it")


def merge(parsed: Parsed, assignment: Assignment, current_seed: int) -> Submission:
    """Return the student's work in place. Raise Unreadable if it is not this assignment."""
    notes = list(parsed.notes)
    seed = _seed(parsed, name_of(setup_cell(assignment.source)))
    if seed is None:
        seed = current_seed
    elif seed != current_seed:
        notes.append(f"graded with its own seed {seed}; the seed is now {current_seed}")
    handed_out = in_language(student_copy(assignment, seed), assignment, parsed.language)
    blank = {cell.id: cell for cell in handed_out.cells}
    cells = [cell for cell in parsed.cells if not is_launcher(cell)]
    notes += _typed_seed(cells, seed)
    names = identify(cells, blank, notes)
    _require_assignment(cells, names, assignment)
    answers, following = _collect(cells, names, blank, notes)
    if missing := [n for n, given in blank.items() if is_solution(given) and n not in answers]:
        notes.append(f"answer cells that are missing: {', '.join(missing)}")
    notebook = _fill(assignment.seeded(seed), blank, answers, following)
    return Submission(notebook, seed, notes, released.shown(parsed.cells, blank), parsed.language)


def unanswered(assignment: Assignment, seed: int) -> Submission:
    """Return what stands in for the notebook of someone who handed in none."""
    blank = {cell.id: cell for cell in student_copy(assignment, seed).cells}
    return Submission(_fill(assignment.seeded(seed), blank, {}, {}), seed, [], {})


def undefined(submission: Submission, assignment: Assignment) -> set[str]:
    """Return the functions that are asked for, and that the student neither wrote nor imported."""
    asked = functions_in("\n".join(c.source for c in assignment.source.cells if is_solution(c)))
    theirs = "\n".join(cell.source for cell in submission.own if cell.cell_type == "code")
    imported = re.findall(r"\w+", " ".join(re.findall(r"^from .*", theirs, re.MULTILINE)))
    return asked - functions_in(theirs) - set(imported)


def add_script(submission: Submission, script: list[Cell]) -> None:
    """Run a .py file's cells after the first, and empty the stubs that would undo them."""
    cells = submission.notebook.cells
    defined = functions_in("\n".join(cell.source for cell in script))
    for cell in cells:
        if is_solution(cell) and not cell.metadata.own and functions_in(cell.source) & defined:
            cell.source = ""
    setup = setup_cell(submission.notebook)
    after = next(place for place, cell in enumerate(cells, 1) if cell is setup)
    cells[after:after] = [_node(cell, None, added=True) for cell in script]


def _fill(
    notebook: NotebookNode,
    blank: dict[str, NotebookNode],
    answers: dict[str, NotebookNode],
    following: dict[str, list[NotebookNode]],
) -> NotebookNode:
    merged = list(following.get("", []))
    for cell, (name, given) in zip(notebook.cells, blank.items(), strict=True):
        if is_solution(cell):
            # Empty if missing, since a stub would replace a function in a cell of their own.
            empty = Cell(False, "", ("", "", ""), "", {}, [])
            answer = answers.get(name) or _node(empty, given)
            answer.metadata.nbgrader = cell.metadata.nbgrader
            cell = answer
        else:
            cell.metadata.update(own=False, visible=given.source)
            if cell.cell_type == "markdown":  # in the language of their sheet
                cell.source = given.source
        merged += [cell, *following.get(name, [])]
    notebook.cells = merged
    return notebook
