"""Tells a clean drawing, in which every mark is writing, and which so needs no finder."""

from __future__ import annotations

import cv2
import numpy as np

from ocr2tex.ink.light import brightness
from ocr2tex.ink.marks import Marks, pen_width, square
from ocr2tex.ink.regions import MARGIN, Region

#: Shares of the ink's contrast: a mark begins at the first. One that never reaches the second may
#: be ruling or a watermark.
VISIBLE, FIRM = 0.08, 0.4
#: Writing fills no more of its box than this share, and is nowhere thicker than this many pens.
DENSEST, THICKEST = 0.45, 3.5
#: In symbol heights: ink that is nowhere this thick holds no blot, whatever its pen.
THIN = 0.3
#: Grey levels: with less contrast than this, a picture is no drawing.
LEAST_CONTRAST = 60


def as_drawing(image: np.ndarray) -> Region | None:
    """All the writing, if it stands free on a ground of exactly one colour."""
    grey = brightness(image)
    low, high, _, _ = cv2.minMaxLoc(grey)
    ground = int(grey[0, 0])
    if ground not in (low, high) or high - low < LEAST_CONTRAST:
        return None
    relief = cv2.absdiff(grey, ground)
    x, y, width, height = cv2.boundingRect(relief)
    if not (x and y and x + width < relief.shape[1] and y + height < len(relief)):
        return None
    relief = relief[y - 1 : y + height + 1, x - 1 : x + width + 1]
    if (shaded := cv2.countNonZero(relief)) > DENSEST * relief.size:
        return None
    mask = cv2.inRange(relief, FIRM * (high - low), 255)
    firm_ink = cv2.countNonZero(mask)
    inked = mask if firm_ink == shaded else cv2.inRange(relief, VISIBLE * (high - low), 255)
    firm = inked is mask or cv2.countNonZero(inked) == firm_ink
    visible = Marks.of(inked[1:-1, 1:-1])
    if not firm and not visible.peaks(mask[1:-1, 1:-1]).all():
        return None
    unit = visible.unit
    if _is_thicker(mask, THIN * unit) and _is_thicker(mask, THICKEST * pen_width(mask)):
        return None
    rim = round(MARGIN * unit / 2)
    right, bottom = min(x + width + rim, grey.shape[1]), min(y + height + rim, len(grey))
    box = max(x - rim, 0), max(y - rim, 0), right, bottom
    return Region(box, ground == low, unit, marks=visible if firm else None)


def _is_thicker(mask: np.ndarray, side: float) -> bool:
    return cv2.countNonZero(cv2.erode(mask, square(side))) > 0
