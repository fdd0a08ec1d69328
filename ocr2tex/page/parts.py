"""Makes a level line ready for the networks, in parts if it is too long for them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np

from ocr2tex.ink.marks import Marks
from ocr2tex.page.contours import InkLine, Words, line_of_marks
from ocr2tex.page.lines import LevelLine

#: More marks than this are cut where it hurts least, so that cost stays in step with the page.
MOST_MARKS = 160


def parts_of(
    level: LevelLine,
    marks: Marks,
    members: np.ndarray,
    words: Sequence[Words],
    strokes: np.ndarray | None,
) -> Iterator[InkLine]:
    """``members`` are the marks that are mathematics. The words go with the first part."""
    if strokes is not None:
        flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
        strokes = cv2.warpAffine(strokes, level.to_picture, level.mask.shape[::-1], flags=flags)
    for part in _few_enough(marks.boxes, members):
        if len(part) or words:
            line = line_of_marks(marks, part, level.to_ink)
            # Beside words, the marks of mathematics are often too few to measure.
            unit = level.ink.unit if words else line.unit
            yield replace(line, unit=unit, strokes=strokes, words=tuple(words))
        words = ()


def _few_enough(boxes: np.ndarray, members: np.ndarray) -> Iterator[np.ndarray]:
    if len(members) <= MOST_MARKS:
        yield members
        return
    axis = int(np.ptp(boxes[members, 1]) > np.ptp(boxes[members, 0]) / 4)
    order = members[np.argsort(boxes[members, axis], kind="stable")]
    gaps = boxes[order[1:], axis] - np.maximum.accumulate(boxes[order, axis + 2])[:-1]
    middle = slice(len(order) // 4, 3 * len(order) // 4)
    cut = middle.start + int(gaps[middle].argmax()) + 1
    yield from _few_enough(boxes, order[:cut])
    yield from _few_enough(boxes, order[cut:])
