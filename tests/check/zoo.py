"""Make a student's function from a right solution and a few edits, and read a checker's hint."""

import linecache
from dataclasses import dataclass, field

import numpy as np
import pytest
from scipy import sparse

from cglab import check

SEEDS = [0, 1, 7920]


def written(source, *edits):
    """Return the `answer` that `source` defines, after each edit "old => new"."""
    for edit in edits:
        old, new = edit.split(" => ")
        assert old in source, f"the edit {edit!r} changes nothing"
        source = source.replace(old, new)
    name = f"<cell {hash(source)}>"  # as in a notebook, a traceback can quote its lines
    linecache.cache[name] = len(source), None, source.splitlines(True), name
    names = {"np": np, "sparse": sparse, "norm": np.linalg.norm}
    exec(compile(source, name, "exec"), names)
    return names["answer"]


def passes(checker, function, *part):
    """The checker accepts the function, whatever the seed."""
    for seed in SEEDS:
        checker(function, *part, seed=seed)  # it raises AssertionError to refuse


def refused(checker, function, where, broken, slip, *part):
    """The checker names this place, this property and this slip, whatever the seed."""
    for seed in SEEDS:
        with pytest.raises(AssertionError) as caught:
            checker(function, *part, seed=seed)
        message = str(caught.value)
        finding, _, hint = message.partition("\nHint: ")
        assert finding.startswith(where) and broken in finding and slip in hint, message


@dataclass
class Task:
    """A coding task as a beginner might answer it. Edits are split at " && "."""

    checker: str
    parts: list[str]  # those of the task's test cells
    source: str
    right: list[str]
    wrong: dict[str, str]  # the edits, and words that name their slip
    #: Wrong answers whose hint gives the place, or a list of causes, but does not name the slip.
    unnamed: list[str] = field(default_factory=list)

    def hint(self, edits, seed):
        """Return the first hint that the task's test cells give, or None if they all pass."""
        function = check.unaided(written(self.source, *filter(None, edits.split(" && "))))
        try:
            for part in self.parts:
                getattr(check, self.checker)(function, *filter(None, [part]), seed=seed)
        except AssertionError as error:
            return str(error)
        return None


def names(hint, words):
    """Are the words in the hint's first line, which is the cause that it puts forward?"""
    return hint is not None and words in hint.partition("\nHint: ")[2].splitlines()[0]


def cases(*rows):
    """Parametrise a test with rows of (edits, where, property, slip); edits are split at " && "."""
    return pytest.mark.parametrize(
        ("edits", "expected"),
        [pytest.param(row[0].split(" && "), row[1:], id=row[0][-60:]) for row in rows],
    )
