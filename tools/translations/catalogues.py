"""Compare the Chinese catalogues with the English, and write them."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from cglab.language import FOLDER
from tools.translations.faults import faults
from tools.translations.sources import Text

HEADER = """\
# The course in Simplified Chinese. Translated and checked by models.
# docs/extending.md says how to change it.
msgid ""
msgstr ""
"Language: zh_CN\\n"
"Content-Type: text/plain; charset=UTF-8\\n"

"""


def path_of(name: str) -> Path:
    return FOLDER / f"zh/{name}.po"


def read(path: Path) -> dict[Text, str]:
    """Return a catalogue's finished translations."""
    with path.open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id and not entry.fuzzy]
    return {Text(str(e.id), e.context): str(e.string) for e in entries if e.string}


def read_all() -> dict[Text, str]:
    return {text: words for path in FOLDER.glob("zh/*.po") for text, words in read(path).items()}


def write(name: str, texts: Mapping[Text, str], known: Mapping[Text, str]) -> None:
    """Write a catalogue with these texts and notes. What it had besides is kept, as obsolete."""
    path, catalog = path_of(name), Catalog()
    for text, note in texts.items():
        notes = [note] if note else []
        entry = catalog.add(
            text.english, known.get(text, ""), auto_comments=notes, context=text.context
        )
        entry.flags.clear()  # Babel takes a formula's braces, or a percentage, for a placeholder
    for text, words in read(path).items() if path.exists() else ():
        if text not in texts:
            catalog.obsolete[text.english] = Catalog().add(
                text.english, words, context=text.context
            )
    with path.open("wb") as file:
        file.write(HEADER.encode())
        write_po(file, catalog, width=0, omit_header=True)


def to_do(texts: Mapping[Text, str], known: Mapping[Text, str]) -> Iterator[tuple[Text, str]]:
    """Yield each text that has no translation, or a faulty one, with the reason."""
    for text in texts:
        reasons = faults(text, known[text]) if text in known else ["not translated"]
        yield from ((text, reason) for reason in reasons)
