"""The classifier's input: three 32x32 views of one candidate symbol.

Channel 0 has the candidate's own ink, and channel 1 the other ink in the same window. Channel 2
has all ink in a wider window of fixed scale, which shows size and position. A lone glyph has no
surroundings, so its last two channels are blank.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import cv2
import numpy as np

SIZE = 32
#: Window sides, in symbol heights. A dot stays small in its window, and a long radical or bracket
#: is stretched across its short side, so that its hook can still be seen.
SMALLEST_WINDOW = 0.6
STRETCH_FROM = 1.5
WIDE_WINDOW = 4.0
#: The window's side over the ink's: a little of the neighbours shows on every side.
MARGIN = 1.2


class Cropper:
    """Cuts crops from one line. ``ink`` is uint8, 255 on ink; ``unit`` is the symbol height."""

    def __init__(self, ink: np.ndarray, unit: float) -> None:
        self._unit = unit
        # Blank rims, so that no window reaches outside.
        self._rim_y, self._rim_x = (math.ceil(unit + (MARGIN - 1) * s / 2) for s in ink.shape)
        self._ink = _bordered(ink, self._rim_x, self._rim_y)
        self._wide_scale = scale = SIZE / (WIDE_WINDOW * unit)
        seen = self._ink[self._rim_y :, self._rim_x :]
        wide = cv2.resize(seen, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        self._wide = _bordered(wide, 1, 1)

    def crops(self, masks: Sequence[np.ndarray], corners: Sequence[Sequence[int]]) -> np.ndarray:
        """(n, 32, 32, 3) uint8 crops of tight 0/255 masks, which start at (left, top) corners."""
        if not len(masks):
            return np.zeros((0, SIZE, SIZE, 3), np.uint8)
        owns, alls, wides = planes = np.empty((3, len(masks), SIZE, SIZE), np.uint8)
        least, most, scale = (
            SMALLEST_WINDOW * self._unit,
            STRETCH_FROM * self._unit,
            self._wide_scale,
        )
        for index, (mask, (left, top, *_)) in enumerate(zip(masks, corners, strict=True)):
            height, width = mask.shape
            side = min(max(width, height, least), most)
            pad_x = round((MARGIN * max(width, side) - width) / 2)
            pad_y = round((MARGIN * max(height, side) - height) / 2)
            x, y = left + self._rim_x - pad_x, top + self._rim_y - pad_y
            _resize(_bordered(mask, pad_x, pad_y), owns[index])
            _resize(self._ink[y : y + height + 2 * pad_y, x : x + width + 2 * pad_x], alls[index])
            centre = ((left + width / 2) * scale + 0.5, (top + height / 2) * scale + 0.5)
            cv2.getRectSubPix(self._wide, (SIZE, SIZE), centre, wides[index])
        own, ink, wide = planes.reshape(3, -1, SIZE)
        return cv2.merge([own, cv2.subtract(ink, own), wide]).reshape(-1, SIZE, SIZE, 3)

    def crop(self, own: np.ndarray, left: int, top: int) -> np.ndarray:
        """One of ``crops``."""
        return self.crops([own], [(left, top)])[0]


def glyph_crop(ink: np.ndarray) -> np.ndarray:
    """The crop of a lone glyph, from a 0/255 mask with some ink in it."""
    x, y, width, height = cv2.boundingRect(ink)
    side = round(MARGIN * max(width, height))
    window = np.zeros((side, side, 3), np.uint8)
    left, top = (side - width) // 2, (side - height) // 2
    window[top : top + height, left : left + width, 0] = ink[y : y + height, x : x + width]
    return _resize(window)


def glyph_ink(grey: np.ndarray) -> np.ndarray:
    """The 0/255 mask of a uint8 picture of one glyph, dark on light or light on dark."""
    if int(grey.max()) - int(grey.min()) < 16:
        return np.zeros_like(grey)
    _, ink = cv2.threshold(grey, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    rim = np.concatenate([ink[0], ink[-1], ink[:, 0], ink[:, -1]])
    return ~ink if rim.mean() + ink.mean() > 255 else ink


def _bordered(mask: np.ndarray, across: int, up: int) -> np.ndarray:
    return cv2.copyMakeBorder(mask, up, up, across, across, cv2.BORDER_CONSTANT)


def _resize(window: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
    """Bilinear loses nothing down to half size, and area averaging is quick at whole ratios."""
    height, width = window.shape[:2]
    if height <= 2 * SIZE and width <= 2 * SIZE:
        return cv2.resize(window, (SIZE, SIZE), out)
    sides = [SIZE * max(math.ceil(side / (2 * SIZE)), 2) for side in (width, height)]
    return cv2.resize(cv2.resize(window, sides), (SIZE, SIZE), out, interpolation=cv2.INTER_AREA)
