"""Moves and resizes an outline's symbols as a careless hand does.

The synthesiser is tidy, and the few real layouts are soon learned by heart. A network that has seen
only those takes every small or low letter for a subscript, whatever the letters spell.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ocr2tex.markup.labels import LABEL_INDEX, LABELS
from ocr2tex.markup.tree import Relation
from ocr2tex.training.samples.lines import LineSample
from ocr2tex.training.synthesis.proportions import shape_of

#: In symbol heights, for an average hand: how far a symbol strays up or down, and how far its row
#: drifts at each step. Scripts and the cells of a matrix drift by the third.
STRAY, DRIFT, SCRIPT_DRIFT = 0.065, 0.048, 0.13
#: In logs: how much one symbol's size varies, and that of a hand's capitals and small letters.
SIZE, CASE_SIZE = 0.09, 0.13
#: In symbol heights: anything larger holds other symbols, and keeps its size.
LARGEST_RESIZED = 1.9
#: The share of hands that write a decimal point at half height, as many schools teach.
RAISED_POINT_SHARE = 0.15
_IS_DIGIT = np.array([label.isdigit() for label in LABELS])
_DRIFTS = np.full(len(Relation), DRIFT)
_DRIFTS[[Relation.SUP, Relation.SUB, Relation.NEXT_CELL]] = SCRIPT_DRIFT
_CASES = np.array(
    [
        (len(label) == 1 and label.isupper()) - (shape_of(label) in ("small", "descending"))
        for label in LABELS
    ]
)


def sloppy(outline: LineSample, rng: np.random.Generator) -> LineSample:
    """What hangs from a symbol moves with it. Most hands are neat, and a few are far from it."""
    count, hand = len(outline.labels), rng.gamma(2, 0.5)
    boxes = outline.boxes[np.argsort(outline.symbols)]
    sides = boxes[:, 2:] - boxes[:, :2]
    steps, strays, sizes = hand * rng.standard_normal((3, count))
    room = np.sqrt(sides.max(1).clip(0.2, 1))  # Small symbols stray less.
    drifts = [*(steps * room * _DRIFTS[outline.edges[:, 1]]).tolist(), 0.0]
    for symbol, parent in enumerate(outline.edges[:, 0].tolist()):
        drifts[symbol] += drifts[parent]
    case = CASE_SIZE * rng.normal(0.4, 1) * _CASES[outline.labels]
    growth = np.expm1((SIZE * sizes + case) * (sides.max(1) < LARGEST_RESIZED))[:, None] * sides
    # A symbol grows upwards from where it stands, and a little to each side.
    boxes = boxes + np.tile(growth, 2) * (-0.3, -0.85, 0.3, 0.15)
    boxes[:, 1::2] += (drifts[:-1] + STRAY * strays * room)[:, None]
    if rng.random() < RAISED_POINT_SHARE:
        boxes[_decimal_points(outline), 1::2] -= rng.uniform(0.25, 0.55)
    order = np.argsort(boxes[:, 0])
    return replace(outline, symbols=order.astype(np.int16), boxes=boxes[order].astype(np.float32))


def _decimal_points(outline: LineSample) -> np.ndarray:
    """The symbols that are points with a digit on each side."""
    parents, relations = outline.edges.T
    digits, follows = _IS_DIGIT[outline.labels], (relations == Relation.RIGHT) & (parents >= 0)
    before = parents[digits & follows]
    return before[(outline.labels[before] == LABEL_INDEX["."]) & digits[parents[before]]]
