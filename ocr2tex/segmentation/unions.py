"""Finds groups of near parts that may together be one symbol, such as "=", "i" or "sin"."""

from __future__ import annotations

import functools
import math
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
#: The most parts of one symbol, as in a broken "cos", and the neighbours that each may take in.
MAX_PARTS, NEIGHBOURS = 7, 4
#: The most that a group's parts may look like symbols: the sum of -log(doubt) over them.
MAX_SURPRISE = 6.5
Box = tuple[float, ...]


class Member(NamedTuple):
    """A part: its box in symbol heights, its chance of being a symbol, and its contour's index."""

    box: Box
    chance: float
    contour: int
    whole: bool


class Group(NamedTuple):
    """The ``parts`` as bits. The lower its ``cost``, the likelier it is one symbol."""

    cost: float
    parts: int
    box: Box
    surprise: float


def near_groups(every: Sequence[Member], seeds: Sequence[int]) -> list[Group]:
    """Groups of parts that grow from a seed by taking in whole contours; smallest first."""
    surprises = [-math.log(1.01 - member.chance) for member in every]
    centres = [((a + c) / 2, (b + d) / 2) for (a, b, c, d), *_, whole in every if whole]
    nearest = functools.cache(lambda part: _nearest(every[part], every))
    found: list[Group] = []
    fresh = [Group(0, 1 << seed, every[seed].box, surprises[seed]) for seed in seeds]
    for size in range(2, MAX_PARTS + 1):
        steps = {
            group.parts | 1 << other: (group, other, gap)
            for group in fresh
            for part in members(group.parts)
            for other, gap in nearest(part)
            if not group.parts >> other & 1 and group.surprise + surprises[other] < MAX_SURPRISE
        }
        fresh = []
        for parts, (group, other, gap) in steps.items():
            (a, b, c, d), (e, f, g, h) = group.box, every[other].box
            left, top, right, bottom = box = min(a, e), min(b, f), max(c, g), max(d, h)
            width, height = right - left, bottom - top
            if (width > MAX_WIDTH or height > MAX_HEIGHT) and (gap >= NEARLY_TOUCHING or size > 3):
                continue
            enclosed = sum([left < x < right and top < y < bottom for x, y in centres])
            skipped, surprise = max(enclosed - size, 0), group.surprise + surprises[other]
            if size == 2 or skipped <= (size == 3):
                cost = width * height * (1 + skipped) * (1 + surprise / 3)
                fresh.append(Group(cost, parts, box, surprise))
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
        gap = math.hypot(max(left - end, start - right, 0), max(top - low, high - bottom, 0))
        if is_dot and end - start < DOT and low - high < DOT:
            gap /= 2  # The dots of an ellipsis can be far apart.
        if gap < (SURE_GAP if chance > SURE else MAX_PART_GAP):
            offset = abs((left + right) / 2 - (start + end) / 2)
            offset += abs((top + bottom) / 2 - (high + low) / 2)
            found.append((gap + 0.2 * offset, index, gap))
    return [(index, gap) for _, index, gap in sorted(found)[:NEIGHBOURS]]
