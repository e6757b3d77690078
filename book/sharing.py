"""Let a further edition, in a folder of the first, use the first one's scripts and pictures."""

import filecmp
import re
from pathlib import Path

_FOLDERS = ("_static", "_images", "figures")
_ADDRESS = re.compile(rf'(?<==")((?:\.\./)*)((?:{"|".join(_FOLDERS)})/[^"?#]+)')


def share(edition: Path) -> None:
    """Delete each file that the first edition has too, and point the pages at that one."""
    first = edition.parent
    for path in [path for name in _FOLDERS for path in edition.glob(f"{name}/**/*")]:
        twin = first / path.relative_to(edition)
        if path.is_file() and twin.is_file() and filecmp.cmp(path, twin, shallow=False):
            path.unlink()

    def address(match: re.Match[str]) -> str:
        return match[0] if (edition / match[2]).exists() else f"../{match[0]}"

    for page in edition.glob("**/*.html"):
        page.write_text(_ADDRESS.sub(address, page.read_text(encoding="utf-8")), encoding="utf-8")
