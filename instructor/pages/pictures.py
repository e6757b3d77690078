"""Pictures, as HTML that holds them whole and can run nothing."""

import base64
import html
import mimetypes
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from .words import words

#: What browsers draw. An SVG's scripts do not run inside <img>.
DRAWN = [f"image/{kind}" for kind in ("png", "jpeg", "jpg", "gif", "webp", "bmp", "svg+xml")]
MAX_EMBEDDED = 25 * 2**20
_FILE = re.compile(r"\.(?!(ipynb|md)$)[a-z]{2,4}$", re.IGNORECASE)


def _base64(content: str) -> str:
    if content.lstrip().startswith("<"):  # notebooks keep SVG as text
        return base64.b64encode(content.encode()).decode()
    return re.sub(r"[^A-Za-z0-9+/=]", "", content)


def embed(bundle: Mapping[str, str], caption: str = "picture") -> str:
    """Show one of a picture's forms, or offer it for download if browsers draw none of them."""
    for kind in DRAWN:
        if kind in bundle:
            source = f"data:{kind};base64,{_base64(bundle[kind])}"
            return f'<img alt="{html.escape(caption)}" src="{source}">'
    kind, content = next(iter(bundle.items()))
    ending = mimetypes.guess_extension(kind) if re.match("image/|application/pdf", kind) else None
    return (
        f'<a download="pasted{ending or ".bin"}" '
        f'href="data:application/octet-stream;base64,{_base64(content)}">'
        f"{words()['download'].format(kind=html.escape(kind))}</a>"
    )


def kind_of(path: Path) -> str:
    """Return the media type of a stored file if it is a picture that browsers draw, or else ""."""
    ending = path.name.partition(".")[2]
    kind = "image/svg+xml" if ending == "svg.txt" else f"image/{ending}"
    return kind if kind in DRAWN and path.stat().st_size <= MAX_EMBEDDED else ""


def embed_file(path: Path, caption: str = "picture") -> str:
    """Show a stored picture."""
    return embed({kind_of(path): base64.b64encode(path.read_bytes()).decode()}, caption)


def _last_step(path: str) -> str:
    return re.split(r"[/\\]", path)[-1].casefold()


@dataclass
class Album:
    """The pictures that one cell may point to: those pasted into it, and the student's files."""

    attachments: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    files: Mapping[str, Path] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    _shown: set[str] = field(default_factory=set)

    def show(self, target: str, caption: str) -> str:
        """Return the picture that a link names, or say why not."""
        target = target.strip()
        if inline := re.fullmatch(r"data:([\w/.+-]+);base64,(.*)", target, re.DOTALL):
            return embed({inline[1]: unquote(inline[2])}, caption)
        if re.match("https?://", target):
            self.notes.append("a picture on the web is linked, and was not fetched")
            said = words()["web_picture"].format(address=html.escape(target))
            return f'<span class="missing">{said}</span>'
        written = target.removeprefix("attachment:")
        name = unquote(html.unescape(written))
        for pasted, bundle in self.attachments.items():
            if bundle and (pasted == written or unquote(pasted) == name):
                self._shown.add(pasted)
                return embed(bundle, caption)
        alike = [path for file, path in self.files.items() if _last_step(file) == _last_step(name)]
        if path := self.files.get(name.removeprefix("./")) or next(iter(alike), None):
            if kind_of(path):
                return embed_file(path, caption)
            said = words()["picture_not_shown"]
        else:
            said = words()["picture_missing"]
            self.notes.append(f"the picture “{name[:100]}” is linked, but was not handed in")
        label = f'<span class="name">{html.escape(name[:100])}</span>'
        return f'<span class="missing">{said.format(name=label)}</span>'

    def expect(self, target: str) -> None:
        """Note a link to a file that was not handed in. The course's own pages need no note."""
        name = unquote(html.unescape(target)).partition("#")[0].removeprefix("attachment:")
        if name.startswith(("mailto:", "www.", "data:")) or not _FILE.search(name):
            return
        handed_in = {_last_step(unquote(file)) for file in [*self.files, *self.attachments]}
        if _last_step(name) not in handed_in:
            self.notes.append(f"the file “{name[:100]}” is linked, but was not handed in")

    def rest(self) -> str:
        """Return the pasted pictures that no link has named."""
        left = [b for name, b in self.attachments.items() if b and name not in self._shown]
        return "".join(f"<p>{embed(bundle)}</p>" for bundle in left)
