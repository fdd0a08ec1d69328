"""Formulas in company that the labelled ones seldom keep: in a box, or beside another."""

from __future__ import annotations

import random

import numpy as np

from ocr2tex.markup.tree import Relation, from_edges
from ocr2tex.training.datasets.pen_formula import PenFormula, glyph_box
from ocr2tex.training.synthesis import shapes
from ocr2tex.training.synthesis.proportions import placed
from symbol_cnn.classes import BOX

#: In symbol heights: the room within a box, the gap between two formulas, and the deviation of the
#: height at which the second stands.
ROOM, APART, ASKEW = (0.2, 0.9), (2.0, 4.5), 0.15
#: The deviation of the log of the second formula's size. Its capitals are so only beside its own.
OTHER_SIZE = 0.18


def in_a_box(formula: PenFormula, rng: random.Random) -> PenFormula:
    """Unchanged if it has several lines, since a box holds one."""
    if len(from_edges(formula.labels, formula.edges)) > 1:
        return formula
    rooms = np.array([rng.uniform(*ROOM) for _ in range(4)]) * (-1, -1, 1, 1)
    frame = placed(BOX, shapes.box(rng), glyph_box([formula.points()]) + rooms)
    return PenFormula(
        [BOX, *formula.labels],
        [(-1, int(Relation.RIGHT)), *_hung(formula, 1, (0, int(Relation.INSIDE)))],
        [frame, *formula.glyphs],
    )


def side_by_side(left: PenFormula, right: PenFormula, rng: random.Random) -> PenFormula:
    """One line of both. It is just ``left`` if either has several lines."""
    (row, *more), (_, *others) = (from_edges(own.labels, own.edges) for own in (left, right))
    if more or others or row[-1].cells:
        return left
    points = right.points() * rng.lognormvariate(0, OTHER_SIZE)
    first, second = glyph_box([left.points()]), glyph_box([points])
    across = first[2] + rng.uniform(*APART) - second[0]
    down = first[1::2].mean() + rng.gauss(0, ASKEW) - second[1::2].mean()
    return PenFormula(
        left.labels + right.labels,
        left.edges + _hung(right, len(left.labels), (row[-1].symbol, int(Relation.RIGHT))),
        left.glyphs + right.moved_to(points + np.array([across, down])).glyphs,
    )


def _hung(formula: PenFormula, start: int, first: tuple[int, int]) -> list[tuple[int, int]]:
    """Its edges when its symbols are numbered from ``start``, with another for the ``first``."""
    return [first if parent < 0 else (parent + start, how) for parent, how in formula.edges]
