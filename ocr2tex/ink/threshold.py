"""The adaptive threshold: from darkness to a mask of ink."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.ink.marks import Marks, odd, square
from ocr2tex.ink.options import InkOptions

#: Out of 255. Nothing fainter than this is writing, however clean the paper.
FAINTEST_INK = 9
#: Shares of the ink's usual darkness: strokes may fade to the first, and every mark must reach the
#: second somewhere. Show-through and erased pencil stay below it.
FADED, FIRM = 0.17, 0.3


@dataclass(frozen=True)
class Levels:
    """The darkness of bare paper, and how far above that its grain and the ink reach."""

    paper: float
    grain: float
    ink: float

    @classmethod
    def of(cls, darkness: np.ndarray, surface: np.ndarray | None = None) -> Levels:
        counts = cv2.calcHist([darkness], [0], surface, [256], [0, 256]).ravel()
        low, paper = np.searchsorted(counts.cumsum(), counts.sum() * np.array([0.08, 0.4]))
        grain = 3.5 * (paper - low) + 3
        # Each stroke pixel votes by its darkness, so that a little ink outweighs much grain.
        above = np.arange(256) - paper
        ridges = cv2.compare(darkness, cv2.dilate(darkness, square(3)), cv2.CMP_GE)
        ridges = ridges if surface is None else ridges & surface
        counts = cv2.calcHist([darkness], [0], ridges, [256], [0, 256]).ravel()
        votes = (counts * np.maximum(above - 0.7 * grain, 0) ** 2).cumsum()
        ink = above[np.searchsorted(votes, 0.45 * votes[-1])] if votes[-1] else 0
        return cls(float(paper), float(grain), float(ink))

    @property
    def blank(self) -> bool:
        return self.ink < max(FAINTEST_INK, 1.15 * self.grain)


def threshold(darkness: np.ndarray, levels: Levels, size: float, options: InkOptions) -> np.ndarray:
    """The 0/255 mask of ink. ``size`` is the side of the window that a pixel is judged in."""
    relief = cv2.subtract(darkness, levels.paper)
    if options.threshold == "contrast":
        peak = cv2.dilate(relief, square(size))
        mask = cv2.compare(relief, cv2.convertScaleAbs(peak, alpha=0.52), cv2.CMP_GE)
    elif options.threshold == "otsu":
        _, mask = cv2.threshold(relief, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    else:
        kinds = {"gaussian": cv2.ADAPTIVE_THRESH_GAUSSIAN_C, "mean": cv2.ADAPTIVE_THRESH_MEAN_C}
        block, offset = max(odd(size), 3), -0.1 * levels.ink
        mask = cv2.adaptiveThreshold(relief, 255, kinds[options.threshold], 0, block, offset)
    floor = max(FADED * levels.ink, min(0.7 * levels.grain, 0.55 * levels.ink))
    marks = Marks.of(mask & cv2.compare(relief, floor, cv2.CMP_GT))
    peaks = marks.peaks(relief)
    # Blur fades a dot more than a stroke.
    share = np.where(marks.sizes < 2 * size, (FADED + FIRM) / 2, FIRM)
    firm = peaks >= np.maximum(share * levels.ink, min(levels.grain, 0.8 * levels.ink))
    return marks.mask(firm)
