"""Links between the notebooks, the docs and the README lead somewhere."""

import re
from urllib.parse import unquote

import nbformat
import pytest
from repo import DOCS, HOMEWORK, LESSONS, PRACTICE, ROOT, by_name

PAGES = [ROOT / "README.md", *DOCS, *LESSONS, PRACTICE, *HOMEWORK]


def prose(path):
    if path.suffix == ".ipynb":
        cells = nbformat.read(path, as_version=4).cells
        text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    else:
        text = path.read_text(encoding="utf-8")
    return re.sub(r"^```.*?^```", "", text, flags=re.DOTALL | re.MULTILINE)


def anchors(path):
    """Jupyter turns a heading's spaces into hyphens. GitHub also drops case and signs."""
    headings = re.findall(r"^#+ (.*)$", prose(path), re.MULTILINE)
    if path.suffix == ".md":
        headings = [re.sub(r"[^\w\- ]", "", heading.lower()) for heading in headings]
    return [heading.replace(" ", "-") for heading in headings]


def local_links(path):
    text = re.sub(r"`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$", "", prose(path), flags=re.DOTALL)
    for link in re.findall(r"\]\(([^)\s]+)\)", text):
        if not link.startswith("https://"):
            name, _, anchor = unquote(link).partition("#")
            yield (path.parent / name).resolve() if name else path, anchor


@pytest.mark.parametrize("path", PAGES, ids=by_name)
def test_each_link_has_one_target(path):
    for target, anchor in local_links(path):
        assert target.exists(), target
        if path.name != "README.md":  # a student's copy has only these two folders
            assert target.relative_to(ROOT).parts[0] in ("notebooks", "docs"), target
        if anchor:
            assert anchors(target).count(anchor) == 1, f"{target.name}#{anchor}"


@pytest.mark.parametrize("path", PAGES, ids=by_name)
def test_its_mathematics_is_safe_on_github_and_in_vs_code(path):
    text = re.sub(r"\$\$.*?\$\$", "", prose(path), flags=re.DOTALL)
    formulas = [m for m in re.finditer(r"`[^`\n]*`|\$[^$\n]+\$", text) if m[0][0] == "$"]
    touching = [m[0] for m in formulas if re.match(r"[a-zA-Z\d`]", text[m.end() :][:1])]
    touching += [m[0] for m in formulas if text[: m.start()].endswith("`")]
    assert touching == []
    if path.suffix == ".md":  # GitHub reads these as Markdown's escapes
        assert [m[0] for m in formulas if re.search(r"\\[,;{}]", m[0])] == []


def test_the_readme_leads_to_every_lesson_and_page():
    assert {target for target, _ in local_links(ROOT / "README.md")} >= {*LESSONS, *DOCS}
