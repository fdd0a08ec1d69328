"""Joins the rows of a matrix or a fraction, where the page network has parted them.

Its view is too narrow for a tall matrix or a long fraction, but their fences and bars tell.
"""

from __future__ import annotations

import numpy as np

#: A fence is this many times as high as wide.
FENCE_SHAPE = 2.0
#: In symbol heights: the heights of a fence round several rows, how far away a row may start, and
#: how far it may stick out above or below.
FENCE_HEIGHTS, FENCE_REACH, OVERHANG = (2.3, 16), 3.0, 0.7
#: In their own heights: how far the ends of two paired fences differ, and how far apart they are.
FENCE_MATCH, FENCE_SPAN = 0.15, 5.0
#: A bar is this many times as wide as high. In symbol heights: the shortest that the network may
#: overlook, and how far from it a numerator and a denominator may be.
BAR_SHAPE, SHORTEST_BAR, BAR_REACH = 8.0, 2.0, 1.5


def fence_pairs(boxes: np.ndarray) -> np.ndarray:
    """(n, 2): tall marks that face each other, with the same top and bottom, round other marks."""
    fences, pairs = _fences(boxes), []
    middles = (boxes[:, :2] + boxes[:, 2:]) / 2
    for fence in fences:
        _, top, right, bottom = boxes[fence]
        alike = abs(boxes[fences][:, 1::2] - (top, bottom)).max(1) < FENCE_MATCH * (bottom - top)
        if len(others := fences[alike & (boxes[fences, 0] > right)]):
            other = others[boxes[others, 0].argmin()]
            held = ((middles > (right, top)) & (middles < (boxes[other, 0], bottom))).all(1)
            if held.sum() > 1 and boxes[other, 0] - right < FENCE_SPAN * (bottom - top):
                pairs.append((fence, other))
    return np.array(pairs, int).reshape(-1, 2)


def _fences(boxes: np.ndarray) -> np.ndarray:
    width, height = (boxes[:, 2:] - boxes[:, :2]).T
    return np.flatnonzero(
        (height > FENCE_SHAPE * width) & (height > FENCE_HEIGHTS[0]) & (height < FENCE_HEIGHTS[1])
    )


def bound_runs(boxes: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """A new number for each run. ``boxes`` are the marks', in symbol heights; ``runs`` theirs."""
    count = runs.max() + 1
    extents = np.tile([np.inf, np.inf, -np.inf, -np.inf], (count, 1))
    np.minimum.at(extents[:, :2], runs, boxes[:, :2])
    np.maximum.at(extents[:, 2:], runs, boxes[:, 2:])
    left, top, right, bottom = extents.T
    numbers = np.arange(count)
    partners = dict(fence_pairs(boxes).tolist())
    for fence in _fences(boxes):
        x0, y0, x1, y1 = boxes[fence]
        x1 = boxes[partners.get(fence, fence), 2]
        held = (top > y0 - OVERHANG) & (bottom < y1 + OVERHANG)
        rows = held & (np.maximum(x0 - right, left - x1) < FENCE_REACH)
        # The rest of a row may lie further off, as long as another row reaches that far.
        start, end = left[rows].min(initial=x0), right[rows].max(initial=x1)
        bound = (rows | held & (left < end) & (right > start)) & np.isfinite(left)
        numbers[np.isin(numbers, numbers[bound])] = numbers[runs[fence]]
    for bar in _bars(boxes):
        above, below = (runs[side] for side in _sides(boxes[bar], boxes))
        within = (left > boxes[bar, 0] - OVERHANG) & (right < boxes[bar, 2] + OVERHANG)
        # A line that is underlined, or the one after it, goes on beside the bar.
        if len(above) and len(below) and within[above].all() and within[below].all():
            numbers[np.isin(numbers, numbers[np.r_[above, below]])] = numbers[runs[bar]]
    return numbers


def _bars(boxes: np.ndarray) -> np.ndarray:
    width, height = (boxes[:, 2:] - boxes[:, :2]).T
    return np.flatnonzero((width > BAR_SHAPE * height) & (width > SHORTEST_BAR))


def _sides(bar: np.ndarray, boxes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which marks stand on a bar, and which hang under it."""
    x, y = ((boxes[:, :2] + boxes[:, 2:]) / 2).T
    gap = np.maximum(bar[1] - boxes[:, 3], boxes[:, 1] - bar[3])
    near = (bar[0] < x) & (x < bar[2]) & (gap < BAR_REACH)
    return near & (y < bar[1]), near & (y > bar[3])
