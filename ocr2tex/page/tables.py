"""Finds ruled tables, and the area of each of their cells."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from ocr2tex.elements import Table
from ocr2tex.page.columns import Area
from ocr2tex.page.rules import Rules
from ocr2tex.page.spacing import PHRASE_GAP, clear_cuts, phrases, within

#: In symbol heights: the ends of one table's rules differ by less, and a double rule is thinner.
SAME_END, DOUBLE = 1.0, 0.9
#: In symbol heights: the narrowest table with upright rules, and without. Bars are narrower.
NARROWEST, NARROWEST_OPEN = 6, 14
#: So many rules across this share of a picture may be those of its paper.
PAPER_LINES, PAPER_WIDTH = 5, 0.85
#: Rules across more than this share of a picture are its paper's, unless upright ones join them.
WIDEST = 0.97
#: On squared or ruled paper, more of the marks cross a line than this, or fewer cells are filled.
CROSSING, FILLED = 0.06, 0.35
#: In symbol heights: a mark that reaches less far past a line only leans on it.
OVERHANG = 0.25


def find_tables(rules: Rules, boxes: np.ndarray, unit: float, width: int) -> list[Table]:
    """``boxes`` are those of the writing's marks or glyphs, on a picture of that ``width``."""
    tables: list[Table] = []
    for stack in _stacks(rules.level, unit):
        left, right = stack[:, 0].min(), stack[:, 2].max()
        bands = [(left, a, right, b) for a, b in itertools.pairwise(_places(stack, 1, unit))]
        for is_row, group in itertools.groupby(bands, lambda b: _is_row(b, rules, boxes, unit)):
            own = list(group)
            area = left, own[0][1], right, own[-1][3]
            taken = any(within(np.array([area]), table.box)[0] for table in tables)
            # A table that is as wide as a paper's ruling has all of these rules to itself.
            on_paper = len(bands) >= PAPER_LINES and right - left > PAPER_WIDTH * width
            fits = is_row and not taken and (len(own) == len(bands) or not on_paper)
            if fits and (table := _table(own, rules, boxes, unit, width)):
                tables.append(table)
    return tables


def cell_areas(table: Table, rules: Rules, boxes: np.ndarray, unit: float) -> Iterator[Area]:
    """Row by row. Cells whose text runs from one into the next are one."""
    for top, bottom in itertools.pairwise(table.ys):
        row = table.xs[0], top, table.xs[-1], bottom
        ruled, text = _uprights(row, rules, unit), phrases(boxes[within(boxes, row)], unit)
        cuts = [
            x
            for x in table.xs[1:-1]
            if any(abs(x - own) < unit for own in ruled)
            or not ((text[:, 0] < x) & (x < text[:, 2])).any()
        ]
        for left, right in itertools.pairwise([row[0], *cuts, row[2]]):
            yield left, top, right, bottom


def _stacks(level: np.ndarray, unit: float) -> Iterator[np.ndarray]:
    """Rules that start and end at the same places, the widest first."""
    level = level[np.argsort(level[:, 0] - level[:, 2], kind="stable")]
    while len(level) and level[0, 2] - level[0, 0] > NARROWEST * unit:
        alike = (abs(level[:, ::2] - level[0, ::2]) < SAME_END * unit).all(1)
        yield level[alike]
        level = level[~alike]


def _places(rules: np.ndarray, axis: int, unit: float) -> list[float]:
    """Where rules stand along an ``axis``, with one place for a double rule."""
    middles = np.sort(rules[:, axis::2].mean(1))
    parts = np.split(middles, np.flatnonzero(np.diff(middles) > DOUBLE * unit) + 1)
    return [float(part.mean()) for part in parts if len(part)]


def _uprights(area: Area, rules: Rules, unit: float) -> list[float]:
    """The places of those that run through all of an area."""
    left, top, right, bottom = rules.upright.T
    through = (top < area[1] + unit / 2) & (bottom > area[3] - unit / 2)
    return _places(
        rules.upright[through & (right > area[0] - unit) & (left < area[2] + unit)], 0, unit
    )


