"""Tells the brackets of a matrix by their boxes alone, since they are no measure of symbol size."""

from __future__ import annotations

import numpy as np

#: A fence is this many times as high as wide. So few are tried, as many symbols outvote the rest.
SLENDER, MOST_TRIED = 1.5, 24
#: In its heights: how high an entry is. A dot or a bar is lower.
ENTRY = (0.07, 0.45)
#: In its heights: what the entries fill of it. The dots of a colon beside a "1" fill less.
FILLED = 0.3


def tall_fences(boxes: np.ndarray) -> np.ndarray:
    """Which (n, 4) boxes of marks or strokes stand beside several rows of much lower ones."""
    width, height = (boxes[:, 2:] - boxes[:, :2]).T
    found = np.zeros(len(boxes), bool)
    slender = np.flatnonzero(height > SLENDER * width)
    for fence in slender[np.argsort(-height[slender])[:MOST_TRIED]]:
        held = (boxes[:, 3] > boxes[fence, 1]) & (boxes[:, 1] < boxes[fence, 3])
        share = height / height[fence]
        spans = boxes[held & (share > ENTRY[0]) & (share < ENTRY[1]) & (height > width / 3), 1::2]
        if len(spans) > 1 and spans[:, 1].min() < spans[:, 0].max():
            tops, bottoms = spans[np.argsort(spans[:, 0])].T
            gaps = (tops[1:] - np.maximum.accumulate(bottoms)[:-1]).clip(0).sum()
            found[fence] = bottoms.max() - tops[0] - gaps > FILLED * height[fence]
    return found
