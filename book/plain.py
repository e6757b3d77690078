"""A formula as a line of plain text, for the excerpts of the search."""

from functools import cache
from xml.etree.ElementTree import Element, fromstring

from latex2mathml.converter import convert

_LOWERED = dict(zip("0123456789+−=ijkmn", "₀₁₂₃₄₅₆₇₈₉₊₋₌ᵢⱼₖₘₙ", strict=True))
_RAISED = dict(zip("0123456789+−Tkn∗*′″", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵀᵏⁿ**′″", strict=True))
_SPACED = set("=<>≤≥≠≈→∈")


@cache
def formula(tex: str) -> str:
    """Write, say, `\\frac{r_k^Tr_k}{2}` as (rₖᵀrₖ)/2."""
    for layout in (r"\begin{aligned}", r"\end{aligned}", "&"):
        tex = tex.replace(layout, " ")
    tex = tex.replace(r"\lt", "<").replace(r"\gt", ">")
    mathml = convert(tex).replace("<mo><</mo>", "<mo>&lt;</mo>")
    return " ".join(_flat(fromstring(mathml)).split())


def _flat(element: Element) -> str:
    parts = [_flat(child) for child in element]
    match element.tag.rpartition("}")[2], parts:
        case "msub" | "munder", [base, below]:
            return base + _script(below, _LOWERED, "_")
        case "msup", [base, above]:
            return base + _script(above, _RAISED, "^")
        case "msubsup" | "munderover", [base, below, above]:
            return base + _script(below, _LOWERED, "_") + _script(above, _RAISED, "^")
        case "mfrac", [top, bottom]:
            return f"{_grouped(top)}/{_grouped(bottom)}"
        case "msqrt", _:
            return "√" + _grouped("".join(parts))
        case "mspace" | "mtd", _:
            return "".join(parts) + " "
    text = (element.text or "").lstrip("\\")
    return f" {text} " if text in _SPACED else text + "".join(parts)


def _script(text: str, small: dict[str, str], sign: str) -> str:
    if all(letter in small for letter in text):
        return "".join(map(small.__getitem__, text))
    return sign + _grouped(text)


def _grouped(text: str) -> str:
    return text if len(text) == 1 or text.isdigit() else f"({text})"
