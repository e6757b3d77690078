"""Every coding task, on the mistakes that NumPy beginners make and on varied right answers.

The answers, and the labels right and wrong, are a model's. None comes from a real class.
"""

import re

import pytest
from check import beginners_linear, beginners_nonlinear
from check.zoo import SEEDS, names

from instructor.assignments import every, is_test

TASKS = beginners_linear.TASKS | beginners_nonlinear.TASKS


def each(rows):
    return [
        pytest.param(task, edits, id=f"{name}: {edits[-70:]}")
        for name, task in TASKS.items()
        for edits in rows(task)
    ]


@pytest.mark.parametrize(("task", "edits"), each(lambda task: ["", *task.right]))
def test_a_right_answer_passes(task, edits):
    for seed in SEEDS:
        assert task.hint(edits, seed) is None


@pytest.mark.parametrize(("task", "edits"), each(lambda task: task.wrong))
def test_a_wrong_answer_fails_and_its_slip_is_named(task, edits):
    for seed in SEEDS:
        hint = task.hint(edits, seed)
        assert names(hint, task.wrong[edits]), hint


@pytest.mark.parametrize(("task", "edits"), each(lambda task: task.unnamed))
def test_a_wrong_answer_fails_though_its_slip_is_not_known(task, edits):
    assert all(task.hint(edits, seed) for seed in SEEDS)


def test_these_are_the_checks_that_the_homework_runs():
    call = re.compile(r'check\.(\w+)\((?:check\.unaided\()?(\w+)\)?,(?: "(.*?)",)? seed=SEED\)')
    cells = [cell for a in every() for cell in a.source.cells if is_test(cell)]
    asked = {found for cell in cells for found in call.findall(cell.source)}
    asked.remove(("ichol", "incomplete_cholesky", "large"))  # too slow here: see test_factors.py
    assert asked == {(t.checker, name, part) for name, t in TASKS.items() for part in t.parts}
