"""Varies real writing: other glyphs in the same layout, and the slant and drift of another hand."""

from __future__ import annotations

import math
import random
from dataclasses import replace

import numpy as np

from ocr2tex.markup.tree import FRACTION, ROOT
from ocr2tex.training.datasets.pen_formula import PenFormula, glyph_box
from ocr2tex.training.synthesis.glyph_bank import GlyphBank
from ocr2tex.training.synthesis.proportions import placed, shape_of
from symbol_cnn.classes import DIGITS, LATIN

_STAND_INS = {
    label: [
        other
        for other in (DIGITS if label in DIGITS else LATIN)
        if shape_of(other) == shape_of(label)
    ]
    for label in DIGITS + LATIN
}


def swap_glyphs(formula: PenFormula, bank: GlyphBank, rng: random.Random) -> PenFormula:
    """The same layout with other writers' glyphs, and some letters and digits renamed."""
    renamed = {
        label: rng.choice(_STAND_INS[label])
        for label in dict.fromkeys(formula.labels)
        if label in _STAND_INS and rng.random() < 0.2
    }
    labels = [renamed.get(label, label) for label in formula.labels]
    glyphs = list(formula.glyphs)
    for symbol, (label, box) in enumerate(zip(labels, formula.boxes(), strict=True)):
        if label in (FRACTION, ROOT) or not bank.has(label):
            continue
        glyph = bank.pick(label, rng)
        size, shape = box[2:] - box[:2], np.maximum(glyph_box(glyph)[2:], 0.02)
        # Keep the longer side, and take the other from the new glyph as far as there is room.
        fitted = shape * (size[0] / shape[0] if size[0] > 2 * size[1] else size[1] / shape[1])
        fitted = np.minimum(fitted, size * 1.2 + 0.15)
        centre = (box[:2] + box[2:]) / 2
        glyphs[symbol] = placed(label, glyph, np.r_[centre - fitted / 2, centre + fitted / 2])
    return replace(formula, labels=labels, glyphs=glyphs)


def distort(formula: PenFormula, rng: np.random.Generator, strength: float = 1.0) -> PenFormula:
    """Bend, turn and resize each symbol a little, and then the whole."""
    boxes, points = formula.boxes(), formula.points()
    owner = np.repeat(np.arange(len(boxes)), [sum(map(len, glyph)) for glyph in formula.glyphs])
    centres, sizes = (boxes[:, :2] + boxes[:, 2:]) / 2, (boxes[:, 2:] - boxes[:, :2]).max(1)
    # A long bar that turned as much as a letter would run into its neighbours.
    freedom = strength / np.maximum(sizes / 1.3, 1)
    maps = np.eye(2) + rng.normal(0, 0.065, (len(boxes), 2, 2)) * freedom[:, None, None]
    if rng.random() < 0.2:  # Crowd the symbols until they touch.
        maps *= 1 + rng.uniform(0, 0.25) / np.maximum(sizes, 1)[:, None, None]
    local = points - centres[owner]
    waves = rng.normal(0, 3.0, (len(boxes), 2, 2)) / np.maximum(sizes, 0.3)[:, None, None]
    phases = (
        np.einsum("nij,nj->ni", waves[owner], local) + rng.uniform(0, 7, (len(boxes), 2))[owner]
    )
    local += np.sin(phases) * (0.045 * strength * np.minimum(sizes, 1.2))[owner, None]
    centres = centres + rng.normal(0, 0.025 * strength, centres.shape)
    points = np.einsum("nij,nj->ni", maps[owner], local) + centres[owner]

    slant, width = rng.normal(0, 0.11 * strength), math.exp(rng.normal(0, 0.11 * strength))
    slope, turn = rng.normal(0, 0.02 * strength, 2)
    points = points @ np.array([[width, slope + turn], [slant - turn, 1]])
    return formula.moved_to(points.astype(np.float32))
