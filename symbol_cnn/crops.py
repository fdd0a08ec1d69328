"""The classifier's input: three 32x32 views of one candidate symbol.

Channel 0 has the candidate's own ink, and channel 1 the other ink in the same window. Channel 2
has all ink in a wider window of fixed scale, which shows size and position. A lone glyph has no
surroundings, so its last two channels are blank.
"""

from __future__ import annotations

import math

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
        self._ink = ink
        self._unit = unit
        self._wide_scale = SIZE / (WIDE_WINDOW * unit)
        padded = cv2.copyMakeBorder(ink, 0, math.ceil(unit), 0, math.ceil(unit), 0)
        self._wide = cv2.resize(
            padded, None, fx=self._wide_scale, fy=self._wide_scale, interpolation=cv2.INTER_AREA
        )

    def crop(self, own: np.ndarray, left: int, top: int) -> np.ndarray:
        """The (32, 32, 3) uint8 crop of ``own``, a tight 0/255 mask that starts at (left, top)."""
        height, width = own.shape
        side = min(max(width, height, SMALLEST_WINDOW * self._unit), STRETCH_FROM * self._unit)
        pad_x = round((MARGIN * max(width, side) - width) / 2)
        pad_y = round((MARGIN * max(height, side) - height) / 2)
        window = np.zeros((height + 2 * pad_y, width + 2 * pad_x, 3), np.uint8)
        x, y = left - pad_x, top - pad_y
        seen = self._ink[max(y, 0) : y + window.shape[0], max(x, 0) : x + window.shape[1]]
        window[max(-y, 0) :, max(-x, 0) :, 1][: seen.shape[0], : seen.shape[1]] = seen
        middle = window[pad_y : pad_y + height, pad_x : pad_x + width]
        middle[..., 0] = own
        middle[..., 1] &= ~own
        crop = _resize(window)
        centre = ((left + width / 2) * self._wide_scale, (top + height / 2) * self._wide_scale)
        shift = np.array([[1, 0, SIZE / 2 - centre[0]], [0, 1, SIZE / 2 - centre[1]]])
        crop[..., 2] = cv2.warpAffine(self._wide, shift, (SIZE, SIZE))
        return crop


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


def _resize(window: np.ndarray) -> np.ndarray:
    # Area averaging is exact but slow at odd ratios; bilinear loses nothing down to half size.
    if max(window.shape[:2]) > 2 * SIZE:
        return cv2.resize(window, (SIZE, SIZE), interpolation=cv2.INTER_AREA)
    return cv2.resize(window, (SIZE, SIZE), interpolation=cv2.INTER_LINEAR)
