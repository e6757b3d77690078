"""What one person handed in."""

from dataclasses import dataclass, field
from typing import Any

from ..roster import Person
from .archives import File


@dataclass(frozen=True)
class Upload:
    """A file, with what the platform says about it."""

    file: File
    #: Its path as the student named it.
    name: str
    #: When its attempt was made, in a form that sorts.
    time: str = ""
    #: Canvas numbers files as they arrive.
    number: int = 0
    late: str = ""


@dataclass
class HandIn:
    """Everything from one person, or from one group."""

    #: The same in every download of this assignment.
    identity: str
    people: list[Person]
    platform: str = ""
    uploads: list[Upload] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: The folder in which Moodle takes back their feedback.
    moodle_folder: str = ""
    #: Are they on the roster, and not in the download?
    missing: bool = False
    #: The same people as the roster lists them, if there is one.
    listed: list[Person] = field(default_factory=list)


def upload(file: File, depth: int, name: str | None = None, **facts: Any) -> Upload:
    """Return a file whose path names its owner at this depth."""
    return Upload(file, "/".join(file.steps[depth + 1 :]) or name or file.steps[-1], **facts)


def is_work(file: File) -> bool:
    """Is it named like a notebook or a script?"""
    return ".ipynb" in file.label.lower() or file.label.lower().endswith(".py")
