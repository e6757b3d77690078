"""A different exam paper for each student, and a key with the working."""

import argparse
import hashlib
from collections.abc import Sequence
from pathlib import Path

import jinja2

from cglab import language
from cglab.practice import boxes
from cglab.practice.kinds import KINDS, PAGE_SEEDS
from cglab.practice.problem import Problem

from ..assignments import Refusal
from ..pages.documents import mathjax
from ..roster import Person, read_roster

USUAL_KINDS = ("cg2", "eigenvalues", "pcg", "fr_pr")
_TRIES = 200  # draws for one problem, before its kind counts as used up


def draw(kinds: Sequence[str], copies: int, seed: int) -> list[list[Problem]]:
    """Return each paper's problems. None comes twice, and none is on the practice page."""
    used = {KINDS[kind].make(s).statement for kind in set(kinds) for s in PAGE_SEEDS}

    def fresh(kind: str, paper: int, place: int) -> Problem:
        for attempt in range(_TRIES):
            digest = hashlib.sha256(f"exam {seed} {paper} {place} {attempt}".encode()).digest()
            problem = KINDS[kind].make(int.from_bytes(digest[:7]))
            if problem.statement not in used:
                used.add(problem.statement)
                return problem
        raise Refusal(f"There are too few problems of the kind {kind} for {copies} papers.")

    return [[fresh(kind, paper, i) for i, kind in enumerate(kinds)] for paper in range(copies)]


def write(out: Path, people: Sequence[Person], kinds: Sequence[str], seed: int) -> None:
    """Write papers.html and key.html, unless that would replace something else."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(paragraphs=boxes.paragraphs)
    templates.globals.update(t=language.translate, lang=language.current())
    papers = list(zip(people, draw(kinds, len(people), seed), strict=True))
    values = {"papers": papers, "kinds": KINDS, "mathjax": mathjax().read_text(encoding="utf-8")}
    pages = {
        out / name: templates.get_template(name).render(values).encode()
        for name in ("papers.html", "key.html")
    }
    for path, page in pages.items():
        if path.exists() and path.read_bytes() != page:
            raise Refusal(f"{path} is there already, and differs. Choose another folder.")
    out.mkdir(parents=True, exist_ok=True)
    for path, page in pages.items():
        path.write_bytes(page)
    print(f"Papers: {len(papers)}. Print {out / 'papers.html'}, and keep {out / 'key.html'}.")


def run(options: argparse.Namespace) -> None:
    """Carry out the exam command."""
    kinds = options.kinds or USUAL_KINDS
    if unknown := [kind for kind in kinds if kind not in KINDS]:
        raise Refusal(f"There is no kind {unknown[0]}. Choose from {', '.join(KINDS)}.")
    if options.roster is None and options.copies < 1:
        raise Refusal(f"--copies must be at least 1, not {options.copies}.")
    people = read_roster(options.roster) if options.roster else [Person("")] * options.copies
    write(options.out, people, kinds, options.seed)
