"""Measures the connected marks of a mask: their boxes, the pen's width and the symbol height."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ocr2tex.inputs.fences import tall_fences

#: This share of the ink is in marks smaller than the typical one. A speck is under the second
#: share of that one's size.
SMALLER_INK, SPECK = 0.35, 0.25
#: In shares of a frame's shorter side: the room that it leaves round the symbols in it, and their
#: least size. The sign of a root leaves less, and specks in a large letter are smaller.
FRAME_ROOM, FRAMED = 0.06, 0.12


@dataclass(frozen=True)
class Marks:
    """``labels`` has 1 + the mark's index at each pixel. Boxes are left, top, right, bottom.

    Ink is sparse, so ``inked`` lists its flat places, and ``owners`` the label at each.
    """

    labels: np.ndarray
    boxes: np.ndarray
    areas: np.ndarray
    inked: np.ndarray
    owners: np.ndarray

    @classmethod
    def of(cls, mask: np.ndarray) -> Marks:
        count, labels = cv2.connectedComponents(mask, connectivity=8)
        return cls.labelled(labels, count)

    @classmethod
    def labelled(cls, labels: np.ndarray, count: int) -> Marks:
        """``count`` includes the label 0 of the paper."""
        # OpenCV's own statistics visit every pixel, which takes five times as long on sparse ink.
        inked = np.flatnonzero(labels > 0)
        owners, (ys, xs) = labels.take(inked).astype(np.intp), np.divmod(inked, labels.shape[1])
        edges = np.zeros((4, count), np.int64)
        edges[:2] = labels.size
        for axis, places in enumerate((xs, ys)):
            np.minimum.at(edges[axis], owners, places)
            np.maximum.at(edges[axis + 2], owners, places)
        edges[2:] += 1
        return cls(labels, edges[:, 1:].T, np.bincount(owners, minlength=count)[1:], inked, owners)

    def __len__(self) -> int:
        return len(self.areas)

    @property
    def sizes(self) -> np.ndarray:
        """Each mark's longer side."""
        return (self.boxes[:, 2:] - self.boxes[:, :2]).max(1)

    @cached_property
    def unit(self) -> float:
        """Their ``symbol_height``."""
        return symbol_height(self.boxes, self.areas)

    def mask(self, chosen: np.ndarray) -> np.ndarray:
        """The 0/255 mask of the marks for which ``chosen`` is true."""
        return self.painted(np.concatenate([[0], 255 * chosen]).astype(np.uint8))

    def painted(self, values: np.ndarray) -> np.ndarray:
        """``values[labels]``, where the first value is 0."""
        picture = np.zeros(self.labels.shape, values.dtype)
        picture.ravel()[self.inked] = values[self.owners]
        return picture

    def shares(self, mask: np.ndarray) -> np.ndarray:
        """How much of each mark lies within ``mask``."""
        within = self.owners[mask.take(self.inked) > 0]
        return np.bincount(within, minlength=len(self) + 1)[1:] / self.areas

    def peaks(self, image: np.ndarray) -> np.ndarray:
        """The largest value of ``image`` in each mark."""
        peaks = np.zeros(len(self) + 1, image.dtype)
        np.maximum.at(peaks, self.owners, image.take(self.inked))
        return peaks[1:]


def square(side: float) -> np.ndarray:
    """A square kernel whose odd side is nearest to ``side``."""
    return np.ones((odd(side),) * 2, np.uint8)


def odd(size: float) -> int:
    return max(2 * int(size / 2) + 1, 1)


def pen_width(mask: np.ndarray) -> float:
    """The mean stroke width in pixels: a stroke has two edges, so it is twice area over outline."""
    outlines, _ = cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    length = sum(cv2.arcLength(outline, True) + 3 for outline in outlines)
    return 2 * cv2.countNonZero(mask) / length if length else 1.0


def symbol_height(boxes: np.ndarray, areas: np.ndarray) -> float:
    """The unit of all sizes: the median height of the marks that are no bar, speck or frame."""
    boxes, areas = _without_frame(boxes, areas)
    sides = boxes[:, 2:] - boxes[:, :2]
    (widths, heights), sizes = sides.T, sides.max(1)
    typical = _typical(sizes, areas)
    if (sizes < SPECK * typical).sum() > 1:  # Or they are entries, by tall fences.
        typical = _typical(sizes, areas * ~tall_fences(boxes))
    usual = (heights > 0.3 * np.minimum(widths, 2 * typical)) & (sizes > SPECK * typical)
    return float(np.median(heights[usual]) if usual.any() else typical)


def _without_frame(boxes: np.ndarray, areas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The largest mark is a frame if it has most of the other ink within it, in several marks."""
    sides = boxes[:, 2:] - boxes[:, :2]
    frame = sides.prod(1).argmax()
    rooms, side = (boxes - boxes[frame]) * (1, 1, -1, -1), sides[frame].min()
    held = (rooms.min(1) > FRAME_ROOM * side) & (sides.max(1) > FRAMED * side)
    if held.sum() < 2 or 2 * areas[held].sum() < areas.sum() - areas[frame]:
        return boxes, areas
    return np.delete(boxes, frame, 0), np.delete(areas, frame)


def _typical(sizes: np.ndarray, areas: np.ndarray) -> float:
    order = np.argsort(sizes, kind="stable")
    weights = areas[order].cumsum()
    return sizes[order[np.searchsorted(weights, SMALLER_INK * weights[-1])]]
