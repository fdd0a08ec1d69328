"""Dilation and contours: the connected marks of one line, ready to be read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from ocr2tex.elements import Box, box_around
from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import Marks, symbol_height

#: In pixels: a line of nothing but dots and dashes is not taken for tiny writing.
LEAST_UNIT = 12


class SpelledWord(NamedTuple):
    """Its spellings with their chances, best first, and its ``box`` in its line's pixels."""

    spellings: list[tuple[str, float]]
    box: tuple[int, ...]


class Words(NamedTuple):
    """A run of words that has been read."""

    words: tuple[SpelledWord, ...]

    @property
    def text(self) -> str:
        return " ".join(word.spellings[0][0] for word in self.words)

    @property
    def box(self) -> Box:
        return box_around(word.box for word in self.words)


@dataclass(frozen=True)
class InkLine:
    """A level line. ``contours`` has 1 + the contour's index at each pixel of its mathematics.

    Contours are in left-to-right order, ``unit`` is the symbol height in pixels, and ``to_ink`` the
    2x3 map to the pixels of the ink. For pen input, ``strokes`` is as in ``Picture``.
    """

    contours: np.ndarray
    boxes: np.ndarray
    to_ink: np.ndarray
    unit: float
    words: tuple[Words, ...] = ()
    strokes: np.ndarray | None = None


def dilate(mask: np.ndarray, side: int) -> np.ndarray:
    return cv2.dilate(mask, np.ones((side, side), np.uint8))


def find_contours(mask: np.ndarray, dilation: int) -> Marks:
    """The marks of the dilated mask, cut back to the ink itself."""
    if dilation == 1:
        return Marks.of(mask)
    count, labels = cv2.connectedComponents(dilate(mask, dilation))
    return Marks.labelled(labels * (mask > 0), count)


def line_of_marks(marks: Marks, members: np.ndarray, to_ink: np.ndarray) -> InkLine:
    members = members[marks.boxes[:, 0][members].argsort(kind="stable")]
    numbers = np.zeros(len(marks) + 1, np.uint16)
    numbers[members + 1] = np.arange(1, len(members) + 1)
    boxes = marks.boxes[members]
    unit = symbol_height(boxes, marks.areas[members]) if len(members) else 0
    return InkLine(marks.painted(numbers), boxes, to_ink, max(unit, LEAST_UNIT))


def as_one_line(ink: Ink) -> InkLine:
    """All of ``ink``, for a picture that is known to hold one level formula."""
    x, y, width, height = cv2.boundingRect(ink.mask)
    marks = find_contours(ink.mask[y : y + height, x : x + width], ink.dilation)
    return line_of_marks(marks, np.arange(len(marks)), np.array([[1.0, 0, x], [0, 1, y]]))


def then(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The 2x3 map that applies ``first`` and then ``second``."""
    return second @ np.vstack([first, (0, 0, 1)])


def mapped_boxes(boxes: np.ndarray, transform: np.ndarray) -> np.ndarray:
    """(n, 4) whole pixels, for a 2x3 map that keeps edges level or upright."""
    corners = (boxes.reshape(-1, 2, 2) - 0.5) @ transform[:, :2].T + transform[:, 2] + 0.5
    return np.hstack([np.floor(corners.min(1)), np.ceil(corners.max(1))]).astype(int)
