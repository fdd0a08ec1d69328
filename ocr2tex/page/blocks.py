"""Puts runs in reading order: blocks and columns one after the other, and each block by rows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ocr2tex.page.runs import Run

#: In symbol heights: the narrowest gutter, and the narrowest column. Less is a list of numbers.
GUTTER, NARROWEST_COLUMN = 1.5, 5
#: Runs whose rows line up across a gutter are a table, unless both sides have this many rows and
#: are this many symbol heights wide.
COLUMN_ROWS, COLUMN_WIDTH = 4, 12
#: In symbol heights: two runs are in one row if their middles pass this close, or if their heights
#: overlap and they are this near each other, as an exponent or a matrix and its neighbour are.
SAME_ROW, TOUCHING = 0.75, 1.2


def in_rows(runs: Sequence[Run], unit: float) -> list[list[Run]]:
    """The runs of each row, from left to right."""
    weights = [len(run.points) for run in runs]
    slope = float(np.average([run.slope for run in runs], weights=weights))
    boxes = np.array([_box(run, slope) for run in runs]) / unit
    beside = _side_by_side(runs, boxes, unit)
    middles = np.array(
        [
            run.middle(x) - slope * x
            for run, x in zip(runs, boxes[:, ::2].mean(1) * unit, strict=True)
        ]
    )
    rows, waiting = [], [np.arange(len(runs))]
    while waiting:
        block = waiting.pop()
        first = _left_column(boxes[block], beside[np.ix_(block, block)])
        first = _upper_part(boxes[block]) if first is None else first
        if first is None:
            rows += sorted(_rows(block, boxes, beside), key=lambda row: middles[row].mean())
        else:
            waiting += [block[~first], block[first]]
    return [[runs[index] for index in row] for row in rows]


def _box(run: Run, slope: float) -> tuple[float, ...]:
    """As if the page were level."""
    xs, ys = run.points.T
    level = ys - slope * xs
    return xs.min(), level.min(), xs.max(), level.max()


def _side_by_side(runs: Sequence[Run], boxes: np.ndarray, unit: float) -> np.ndarray:
    """(left, right): how far the second's middle misses the first's, or infinity."""
    slopes, heights = np.array([(run.slope, run.height / unit) for run in runs]).T
    between = (np.minimum(boxes[:, None, 2], boxes[:, 2]) + boxes[:, 0]) / 2
    miss = abs(heights[:, None] - heights + (slopes[:, None] - slopes) * between)
    gap = boxes[:, 0] - np.minimum(boxes[:, None, 2], boxes[:, 2])
    shared = np.minimum(boxes[:, None, 3], boxes[:, 3]) - np.maximum(boxes[:, None, 1], boxes[:, 1])
    shorter = np.minimum.outer(*[boxes[:, 3] - boxes[:, 1]] * 2)
    near = (miss < SAME_ROW) | (shared > shorter / 2) & ((gap < TOUCHING) | (miss < 2 * SAME_ROW))
    follows = ((gap > -TOUCHING) | (miss < SAME_ROW)) & (boxes[:, 0] >= boxes[:, None, 0])
    return np.where(near & follows, miss, np.inf)


def _clear_gaps(starts: np.ndarray, ends: np.ndarray) -> list[tuple[float, np.ndarray]]:
    """Each clear gap, widest first, with which spans come before it."""
    order = np.argsort(starts, kind="stable")
    gaps = starts[order[1:]] - np.maximum.accumulate(ends[order])[:-1]
    return [(gaps[i], starts < starts[order[i + 1]]) for i in np.argsort(-gaps)[:4] if gaps[i] > 0]


def _left_column(boxes: np.ndarray, beside: np.ndarray) -> np.ndarray | None:
    for gap, left in _clear_gaps(boxes[:, 0], boxes[:, 2]):
        sides = boxes[left], boxes[~left]
        rows = min(map(len, sides))
        width = min(np.ptp(own[:, ::2]) for own in sides)
        abreast = max(own[:, 1].min() for own in sides) < min(own[:, 3].max() for own in sides)
        if gap < GUTTER or rows < 2 or width < NARROWEST_COLUMN or not abreast:
            continue
        paired = beside[np.ix_(left, ~left)] < SAME_ROW
        table = min(paired.any(0).sum(), paired.any(1).sum()) > 0.7 * rows
        if not table or (rows >= COLUMN_ROWS and width > COLUMN_WIDTH):
            return left
    return None


def _upper_part(boxes: np.ndarray) -> np.ndarray | None:
    gaps = _clear_gaps(boxes[:, 1], boxes[:, 3])
    return gaps[0][1] if gaps else None


def _rows(block: np.ndarray, boxes: np.ndarray, beside: np.ndarray) -> list[list[int]]:
    rows: list[list[int]] = []
    for index in block[np.argsort(boxes[block, 0], kind="stable")].tolist():
        row = min(rows, key=lambda row: beside[row, index].min(), default=None)
        if row is not None and beside[row, index].min() < np.inf:
            row.append(index)
        else:
            rows.append([index])
    return rows