def _is_row(band: Area, rules: Rules, boxes: np.ndarray, unit: float) -> bool:
    inside = boxes[within(boxes, band)]
    if _uprights(band, rules, unit):
        return True
    wider = band[0] - 2 * unit, band[1], band[2] + 2 * unit, band[3]
    alone = within(boxes, wider).sum() == len(inside)
    return alone and bool(clear_cuts(inside, 0, PHRASE_GAP * unit))


def _table(
    bands: Sequence[Area], rules: Rules, boxes: np.ndarray, unit: float, width: int
) -> Table | None:
    left, top, right, bottom = area = (*bands[0][:2], *bands[-1][2:])
    inside = boxes[within(boxes, area)]
    uprights = np.array([x for band in bands for x in _uprights(band, rules, unit)])
    uprights = uprights[(uprights > left + unit) & (uprights < right - unit)]
    ruled = _places(np.repeat(uprights[:, None], 4, 1), 0, unit)
    if not ruled and (len(bands) < 2 or not NARROWEST_OPEN * unit < right - left < WIDEST * width):
        return None
    if _has_margin(area, rules, unit):
        return None
    xs = [left, *(ruled or clear_cuts(inside, 0, PHRASE_GAP * unit)), right]
    # A rule under some of the columns parts rows too.
    meets = (abs(rules.level[:, ::2, None] - xs) < SAME_END * unit).any(2).all(1)
    own = meets & within(rules.level, (left, top - unit, right, bottom + unit))
    lines = np.array(_places(rules.level[own], 1, unit))
    fewest = 2 if len(lines) < 5 else 3  # Where most rows are ruled, two lines are a fraction.
    ys = [y for row in itertools.pairwise(lines) for y in _row_tops(inside, xs, row, fewest)]
    if len(xs) < 3 or len(ys) < 2 or _filled(inside, xs, [*ys, bottom]).mean() < FILLED:
        return None
    crossing = _crossing(inside[:, 1::2], lines, unit)
    crossing |= _crossing(inside[:, ::2], np.array(_uprights(area, rules, unit)), unit)
    if crossing.mean() > CROSSING:
        return None
    return Table(tuple(map(round, xs)), tuple(map(round, (*ys, bottom))))


def _crossing(spans: np.ndarray, places: np.ndarray, unit: float) -> np.ndarray:
    """Which of the (n, 2) spans reach past one of the places on both sides."""
    return (
        (spans[:, :1] < places - OVERHANG * unit) & (spans[:, 1:] > places + OVERHANG * unit)
    ).any(1)


def _has_margin(area: Area, rules: Rules, unit: float) -> bool:
    """Whether an upright rule runs on past it, as a paper's margin or grid does."""
    left, top, _, bottom = rules.upright.T
    inside = (
        (left > area[0] + unit) & (left < area[2] - unit) & (top < area[3]) & (bottom > area[1])
    )
    return bool((inside & ((top < area[1] - 2 * unit) | (bottom > area[3] + 2 * unit))).any())


def _row_tops(
    boxes: np.ndarray, xs: list[float], band: Sequence[float], fewest: int
) -> list[float]:
    """Between two rules, lines that fill the first column and most others are rows, if enough."""
    boxes = boxes[within(boxes, (xs[0], band[0], xs[-1], band[1]))]
    heights = boxes[:, 3] - boxes[:, 1]
    # Dots and accents lie over their lines, and would make lines of their own.
    boxes = boxes[heights >= np.median(heights) / 2] if len(boxes) else boxes
    tops = [band[0], *clear_cuts(boxes, 1, 0)]
    filled = _filled(boxes, xs, [*tops, band[1]])
    rows = filled[0] & (filled.mean(0) > 0.5)
    return [band[0], *itertools.compress(tops[1:], rows[1:] & (rows.sum() >= fewest))]


def _filled(boxes: np.ndarray, xs: list[float], ys: list[float]) -> np.ndarray:
    """(columns, rows): which cells have a box."""
    return np.histogramdd((boxes[:, :2] + boxes[:, 2:]) / 2, [np.array(xs), np.array(ys)])[0] > 0
