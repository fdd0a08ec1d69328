"""The synthesiser: sets any tree in real glyphs, with the spacing and sloppiness of a hand.

Lengths are in digit heights. The baseline is y = 0 and y grows downwards.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ocr2tex.markup.tree import ACCENTS, FRACTION, ROOT, Node, Row, to_edges
from ocr2tex.training.datasets.glyphs import GlyphBank
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula, glyph_box
from ocr2tex.training.synthesis.proportions import AXIS, Hand, fit_glyph, stretch_radical
from symbol_cnn.classes import FENCES, OPERATORS, RELATIONS, WORDS

_SPACED = {*OPERATORS, *RELATIONS, r"\cdot"}
_CLOSER = {"(": ")", "[": "]", r"\{": r"\}", "|": "|", r"\langle": r"\rangle"}


@dataclass
class _Block:
    """Symbols set around a baseline: each one's index, and its box."""

    boxes: list[tuple[int, float, float, float, float]] = field(default_factory=list)
    left: float = math.inf
    top: float = math.inf
    right: float = -math.inf
    bottom: float = -math.inf

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def put(self, symbol: int, left: float, top: float, right: float, bottom: float) -> _Block:
        self.boxes.append((symbol, left, top, right, bottom))
        self.left, self.top = min(self.left, left), min(self.top, top)
        self.right, self.bottom = max(self.right, right), max(self.bottom, bottom)
        return self

    def add(self, other: _Block, left: float, down: float) -> _Block:
        """Take in ``other`` with its left edge at ``left``, moved ``down``."""
        across = left - other.left
        for symbol, x0, y0, x1, y1 in other.boxes:
            self.put(symbol, x0 + across, y0 + down, x1 + across, y1 + down)
        return self


def typeset(
    lines: Sequence[Row], bank: GlyphBank, rng: random.Random, hand: Hand | None = None
) -> PenFormula:
    """Write ``lines``, whose symbols are numbered, in the given hand or a random one."""
    labels, edges = to_edges(lines)
    setter = _Setter(bank, rng, hand or Hand.random(rng))
    page = setter.grid([[line] for line in lines], 1.0, centred=rng.random() < 0.2)
    glyphs = [
        placed(labels[symbol], setter.glyphs[symbol], np.array(box, np.float32))
        for symbol, *box in sorted(page.boxes)
    ]
    return PenFormula(labels, edges, glyphs)


def placed(label: str, glyph: Glyph, box: np.ndarray) -> Glyph:
    """``glyph``, which starts at the origin, stretched over ``box``."""
    if label == ROOT:
        glyph = stretch_radical(glyph, (box[2] - box[0]) / max(box[3] - box[1], 1e-3))
    scale = (box[2:] - box[:2]) / np.maximum(glyph_box(glyph)[2:], 1e-3)
    return [stroke * scale + box[:2] for stroke in glyph]


