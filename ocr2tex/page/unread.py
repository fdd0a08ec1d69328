"""Finds writing that was seen but is in no symbol, so that nothing is lost in silence."""

from __future__ import annotations

from collections.abc import Sequence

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
    boxes = _mapped(np.array(read), cv2.invertAffineTransform(to_source))
    widened = np.maximum(np.rint(boxes + np.array([-rim, -rim, rim, rim])), 0).astype(int)
    for left, top, right, bottom in widened.tolist():
        left_over[top:bottom, left:right] = 0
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
    boxes = _mapped(groups.boxes[(sides.min(1) > SMALLEST * ink.unit) & ~cut_off], to_source)
    return [
        Box(*np.floor(b[:2]).astype(int).tolist(), *np.ceil(b[2:]).astype(int).tolist())
        for b in boxes
    ]


def _mapped(boxes: np.ndarray, transform: np.ndarray) -> np.ndarray:
    """For maps that keep edges level or upright."""
    corners = (boxes.reshape(-1, 2, 2) - 0.5) @ transform[:, :2].T + transform[:, 2] + 0.5
    return np.sort(corners, 1).reshape(-1, 4)
