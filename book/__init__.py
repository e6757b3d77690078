"""Build the web book from notebooks/ and docs/. This package holds no course text of its own."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LESSONS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
PRACTICE = ROOT / "notebooks/practice.ipynb"
HOMEWORK = sorted(ROOT.glob("notebooks/homework/*.ipynb"))
DOCS = sorted(ROOT.glob("docs/*.md"))
FORMULAS = ROOT / "docs/formulas.md"
