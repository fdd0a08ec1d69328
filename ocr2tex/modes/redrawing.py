"""Draws a doubtful line a little differently, so that it can be read again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from ocr2tex.ink.marks import pen_width
from ocr2tex.page.contours import then
from ocr2tex.page.lines import LevelLine

#: A short drawing is redrawn while its best reading has less confidence than this. On CROHME 2013
#: that mends over three readings for each that it spoils.
REDRAWN_BELOW = 0.3
#: In pixels: a thinner pen would lose hairlines and dots, if it were thinned or narrowed.
THINNEST_PEN = 2.3
#: The factor by which a line is made wider, and narrower. Hands differ by more than this.
STRETCH = 1.15


def redrawings(line: LevelLine) -> Iterator[LevelLine]:
    """The most helpful first. Strokes that are a pixel thinner have their loops and gaps open."""
    if pen_width(line.mask) < THINNEST_PEN:
        yield _stretched(line, STRETCH)
        return
    yield _thinned(line)
    yield _thinned(_stretched(line, STRETCH))
    yield _stretched(line, 1 / STRETCH)


def _thinned(line: LevelLine) -> LevelLine:
    return replace(line, mask=cv2.erode(line.mask, np.ones((2, 2), np.uint8)))


def _stretched(line: LevelLine, factor: float) -> LevelLine:
    height, width = line.mask.shape
    mask = cv2.inRange(cv2.resize(line.mask, (round(width * factor), height)), 128, 255)
    step = width / mask.shape[1]
    back = np.array([[step, 0, step / 2 - 0.5], [0, 1, 0]])
    return replace(line, mask=mask, to_ink=then(back, line.to_ink))
