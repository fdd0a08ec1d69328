"""Tells what each of the segmenter's candidates really is, from the owner of each pixel."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import square
from ocr2tex.page.contours import InkLine, as_one_line, then
from ocr2tex.segmentation.candidates import Candidate
from ocr2tex.training.synthesis.rendering import Rendering

#: What a candidate is, where it is not the symbol of that index.
STRAY_MARK, WRONG_GROUP, BORDERLINE = -1, -2, -3
#: Intersection over union with a symbol's ink: the least for a match, and the most for a miss.
MATCH, MISS = 0.78, 0.66


class OwnedInk:
    """All the ink of a training picture as one line, and the symbol that each pixel belongs to."""

    def __init__(self, line: InkLine, owners: np.ndarray, count: int) -> None:
        self.line, self._owners, self._count = line, owners, count
        inked = line.contours > 0
        pairs = (line.contours[inked].astype(int) - 1) * (count + 1) + owners[inked]
        shared = np.bincount(pairs, minlength=len(line.boxes) * (count + 1)).reshape(-1, count + 1)
        self.areas = shared.sum(0)[1:]
        # A contour is a part of a symbol if it holds a fair share of it, or is mostly that symbol.
        self._holds = shared[:, 1:] > np.minimum(0.12 * self.areas, 0.5 * shared.sum(1)[:, None])
        crumb = shared[:, 1:] < 0.006 * line.unit**2
        self._needs = self._holds & ~(crumb & (shared[:, 1:] < 0.03 * self.areas))

    @classmethod
    def of(cls, ink: Ink, picture: Rendering, count: int) -> OwnedInk:
        """The ink of a picture of ``count`` symbols."""
        line = as_one_line(ink)
        to_source = then(line.to_ink, ink.to_picture)
        to_owners = to_source * picture.zoom
        to_owners[:, 2] += (picture.zoom - 1) / 2
        flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
        owners = cv2.warpAffine(
            _spread(picture.owners), to_owners, line.contours.shape[::-1], flags=flags
        )
        return cls(line, _spread(_spread(_spread(owners))), count)

    @property
    def complete(self) -> bool:
        """Whether some ink of every symbol was found."""
        return bool((self.areas > 0).all())

    def symbol_masks(self) -> list[Candidate]:
        """The true segmentation of a complete picture."""
        found = []
        for symbol in range(self._count):
            mask = ((self._owners == symbol + 1) & (self.line.contours > 0)).view(np.uint8) * 255
            x, y, width, height = cv2.boundingRect(mask)
            box = (x, y, x + width, y + height)
            found.append(Candidate(frozenset(), box, mask[y : y + height, x : x + width]))
        return found

    def match(self, candidates: Sequence[Candidate]) -> tuple[np.ndarray, np.ndarray]:
        """For each candidate, its symbol's index or one of the constants above, and the overlap."""
        symbols, overlaps = zip(*map(self._match, candidates), strict=True)
        return np.array(symbols), np.array(overlaps)

    def _match(self, candidate: Candidate) -> tuple[int, float]:
        left, top, right, bottom = candidate.box
        owners = self._owners[top:bottom, left:right][candidate.mask > 0]
        stray, *shared = np.bincount(owners, minlength=self._count + 1)
        contours = [contour for contour, _ in candidate.parts]
        if stray > 0.8 * len(owners):
            return (STRAY_MARK, 1.0) if len(contours) == 1 else (WRONG_GROUP, 0.0)
        symbol = int(np.argmax(shared))
        overlap = shared[symbol] / (len(owners) - 0.6 * stray + self.areas[symbol] - shared[symbol])
        missing = self._needs[:, symbol].sum() > self._needs[contours, symbol].sum()
        swallowed = any(
            share > 0.7 * area > 0
            for other, (share, area) in enumerate(zip(shared, self.areas, strict=True))
            if other != symbol
        )
        if overlap < MISS or swallowed or not self._holds[contours, symbol].all():
            return WRONG_GROUP, overlap
        if missing:
            return WRONG_GROUP, overlap
        return symbol if overlap >= MATCH else BORDERLINE, overlap


def _spread(owners: np.ndarray) -> np.ndarray:
    """Blur spreads the ink a little beyond what was drawn."""
    return np.where(owners > 0, owners, cv2.dilate(owners, square(3)))
