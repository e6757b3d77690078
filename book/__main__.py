"""Write the web book to build/book/."""

import argparse
import os
import sys

from book import ROOT

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core draws its own pictures
    from book.build import BuildError, build
    from book.launch import Host

    parser = argparse.ArgumentParser(prog="python -m book", description=__doc__)
    parser.add_argument("--url", help="where the book will be hosted; adds notebooks for Colab")
    parser.add_argument("--quick", action="store_true", help="draw only the ends of each slider")
    parser.add_argument("--english", action="store_true", help="leave out the Chinese edition")
    options = parser.parse_args()
    try:
        host = Host.at(options.url) if options.url else None
    except ValueError as error:
        parser.error(str(error))
    try:
        book = build(ROOT / "build", host=host, quick=options.quick, chinese=not options.english)
    except BuildError as error:
        sys.exit(f"book: {error}")
    print(f"Open {(book / 'index.html').as_uri()}")
