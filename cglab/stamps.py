"""The fingerprints in a homework copy, which tell the text as it was handed out from an edit."""

import hashlib
import json
from typing import Any

#: The key of our entry in the metadata of a student's copy, and of each of its cells.
STAMP = "cglab_homework"


def digest(*things: object) -> str:
    """Return a short fingerprint of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(things, sort_keys=True).encode()).hexdigest()[:16]


def fingerprint(notebook: dict[str, Any]) -> str:
    """Return the fingerprint of a copy's whole text."""
    return digest(["".join(cell["source"]) for cell in notebook["cells"]])


def restamp(notebook: dict[str, Any]) -> None:
    """Record a copy's present text as the one that is handed out."""
    for cell in notebook["cells"]:
        cell["metadata"][STAMP] = digest("".join(cell["source"]))
    notebook["metadata"][STAMP]["blank"] = fingerprint(notebook)
