"""Finds groups of near parts that may together be one symbol, such as "=", "i" or "sin"."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

from ocr2tex.segmentation.pieces import members

#: In symbol heights. Wide enough for a loosely written "=" or a high dot on an "i".
MAX_PART_GAP = 1.15
#: In symbol heights: the longest side of a symbol that is in more than two parts.
MAX_SIDE = 4.5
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
            group.parts | 1 << other: (group, other)
            for group in fresh
            for part in members(group.parts)
            for other in nearest(part)
            if not group.parts >> other & 1 and group.surprise + surprises[other] < MAX_SURPRISE
        }
        fresh = []
        for parts, (group, other) in steps.items():
            (a, b, c, d), (e, f, g, h) = group.box, every[other].box
            left, top, right, bottom = box = min(a, e), min(b, f), max(c, g), max(d, h)
            width, height = right - left, bottom - top
            enclosed = sum([left < x < right and top < y < bottom for x, y in centres])
            skipped, surprise = max(enclosed - size, 0), group.surprise + surprises[other]
            if size == 2 or (skipped <= (size == 3) and max(width, height) < MAX_SIDE):
                cost = width * height * (1 + skipped) * (1 + surprise / 3)
                fresh.append(Group(cost, parts, box, surprise))
        most = 3 * len(seeds) if size == 2 else len(seeds) + 1 if size < 5 else len(seeds) // 3 + 1
        found += (fresh := sorted(fresh)[:most])
    return found


def _nearest(own: Member, others: Sequence[Member]) -> list[int]:
    """The indices of those that it may take in."""
    left, top, right, bottom = own.box
    found = []
    for index, ((start, high, end, low), _, contour, whole) in enumerate(others):
        if not whole or contour == own.contour or max(left - end, start - right) > MAX_PART_GAP:
            continue
        gap = math.hypot(max(left - end, start - right, 0), max(top - low, high - bottom, 0))
        if gap < MAX_PART_GAP:
            offset = abs((left + right) / 2 - (start + end) / 2)
            offset += abs((top + bottom) / 2 - (high + low) / 2)
            found.append((gap + 0.2 * offset, index))
    return [index for _, index in sorted(found)[:NEIGHBOURS]]
