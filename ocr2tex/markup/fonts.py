r"""Letters in fonts that only a PDF's own text tells: ``\mathrm{d}``, ``\mathfrak{g}``."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace

from ocr2tex.markup.tree import Row, rewritten
from symbol_cnn.classes import LATIN, NUMBER_SETS

ROMAN, FRAKTUR, BLACKBOARD = r"\mathrm", r"\mathfrak", r"\mathbb"
#: Each such label, with its font and its letter.
LETTERED = {
    label: (font, letter)
    for font in (ROMAN, FRAKTUR, BLACKBOARD)
    for letter in LATIN
    if (label := f"{font}{{{letter}}}") not in NUMBER_SETS
    and (font != BLACKBOARD or letter.isupper())
}
TOKEN = r"\\math(?:rm|frak)\{[a-zA-Z]\}"


def letter_by_letter(latex: str) -> str:
    r"""``\mathrm{CH}`` as ``\mathrm{C}\mathrm{H}``."""
    return re.sub(
        r"(\\mathrm)\{([a-zA-Z]+)\}", lambda m: "".join(f"{m[1]}{{{c}}}" for c in m[2]), latex
    )


def with_letters_joined(latex: str) -> str:
    return re.sub(
        r"(?:\\mathrm\{[a-zA-Z]\}){2,}", lambda m: m[0].replace("}" + ROMAN + "{", ""), latex
    )


def without_roman(row: Row) -> Row:
    """An upright letter means what the slanted one does."""
    plain = {label: letter for label, (font, letter) in LETTERED.items() if font == ROMAN}
    return rewritten(row, lambda r: tuple(replace(n, label=plain.get(n.label, n.label)) for n in r))


def character_of(label: str) -> str:
    """Unicode had some of these letters before it had whole mathematical alphabets."""
    font, letter = LETTERED[label]
    if font == ROMAN:
        return letter
    new, old = ("FRAKTUR", "BLACK-LETTER") if font == FRAKTUR else ("DOUBLE-STRUCK",) * 2
    name = f"{'CAPITAL' if letter.isupper() else 'SMALL'} {letter.upper()}"
    try:
        return unicodedata.lookup(f"MATHEMATICAL {new} {name}")
    except KeyError:
        return unicodedata.lookup(f"{old} {name}")
