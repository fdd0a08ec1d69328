"""A short, clean drawing is first read as one level line. That is mostly the answer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ocr2tex.ink.extraction import Ink
from ocr2tex.modes.doubt import Attempt, has_words
from ocr2tex.modes.scored_line import ScoredLine
from ocr2tex.page.contours import trimmed
from ocr2tex.page.lines import LevelLine

#: In symbol heights: the largest drawing that is tried. A higher one is mostly several lines.
WIDEST, HIGHEST = 40, 7.0


class Glance(NamedTuple):
    """The ``whole`` ink, all ``lines`` read in it, and what is left once debris is dropped."""

    whole: LevelLine
    lines: list[ScoredLine]
    attempt: Attempt


def whole_line(inks: Sequence[Ink]) -> LevelLine | None:
    """All the ink as one line, if it is a drawing that is small enough for that."""
    if len(inks) > 1 or (ink := inks[0]).seen is not None:
        return None
    mask, to_ink = trimmed(ink.mask)
    height, width = mask.shape
    if width > WIDEST * ink.unit or height > HIGHEST * ink.unit:
        return None
    return LevelLine(mask, to_ink, None)


def is_wordless_line(attempt: Attempt) -> bool:
    return len(attempt.lines) == 1 and not has_words(attempt.lines[0])
