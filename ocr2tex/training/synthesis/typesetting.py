"""The synthesiser: sets any tree in real glyphs, with the spacing and sloppiness of a hand.

Lengths are in digit heights. The baseline is y = 0 and y grows downwards.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence

import numpy as np

from ocr2tex.markup.bold import BOLD
from ocr2tex.markup.functions import join_functions
from ocr2tex.markup.grids import is_rule, without_bars
from ocr2tex.markup.stacking import evaluation_bars, is_stacked
from ocr2tex.markup.tree import (
    ACCENTS,
    FRACTION,
    ROOT,
    UNDER_ACCENTS,
    UNDERLINE,
    Node,
    Row,
    to_edges,
)
from ocr2tex.markup.words import is_words, words_of
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula, glyph_box
from ocr2tex.training.synthesis import shapes
from ocr2tex.training.synthesis.block import Block
from ocr2tex.training.synthesis.gaps import without_gaps
from ocr2tex.training.synthesis.glyph_bank import GlyphBank, fitted
from ocr2tex.training.synthesis.proportions import AXIS, Hand, fit_glyph, placed
from symbol_cnn.classes import (
    BOX,
    FENCES,
    FUNCTION_NAMES,
    LONG_DIVISION,
    OPERATORS,
    RELATIONS,
    TWO_DOTS,
    UNDERBRACE,
)

#: In symbol heights: how much nearer to its numerator a hanging fraction's bar lies.
CROSSED = 0.25
_SPACED = {*OPERATORS, *RELATIONS, r"\cdot"}
CLOSER = {
    "(": ")", "[": "]", r"\{": r"\}", "|": "|", r"\|": r"\|", r"\langle": r"\rangle",
    r"\lfloor": r"\rfloor", r"\lceil": r"\rceil",
}  # fmt: skip
#: How often an operator's limits stand over and under it.
_STACKED = {r"\lim": 0.95, r"\int": 0.3, r"\iint": 0.5} | dict.fromkeys(
    (r"\sum", r"\prod", r"\bigcup", r"\bigcap", r"\bigoplus"), 0.85
)
_SPELLED_OPERATORS = (r"\min", r"\max", r"\sup", r"\inf", r"\lim")
#: The share of hands whose words are spelled in the glyphs that their mathematics is written in.
SPELLED_SHARE = 0.4


def typeset(
    lines: Sequence[Row], bank: GlyphBank, rng: random.Random, hand: Hand | None = None
) -> PenFormula:
    """Write ``lines`` in the given hand or a random one. A pen has no bold."""
    lines, gaps = without_gaps(lines)
    labels, edges = to_edges(lines)
    labels = [BOLD.get(label, label) for label in labels]
    setter = _Setter(bank, rng, hand or Hand.random(rng), gaps)
    if any(map(is_rule, lines)):
        page = setter.column(lines)
    else:
        page = setter.grid([[line] for line in lines], 1.0, centred=rng.random() < 0.2)
    glyphs = [
        placed(labels[symbol], setter.glyphs[symbol], np.array(box, np.float32))
        for symbol, *box in sorted(page.boxes)
    ]
    return PenFormula(labels, edges, glyphs)


class _Setter:
    def __init__(self, bank: GlyphBank, rng: random.Random, hand: Hand, gaps: set[int]) -> None:
        self._gaps, self._spells = gaps, None if bank.words else True
        self.glyphs: dict[int, Glyph] = {}
        self._bank, self._rng, self._hand = bank, rng, hand
        self._habits: dict[str, Glyph] = {}

    def column(self, lines: Sequence[Row]) -> Block:
        """Column arithmetic: lines flush right, and rules as wide as the widest."""
        rng, block = self._rng, Block()
        rows = [None if is_rule(line) else self._row(line, 1.0) for line in lines]
        widest = max(row.width for row in rows if row)
        for line, row in zip(lines, rows, strict=True):
            if row is None:
                self._pick(line[0])
                width = widest * rng.uniform(0.95, 1.15) + rng.uniform(0.2, 1.2)
                row = Block().put(line[0].symbol, 0, 0, width, rng.uniform(0.02, 0.15))
            down = block.bottom + rng.uniform(0.15, 0.6) - row.top if block.boxes else 0
            spare = rng.uniform(0, 0.6) if is_rule(line) else rng.gauss(0, 0.12)
            block.add(row, spare - row.width, down)
        return block

    def grid(self, rows: Sequence[Sequence[Row]], size: float, *, centred: bool) -> Block:
        rng = self._rng
        first = rows[0]
        rows, bars = without_bars(tuple(map(tuple, rows)))
        cells = [[self._row(cell, size) for cell in row] for row in rows]
        columns = range(max(map(len, cells)))
        widths = [max(row[c].width for row in cells if c < len(row)) for c in columns]
        column_gap = size * (self._hand.gap + rng.uniform(0.15, rng.choice((0.8, 1.7, 2.2))))
        row_gap = size * rng.uniform(0.12, rng.choice((0.7, 1.0, 1.5)))
        block = Block()
        for row in cells:
            gap = row_gap * rng.uniform(0.7, 1.3)
            down = block.bottom + gap - min(cell.top for cell in row) if block.boxes else 0
            left = rng.gauss(0, 0.15 * size)
            for cell, width in zip(row, widths, strict=False):
                indent = (width - cell.width) / 2 * centred + rng.gauss(0, 0.08 * size)
                block.add(cell, left + indent, down + rng.gauss(0, 0.06 * size))
                left += width + column_gap
        for count, column in enumerate(bars):
            (bar,) = first[column + count]
            x = sum(widths[:column]) + (column - 0.5) * column_gap
            self._pick(bar)
            block.put(bar.symbol, x, block.top, x + rng.uniform(0.02, 0.2), block.bottom)
        return block

    def _row(self, row: Row, size: float) -> Block:
        rng, hand = self._rng, self._hand
        parts = [self._body(node, size) for node in row]
        self._grow_fences(row, parts, size)
        for index in map(row.index, evaluation_bars(row)):
            reach = size * rng.uniform(0.8, 1.6)
            parts[index] = self._tall_fence(row[index], parts[index], -1.2 * reach, reach / 2, size)
        operators = {
            node.symbol for node in join_functions(row) if node.label in _SPELLED_OPERATORS
        } - {node.symbol for node in row if node.label in FUNCTION_NAMES}
        block, drift, previous, after_grid = Block(), 0.0, "", False
        for node, part in zip(row, parts, strict=True):
            gap = hand.gap * rng.uniform(0.3, 1.7) + rng.gauss(0, 0.04)
            if (
                node.label in _SPACED
                or previous in _SPACED
                or previous in (",", ";", *FUNCTION_NAMES)
            ):
                gap += hand.operator_gap * rng.uniform(0.4, 1.6) * size
            if {node.label, previous} & {".", r"\cdot", ",", "-", FRACTION, "|"}:
                gap = max(gap, rng.uniform(0.1, 0.25))
            if is_words(node.label) or is_words(previous):
                gap += rng.uniform(0.3, 1.1) * (node.label not in (",", "."))
            if after_grid and node.label in FENCES:
                gap = self._room_in(part, size) / size
            if node.symbol in self._gaps:
                gap += rng.uniform(1.2, 7)
            drift += rng.gauss(0, 0.5 * hand.wobble * size)
            left, start = block.right + gap * size if block.boxes else 0, part.left
            part = self._scripted(node, part, size, node.symbol in operators)
            block.add(part, left - (start - part.left) * (node.symbol in operators), drift)
            previous, after_grid = node.label, bool(node.cells)
        return block

    def _body(self, node: Node, size: float) -> Block:
        if node.label == FRACTION:
            return self._fraction(node, size)
        if node.label == ROOT:
            return self._root(node, size)
        if node.label in ACCENTS:
            return self._accent(node, size)
        if node.label in (BOX, LONG_DIVISION):
            return self._enclosure(node, size)
        if is_words(node.label):
            return self._words(node, size)
        label = BOLD.get(node.label, node.label)
        width, top, bottom = fit_glyph(label, self._pick(node), self._hand, self._rng)
        block = Block().put(node.symbol, 0, top * size, width * size, bottom * size)
        if not node.cells:
            return block
        grid = self.grid(node.cells, size, centred=node.label != r"\{")
        down = AXIS * size - (grid.top + grid.bottom) / 2 + self._rng.gauss(0, 0.15 * size)
        inner = Block().add(grid, 0, down)
        fence = self._tall_fence(node, block, inner.top, inner.bottom, size)
        return fence.add(inner, fence.right + self._room_in(fence, size), 0)

    def _room_in(self, fence: Block, size: float) -> float:
        """Between a fence and its grid. Entries often reach in under the fence's ends."""
        if self._rng.random() < 0.3:
            return -fence.width * self._rng.uniform(0.1, 0.7)
        return size * self._rng.uniform(0.0, 0.8)

    def _grow_fences(self, row: Row, parts: list[Block], size: float) -> None:
        """Make each pair of fences as tall as what stands between them."""
        opened: list[int] = []
        for index, node in enumerate(row):
            if opened and node.label == CLOSER[row[opened[-1]].label] and not node.cells:
                start = opened.pop()
                top = min(part.top for part in parts[start:index])
                bottom = max(part.bottom for part in parts[start:index])
                if bottom - top > 1.7 * size and (row[start].cells or self._rng.random() < 0.9):
                    for end in (index,) if row[start].cells else (start, index):
                        parts[end] = self._tall_fence(row[end], parts[end], top, bottom, size)
            elif node.label in CLOSER:
                opened.append(index)

    def _tall_fence(
        self, node: Node, usual: Block, top: float, bottom: float, size: float
    ) -> Block:
        width = usual.width * ((bottom - top) / usual.height) ** self._rng.uniform(0.2, 0.6)
        over, under = (self._rng.gauss(0.1, 0.25) * size for _ in range(2))
        return Block().put(node.symbol, 0, top - over, width, bottom + under)

    def _fraction(self, node: Node, size: float) -> Block:
        rng, hand = self._rng, self._hand
        above, below = (self._row(r, size * hand.fraction_size) for r in (node.above, node.below))
        width = max(above.width, below.width) * rng.uniform(0.9, 1.12)
        width += size * rng.uniform(0.1, 0.7)
        shape = glyph_box(self._pick(node))
        height = min(width * shape[3] / max(shape[2], 0.5), size * rng.uniform(0.05, 0.3))
        top = size * rng.gauss(AXIS, hand.wobble) - height / 2
        # Under a numerator on the line, the bar is drawn close, and through the longest descenders.
        foot = above.bottom - hand.fraction_drop * np.clip(above.bottom, 0, CROSSED * size)
        top += hand.fraction_drop * (foot + size * (hand.fraction_gap - AXIS))
        block = Block().put(node.symbol, 0, top, width, top + height)
        for part, edge, sign in ((above, foot, -1), (below, below.top, 1)):
            gap = size * hand.fraction_gap * rng.uniform(0.3, 1.6) + 0.3 * height
            left = (width - part.width) * rng.gauss(0.5, 0.15) + rng.gauss(0, 0.06 * size)
            block.add(part, left, top + height / 2 + sign * gap - edge)
        return block

    def _root(self, node: Node, size: float) -> Block:
        rng = self._rng
        self._pick(node)
        inside = self._row(node.inside, size * rng.uniform(0.8, 1))
        top = min(inside.top, -0.6 * size) - size * rng.uniform(0.08, 0.55)
        bottom = inside.bottom + size * rng.uniform(-0.1, 0.3)
        hook = min(0.5 * (bottom - top), 1.1 * size)
        start = hook + size * rng.uniform(0, 0.3)
        right = start + inside.width * rng.uniform(0.88, 1.05) + size * rng.uniform(0, 0.35)
        block = Block().put(node.symbol, 0, top, right, bottom).add(inside, start, 0)
        if node.above:
            index = self._row(node.above, size * rng.uniform(0.45, 0.65))
            down = top + (bottom - top) * rng.uniform(0.1, 0.4) - index.bottom
            block.add(index, hook * rng.uniform(0.35, 0.65) - index.width, down)
        return block

    def _enclosure(self, node: Node, size: float) -> Block:
        rng, block = self._rng, self._row(node.inside, size)
        margins = np.array([rng.uniform(0.1, 0.65) * size for _ in range(4)])
        if node.label == LONG_DIVISION:
            margins[3] -= 0.2
            glyph = shapes.long_division(rng, (block.width + 0.8) / (block.height + 0.5))
        elif rng.random() < 0.35:
            margins += np.array([block.width, block.height] * 2) * rng.uniform(0.08, 0.18)
            glyph = shapes.ring(rng)
        else:
            glyph = shapes.box(rng)
        self.glyphs[node.symbol] = fitted(glyph)
        edges = np.array([block.left, block.top, block.right, block.bottom])
        return block.put(node.symbol, *(edges + margins * (-1, -1, 1, 1)))

    def _words(self, node: Node, size: float) -> Block:
        rng, text = self._rng, words_of(node.label)
        if self._spells is None:
            self._spells = rng.random() < SPELLED_SHARE
        if self._spells or len(text) < 3:
            strokes = self._bank.spell(text, self._hand, rng)
        else:
            strokes = [
                s + np.array([0, AXIS + 0.05]) for s in self._bank.pick_words(len(text), rng)
            ]
        self.glyphs[node.symbol] = fitted(strokes)
        return Block().put(node.symbol, *(glyph_box(strokes) * size))

    def _accent(self, node: Node, size: float) -> Block:
        rng = self._rng
        shape = glyph_box(self._pick(node))
        block = self._row(node.inside, size)
        width = max(block.width * rng.uniform(0.8, 1.25), 0.45 * size)
        if node.label == r"\dot":
            width = size * rng.uniform(0.01, 0.12)
        if node.label == TWO_DOTS:
            width = size * rng.uniform(0.3, 0.6)
        height = min(width * shape[3] / max(shape[2], 0.5), size * rng.uniform(0.25, 0.45))
        if node.label == UNDERBRACE:
            height = size * rng.uniform(0.3, 0.7)
        if node.label in (r"\overline", UNDERLINE):
            height = min(height, 0.15 * size)
        left = (block.left + block.right - width) / 2 + size * rng.gauss(0.04, 0.08)
        bottom = block.top - size * rng.uniform(0.13, rng.choice((0.42, 0.42, 0.8)))
        if node.label in UNDER_ACCENTS:
            bottom = block.bottom + size * rng.uniform(0.08, 0.35) + height
        return block.put(node.symbol, left, bottom - height, left + width, bottom)

    def _scripted(self, node: Node, base: Block, size: float, ends_operator: bool) -> Block:
        rng, hand = self._rng, self._hand
        stacked = rng.random() < _STACKED.get(node.label, 0) or (
            ends_operator and rng.random() < 0.7
        )
        stacked |= is_stacked(node) or node.label == UNDERBRACE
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
                middle = (left + right) / 2 - 0.7 * size * ends_operator + rng.gauss(0, 0.15)
                base.add(script, middle - script.width / 2, down)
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
        self.glyphs[node.symbol] = self._habit(BOLD.get(node.label, node.label))
        return self.glyphs[node.symbol]

    def _habit(self, label: str) -> Glyph:
        """One writer's symbols look alike, so a glyph is often used again."""
        if label not in self._habits or self._rng.random() < 0.5:
            self._habits[label] = self._bank.pick(label, self._rng)
        return self._habits[label]
