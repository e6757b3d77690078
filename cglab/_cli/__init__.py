"""The command line: `cglab lab`, `cglab copy` and `cglab figures`."""

import argparse
import os
import sys
from pathlib import Path

import cglab
from cglab import language
from cglab._cli import course
from cglab.delivery import allow_any_name

_WORKERS = min(os.cpu_count() or 1, 8)  # more would only wait for the slowest lesson


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cglab",
        description="A course on conjugate gradient methods.",
        epilog="No command overwrites a file that you wrote or changed.",
    )
    parser.add_argument("--version", action="version", version=f"cglab {cglab.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    lab = commands.add_parser("lab", help="put the course in a folder and open JupyterLab on it")
    lab.add_argument("folder", metavar="DIR", type=Path, nargs="?", help=f"default: {course.HOME}")
    lab.add_argument("--no-browser", action="store_true", help="only print the address to open")
    lab.add_argument("--port", type=int, help="the port to try first")

    copy = commands.add_parser("copy", help="only put the course in a folder")
    copy.add_argument("folder", metavar="DIR", type=Path)

    figures = commands.add_parser("figures", help="write the figures as PDF, SVG and PNG")
    figures.add_argument("folder", metavar="DIR", type=Path, nargs="?")
    figures.add_argument("names", metavar="NAME", nargs="*", help="default: every figure")
    figures.add_argument("--list", action="store_true", help="only print names and captions")
    figures.add_argument("--slide", action="store_true", help="16:9, with large, editable text")
    figures.add_argument("--steps", action="store_true", help="also paths as frames and a GIF")

    for command in (lab, copy, figures):
        command.add_argument("--lang", choices=language.LANGUAGES, help="zh for Chinese")
    return parser


def main(arguments: list[str] | None = None) -> int:
    """Run one command and return its exit status."""
    parser = _parser()
    options = parser.parse_args(arguments)
    allow_any_name()
    folder = options.folder and options.folder.expanduser()  # Windows' shells leave ~ as it is
    try:
        if options.command == "lab":
            return course.lab(
                folder, browser=not options.no_browser, port=options.port, lang=options.lang
            )
        if options.command == "copy":
            course.copy(folder, options.lang)
            return 0

        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core draws its own figures
        from cglab import gallery  # loads Matplotlib

        with language.using(options.lang or language.ENGLISH):
            if options.list:
                gallery.print_captions()
            elif folder is None:
                parser.error("figures needs a folder to write to, or --list")
            else:
                forms = {"slide": options.slide, "steps": options.steps}
                gallery.export(folder, options.names, workers=_WORKERS, **forms)
    except (OSError, ValueError) as error:
        print(f"cglab: {error}", file=sys.stderr)
        return 1
    except ModuleNotFoundError as error:
        print(f"cglab: {error}; run `python -m pip install .` in the clone", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
