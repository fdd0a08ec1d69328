"""Finds writing that was seen but is in no symbol, so that nothing is lost in silence."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from ocr2tex.elements import Box
from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import Marks, square
from ocr2tex.ink.regions import CERTAIN
from ocr2tex.page.contours import then

#: In symbol heights: leftovers this close are one piece of writing, and one that is smaller than
#: the second either way is a speck, an underline or the rim of a stroke.
TOGETHER, SMALLEST = 0.8, 0.5
#: In symbol heights: what reaches no further than this into the picture is a cut-off neighbour.
CUT_OFF = 0.9


def unread_boxes(
    ink: Ink, drawing: np.ndarray, read: Sequence[Box], to_pen: np.ndarray
) -> list[Box]:
    """``drawing`` has the points that are no writing. Boxes are in the source's coordinates, to
    which ``to_pen`` maps the picture's."""
    to_source = then(ink.to_source, to_pen)
    left_over = (
        ink.mask.copy() if ink.seen is None else ink.mask | cv2.inRange(ink.seen, CERTAIN, 255)
    )
    if len(drawing):
        drawn = np.zeros_like(left_over)
        drawn[drawing[:, 1], drawing[:, 0]] = 255
        left_over &= ~cv2.dilate(drawn, square(ink.unit / 4))
    rim = ink.unit / 8
    for left, top, right, bottom in _mapped(read, cv2.invertAffineTransform(to_source)):
        rows = slice(max(round(top - rim), 0), max(round(bottom + rim), 0))
        left_over[rows, max(round(left - rim), 0) : max(round(right + rim), 0)] = 0
    if not cv2.countNonZero(left_over):
        return []
    reach = square(TOGETHER * ink.unit)
    groups = Marks.of(
        cv2.morphologyEx(left_over, cv2.MORPH_CLOSE, reach, borderValue=0) | left_over
    )
    sides = groups.boxes[:, 2:] - groups.boxes[:, :2]
    at_edge = (groups.boxes[:, :2] <= 1) | (
        groups.boxes[:, 2:] >= np.array(ink.mask.shape[::-1]) - 1
    )
    cut_off = (at_edge & (sides < CUT_OFF * ink.unit)).any(1)
    boxes = groups.boxes[(sides.min(1) > SMALLEST * ink.unit) & ~cut_off].tolist()
    return [
        Box(math.floor(left), math.floor(top), math.ceil(right), math.ceil(bottom))
        for left, top, right, bottom in _mapped(boxes, to_source)
    ]


def _mapped(boxes: Sequence[Sequence[int]], transform: np.ndarray) -> Iterator[tuple[float, ...]]:
    """For maps that keep edges level or upright."""
    (a, b, x), (c, d, y) = transform.tolist()
    for left, top, right, bottom in boxes:
        x0, y0, x1, y1 = left - 0.5, top - 0.5, right - 0.5, bottom - 0.5
        xs = a * x0 + b * y0 + x + 0.5, a * x1 + b * y1 + x + 0.5
        ys = c * x0 + d * y0 + y + 0.5, c * x1 + d * y1 + y + 0.5
        yield min(xs), min(ys), max(xs), max(ys)
