"""Thins ink to lines one pixel wide, by the method of Guo and Hall (1989).

scikit-image can do this too, but importing it takes longer than all the rest of a cold start.
"""

from __future__ import annotations

import cv2
import numpy as np

#: Numbers a pixel's eight neighbours as bits, anticlockwise from the right.
_BITS = np.array([[8, 4, 2], [16, 0, 1], [32, 64, 128]], np.float32)


def _survivors(turn: int) -> np.ndarray:
    """For each neighbourhood, 0 if its pixel is peeled off from the side that ``turn`` gives."""
    around = np.roll(np.arange(256)[:, None] >> np.arange(8) & 1 == 1, -turn, 1)
    sides, corners = around[:, ::2], around[:, 1::2]
    next_sides = np.roll(sides, -1, 1)
    one_neighbouring_run = (~sides & (corners | next_sides)).sum(1) == 1
    filled = np.minimum((sides | corners).sum(1), (corners | next_sides).sum(1))
    sheltered = (around[:, 1] | around[:, 2] | ~around[:, 7]) & around[:, 0]
    return (~one_neighbouring_run | (filled < 2) | (filled > 3) | sheltered).view(np.uint8)


_PASSES = _survivors(0), _survivors(4)


def skeleton_of(mask: np.ndarray) -> np.ndarray:
    """The 0/1 skeleton of a 0/1 uint8 mask. It has the same parts and holes."""
    count = None
    while count != (count := cv2.countNonZero(mask)):
        for survivors in _PASSES:
            neighbourhoods = cv2.filter2D(mask, -1, _BITS, borderType=cv2.BORDER_CONSTANT)
            mask = mask & cv2.LUT(neighbourhoods, survivors)
    return mask
