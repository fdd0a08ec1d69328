r"""Symbols with a stroke through them, as ``\not\equiv`` and ``\not{p}``. Each is one label."""

from __future__ import annotations

import unicodedata

from ocr2tex.markup.characters import CHARACTERS
from symbol_cnn.classes import GREEK, LATIN, RELATIONS

NOT = r"\not"
#: Those that LaTeX has a command of their own for.
_NAMED = {"=": r"\neq", r"\in": r"\notin", "|": r"\nmid"}
_STRUCK = (*RELATIONS, *LATIN, *GREEK, r"\exists", r"\partial", r"\nabla")


def negated(label: str) -> str:
    return _NAMED.get(label) or NOT + (label if label[0] == "\\" else "{" + label + "}")


#: Each such label, and the symbol under its stroke.
NEGATED = {
    negated(label): label
    for label in _STRUCK
    if label not in (*_NAMED, *_NAMED.values()) and not label.startswith(NOT)
}
#: Unicode has one character for the common ones, and a combining stroke for the rest.
NEGATED_CHARACTERS = {
    label: unicodedata.normalize("NFC", CHARACTERS.get(plain, plain) + "\u0338")
    for label, plain in NEGATED.items()
}
