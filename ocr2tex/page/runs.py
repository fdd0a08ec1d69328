"""Gives each piece of ink to a run: a stretch of one line, up to a wide gap.

The page network marks the middle of each line, and says for each place where its line's middle is.
"""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import Marks
from ocr2tex.inputs.limits import MAX_MARKS, MAX_MATH_MARKS
from ocr2tex.page.binding import bound_runs, fence_pairs
from ocr2tex.page.network import Kind, PageMap

#: A mark is a figure if its pixels' mean chance of that is over this, and it is longer than this
#: many symbol heights. A wrongly dropped symbol costs more than a stray that is kept.
FIGURE, SHORTEST_FIGURE = 0.75, 1.8
#: Beside the network's own chance of a middle: the weight of the ink's votes, and in cells how far
#: both are smoothed across and up.
VOTES, SMOOTHING = 0.6, (2.5, 0.6)
#: A middle has this share of the most strength within so many cells up and down, and at least this.
RIDGE, RIDGE_SPACING, FAINTEST_AXIS = 0.8, 7, 0.25
#: The network's chance of a middle from which its offsets are followed. Under it, it cannot tell
#: the ends of stacked lines from one column sum.
CLEAR_AXIS = 0.5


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
    """The runs, and the (n, 2) points of the ink that is figures."""
    marks = Marks.of(ink.mask)
    points, mark = cv2.findNonZero(ink.mask).reshape(-1, 2), marks.owners - 1
    xs, ys = ((axis / page.cell).astype(np.intp) for axis in points.T)
    words, drawn = (page.kinds[..., kind - 1][ys, xs] for kind in (Kind.WORDS, Kind.FIGURE))
    _check_crowding(len(marks), MAX_MARKS, "")
    _check_crowding(
        (np.bincount(mark, 1 - words) / marks.areas).sum(), MAX_MATH_MARKS, " beside words"
    )
    figure = _is_figure(marks, mark, drawn, ink.unit)
    middles = _middles(page, xs, ys, marks, mark)
    rows = (middles / page.cell).astype(np.intp).clip(0, len(page.axis) - 1)
    claims = _nearest_axis(page, xs, rows)[rows, xs]
    winners = _winners(mark, claims)
    written = np.bincount(mark[figure], minlength=len(marks)) < marks.areas / 2
    numbers = np.arange(claims.max() + 1)
    if written.any():
        bound = bound_runs(marks.boxes[written] / ink.unit, winners[written])
        numbers[: len(bound)] = bound
    slopes = page.slope[ys, xs]

    def run(own: np.ndarray) -> Run:
        # Its largest part knows where the middle is. The others were bound to it.
        main = own[claims[own] == np.bincount(claims[own]).argmax()]
        x, y, slope = points[:, 0][main], middles[main], float(slopes[main].mean())
        height, count = float(np.median(y - slope * x)), np.count_nonzero(np.bincount(mark[own]))
        return Run(points.take(own, 0), slope, height, float(words[own].mean()), int(count))

    _, *groups = _places_of(np.where(figure, 0, numbers[winners][mark] + 1))
    return [run(own) for own in groups if len(own)], points[figure]


def _check_crowding(marks: float, limit: int, kind: str) -> None:
    if marks > limit:
        raise Ocr2TexError(f"{marks:,.0f} separate marks are over the limit of {limit:,}{kind}")


def _places_of(numbers: np.ndarray) -> list[np.ndarray]:
    """Where the zeros are, where the ones are, and so on. Short integers sort in linear time."""
    order = np.argsort(numbers.astype(np.min_scalar_type(numbers.max())), kind="stable")
    return np.split(order, np.bincount(numbers).cumsum()[:-1])


def _middles(
    page: PageMap, xs: np.ndarray, ys: np.ndarray, marks: Marks, mark: np.ndarray
) -> np.ndarray:
    """The y of each point's line. A mark that is sent to no clear middle stays at its own."""
    rows = ys + 0.5 + page.offset[ys, xs]
    found = cv2.dilate(page.axis, np.ones((3, 3), np.uint8))
    chances = found[rows.astype(np.intp).clip(0, len(found) - 1), xs]
    clear = np.bincount(mark, chances, len(marks)) > CLEAR_AXIS * marks.areas
    return np.where(clear[mark], rows * page.cell, marks.boxes[:, 1::2].mean(1)[mark])


def _is_figure(marks: Marks, mark: np.ndarray, chances: np.ndarray, unit: float) -> np.ndarray:
    """By point. Where an underline touches writing, just its own pixels go."""
    mean = np.bincount(mark, chances, len(marks)) / marks.areas
    long = marks.sizes > SHORTEST_FIGURE * unit
    long[fence_pairs(marks.boxes / unit)] = False
    touched = long & (mean > 1 - FIGURE) & (marks.sizes > 3 * unit)
    figure = (long & (mean > FIGURE))[mark] | touched[mark] & (chances > FIGURE)
    return figure if not figure.all() else ~figure  # A lone large symbol is no figure.


def _nearest_axis(page: PageMap, xs: np.ndarray, ys: np.ndarray) -> np.ndarray:
    """For each cell, the number of the nearest middle. The ink votes for ``xs``, ``ys``."""
    votes = np.zeros_like(page.axis)
    votes[ys, xs] = 1
    strength = cv2.GaussianBlur(
        page.axis + VOTES * votes, (0, 0), sigmaX=SMOOTHING[0], sigmaY=SMOOTHING[1]
    )
    peaks = cv2.dilate(strength, np.ones((RIDGE_SPACING, 1), np.uint8))
    ridges = (strength > RIDGE * peaks) & (strength > FAINTEST_AXIS)
    count, axes = cv2.connectedComponents(ridges.view(np.uint8))
    if count == 1:
        return axes
    _, nearest = cv2.distanceTransformWithLabels(
        (axes == 0).view(np.uint8), cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL
    )
    return np.r_[0, axes[axes > 0]][nearest]


def _winners(mark: np.ndarray, claims: np.ndarray) -> np.ndarray:
    """For each mark, the middle that most of its points are sent to."""
    marks, middles = mark.max() + 1, claims.max() + 1
    votes = np.bincount(mark * middles + claims, minlength=marks * middles)
    return votes.reshape(marks, middles).argmax(1)
