"""Any LaTeX as a tree of MathML elements, which the page builds without parsing markup."""

from __future__ import annotations

import html
from typing import Any
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.typed import MAX_CHARACTERS, check_braces

_ATTRIBUTES = {
    "accent", "accentunder", "columnalign", "display", "displaystyle", "fence", "form", "lspace",
    "linethickness", "mathvariant", "maxsize", "minsize", "movablelimits", "notation", "rspace",
    "scriptlevel", "stretchy", "width",
}  # fmt: skip


def typeset(latex: str, *, display: bool = False) -> list[Any]:
    """[name, attributes, children], in which a child is such a list or text."""
    if len(latex) > MAX_CHARACTERS:
        raise Ocr2TexError(f"the LaTeX is over the limit of {MAX_CHARACTERS:,} characters")
    check_braces(latex)
    try:
        element = convert_to_element(latex.replace("{aligned}", "{align*}") or "{}")
        name, _, children = _tree(element)
    except Exception as error:  # The converter's errors share no base, and have no message.
        raise Ocr2TexError("something in the formula lacks a part, or is never closed") from error
    return [name, {"displaystyle": "true"} if display else {}, children]


def _tree(element: Element) -> list[Any]:
    attributes = {name: value for name, value in element.items() if name in _ATTRIBUTES}
    text = [html.unescape(element.text)] if element.text else []
    return [element.tag, attributes, [*text, *map(_tree, element)]]
