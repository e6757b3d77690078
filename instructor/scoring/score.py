"""Turn one person's files into a result."""

import re
from dataclasses import replace
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.utils import is_grade, is_solution

from cglab import language

from ..assignments import Assignment, Refusal, is_test, name_of, points, task_of
from ..downloads.handins import HandIn
from ..pages import cells, files
from ..reading.choose import Choice, choose, quoted
from ..running.execute import STOPPED
from ..running.runner import Runner
from . import answers, causes
from .results import Part, Result, Work
from .versions import Past


def parts(assignment: Assignment) -> list[Part]:
    """Return the parts of an assignment, with what a marker needs to see of each."""
    found = []
    for cell in filter(is_grade, assignment.source.cells):
        task = task_of(assignment.source, cell)
        text = task[0].source.partition("\n")[2]
        further = [c.source for c in task[1:] if c.cell_type == "markdown" and not is_solution(c)]
        model = "".join(
            cells.code(c.source) for c in task if c.cell_type == "code" and is_solution(c)
        )
        if is_test(cell):
            rubric = cells.code(cell.source)
        else:
            answer, _, scheme = cell.source.partition("**Rubric.**")
            scheme = re.sub(r"(?<=\.) (?=\([a-z]\) )", "\n\n", scheme)  # a paragraph for each part
            render = cells.code if cell.cell_type == "code" else cells.prose
            model, rubric = render(answer) + model, cells.prose(scheme)
        question = cells.prose("\n\n".join([text, *further]))
        found.append(
            Part(name_of(cell), _title(task), points(cell), is_test(cell), question, model, rubric)
        )
    return found


def _title(task: list[NotebookNode]) -> str:
    """Return a task's heading without its points."""
    heading = task[0].source.partition("\n")[0].lstrip("# ")
    return re.sub(r"( \(|（)[^(（]*$", "", heading)


def _beside(choice: Choice) -> dict[str, Path]:
    """Return the other files, by their paths from the notebook's folder."""
    counted = choice.counted
    folder = counted.name[: counted.name.rfind("/") + 1] if counted else ""
    # Those of the attempt that counts come last, and so take the place of older ones.
    uploads = sorted(choice.others, key=lambda u: bool(counted and u.time == counted.time))
    return {
        upload.name.removeprefix(folder): upload.file.path
        for upload in uploads
        if upload.file.path and upload.file.path.suffix != ".ipynb"
    }


def _notes_on_the_run(notebook: NotebookNode) -> list[str]:
    notes = causes.of_cells(notebook)
    notes += [causes.cause(notebook, test) for test in filter(is_test, notebook.cells)]
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    if stopped := sum(output.get("ename") == STOPPED for output in outputs):
        notes.append(f"cells that hung or crashed: {stopped}")
    return notes


def score(
    hand_in: HandIn,
    assignment: Assignment,
    seed: int,
    past: Past,
    runner: Runner,
    out: Path,
) -> Result:
    """Read, run and render one hand-in."""
    try:
        return _result(hand_in, choose(hand_in, assignment, seed, past.marked), past, runner, out)
    except (Refusal, OSError):  # a fault of this machine's, which must not cost anyone points
        raise
    except Exception as error:  # whatever one person's files do, the others are still graded
        print(f"Warning: grading {hand_in.people[0].name!r} failed with {error!r:.300}")
        problem = f"the grader failed on this submission ({type(error).__name__})"
        uploads = [replace(u, file=replace(u.file, problem=problem)) for u in hand_in.uploads]
        unread = replace(hand_in, uploads=uploads)
        return _result(unread, choose(unread, assignment, seed, past.marked), past, runner, out)


def _result(hand_in: HandIn, choice: Choice, past: Past, runner: Runner, out: Path) -> Result:
    notebook, notes, beside = choice.submission.notebook, choice.notes, _beside(choice)
    if choice.counted:
        runner.run(notebook, beside)
        notes += _notes_on_the_run(notebook)
    with language.using(choice.submission.language):
        rendered = [cells.render(cell, beside, notes) for cell in notebook.cells]
    work = Work(
        cells=rendered,
        places={name_of(c): place for place, c in enumerate(notebook.cells) if is_grade(c)},
        files=files.render(choice.others, notebook, beside),
        file_names=[upload.name for upload in choice.others],
        language=choice.submission.language,
        tasks={name_of(c): _title(task_of(notebook, c)) for c in notebook.cells if is_grade(c)},
    )
    found = {
        part: past.link(hand_in, part, answers.answer(hand_in, choice, notebook.cells[place]))
        for part, place in work.places.items()
    }
    others = [quoted(upload, hand_in) for upload in choice.others if upload != choice.counted]
    if choice.counted and others:
        notes.append(f"also handed in: {', '.join(others[:5] + ['...'] * (len(others) > 5))}")
    if past.has_gone(hand_in):
        notes.append("their work was in an earlier download, but is not in this one")
    first = choice.counted or next(iter(hand_in.uploads), None)
    return Result(
        people=hand_in.people,
        platform=hand_in.platform,
        label=first.file.label if first else hand_in.identity.strip(),
        has_notebook=choice.counted is not None,
        seed=choice.submission.seed,
        late=max((upload.late for upload in hand_in.uploads), default=""),
        submitted=first.time if first else "",
        notes=list(dict.fromkeys(filter(None, notes))),
        answers=found,
        work_file=work.save(out),
        moodle_folder=hand_in.moodle_folder,
        missing=hand_in.missing,
        listed=hand_in.listed,
    )
