"""The fingerprints in a homework copy, which tell the text as it was handed out from an edit."""

import hashlib
import json
from typing import Any

#: The key of our entry in the metadata of a student's copy, and of each of its cells.
STAMP = "cglab_homework"


def digest(*things: object) -> str:
    """Return a short fingerprint of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(things, sort_keys=True).encode()).hexdigest()[:16]


def restamp(notebook: dict[str, Any]) -> None:
    """Record a copy's present text as the one that is handed out."""
    sources = ["".join(cell["source"]) for cell in notebook["cells"]]
    for cell, source in zip(notebook["cells"], sources, strict=True):
        cell["metadata"][STAMP] = digest(source)
    notebook["metadata"][STAMP]["blank"] = digest(sources)
