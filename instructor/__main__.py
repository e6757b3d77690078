"""The command line: `python -m instructor generate`, `grade` and `mark`."""

import argparse
import importlib.util
import io
import sys
from pathlib import Path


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
    mark = commands.add_parser("mark", help="mark the written answers in a browser")
    mark.add_argument("out", type=Path, help="the folder that the grade command wrote")
    mark.add_argument("--port", type=int, default=0, help="on 127.0.0.1 (default: any free one)")
    mark.add_argument("--no-browser", action="store_true", help="only print the address")
    return parser


def main(arguments: list[str] | None = None) -> int:
    """Run one command and return its exit status."""
    options = _parser().parse_args(arguments)
    for name in "nbgrader", "filelock", "sphinx-mathjax-offline":
        if importlib.util.find_spec(name) is None:
            advice = 'Install it with: pip install -e ".[instructor]"'
            print(f"{name} is missing. {advice}", file=sys.stderr)
            return 1
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console may lack the script of a name
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)

    from . import assignments
    from .generate import generate
    from .grade import grade
    from .marking import server

    try:
        if options.command == "generate":
            generate(check=options.check)
        elif options.command == "mark":
            server.serve(options.out, options.port, browser=not options.no_browser)
        else:
            assignment = assignments.find(options.assignment)
            grade(assignment, options.folder, options.out, options.timeout)
    except (assignments.Refusal, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. The same command carries on from here.", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
