"""Cuts a page of print into its columns, and what stands above and below them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ocr2tex.page.spacing import PHRASE_GAP, clear_cuts, within

#: In symbol heights: a line of a column is this long without a wide gap, and starts this near to
#: where the others do. Handwriting and the cells of a table have more gaps.
FULL_LINE, FLUSH = 15, 0.8
#: How many such lines both sides of a gutter have at least, and one of them.
FEWEST_LINES, FEWEST_IN_ONE = 2, 4
#: In phrases.
LONGEST_HEADING = 2
Area = tuple[float, float, float, float]


def column_areas(phrases: np.ndarray, area: Area, unit: float) -> list[Area]:
    """They fill ``area``, and are in reading order."""
    phrases = phrases[within(phrases, area)]
    if not (gutter := _gutter(phrases, area, unit)):
        return [area]
    (x, top, bottom), (left, start, right, end) = gutter, area
    parts = (left, start, right, top), (left, top, x, bottom), (x, top, right, bottom)
    return [
        found
        for part in (*parts, (left, bottom, right, end))
        if part[1] < part[3]
        for found in column_areas(phrases, part, unit)
    ]


def _gutter(phrases: np.ndarray, area: Area, unit: float) -> tuple[float, float, float] | None:
    """The x, top and bottom of the one with most lines beside it."""
    left, top, right, bottom = phrases.T
    full, best, most = right - left > FULL_LINE * unit, None, 0
    for x, y in zip(left[full], (top + bottom)[full] / 2, strict=True):
        crossing = (left < x - FLUSH * unit) & (right > x - PHRASE_GAP * unit)
        start = bottom[crossing & (top < y)].max(initial=area[1])
        end = top[crossing & (top >= y)].min(initial=area[3])
        beside = within(phrases, (area[0], start, area[2], end))
        before, after = beside & (right < x - FLUSH * unit), beside & (left >= x - FLUSH * unit)
        counts = (full & before).sum(), (full & after & (left < x + FLUSH * unit)).sum()
        if min(counts) < FEWEST_LINES or max(counts) < FEWEST_IN_ONE or sum(counts) <= most:
            continue
        shared = (
            max(top[before].min(), top[after].min()),
            min(bottom[before].max(), bottom[after].max()),
        )
        if shared[1] > shared[0]:
            limits = _trimmed(phrases[beside], shared, (start, end), area, unit)
            best, most = (x - PHRASE_GAP * unit / 2, *limits), sum(counts)
    return best


def _trimmed(
    phrases: np.ndarray, shared: Sequence[float], limits: Sequence[float], area: Area, unit: float
) -> tuple[float, float]:
    """A short line next to full-width text, as its heading is, belongs to that text."""
    cuts, (start, end) = clear_cuts(phrases, 1, unit), limits
    if start > area[1] and (phrases[:, 3] < shared[0]).sum() <= LONGEST_HEADING:
        start = max((cut for cut in cuts if cut < shared[0]), default=start)
    if end < area[3] and (phrases[:, 1] > shared[1]).sum() <= LONGEST_HEADING:
        end = min((cut for cut in cuts if cut > shared[1]), default=end)
    return start, end
