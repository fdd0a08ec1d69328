"""Measures the connected marks of a mask: their boxes, the pen's width and the symbol height."""

from __future__ import annotations

import statistics
from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.inputs.fences import tall_fences

#: This share of the ink is in marks smaller than the typical one. A speck is under the second
#: share of that one's size.
SMALLER_INK, SPECK = 0.35, 0.25


@dataclass(frozen=True)
class Marks:
    """``labels`` has 1 + the mark's index at each pixel. Boxes are left, top, right, bottom."""

    labels: np.ndarray
    boxes: np.ndarray
    areas: np.ndarray

    @classmethod
    def of(cls, mask: np.ndarray) -> Marks:
        # OpenCV's own statistics visit every pixel, which takes five times as long on sparse ink.
        count, labels = cv2.connectedComponents(mask, connectivity=8)
        inked = np.flatnonzero(mask > 0)
        owners = labels.ravel()[inked] - 1
        low, high = np.full((2, count - 1), mask.size), np.zeros((2, count - 1), np.int64)
        for axis, places in enumerate(np.divmod(inked, mask.shape[1])[::-1]):
            np.minimum.at(low[axis], owners, places)
            np.maximum.at(high[axis], owners, places)
        return cls(labels, np.vstack([low, high + 1]).T, np.bincount(owners, minlength=count - 1))

    def __len__(self) -> int:
        return len(self.areas)

    @property
    def sizes(self) -> np.ndarray:
        """Each mark's longer side."""
        return (self.boxes[:, 2:] - self.boxes[:, :2]).max(1)

    def mask(self, chosen: np.ndarray) -> np.ndarray:
        """The 0/255 mask of the marks for which ``chosen`` is true."""
        return np.concatenate([[0], 255 * chosen]).astype(np.uint8).take(self.labels)

    def shares(self, mask: np.ndarray) -> np.ndarray:
        """How much of each mark lies within ``mask``."""
        return np.bincount(self.labels[mask > 0], minlength=len(self) + 1)[1:] / self.areas

    def peaks(self, image: np.ndarray) -> np.ndarray:
        """The largest value of ``image`` in each mark."""
        inked = np.flatnonzero(self.labels > 0)
        peaks = np.zeros(len(self) + 1, image.dtype)
        np.maximum.at(peaks, self.labels.ravel()[inked], image.ravel()[inked])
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
    """The median height of the marks that are neither bars nor specks: the unit of all sizes."""
    width, height = (boxes[:, 2:] - boxes[:, :2]).T
    size = np.maximum(width, height)
    typical = _typical(size, areas)
    if np.count_nonzero(size < SPECK * typical) > 1:  # Or they are entries, beside tall fences.
        typical = _typical(size, areas * ~tall_fences(boxes))
    upright = (height > 0.3 * np.minimum(width, 2 * typical)) & (size > SPECK * typical)
    return float(statistics.median(height[upright].tolist() or [typical]))


def _typical(sizes: np.ndarray, areas: np.ndarray) -> float:
    order = sizes.argsort()
    weight = areas[order].cumsum()
    return sizes[order[weight.searchsorted(SMALLER_INK * weight[-1])]]
