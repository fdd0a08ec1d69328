"""Gives each piece of ink to a run: a stretch of one line, up to a wide gap.

The page network marks the middle of each line, and says for each place where its line's middle is.
"""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import Marks
from ocr2tex.page.network import PAGE_UNIT, STRIDE, Kind, PageMap

#: A mark is a drawing if its pixels' mean chance of that is over this, and it is longer than this
#: many symbol heights. A wrongly dropped symbol costs more than a stray that is kept.
DRAWING, SHORTEST_DRAWING = 0.75, 1.8
#: A mark is cut between two lines if each claims this share of it, and it is this many symbol
#: heights high: a descender that touches the line below.
SHARED, SHORTEST_SHARED = 0.22, 1.7
#: In cells: a shorter middle is noise, unless there is no other.
SHORTEST_AXIS = 3
#: In squared symbol heights: how firmly the network's slope holds against that of a short middle.
SLOPE_PRIOR = 12


@dataclass(frozen=True)
class Run:
    """The ``points`` (n, 2) of its ink, and the line y = ``height`` + ``slope`` * x of its middle.

    ``wordiness`` is the share of its ink that seems to be words. ``marks`` counts its marks.
    """

    points: np.ndarray
    slope: float
    height: float
    wordiness: float
    marks: int

    def middle(self, x: float) -> float:
        return self.height + self.slope * x


def find_runs(ink: Ink, page: PageMap) -> tuple[list[Run], np.ndarray]:
    """The runs, and the (n, 2) points of the ink that is drawing."""
    marks = Marks.of(ink.mask)
    points = cv2.findNonZero(ink.mask).reshape(-1, 2)
    mark = marks.labels[points[:, 1], points[:, 0]] - 1
    xs, ys = (points / page.cell).astype(np.int32).T
    kinds = page.kinds[ys, xs]
    drawing = _is_drawing(marks, mark, kinds[:, Kind.DRAWING - 1], ink.unit)
    axes, nearest = _axes(page)
    claims = nearest[np.rint(ys + page.offset[ys, xs]).astype(int).clip(0, len(axes) - 1), xs]
    owners = np.where(drawing, 0, _owners(marks, mark, claims, ink.unit))
    order = np.argsort(owners, kind="stable")
    numbers, starts = np.unique(owners[order], return_index=True)
    middles = _middles(axes, page.cell)
    runs = []
    for number, own in zip(numbers.tolist(), np.split(order, starts[1:]), strict=True):
        if number:
            middle = middles.get(number, points[own])
            slope = _slope(middle / ink.unit, float(page.slope[ys[own], xs[own]].mean()))
            height = float(np.median(middle[:, 1] - slope * middle[:, 0]))
            wordiness = float(kinds[own, Kind.WORDS - 1].mean())
            runs.append(Run(points[own], slope, height, wordiness, len(np.unique(mark[own]))))
    return runs, points[drawing]


def _is_drawing(marks: Marks, mark: np.ndarray, chances: np.ndarray, unit: float) -> np.ndarray:
    """By point. Where an underline touches writing, just its own pixels go."""
    mean = np.bincount(mark, chances, len(marks)) / marks.areas
    long = (marks.sizes > SHORTEST_DRAWING * unit)[mark]
    touching = (mean[mark] > 1 - DRAWING) & (chances > DRAWING) & (marks.sizes[mark] > 3 * unit)
    drawing = long & ((mean[mark] > DRAWING) | touching)
    return drawing if not drawing.all() else ~drawing  # A lone large symbol is no diagram.


def _axes(page: PageMap) -> tuple[np.ndarray, np.ndarray]:
    """The numbered middles, and for each cell the number of the nearest."""
    _, axes, stats, _ = cv2.connectedComponentsWithStats(
        (page.axis > 0.5).view(np.uint8), connectivity=4
    )
    widths = stats[1:, cv2.CC_STAT_WIDTH]
    if not len(widths):
        return axes, np.ones_like(axes)
    axes *= np.r_[False, widths >= min(SHORTEST_AXIS, widths.max())][axes]
    _, nearest = cv2.distanceTransformWithLabels(
        (axes == 0).view(np.uint8), cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL
    )
    return axes, np.r_[0, axes[axes > 0]][nearest]


def _middles(axes: np.ndarray, cell: float) -> dict[int, np.ndarray]:
    ys, xs = np.nonzero(axes)
    order = np.argsort(axes[ys, xs], kind="stable")
    numbers, starts = np.unique(axes[ys, xs][order], return_index=True)
    points = (np.stack([xs, ys], 1)[order] + 0.5) * cell
    return dict(zip(numbers.tolist(), np.split(points, starts[1:]), strict=False))


def _owners(marks: Marks, mark: np.ndarray, claims: np.ndarray, unit: float) -> np.ndarray:
    """By point: the run that most of its mark goes to, or its own claim if the mark is shared."""
    span = claims.max() + 1
    pairs, pair, votes = np.unique(mark * span + claims, return_inverse=True, return_counts=True)
    order = np.argsort(votes, kind="stable")
    winner = np.zeros(len(marks), int)
    winner[pairs[order] // span] = pairs[order] % span
    tall = marks.boxes[:, 3] - marks.boxes[:, 1] > SHORTEST_SHARED * unit
    return np.where(tall[mark] & (votes[pair] > SHARED * marks.areas[mark]), claims, winner[mark])


def _slope(middle: np.ndarray, predicted: float) -> float:
    """``middle`` is in symbol heights."""
    x, y = (middle - middle.mean(0)).T
    # About two cells of a middle stand in each column, and several columns in a symbol height.
    prior = SLOPE_PRIOR * 2 * PAGE_UNIT / STRIDE
    return float((x @ y + prior * predicted) / (x @ x + prior))
