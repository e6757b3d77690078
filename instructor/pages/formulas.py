"""Turn a page's TeX into MathML, which browsers typeset with no script."""

import html
import re
import unicodedata
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_FORMULA = re.compile(
    r"<(pre|code)\b.*?</\1>|<[^>]*>|\\\$"  # which are passed over
    r"|\$\$(?P<display>[^<]+?)\$\$|\$(?P<inline>(?:[^<$\\]|\\[^<])+)\$"
    r"|(?P<environment>\\begin\{(?P<name>[a-zA-Z*]+)\}[^<]*?\\end\{(?P=name)\})",
    re.DOTALL,
)
_TAGS = re.compile(
    "m(ath|i|n|o|text|space|row|style|frac|sqrt|root|sub|sup|subsup|under|over|underover|table|tr|td|padded|phantom)"
)
#: Nothing that could link, load or run.
_ATTRIBUTES = re.compile(
    "display|displaystyle|scriptlevel|mathvariant|stretchy|fence|form|accent|accentunder|movablelimits|[lr]space|m(in|ax)size|width|linethickness|columnalign"
)
#: Other spellings of what the converter knows.
_SYNONYMS = {
    r"\\(begin|end)\{aligned\}": r"\\\1{align*}",
    r"\\([RNZ])(?![a-zA-Z])": r"\\mathbb{\1}",
    r"\\ast(?![a-zA-Z])": "∗",
    r"\\lVert(?![a-zA-Z])|\\rVert(?![a-zA-Z])": r"\\|",
    r"\\lbrace(?![a-zA-Z])": r"\\{",
    r"\\rbrace(?![a-zA-Z])": r"\\}",
    r"\\(mathbb|mathbf|mathcal) +([a-zA-Z])": r"\\\1{\2}",
}
_MAX_LENGTH = 5000


def _styled(text: str, variant: str) -> str:
    """Browsers know no variant but "normal". The others are letters of their own in Unicode."""
    style = variant.upper().replace("BOLD-", "BOLD ")
    styled = ""
    for letter in text:
        name = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(letter))
        try:
            styled += unicodedata.lookup(f"MATHEMATICAL {style} {name}")
        except KeyError:
            styled += unicodedata.lookup(f"{style} {name}") if letter.isalpha() else letter
    return styled


def _written(element: Element) -> str:
    tag, text = element.tag, html.unescape(element.text or "")
    if not _TAGS.fullmatch(tag) or text.startswith("\\") or (tag, text) == ("mi", "&"):
        raise ValueError("the converter does not know this")
    if "linebreak" in element.attrib:
        raise ValueError("browsers do not break a formula")
    kept = {name: value for name, value in element.items() if _ATTRIBUTES.fullmatch(name)}
    if kept.get("mathvariant", "normal") != "normal":
        text = _styled(text, kept.pop("mathvariant"))
    if (tag, text) == ("mi", ";"):
        tag = "mo"
    attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in kept.items())
    return f"<{tag}{attributes}>{html.escape(text)}{''.join(map(_written, element))}</{tag}>"


@lru_cache(maxsize=2**12)  # the questions are the same on every page
def _mathml(tex: str, display: str) -> str | None:
    if len(tex) > _MAX_LENGTH or re.search(r"\\(def|let|(re)?newcommand|Declare)", tex):
        return None  # a macro lasts from one formula to the next
    for spelling, known in _SYNONYMS.items():
        tex = re.sub(spelling, known, tex)
    try:
        return _written(convert_to_element(tex, display=display))
    except Exception:  # the converter's errors have no class in common
        return None


def typeset(page: str) -> str | None:
    """Return HTML with its formulas as MathML, or None if one of them takes MathJax."""
    pieces, start = [], 0
    for found in _FORMULA.finditer(page):
        if tex := found["inline"] or found["display"] or found["environment"]:
            formula = _mathml(html.unescape(tex), "inline" if found["inline"] else "block")
            if formula is None:
                return None
            pieces += [page[start : found.start()], formula]
            start = found.end()
    return "".join(pieces) + page[start:]
