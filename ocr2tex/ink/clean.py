"""Tells a clean picture, in which every mark is writing, and which so needs no finder."""

from __future__ import annotations

import cv2
import numpy as np

from ocr2tex.ink.light import brightness
from ocr2tex.ink.marks import Marks, pen_width, square
from ocr2tex.ink.regions import MARGIN, Region

#: Shares of the ink's contrast: a mark begins at the first, and ink reaches the second.
VISIBLE, FIRM = 0.08, 0.4
#: Of what is visible, the hairlines of small print put less than this share away from firm ink.
#: Ruling, a highlighter or a watermark put more.
HAIRLINES = 0.12
#: In grey levels, the least contrast of clean ink; and the most of its box that writing fills.
LEAST_CONTRAST, DENSEST = 60, 0.45
#: Writing is nowhere thicker than this many pens, unless it is under this many symbol heights.
THICKEST, THIN = 3.5, 0.3


def clean_region(image: np.ndarray) -> Region | None:
    """All the writing, if it is firm and stands free on a ground of exactly one colour."""
    grey = brightness(image)
    low, high, _, _ = cv2.minMaxLoc(grey)
    if (ground := int(grey[0, 0])) not in (low, high) or high - low < LEAST_CONTRAST:
        return None
    relief = cv2.absdiff(grey, ground)
    x, y, width, height = cv2.boundingRect(relief)
    is_free = x and y and x + width < grey.shape[1] and y + height < len(grey)
    if not is_free or cv2.countNonZero(relief) > DENSEST * (width + 2) * (height + 2):
        return None
    relief = relief[y - 1 : y + height + 1, x - 1 : x + width + 1]
    visible, firm = (cv2.inRange(relief, share * (high - low), 255) for share in (VISIBLE, FIRM))
    away = cv2.countNonZero(visible & ~cv2.dilate(firm, square(7)))
    if away > HAIRLINES * cv2.countNonZero(visible) or not (marks := Marks.of(visible)):
        return None
    thickest = max(THICKEST * pen_width(visible), THIN * marks.unit)
    if not marks.peaks(firm).all() or cv2.erode(visible, square(thickest)).any():
        return None
    rim = round(MARGIN * marks.unit / 2)
    right, bottom = min(x + width + rim, grey.shape[1]), min(y + height + rim, len(grey))
    return Region((max(x - rim, 0), max(y - rim, 0), right, bottom), ground == low, marks.unit)
