"""The white space among boxes: what it leaves together, and where it runs clear through."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from ocr2tex.ink.marks import Marks

#: In symbol heights: more than a space between words, and less than the narrowest gutter.
PHRASE_GAP = 1.5
#: In symbol heights: the side of a cell of the grid that phrases are found on.
GRAIN = 0.25


def within(boxes: np.ndarray, area: Sequence[float] | np.ndarray) -> np.ndarray:
    """Which boxes, or points, have their middle in ``area``."""
    middles = (boxes[:, :2] + boxes[:, -2:]) / 2
    return ((middles >= np.array(area[:2])) & (middles < np.array(area[2:]))).all(1)


def around(boxes: np.ndarray) -> np.ndarray:
    return np.r_[boxes[:, :2].min(0), boxes[:, 2:].max(0)]


def phrases(boxes: np.ndarray, unit: float) -> np.ndarray:
    """The boxes round those that follow each other in a line with no wide gap."""
    if not len(boxes):
        return boxes
    cells = ((boxes - np.tile(boxes[:, :2].min(0), 2)) / (GRAIN * unit)).astype(int)
    # Only the middle of each, so that lines whose tails touch stay apart.
    inset = (cells[:, 3] - cells[:, 1]) // 3
    cells += np.column_stack([0 * inset, inset, round(PHRASE_GAP / GRAIN) + 0 * inset, 1 - inset])
    grid = np.zeros(cells[:, :1:-1].max(0), np.uint8)
    for left, top, right, bottom in cells.tolist():
        grid[top:bottom, left:right] = 255
    count, labels = cv2.connectedComponents(grid, connectivity=4)
    owners = labels[cells[:, 1], cells[:, 0]] - 1
    found = np.tile([np.inf, np.inf, -np.inf, -np.inf], (count - 1, 1))
    np.minimum.at(found[:, :2], owners, boxes[:, :2])
    np.maximum.at(found[:, 2:], owners, boxes[:, 2:])
    return found


def clear_cuts(boxes: np.ndarray, axis: int, least: float) -> list[float]:
    """The middles of the gaps along an ``axis`` that no box crosses, and that are that wide."""
    order = boxes[np.argsort(boxes[:, axis], kind="stable")]
    ends, starts = np.maximum.accumulate(order[:-1, axis + 2]), order[1:, axis]
    return ((ends + starts) / 2)[starts - ends > least].tolist()


def boxes_of(mask: np.ndarray) -> np.ndarray:
    return Marks.of(mask).boxes
