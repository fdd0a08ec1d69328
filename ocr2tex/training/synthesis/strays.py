"""Marks beside a formula that are not part of it."""

from __future__ import annotations

import random
from dataclasses import replace

import numpy as np

from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula
from ocr2tex.training.synthesis import shapes
from ocr2tex.training.synthesis.glyph_bank import GlyphBank
from ocr2tex.training.synthesis.proportions import placed
from symbol_cnn.classes import DIGITS, LATIN


def litter(formula: PenFormula, margin: float, bank: GlyphBank, rng: random.Random) -> list[Glyph]:
    """Specks, an underline, and the ends of neighbouring writing that a crop cuts through."""
    points, between = formula.points(), rng.uniform
    (left, top), (right, bottom) = points.min(0), points.max(0)
    strays = []
    for kind in rng.choices(("speck", "neighbour", "underline"), (5, 5, 2), k=2):
        x, y = between(left - margin, right + margin), between(top - margin, bottom + margin)
        if kind == "speck":
            label, box = (
                rng.choice(".,-"),
                (x, y, x + rng.random() ** 3 / 3, y + rng.random() ** 3 / 3),
            )
        elif kind == "underline":
            y, start = bottom + between(-0.05, 0.35), rng.choice((left - 1, left, (left + x) / 2))
            label, box = "-", (start, y, right + between(-0.2, 1), y + 0.08)
        else:
            shown = min(between(0.1, 0.5), margin)
            x, y = rng.choice((
                (x, top - margin - 1 + shown), (x, bottom + margin - shown),
                (left - margin - 0.8 + shown * 0.6, y), (right + margin - shown * 0.6, y),
            ))  # fmt: skip
            label, box = rng.choice(LATIN), (x, y, x + 0.8, y + 1)
        strays.append(placed(label, bank.pick(label, rng), np.array(box)))
    return strays


def with_crossed_out(
    formula: PenFormula, bank: GlyphBank, rng: random.Random
) -> tuple[PenFormula, list[Glyph]]:
    """``formula`` with room made before one symbol, and the crossed-out work that stands there."""
    boxes = formula.boxes()
    free = [b for b in boxes if not ((boxes[:, 0] < b[0]) & (boxes[:, 2] > b[0])).any()]
    start, top, _, bottom = rng.choice(free)
    strokes, left, middle = [], start + rng.uniform(0.2, 0.5), (top + bottom) / 2
    corner = np.array([left, middle - 0.5])
    for label in rng.choices(DIGITS * 3 + LATIN[:26], k=rng.choice((1, 1, 2, 2, 3))):
        width = rng.uniform(0.5, 0.8)
        box = np.array([left, middle - 0.5, left + width, middle + 0.5])
        strokes += placed(label, bank.pick(label, rng), box)
        left += width + rng.uniform(0.05, 0.25)
    strokes += [stroke * (left - corner[0], 1) + corner for stroke in shapes.strike(rng)]
    shift = np.array([left + rng.uniform(0.4, 1.2) - start, 0], np.float32)
    glyphs = [
        [stroke + shift * (box[0] >= start) for stroke in glyph]
        for glyph, box in zip(formula.glyphs, boxes, strict=True)
    ]
    return replace(formula, glyphs=glyphs), [strokes]
