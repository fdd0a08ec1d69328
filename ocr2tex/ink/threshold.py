"""The adaptive threshold: from darkness to a mask of ink."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.ink.marks import Marks, odd, square
from ocr2tex.ink.options import InkOptions

#: Shares of the ink's usual darkness: strokes may fade to the first, and every mark must reach the
#: second somewhere. The hairlines of small print lie just above them.
FADED, FIRM = 0.15, 0.24
#: A pixel is ink if it has this share of the darkness of the darkest one near it.
HALF = 0.52


@dataclass(frozen=True)
class Levels:
    """The darkness of bare paper, and how far above that its grain and the ink reach."""

    paper: float
    grain: float
    ink: float

    @classmethod
    def of(
        cls, darkness: np.ndarray, near: np.ndarray | None = None, ink: np.ndarray | None = None
    ) -> Levels:
        """Measured within the masks of what is ``near`` writing and of the ``ink``, if known."""
        counts = cv2.calcHist([darkness], [0], near, [256], [0, 256]).ravel()
        low, paper = np.searchsorted(counts.cumsum(), counts.sum() * np.array([0.08, 0.4]))
        grain = 3.5 * (paper - low) + 3
        # Each stroke pixel votes by its darkness, so that a little ink outweighs much grain.
        above = np.arange(256) - paper
        ridges = cv2.compare(darkness, cv2.dilate(darkness, square(3)), cv2.CMP_GE)
        counts = cv2.calcHist(
            [darkness], [0], ridges if ink is None else ridges & ink, [256], [0, 256]
        )
        votes = (counts.ravel() * np.maximum(above, 0)).cumsum()
        level = above[np.searchsorted(votes, 0.45 * votes[-1])] if votes[-1] else 0
        return cls(float(paper), float(grain), float(level))


def threshold(darkness: np.ndarray, levels: Levels, size: float, options: InkOptions) -> np.ndarray:
    """The 0/255 mask of ink. ``size`` is the side of the window that a pixel is judged in."""
    relief = cv2.subtract(darkness, levels.paper)
    if options.threshold == "contrast":
        peak = cv2.dilate(relief, square(size))
        mask = cv2.compare(relief, cv2.convertScaleAbs(peak, alpha=HALF), cv2.CMP_GE)
    elif options.threshold == "otsu":
        _, mask = cv2.threshold(relief, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    else:
        kinds = {"gaussian": cv2.ADAPTIVE_THRESH_GAUSSIAN_C, "mean": cv2.ADAPTIVE_THRESH_MEAN_C}
        block, offset = max(odd(size), 3), -0.1 * levels.ink
        mask = cv2.adaptiveThreshold(relief, 255, kinds[options.threshold], 0, block, offset)
    floor = max(FADED * levels.ink, min(0.6 * levels.grain, 0.35 * levels.ink))
    mask &= cv2.compare(relief, floor, cv2.CMP_GT)
    marks = Marks.of(mask)
    return marks.mask(marks.peaks(relief) >= FIRM * levels.ink)
