"""The command line: `python -m instructor`, with one of the commands below."""

import argparse
import importlib.util
import sys
from pathlib import Path

from cglab import language
from cglab.delivery import allow_any_name

LAYOUTS = ["moodle", "canvas", "blackboard", "gradescope", "folders", "subfolders", "files"]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m instructor", description="Hand out and grade the homework."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    generate = commands.add_parser("generate", help="write the students' copies")
    generate.add_argument(
        "--check", action="store_true", help="write nothing, and fail if a copy is stale"
    )
    grade = commands.add_parser("grade", help="grade a download, or a folder of submissions")
    grade.add_argument("assignment", help="which homework, such as hw2")
    grade.add_argument(
        "folder", metavar="download", type=Path, help="a zip, folder or notebook; only read"
    )
    grade.add_argument("out", type=Path, help="where the marks, scores and feedback go")
    grade.add_argument(
        "--timeout", type=int, default=60, metavar="SECONDS", help="for each cell (default: 60)"
    )
    grade.add_argument(
        "--roster", type=Path, metavar="FILE", help="the class list, as CSV or .xlsx; remembered"
    )
    grade.add_argument(
        "--layout", choices=LAYOUTS, help="how the download is laid out (default: recognise it)"
    )
    book = commands.add_parser("gradebook", help="join the totals of assignments in one sheet")
    book.add_argument("roster", type=Path, help="the class list, or Canvas's or Moodle's export")
    book.add_argument("out", type=Path, help="an .xlsx or .csv file to write")
    book.add_argument("results", type=Path, nargs="+", help="the folders that grade wrote")
    book.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="hw2=TITLE",
        help="an assignment's title on Canvas",
    )
    mark = commands.add_parser("mark", help="mark the written answers in a browser")
    mark.add_argument("out", type=Path, help="the folder that the grade command wrote")
    mark.add_argument("--port", type=int, default=0, help="on 127.0.0.1 (default: any free one)")
    mark.add_argument("--no-browser", action="store_true", help="only print the address")
    exam = commands.add_parser("exam", help="write a different paper for each student, and a key")
    exam.add_argument("out", type=Path, help="the folder for papers.html and key.html")
    who = exam.add_mutually_exclusive_group(required=True)
    who.add_argument("--roster", type=Path, metavar="FILE", help="the class list")
    who.add_argument("--copies", type=int, metavar="N", help="that many papers without names")
    exam.add_argument("--seed", type=int, default=0, metavar="N", help="chooses the problems")
    exam.add_argument("--kinds", nargs="+", metavar="KIND", help="such as cg2 pcg wolfe")
    for command in (generate, exam):
        command.add_argument(
            "--lang", choices=language.LANGUAGES, default=language.ENGLISH, help="zh for Chinese"
        )
    return parser


def main(arguments: list[str] | None = None) -> int:
    """Run one command and return its exit status."""
    options = _parser().parse_args(arguments)
    for name in "nbgrader", "filelock", "latex2mathml", "openpyxl", "sphinx-mathjax-offline":
        if importlib.util.find_spec(name) is None:
            advice = 'Install it with: pip install -e ".[instructor]"'
            print(f"{name} is missing. {advice}", file=sys.stderr)
            return 1
    allow_any_name()

    from . import assignments
    from .generate import generate, translate
    from .grade import grade
    from .gradebook import gradebook
    from .marking import server

    try:
        if options.command == "generate":
            generate(check=options.check)
            if options.lang != language.ENGLISH and not options.check:
                translate(options.lang)
        elif options.command == "exam":
            from . import exam

            with language.using(options.lang):
                exam.run(options)
        elif options.command == "gradebook":
            titles = dict(each.partition("=")[::2] for each in options.column)
            gradebook(options.roster, options.out, options.results, titles)
        elif options.command == "mark":
            server.serve(options.out, options.port, browser=not options.no_browser)
        else:
            assignment = assignments.find(options.assignment)
            grade(
                assignment,
                options.folder,
                options.out,
                options.timeout,
                options.roster,
                options.layout,
            )
    except (assignments.Refusal, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. The same command carries on from here.", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
