"""Chinese in a picture: translate its labels, and set them in one of the system's fonts."""

import contextlib
import re
import sys
from functools import cache

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.text import Text

from cglab import language

FONTS = (
    *("Microsoft YaHei", "DengXian", "SimHei", "SimSun"),  # Windows
    *("PingFang SC", "Hiragino Sans GB", "Heiti SC", "STHeiti", "Arial Unicode MS"),  # macOS
    *("Noto Sans CJK SC", "Noto Sans SC", "Source Han Sans SC", "Source Han Sans CN"),  # Linux
    *("WenQuanYi Micro Hei", "WenQuanYi Zen Hei"),
    "Noto Sans CJK JP",  # the only face of Noto's file that Matplotlib sees before 3.11
)
_LINE_SPACING = 1.4  # the characters are taller than Latin letters
_CHINESE = re.compile("[\u3000-\u9fff\uff00-\uffef]")


@cache
def chinese_font() -> str | None:
    """Return the name of a Chinese font. If there is none, say so, once."""
    manager = font_manager.fontManager
    if not set(FONTS) & set(manager.get_font_names()):  # Matplotlib's list may be older than it
        for path in set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}:
            with contextlib.suppress(OSError, RuntimeError, NotImplementedError):
                manager.addfont(path)
    installed = manager.get_font_names()
    name = next((name for name in FONTS if name in installed), None)
    if name is None:
        language.print(
            "No Chinese font is installed, so the course's pictures are labelled in English. "
            "Install Noto Sans CJK (on Debian, Ubuntu or Colab: apt install fonts-noto-cjk), "
            "and restart the kernel.",
            file=sys.stderr,
        )
    return name


def prepare(artist: Artist) -> None:
    """Translate each text in an artist, and give those with Chinese in them a font that has it."""
    if language.current() != language.ENGLISH:
        for axis in artist.findobj(Axis):
            _translate_ticks(axis)
    for text in artist.findobj(Text):
        words = _translated(text.get_text())
        if words != text.get_text():
            text.set_text(words)
        if (
            _CHINESE.search(words)
            and (name := chinese_font())
            and name not in text.get_fontfamily()
        ):
            if "\n" in words:
                text.set_linespacing(_LINE_SPACING)
            # Beside a formula only the first family counts. Elsewhere the usual one goes first,
            # for its minus sign and its subscripts.
            usual = list(text.get_fontfamily())
            text.set_fontfamily([name, *usual] if "$" in words else [*usual, name])


def _translate_ticks(axis: Axis) -> None:
    """Labels of ticks are written anew at every drawing, so it is their source that must change."""
    labels = [label.get_text() for label in axis.get_majorticklabels()]
    if (translated := [_translated(label) for label in labels]) != labels:
        axis.set_ticks(axis.get_majorticklocs(), translated)


def _translated(words: str) -> str:
    if language.current() == language.ENGLISH or _CHINESE.search(words) or not chinese_font():
        return words
    return language.translate(words)
