"""Where the course's files are."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LESSONS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
PRACTICE = ROOT / "notebooks/practice.ipynb"
HOMEWORK = sorted(ROOT.glob("notebooks/homework/*.ipynb"))
DOCS = sorted(ROOT.glob("docs/*.md"))


def by_name(path):
    return path.name
