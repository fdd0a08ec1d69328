"""Finds groups of near parts that may together be one symbol, such as "=", "i" or "sin"."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ocr2tex.segmentation.pieces import members

#: In symbol heights. Wide enough for a loosely written "=" or a high dot on an "i".
MAX_PART_GAP = 1.15
#: A part that looks like a symbol on its own joins only what is this close.
SURE, SURE_GAP = 0.95, 0.4
#: In symbol heights: the largest symbol whose parts do not nearly touch.
MAX_WIDTH, MAX_HEIGHT, NEARLY_TOUCHING = 5.0, 3.4, 0.2
MAX_PARTS = 7
NEIGHBOURS = 4
#: The most that a group's parts may look like symbols: the sum of -log(doubt) over them.
MAX_SURPRISE = 6.5


def near_groups(
    boxes: np.ndarray,
    chances: np.ndarray,
    contours: np.ndarray,
    whole: np.ndarray,
    seeds: Sequence[int],
) -> list[int]:
    """Groups of parts, as bits, that grow from a seed by taking in whole contours; smallest first.

    Each part has a box in symbol heights, its chance of being a symbol, and its contour's index.
    """
    apart = np.maximum(boxes[:, None, :2] - boxes[:, 2:], boxes[:, :2] - boxes[:, None, 2:])
    gaps = np.hypot(*np.maximum(apart, 0).transpose(2, 0, 1))
    dot = (boxes[:, 2:] - boxes[:, :2]).max(1) < 0.4
    gaps[np.ix_(dot, dot)] /= 2  # The dots of an ellipsis can be far apart.
    near = (gaps < np.where(chances > SURE, SURE_GAP, MAX_PART_GAP)) & whole
    gaps[~near | (contours[:, None] == contours)] = np.inf
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    closeness = gaps + 0.2 * np.abs(centres[:, None] - centres).sum(2)
    nearest = np.argsort(closeness, axis=1, kind="stable")[:, :NEIGHBOURS]
    surprise = -np.log(1.01 - chances)

    found: list[int] = []
    fresh = {1 << seed: (boxes[seed], surprise[seed]) for seed in seeds}
    for size in range(2, MAX_PARTS + 1):
        steps = {
            group | 1 << other: (group, part, other)
            for group in fresh
            for part in members(group)
            for other in nearest[part].tolist()
            if not group >> other & 1 and gaps[part, other] < np.inf
        }
        if not steps:
            break
        groups, parts, others = map(list, zip(*steps.values(), strict=True))
        before = np.array([fresh[group][0] for group in groups])
        low, high = (
            np.minimum(before, boxes[others])[:, :2],
            np.maximum(before, boxes[others])[:, 2:],
        )
        total = np.array([fresh[group][1] for group in groups]) + surprise[others]
        enclosed = ((centres > low[:, None]) & (centres < high[:, None])).all(2)[:, whole].sum(1)
        skipped = np.maximum(enclosed - size, 0)
        small = (high - low <= (MAX_WIDTH, MAX_HEIGHT)).all(1)
        fits = (small | (gaps[parts, others] < NEARLY_TOUCHING) & (size < 4)) & (
            total < MAX_SURPRISE
        )
        fits &= (skipped <= (size == 3)) | (size == 2)
        cost = (high - low).prod(1) * (1 + skipped) * (1 + total / 3)
        most = 3 * len(seeds) if size == 2 else len(seeds) + 1 if size < 5 else len(seeds) // 3 + 1
        best = [i for i in np.argsort(cost, kind="stable") if fits[i]][:most]
        grown = list(steps)
        fresh = {grown[i]: (np.concatenate([low[i], high[i]]), total[i]) for i in best}
        found += fresh
    return found
