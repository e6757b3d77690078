"""Measure each lesson's main path: `python tools/reading.py [NOTEBOOK ...]`.

The main path is the prose that stands open before the recap, without formulas and folded parts.
"""

import re
import sys
from pathlib import Path

import nbformat

LESSONS = Path(__file__).resolve().parents[1] / "notebooks"
_NOT_PROSE = r"<details.*?</details>|^```.*?^```|\$\$.*?\$\$|\$[^$]*\$|(?<=\])\([^)\s]*\)"


def main_path(path: Path) -> str:
    """Return the text, with captions, headings and tables, but without the targets of links."""
    cells = nbformat.read(path, as_version=4).cells
    prose = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return re.sub(_NOT_PROSE, " ", prose.partition("\n## Recap\n")[0], flags=re.S | re.M)


def words(path: Path) -> int:
    """Count what stands between spaces and holds a letter or a digit."""
    return sum(bool(re.search(r"\w", word)) for word in main_path(path).split())


def citations(path: Path) -> int:
    """Count the references to the texts [A] to [E]."""
    return len(re.findall(r"\[[A-E](?:\]|, )", main_path(path)))


if __name__ == "__main__":
    for lesson in [Path(name) for name in sys.argv[1:]] or sorted(LESSONS.glob("[0-9]*.ipynb")):
        print(f"{lesson.name:30} {words(lesson):5} words {citations(lesson):3} citations")