class _Setter:
    def __init__(self, bank: GlyphBank, rng: random.Random, hand: Hand) -> None:
        self.glyphs: dict[int, Glyph] = {}
        self._bank, self._rng, self._hand = bank, rng, hand
        self._habits: dict[str, Glyph] = {}

    def grid(self, rows: Sequence[Sequence[Row]], size: float, *, centred: bool) -> _Block:
        rng = self._rng
        cells = [[self._row(cell, size) for cell in row] for row in rows]
        columns = range(max(map(len, cells)))
        widths = [max(row[c].width for row in cells if c < len(row)) for c in columns]
        column_gap = size * (self._hand.gap + rng.uniform(0.3, 1.7))
        row_gap = size * rng.uniform(0.15, 1.0)
        block = _Block()
        for row in cells:
            gap = row_gap * rng.uniform(0.7, 1.3)
            down = block.bottom + gap - min(cell.top for cell in row) if block.boxes else 0
            left = rng.gauss(0, 0.15 * size)
            for cell, width in zip(row, widths, strict=False):
                indent = (width - cell.width) / 2 * centred + rng.gauss(0, 0.08 * size)
                block.add(cell, left + indent, down + rng.gauss(0, 0.06 * size))
                left += width + column_gap
        return block

    def _row(self, row: Row, size: float) -> _Block:
        rng, hand = self._rng, self._hand
        parts = [self._body(node, size) for node in row]
        self._grow_fences(row, parts, size)
        block, drift, previous = _Block(), 0.0, ""
        for node, part in zip(row, parts, strict=True):
            gap = hand.gap * rng.uniform(0.3, 1.7) + rng.gauss(0, 0.04)
            if node.label in _SPACED or previous in _SPACED or previous in (",", ";", *WORDS):
                gap += hand.operator_gap * rng.uniform(0.4, 1.6) * size
            if {node.label, previous} & {".", r"\cdot", ",", "-", FRACTION, "|"}:
                gap = max(gap, rng.uniform(0.1, 0.25))
            drift += rng.gauss(0, 0.5 * hand.wobble * size)
            left = block.right + gap * size if block.boxes else 0
            block.add(self._scripted(node, part, size), left, drift)
            previous = node.label
        return block

    def _body(self, node: Node, size: float) -> _Block:
        if node.label == FRACTION:
            return self._fraction(node, size)
        if node.label == ROOT:
            return self._root(node, size)
        if node.label in ACCENTS:
            return self._accent(node, size)
        width, top, bottom = fit_glyph(node.label, self._pick(node), self._hand, self._rng)
        block = _Block().put(node.symbol, 0, top * size, width * size, bottom * size)
        if not node.cells:
            return block
        grid = self.grid(node.cells, size, centred=node.label != r"\{")
        down = AXIS * size - (grid.top + grid.bottom) / 2 + self._rng.gauss(0, 0.15 * size)
        inner = _Block().add(grid, 0, down)
        fence = self._tall_fence(node, block, inner.top, inner.bottom, size)
        return fence.add(inner, fence.right + size * self._rng.uniform(0.0, 0.6), 0)

    def _grow_fences(self, row: Row, parts: list[_Block], size: float) -> None:
        """Make each pair of fences as tall as what stands between them."""
        opened: list[int] = []
        for index, node in enumerate(row):
            if opened and node.label == _CLOSER[row[opened[-1]].label]:
                start = opened.pop()
                top = min(part.top for part in parts[start:index])
                bottom = max(part.bottom for part in parts[start:index])
                if bottom - top > 1.7 * size and (row[start].cells or self._rng.random() < 0.9):
                    for end in (index,) if row[start].cells else (start, index):
                        parts[end] = self._tall_fence(row[end], parts[end], top, bottom, size)
            elif node.label in _CLOSER:
                opened.append(index)

    def _tall_fence(
        self, node: Node, usual: _Block, top: float, bottom: float, size: float
    ) -> _Block:
        width = usual.width * ((bottom - top) / usual.height) ** self._rng.uniform(0.2, 0.6)
        over, under = (self._rng.gauss(0, 0.18 * size) for _ in range(2))
        return _Block().put(node.symbol, 0, top - over, width, bottom + under)

    def _fraction(self, node: Node, size: float) -> _Block:
        rng, hand = self._rng, self._hand
        above, below = (self._row(r, size * hand.fraction_size) for r in (node.above, node.below))
        width = max(above.width, below.width) * rng.uniform(0.9, 1.12)
        width += size * rng.uniform(0.1, 0.7)
        shape = glyph_box(self._pick(node))
        height = min(width * shape[3] / max(shape[2], 0.5), size * rng.uniform(0.05, 0.3))
        top = size * rng.gauss(AXIS, hand.wobble) - height / 2
        block = _Block().put(node.symbol, 0, top, width, top + height)
        for part, sign in ((above, -1), (below, 1)):
            gap = size * hand.fraction_gap * rng.uniform(0.3, 1.6) + 0.3 * height
            edge = part.bottom if part is above else part.top
            left = (width - part.width) * rng.gauss(0.5, 0.15) + rng.gauss(0, 0.06 * size)
            block.add(part, left, top + height / 2 + sign * gap - edge)
        return block

    def _root(self, node: Node, size: float) -> _Block:
        rng = self._rng
        self._pick(node)
        inside = self._row(node.inside, size * rng.uniform(0.8, 1))
        top = min(inside.top, -0.6 * size) - size * rng.uniform(0.08, 0.55)
        bottom = inside.bottom + size * rng.uniform(-0.1, 0.3)
        hook = min(0.5 * (bottom - top), 1.1 * size)
        start = hook + size * rng.uniform(0, 0.3)
        right = start + inside.width * rng.uniform(0.88, 1.05) + size * rng.uniform(0, 0.35)
        block = _Block().put(node.symbol, 0, top, right, bottom).add(inside, start, 0)
        if node.above:
            index = self._row(node.above, size * rng.uniform(0.45, 0.65))
            down = top + (bottom - top) * rng.uniform(0.1, 0.4) - index.bottom
            block.add(index, hook * rng.uniform(0.35, 0.65) - index.width, down)
        return block

    def _accent(self, node: Node, size: float) -> _Block:
        rng = self._rng
        shape = glyph_box(self._pick(node))
        block = self._row(node.inside, size)
        width = max(block.width * rng.uniform(0.8, 1.25), 0.45 * size)
        if node.label == r"\dot":
            width = size * rng.uniform(0.01, 0.12)
        height = min(width * shape[3] / max(shape[2], 0.5), size * rng.uniform(0.25, 0.45))
        if node.label == r"\overline":
            height = min(height, 0.15 * size)
        left = (block.left + block.right - width) / 2 + size * rng.gauss(0.04, 0.08)
        bottom = block.top - size * rng.uniform(0.13, 0.42)
        return block.put(node.symbol, left, bottom - height, left + width, bottom)

    def _scripted(self, node: Node, base: _Block, size: float) -> _Block:
        rng, hand = self._rng, self._hand
        chance = {r"\sum": 0.85, r"\prod": 0.85, r"\lim": 0.95, r"\int": 0.3}.get(node.label, 0)
        stacked = rng.random() < chance
        left, top, right, bottom = base.left, base.top, base.right, base.bottom
        ceiling = -math.inf
        for row, sign in ((node.sup, -1), (node.sub, 1)):
            if not row:
                continue
            small = max(size * hand.script_size * rng.uniform(0.88, 1.12), 0.36)
            script = self._row(row, small)
            if stacked:
                gap = size * rng.uniform(0.08, 0.45)
                down = top - gap - script.bottom if sign < 0 else bottom + gap - script.top
                base.add(script, (left + right - script.width) / 2 + rng.gauss(0, 0.15), down)
                continue
            if sign < 0:
                peak = top if node.label in FENCES or top < -size else (top - 0.8 * size) / 2
                down = peak + size * rng.gauss(hand.superscript_sink, 0.1) + 0.2 * small
                down -= max(script.bottom - 0.3 * small, 0)
                ceiling = down + script.bottom
            else:
                foot = bottom if bottom > 0.6 * size else max(bottom, 0) * 0.4
                down = foot + small * rng.gauss(hand.subscript_drop, 0.12)
                down = max(down + max(-script.top - 1.3 * small, 0), ceiling + 0.1 - script.top)
            base.add(script, right + size * (hand.gap * rng.random() + rng.gauss(0.04, 0.06)), down)
        return base

    def _pick(self, node: Node) -> Glyph:
        """One writer's symbols look alike, so a glyph is often used again."""
        if node.label not in self._habits or self._rng.random() < 0.5:
            self._habits[node.label] = self._bank.pick(node.label, self._rng)
        self.glyphs[node.symbol] = self._habits[node.label]
        return self.glyphs[node.symbol]
