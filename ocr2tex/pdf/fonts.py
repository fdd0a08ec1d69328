"""What a glyph's font and character say: its style in prose, and its label in a formula."""

from __future__ import annotations

import functools
import re
import unicodedata

from ocr2tex.inputs.pdf_text import Font, Glyph
from ocr2tex.markup.bold import SLANTED, UPRIGHT, bold_label
from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.fonts import BLACKBOARD, FRAKTUR
from ocr2tex.markup.labels import is_label
from ocr2tex.markup.negation import NEGATED_CHARACTERS
from ocr2tex.markup.tree import ROOT
from ocr2tex.markup.words import words_label

# TeX's fonts have no usable flags, and say what they are in two letters of their names.
_MATH = re.compile(
    r"Math|^(?:CM(?:MI|B?SY|EX)|MS[AB]M|EU[FSRE]|RSFS|r?[tp]x(?:sy|ex|mi)|MT(?:MI|SY|EX))", re.I
)
_BOLD = re.compile(r"Bold|Black|Heavy|Demi|-Medi|^(?:CM|SF|EC)(?:BX|B\d|MIB|SSBX|SX|BI|RB)")
_ITALIC = re.compile(r"Ital|Obli|Slant|-It$|^(?:CM|SF|EC)(?:TI|MI|SL|SSI|SI|BI|BXTI)")
_MONO = re.compile(r"Mono|Courier|Consol|Menlo|Code|Typewriter|NimbusMon|^(?:CM|SF|EC|tx)TT", re.I)
#: Fonts whose glyphs are the corners and strokes of drawings.
_DRAWING = re.compile(r"^(?:LCIRCLE|LINE|XY)", re.I)
_ALPHABETS = {
    re.compile(r"^EUF|Frak", re.I): FRAKTUR,
    re.compile(r"^MSBM|^BB|^DSROM|Blackboard", re.I): BLACKBOARD,
    re.compile(r"^CMB?SY|MathSymbols|^RSFS|^EUS|^[tp]xsy", re.I): r"\mathcal",
}
#: By a word in the Unicode name of a letter.
_UNICODE_ALPHABETS = {
    "FRAKTUR": FRAKTUR, "BLACK-LETTER": FRAKTUR, "DOUBLE-STRUCK": BLACKBOARD, "SCRIPT": r"\mathcal",
}  # fmt: skip
ACCENT_LABELS = {
    character: label
    for label, characters in {
        r"\hat": "\u02c6\u0302", r"\tilde": "\u02dc\u0303", r"\dot": "\u02d9\u0307",
        r"\overline": "\u00af\u02c9\u0304\u0305", r"\ddot": "\u00a8\u0308",
        r"\check": "\u02c7\u030c", r"\vec": "\u20d7",
    }.items()
    for character in characters
}  # fmt: skip
_LABELS = {character: label for label, character in (CHARACTERS | NEGATED_CHARACTERS).items()} | {
    "\u2212": "-", "\u2013": "-", "\u2217": "*", "\u00b7": r"\cdot", "\u221a": ROOT, "\u2223": "|",
    "\u22ef": r"\ldots", "\\": r"\setminus", "\u2206": r"\Delta", "\u2a7d": r"\leq", "\u2236": ":",
    "\u2a7e": r"\geq", "\u27f6": r"\rightarrow", "\u27f9": r"\Rightarrow", "\u22a5": r"\perp",
    "\u27fa": r"\Leftrightarrow", "\u27fc": r"\mapsto", "\u25e6": r"\circ", "\u2022": r"\bullet",
    "'": r"\prime", "\u2225": r"\|", "\u2329": r"\langle", "\u232a": r"\rangle", "~": r"\sim",
    "\u23df": r"\underbrace", "\u00b0": r"\circ", **ACCENT_LABELS,
}  # fmt: skip


@functools.lru_cache(maxsize=256)
def style_of(font: Font) -> str:
    """As a ``Symbol`` has it."""
    if _MONO.search(font.name) or (font.fixed_pitch and not _MATH.search(font.name)):
        return "code"
    italic = font.italic or _ITALIC.search(font.name)
    return " ".join(["bold"] * bool(_BOLD.search(font.name)) + ["italic"] * bool(italic))


def is_drawing(glyph: Glyph) -> bool:
    return bool(_DRAWING.match(glyph.font.name))


def is_mathematical(glyph: Glyph) -> bool:
    """Whether it is never part of prose. A text font's "+" or "=" may be either."""
    if not glyph.text or _MATH.search(glyph.font.name):
        return glyph.text not in ("\u00a7", "\u00b6", "\u2020", "\u2021")
    name = unicodedata.name(glyph.text[0], "")
    sign = unicodedata.category(glyph.text[0]) == "Sm" and glyph.text > "\u2200"
    return sign or name.startswith(("MATHEMATICAL", "DOUBLE-STRUCK", "PLANCK"))


def is_slanted(glyph: Glyph) -> bool:
    """Of a letter. Unicode's mathematical alphabets come in a font that is not."""
    return not glyph.text.isascii() or "italic" in style_of(glyph.font)


def label_of(glyph: Glyph) -> str | None:
    """None if the PDF does not say. A character that has no label is a word."""
    if not (text := glyph.text) or text in _LABELS:
        return _LABELS.get(text)
    name = unicodedata.name(text[0], "")
    # NFKC would also take the variant forms of Greek letters for the plain ones.
    parts = unicodedata.decomposition(text[0]).split()
    plain = (
        chr(int(parts[1], 16)) if parts[:1] == ["<font>"] else unicodedata.normalize("NFKC", text)
    )
    label = _LABELS.get(plain, plain)
    fonts = [font for word, font in _UNICODE_ALPHABETS.items() if word in name]
    fonts += [font for pattern, font in _ALPHABETS.items() if pattern.search(glyph.font.name)]
    if fonts and is_label(styled := f"{fonts[0]}{{{label}}}"):
        return styled
    if "BOLD" in name or "bold" in style_of(glyph.font):
        slanted = "ITALIC" in name or "italic" in style_of(glyph.font)
        label = bold_label(label, SLANTED if slanted else UPRIGHT)
    return label if is_label(label) else words_label(plain)
