"""Finds writing that was seen but is in no symbol, so that nothing is lost in silence."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from ocr2tex.elements import Box
from ocr2tex.ink.marks import Marks, square
from ocr2tex.inputs.sources import Picture
from ocr2tex.modes.scored_line import ScoredLine
from ocr2tex.page.contours import mapped_boxes, then
from ocr2tex.page.layout import RegionLayout

#: In symbol heights: leftovers this close are one piece of writing. One that is smaller than the
#: second either way is a speck, an underline or the rim of a stroke.
TOGETHER, SMALLEST = 0.8, 0.5


def unread_boxes(region: RegionLayout, read: Sequence[ScoredLine], picture: Picture) -> list[Box]:
    """In the source's coordinates. Where nothing was read, what seems a figure is unread too."""
    ink, left_over = region.ink, region.ink.mask.copy()
    to_source = then(ink.to_picture, picture.to_source)
    if read:
        left_over[region.figures[:, 1], region.figures[:, 0]] = 0
        boxes = np.array([symbol.box for scored in read for symbol in scored.line.symbols])
        boxes = mapped_boxes(boxes, cv2.invertAffineTransform(to_source))
        for left, top, right, bottom in (boxes + np.array([-2, -2, 2, 2])).clip(0).tolist():
            left_over[top:bottom, left:right] = 0
    if not left_over.any():
        return []
    joined = cv2.morphologyEx(left_over, cv2.MORPH_CLOSE, square(TOGETHER * ink.unit))
    boxes = Marks.of(joined | left_over).boxes
    sides = boxes[:, 2:] - boxes[:, :2]
    # What reaches less than a symbol's height into the picture is a cut-off neighbour.
    at_edge = (boxes[:, :2] <= 1) | (boxes[:, 2:] >= np.array(ink.mask.shape[::-1]) - 1)
    whole = (sides.min(1) > SMALLEST * ink.unit) & ~(at_edge & (sides < ink.unit)).any(1)
    boxes = boxes[whole] if read or whole.any() else boxes
    return [Box(*box) for box in picture.clipped(mapped_boxes(boxes, to_source)).tolist()]
