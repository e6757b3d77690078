"""marks.log: each change that the marking page made.

No score is taken from it. A spreadsheet that was left open can save an old copy over newer marks,
and this is how that is noticed and undone.
"""

import json
from pathlib import Path

from ..storage import naming

#: Points and a comment.
State = tuple[float | None, str]


class History:
    """A file of JSON lines, which is only ever appended to."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._size = 0
        self._states: dict[str, list[State]] = {}

    def add(self, key: str, before: State, after: State) -> None:
        """Record one change. It starts a line, in case a crash cut the last one short."""
        with naming(self._path), self._path.open("a", encoding="ascii") as file:
            file.write("\n" + json.dumps({"key": key, "before": before, "after": after}))

    def states(self) -> dict[str, list[State]]:
        """Return what each row has held, oldest first."""
        data = self._path.read_bytes() if self._path.exists() else b""
        if len(data) != self._size:
            self._size, self._states = len(data), {}
            for line in data.splitlines():
                try:
                    change = json.loads(line)
                    states = [(p, comment) for p, comment in (change["before"], change["after"])]
                    self._states.setdefault(change["key"], []).extend(states)
                except (ValueError, KeyError, TypeError):
                    continue
        return self._states
