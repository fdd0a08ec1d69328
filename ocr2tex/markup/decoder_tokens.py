"""The decoder's vocabulary, and trees to and from its tokens."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ocr2tex.markup.labels import LABEL_INDEX, LABELS
from ocr2tex.markup.tree import ENCLOSING, FRACTION, ROOT, Relation, Row
from seq2seq import grammar as g
from symbol_cnn.classes import NOT_A_SYMBOL, STRAY

_OPENING = {FRACTION, *ENCLOSING}
#: The label of each token that is written as ink.
TOKEN_LABELS = {
    **{
        label + "{" * (label in _OPENING): label
        for label in LABELS
        if label not in (STRAY, NOT_A_SYMBOL)
    },
    g.INDEXED_ROOT: ROOT,
}
VOCABULARY = (*g.STRUCTURE, *TOKEN_LABELS)
TOKEN_LABEL_INDEX = np.array([LABEL_INDEX[label] for label in TOKEN_LABELS.values()])


def to_tokens(lines: Sequence[Row]) -> list[str]:
    """The tokens of ``lines``, with the end token. Symbols come in walking order."""
    return [*_grid([[line] for line in lines]), g.END]


def from_tokens(tokens: Sequence[str]) -> tuple[list[str], list[tuple[int, int]]]:
    """Labels and edges of the symbols of a sequence that keeps to the grammar."""
    labels: list[str] = []
    edges: list[tuple[int, int]] = []
    hook: tuple[int, int] = (-1, Relation.RIGHT)
    #: For each open group, the symbol that it belongs to, and the first symbol of its current row.
    groups = [(-1, 0)]
    for token in tokens:
        opened = {g.SUP: Relation.SUP, g.SUB: Relation.SUB, g.GRID: Relation.INSIDE}.get(token)
        if token in TOKEN_LABELS:
            edges.append((hook[0], int(hook[1])))
            hook = len(labels), Relation.RIGHT
            labels.append(TOKEN_LABELS[token])
            if g.opens_group(token):
                opened = (
                    Relation.ABOVE if token in (g.FRACTION, g.INDEXED_ROOT) else Relation.INSIDE
                )
        if opened is not None:
            groups.append((hook[0], len(labels)))
            hook = hook[0], opened
        elif token in (g.CLOSE, g.END_GRID):
            hook = groups.pop()[0], Relation.RIGHT
        elif token in (g.DENOMINATOR, g.RADICAND):
            hook = groups[-1][0], Relation.BELOW if token == g.DENOMINATOR else Relation.INSIDE
        elif token == g.NEXT_CELL:
            hook = hook[0], Relation.NEXT_CELL
        elif token == g.NEXT_ROW:
            hook, groups[-1] = (groups[-1][1], Relation.NEXT_ROW), (groups[-1][0], len(labels))
    return labels, edges


def _grid(rows: Sequence[Sequence[Row]]) -> Iterator[str]:
    for number, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if column or number:
                yield g.NEXT_CELL if column else g.NEXT_ROW
            yield from _row(cell)


def _row(row: Row) -> Iterator[str]:
    for node in row:
        if node.label == FRACTION:
            yield from (g.FRACTION, *_row(node.above), g.DENOMINATOR, *_row(node.below), g.CLOSE)
        elif node.above:
            yield from (g.INDEXED_ROOT, *_row(node.above), g.RADICAND, *_row(node.inside), g.CLOSE)
        elif node.label in _OPENING:
            yield from (node.label + "{", *_row(node.inside), g.CLOSE)
        else:
            yield node.label
        if node.cells:
            yield from (g.GRID, *_grid(node.cells), g.END_GRID)
        for opener, script in ((g.SUB, node.sub), (g.SUP, node.sup)):
            if script:
                yield from (opener, *_row(script), g.CLOSE)
