"""Finds groups of near parts that may together be one symbol, such as "=", "i" or "sin"."""

from __future__ import annotations

import itertools
import math
from bisect import bisect, bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from ocr2tex.segmentation.pieces import members

#: In symbol heights. Wide enough for a loosely written "=" or a high dot on an "i".
MAX_PART_GAP = 1.15
#: A part that looks like a symbol on its own joins only what is this close.
SURE, SURE_GAP = 0.95, 0.4
#: In symbol heights: the largest symbol whose parts do not nearly touch.
MAX_WIDTH, MAX_HEIGHT, NEARLY_TOUCHING = 5.0, 3.4, 0.2
#: In symbol heights: a smaller part is a dot.
DOT = 0.4
MAX_PARTS = 7
NEIGHBOURS = 4
#: The most that a group's parts may look like symbols: the sum of -log(doubt) over them.
MAX_SURPRISE = 6.5


Box = tuple[float, float, float, float]


class Member(NamedTuple):
    """A part: its box in symbol heights, its chance of being a symbol, and its contour's index."""

    box: Box
    chance: float
    contour: int
    whole: bool


class Group(NamedTuple):
    """The ``parts`` as bits. It grew from the group ``before`` by taking in the part ``last``.

    ``skipped`` counts the other contours in its box. The lower its ``cost``, the likelier it is.
    """

    cost: float
    parts: int
    box: Box
    surprise: float
    skipped: int = 0
    gap: float = 0
    last: int = 0
    before: Box = (0, 0, 0, 0)


def near_groups(every: Sequence[Member], seeds: Sequence[int]) -> list[Group]:
    """Groups of parts that grow from a seed by taking in whole contours; smallest first."""
    edges, surprises = [m.box for m in every], [-math.log(1.01 - m.chance) for m in every]
    enclosed = _Enclosed([((a + c) / 2, (b + d) / 2) for (a, b, c, d), *_, whole in every if whole])
    nearest: dict[int, list[tuple[int, float]]] = {}
    found: list[Group] = []
    fresh = [Group(0, 1 << seed, edges[seed], surprises[seed], last=seed) for seed in seeds]
    for size in range(2, MAX_PARTS + 1):
        if not fresh:
            break
        nearest |= {g.last: _nearest(every[g.last], every) for g in fresh if g.last not in nearest}
        steps = {
            group.parts | 1 << other: (group, other, gap)
            for group in fresh
            for part in members(group.parts)
            for other, gap in nearest[part]
            if not group.parts >> other & 1 and group.surprise + surprises[other] < MAX_SURPRISE
        }
        fresh = []
        for parts, (group, other, gap) in steps.items():
            (a, b, c, d), (e, f, g, h) = group.box, edges[other]
            box = a if a < e else e, b if b < f else f, c if c > g else g, d if d > h else h
            width, height = box[2] - box[0], box[3] - box[1]
            if (width > MAX_WIDTH or height > MAX_HEIGHT) and (gap >= NEARLY_TOUCHING or size > 3):
                continue
            skipped, total = max(enclosed.count(box) - size, 0), group.surprise + surprises[other]
            if size == 2 or skipped <= (size == 3):
                cost = width * height * (1 + skipped) * (1 + total / 3)
                fresh.append(Group(cost, parts, box, total, skipped, gap, other, group.box))
        most = 3 * len(seeds) if size == 2 else len(seeds) + 1 if size < 5 else len(seeds) // 3 + 1
        found += (fresh := sorted(fresh)[:most])
    return found


def _nearest(own: Member, others: Sequence[Member]) -> list[tuple[int, float]]:
    """The indices of those that it may take in, and their gaps."""
    left, top, right, bottom = own.box
    is_dot, found = max(right - left, bottom - top) < DOT, []
    first, last = left - 2 * MAX_PART_GAP, right + 2 * MAX_PART_GAP
    for index, ((start, high, end, low), chance, contour, whole) in enumerate(others):
        if start > last or end < first or not whole or contour == own.contour:
            continue
        across = left - end if left > end else start - right if start > right else 0
        gap = math.hypot(across, top - low if top > low else high - bottom if high > bottom else 0)
        if is_dot and end - start < DOT and low - high < DOT:
            gap /= 2  # The dots of an ellipsis can be far apart.
        if gap < (SURE_GAP if chance > SURE else MAX_PART_GAP):
            offset = abs((left + right) / 2 - (start + end) / 2)
            offset += abs((top + bottom) / 2 - (high + low) / 2)
            found.append((gap + 0.2 * offset, index, gap))
    return [(index, gap) for _, index, gap in sorted(found)[:NEIGHBOURS]]


class _Enclosed:
    """Counts the points in a box, from the sets that lie before each place on either axis."""

    def __init__(self, points: list[tuple[float, float]]) -> None:
        self._axes = []
        for axis in (0, 1):
            order = sorted((point[axis], 1 << index) for index, point in enumerate(points))
            before = [0, *itertools.accumulate(bit for _, bit in order)]
            self._axes.append(([place for place, _ in order], before))

    def count(self, box: Box) -> int:
        (xs, left_of), (ys, above) = self._axes
        across = left_of[bisect_left(xs, box[2])] & ~left_of[bisect(xs, box[0])]
        return (across & above[bisect_left(ys, box[3])] & ~above[bisect(ys, box[1])]).bit_count()
