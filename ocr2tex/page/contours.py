"""Dilation and contours: the connected marks of one line, ready to be read."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import Marks, symbol_height

#: In pixels: a line of nothing but dots and dashes is not taken for tiny writing.
LEAST_UNIT = 12


@dataclass(frozen=True)
class Words:
    """A run of words that has been read. ``box`` is in its line's pixels."""

    text: str
    box: tuple[int, int, int, int]
    confidence: float


@dataclass(frozen=True)
class InkLine:
    """A level line. ``contours`` has 1 + the contour's index at each pixel of its mathematics.

    Contours are in left-to-right order, ``unit`` is the symbol height in pixels, and ``to_ink`` the
    2x3 map to the pixels of the ink. ``strokes`` is as in ``Ink``, and ``photo`` says that the ink
    is no clean drawing.
    """

    contours: np.ndarray
    boxes: np.ndarray
    to_ink: np.ndarray
    unit: float
    words: tuple[Words, ...] = ()
    strokes: np.ndarray | None = None
    photo: bool = False


def dilate(mask: np.ndarray, side: int) -> np.ndarray:
    return cv2.dilate(mask, np.ones((side, side), np.uint8))


def find_contours(mask: np.ndarray, dilation: int, known: Marks | None = None) -> Marks:
    """The marks of the dilated mask, cut back to the ink itself. ``known`` ones may be those."""
    if dilation == 1:
        return known if known and known.are_of(mask) else Marks.of(mask)
    marks = Marks.of(dilate(mask, dilation))
    real = mask.take(marks.inked) > 0
    labels = marks.labels * (mask > 0)
    boxes = marks.boxes.copy()
    for index, (left, top, right, bottom) in enumerate(marks.boxes):
        own = labels[top:bottom, left:right] == index + 1
        x, y, width, height = cv2.boundingRect(own.view(np.uint8))
        boxes[index] = left + x, top + y, left + x + width, top + y + height
    return Marks(labels, boxes, marks.areas, marks.inked[real], marks.owners[real])


def line_of_marks(marks: Marks, members: np.ndarray, to_ink: np.ndarray) -> InkLine:
    members = members[marks.boxes[:, 0][members].argsort(kind="stable")]
    numbers = np.zeros(len(marks) + 1, np.uint16)
    numbers[members + 1] = np.arange(1, len(members) + 1)
    boxes = marks.boxes.take(members, 0)
    if not len(members):
        unit = 0.0
    elif len(members) == len(marks):
        unit = marks.unit  # A drawing's is known already.
    else:
        unit = symbol_height(boxes, marks.areas[members])
    return InkLine(marks.painted(numbers), boxes, to_ink, max(unit, LEAST_UNIT))


def as_one_line(ink: Ink) -> InkLine:
    """All of ``ink``, for a picture that is known to hold one level formula."""
    mask, to_ink = trimmed(ink.mask)
    marks = find_contours(mask, ink.dilation)
    return line_of_marks(marks, np.arange(len(marks)), to_ink)


def trimmed(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """``mask`` without its blank margins, and the 2x3 map back to it."""
    x, y, width, height = cv2.boundingRect(mask)
    inked = np.ascontiguousarray(mask[y : y + height, x : x + width])
    return inked, np.array([[1.0, 0, x], [0, 1, y]])


def then(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The 2x3 map that applies ``first`` and then ``second``."""
    (a, b, c), (d, e, f) = first.tolist()
    rows = [(x * a + y * d, x * b + y * e, x * c + y * f + z) for x, y, z in second.tolist()]
    return np.array(rows, float)
