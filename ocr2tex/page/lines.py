"""Cuts a page's ink into lines of contours, in reading order.

A cut is made only where it is safe. Lines that stay together, because they are close or could be
a fraction or a limit, are told apart later by the layout network.
"""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import Marks, symbol_height

#: The layout network is trained on up to about this many contours. More are cut with less care.
COMFORTABLE = 50
#: And more than this are cut wherever it hurts least, so that cost stays in step with the page.
MOST = 160
#: In symbol heights. Limits, scripts and accents lie closer than this to their line.
SAFE_GAP = 1.1


@dataclass(frozen=True)
class InkLine:
    """``contours`` is the page from ``origin`` (x, y), with 1 + the contour's index at each ink
    pixel. Contours are in left-to-right order, and ``unit`` is the symbol height in pixels."""

    contours: np.ndarray
    boxes: np.ndarray
    origin: tuple[int, int]
    unit: float


def dilate(ink: Ink) -> np.ndarray:
    return cv2.dilate(ink.mask, np.ones((ink.dilation,) * 2, np.uint8))


def find_contours(ink: Ink) -> Marks:
    """The marks of the dilated mask, cut back to the ink itself."""
    marks = Marks.of(dilate(ink))
    if ink.dilation == 1:
        return marks
    labels = marks.labels * (ink.mask > 0)
    boxes = marks.boxes.copy()
    for index, (left, top, right, bottom) in enumerate(marks.boxes):
        own = labels[top:bottom, left:right] == index + 1
        x, y, width, height = cv2.boundingRect(own.view(np.uint8))
        boxes[index] = left + x, top + y, left + x + width, top + y + height
    return Marks(labels, boxes, marks.areas)


def find_lines(ink: Ink) -> list[InkLine]:
    marks = find_contours(ink)
    if not len(marks):
        return []
    unit = symbol_height(marks.boxes, marks.areas)
    boxes = marks.boxes / unit
    spans = _spans(boxes)
    lines, waiting = [], [np.arange(len(marks))]
    while waiting:
        members = waiting.pop()
        first = _cut(boxes[members], spans[members])
        if first is None:
            lines.append(_cut_out(marks, members))
        else:
            waiting += [members[~first], members[first]]
    return lines


def as_one_line(marks: Marks) -> InkLine:
    return _cut_out(marks, np.arange(len(marks)))


def _cut_out(marks: Marks, members: np.ndarray) -> InkLine:
    members = members[np.argsort(marks.boxes[members, 0], kind="stable")]
    boxes = marks.boxes[members]
    (left, top), (right, bottom) = boxes[:, :2].min(0), boxes[:, 2:].max(0)
    numbers = np.zeros(len(marks) + 1, np.uint16)
    numbers[members + 1] = np.arange(1, len(members) + 1)
    contours = numbers.take(marks.labels[top:bottom, left:right])
    unit = max(symbol_height(boxes, marks.areas[members]), 12)
    return InkLine(contours, boxes - (left, top, left, top), (int(left), int(top)), unit)


def _spans(boxes: np.ndarray) -> np.ndarray:
    """The (top, bottom) that each contour holds together. A fraction bar holds both its parts."""
    width, height = (boxes[:, 2:] - boxes[:, :2]).T
    middle = (boxes[:, :2] + boxes[:, 2:]) / 2
    spans = boxes[:, [1, 3]].copy()
    for bar in np.flatnonzero((width > 2.5 * height) & (width > 0.5)):
        over = (middle[:, 0] > boxes[bar, 0]) & (middle[:, 0] < boxes[bar, 2])
        over &= width < 1.3 * width[bar]
        up, down = middle[bar, 1] - boxes[:, 3], boxes[:, 1] - middle[bar, 1]
        reach = np.clip(0.3 + 0.45 * width[bar], 0.8, 2.5)
        above = np.flatnonzero(over & (middle[:, 1] < boxes[bar, 1]) & (up < reach))
        below = np.flatnonzero(over & (middle[:, 1] > boxes[bar, 3]) & (down < reach))
        if len(above) and len(below):
            spans[bar] = (
                middle[above[up[above].argmin()], 1],
                middle[below[down[below].argmin()], 1],
            )
    return spans


def _cut(boxes: np.ndarray, spans: np.ndarray) -> np.ndarray | None:
    """Which contours come before the best cut, or None if they are better left together."""
    count = len(boxes)
    if count < 2:
        return None
    order = np.argsort(spans.sum(1), kind="stable")
    ends = np.maximum.accumulate(spans[order, 1])[:-1]
    starts = np.minimum.accumulate(spans[order[::-1], 0])[::-1][1:]
    gaps = starts - ends
    # A cut must leave writing on both sides, and not just dots or a short limit.
    mass = np.minimum((boxes[order, 2:] - boxes[order, :2]).max(1), 1.5).cumsum()
    lesser = np.minimum(mass[:-1], mass[-1] - mass[:-1])
    needed = np.where(lesser < 0.7, 3, np.where(lesser < 6, 1.5, 1)) * SAFE_GAP
    if count > COMFORTABLE:
        needed = np.where(lesser > 9, 0.1 if count < 1.6 * COMFORTABLE else -0.35, needed)
    best = int((gaps - needed).argmax())
    first = np.zeros(count, bool)
    if gaps[best] > needed[best]:
        first[order[: best + 1]] = True
    elif count > MOST:
        middle = slice(count // 4, 3 * count // 4)
        if np.ptp(boxes[:, [1, 3]]) < 6:  # One very long line.
            order = np.argsort(boxes[:, 0], kind="stable")
            gaps = boxes[order[1:], 0] - np.maximum.accumulate(boxes[order, 2])[:-1]
        first[order[: middle.start + int(gaps[middle].argmax()) + 1]] = True
    return first if first.any() else None
