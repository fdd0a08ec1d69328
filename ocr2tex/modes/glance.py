"""A short, clean drawing is first read as one level line. If that is sure, it is the answer."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import pen_width
from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.markup.words import is_words
from ocr2tex.modes.doubt import Attempt
from ocr2tex.page.contours import trimmed
from ocr2tex.page.lines import LevelLine

#: In symbol heights: the largest drawing that is tried. A higher one is mostly several lines.
WIDEST, HIGHEST = 40, 5.0
#: The confidence from which the page network hardly ever betters a glance, on CROHME 2013.
EVIDENT = 0.4
#: Fewer symbols than this often read well when they are turned, too: 3 over 7 as L over E.
FEWEST = 5
#: A formula with less confidence than this is read again with its strokes a pixel thinner, which
#: opens loops and gaps. On CROHME 2013 that mends over three readings for each that it spoils.
THINNED_BELOW = 0.3
#: In pixels: a thinner pen would lose its hairlines and dots.
THINNEST_PEN = 2.3
_NAMES = re.compile("|".join(sorted((name[1:] for name in FUNCTIONS), key=len, reverse=True)))
#: Letters side by side that may be a word, which only the later stages can tell.
_WORDLIKE = re.compile("[a-z]{3}|[aeiou][a-z]|[a-z][aeiou]|by|my", re.IGNORECASE)


def whole_line(inks: Sequence[Ink]) -> LevelLine | None:
    """All the ink as one line, if it is a drawing that is small enough for that."""
    if len(inks) > 1 or (ink := inks[0]).seen is not None:
        return None
    mask, to_ink = trimmed(ink.mask)
    height, width = mask.shape
    if width > WIDEST * ink.unit or height > HIGHEST * ink.unit:
        return None
    return LevelLine(mask, to_ink, None)


def thinned(line: LevelLine) -> LevelLine | None:
    if pen_width(line.mask) < THINNEST_PEN:
        return None
    return replace(line, mask=cv2.erode(line.mask, np.ones((2, 2), np.uint8)))


def is_evident(glance: Attempt) -> bool:
    return glance.symbols >= FEWEST and glance.chance > EVIDENT


def is_wordless_line(attempt: Attempt) -> bool:
    lines = attempt.lines
    return len(lines) == 1 and not any(is_words(symbol.label) for symbol in lines[0].line.symbols)


def is_formula(glance: Attempt) -> bool:
    """Whether it is one line, and nothing in it looks like a word."""
    if len(glance.lines) != 1:
        return False
    letters = "".join(
        " " * (symbol.relation != "right" or symbol.parent != index - 1)
        + (symbol.label if len(symbol.label) == 1 else " ")
        for index, symbol in enumerate(glance.lines[0].line.symbols)
    )
    return not _WORDLIKE.search(_NAMES.sub(" ", letters))
