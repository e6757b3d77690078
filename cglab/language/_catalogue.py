"""Read the gettext catalogues. A language has a folder of them, which together are one table."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

ENGLISH = "en"
LANGUAGES = (ENGLISH, "zh")
FOLDER = Path(__file__).parent
TEMPLATE = "template"  # the context of an entry that stands for an f-string, as in "Step {0}"


class Catalogue(NamedTuple):
    plain: dict[str, str]
    templates: dict[str, str]


@cache
def catalogue(language: str) -> Catalogue:
    """Return every finished translation. A fuzzy one, made for an older text, is left out."""
    from babel.messages.pofile import read_po  # JupyterLab brings Babel; English does without

    found = Catalogue({}, {})
    for path in sorted(FOLDER.glob(f"{language}/*.po")):
        with path.open("rb") as file:
            for entry in read_po(file, ignore_obsolete=True):
                if entry.id and entry.string and not entry.fuzzy:
                    table = found.templates if entry.context == TEMPLATE else found.plain
                    table[str(entry.id)] = str(entry.string)
    return found
