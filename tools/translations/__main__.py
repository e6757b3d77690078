"""List what needs translating, and fail if anything does."""

import argparse
import sys

from tools.translations import catalogues, sources

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tools.translations", description=__doc__)
    parser.add_argument("--update", action="store_true", help="add empty entries for new texts")
    options = parser.parse_args()
    wanted, known = sources.by_catalogue(), catalogues.read_all()
    unfinished = set()
    for name, texts in wanted.items():
        if options.update:
            catalogues.write(name, texts, known)
        for text, reason in catalogues.to_do(texts, known):
            unfinished.add(text)
            print(f"{name}.po: {text.english!r:.70}: {reason}")
    total = sum(map(len, wanted.values()))
    print(f"{total - len(unfinished)} of {total} texts are translated.")
    sys.exit(bool(unfinished))
