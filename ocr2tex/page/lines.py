"""Cuts a page's ink into level lines, in reading order.

Close rows of mathematics stay together while they are few. They may be one fraction, matrix or
column sum, and the networks that know their symbols tell that better.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.page.blocks import in_rows
from ocr2tex.page.contours import then
from ocr2tex.page.runs import Run

#: The layout network is trained on up to about this many marks.
COMFORTABLE = 48
#: In symbol heights. Limits, scripts and accents lie closer than this to their line.
CLOSE = 1.0
#: Rows that each have several runs of this many marks are a table of statements.
STATEMENT = 5
#: A row with this share of words is prose, and no part of a taller formula.
PROSE = 0.25
#: In symbol heights: a line that rises by more is turned level. The networks read through less.
LEAST_RISE = 0.7


@dataclass(frozen=True, eq=False)
class LevelLine:
    """One line's 0/255 ``mask``, the ``ink`` that it is in, and the 2x3 map to that."""

    mask: np.ndarray
    ink: Ink
    to_ink: np.ndarray

    @classmethod
    def whole(cls, ink: Ink) -> LevelLine:
        """All of ``ink``, for a picture that is known to hold one level line."""
        x, y, width, height = cv2.boundingRect(ink.mask)
        return cls(ink.mask[y : y + height, x : x + width], ink, np.array([[1.0, 0, x], [0, 1, y]]))

    def length(self) -> int:
        """In pixels. The work of reading it goes by this."""
        return self.mask.shape[1]

    @property
    def to_picture(self) -> np.ndarray:
        return then(self.to_ink, self.ink.to_picture)


def find_lines(runs: Sequence[Run], ink: Ink, one_line: float = 0) -> list[LevelLine]:
    """Runs that together are less than ``one_line`` symbol heights high are one line."""
    if (
        one_line
        and np.ptp(np.concatenate([run.points[:, 1] for run in runs])) < one_line * ink.unit
    ):
        return [level_line(list(runs), ink)]
    return [level_line(line, ink) for line in _bundled(in_rows(runs, ink.unit), ink.unit)]


def _bundled(rows: list[list[Run]], unit: float) -> Iterator[list[Run]]:
    bundle: list[Run] = []
    for row in rows:
        if bundle and not _belong_together(bundle, row, unit):
            yield bundle
            bundle = []
        bundle += row
    yield bundle


def _belong_together(above: list[Run], row: list[Run], unit: float) -> bool:
    if sum(run.marks for run in above + row) > COMFORTABLE:
        return False
    if max(_mean(runs, "wordiness") for runs in (above, row)) > PROSE:
        return False
    if all(sum(run.marks >= STATEMENT for run in runs) > 1 for runs in (above, row)):
        return False
    slope = _mean(above + row, "slope")
    upper, lower = (np.concatenate([run.points for run in runs]) for runs in (above, row))
    (top, bottom), (next_top, next_bottom) = (
        (y.min(), y.max()) for y in (upper @ (-slope, 1), lower @ (-slope, 1))
    )
    gap = max(next_top - bottom, top - next_bottom)
    apart = max(lower[:, 0].min() - upper[:, 0].max(), upper[:, 0].min() - lower[:, 0].max())
    return gap < CLOSE * unit and (apart < 2 * CLOSE * unit or gap < 0)


def _mean(runs: list[Run], name: str) -> float:
    return float(
        np.average([getattr(r, name) for r in runs], weights=[len(r.points) for r in runs])
    )


def level_line(runs: list[Run], ink: Ink) -> LevelLine:
    points = np.concatenate([run.points for run in runs])
    left, top, width, height = cv2.boundingRect(points)
    (xs, ys), corner, mask = points.T, np.array([left, top]), np.zeros((height, width), np.uint8)
    mask.put((ys - top) * width + xs - left, 255)
    to_ink, slope = np.column_stack([np.eye(2), corner]), _mean(runs, "slope")
    angle = math.degrees(math.atan(slope))
    if abs(slope) * mask.shape[1] > LEAST_RISE * ink.unit:
        turn = cv2.getRotationMatrix2D((0, 0), angle, 1)
        turned = (points - corner) @ turn[:, :2].T
        turn[:, 2] = -turned.min(0)
        size = np.ceil(np.ptp(turned, axis=0)).astype(int) + 1
        mask = cv2.inRange(cv2.warpAffine(mask, turn, size), 110, 255)
        to_ink = then(cv2.invertAffineTransform(turn), to_ink)
    return LevelLine(mask, ink, to_ink)
