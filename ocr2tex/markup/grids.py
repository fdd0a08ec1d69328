"""Grids as every notation needs them: fences in pairs, augmented matrices and column arithmetic."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ocr2tex.markup.tree import GRID_FENCES, RULE, Node, Row

#: The label of a node that stands for no symbol, and whose cells are the lines of a column sum.
COLUMN = r"\begin{array}"
Cells = tuple[tuple[Row, ...], ...]


def is_rule(row: Row) -> bool:
    return len(row) == 1 and row[0].label == RULE


def in_column(lines: Sequence[Row]) -> list[Row]:
    """``lines`` as they are or, if one is a rule, as one row that holds them in a column."""
    if not any(map(is_rule, lines)):
        return list(lines)
    return [(Node(COLUMN, cells=tuple((line,) for line in lines)),)]


def fenced_nodes(row: Row) -> Iterator[tuple[Node, Node | None]]:
    """Each node, and with a grid the fence that closes it, which is then not yielded itself."""
    index = 0
    while index < len(row):
        node, after = row[index], row[index + 1] if index + 1 < len(row) else None
        if node.cells and after and after.label == GRID_FENCES.get(node.label) and not after.cells:
            yield node, replace(after, sup=node.sup + after.sup, sub=node.sub + after.sub)
            index += 2
        else:
            yield node, None
            index += 1


def is_binomial(node: Node, closer: Node | None) -> bool:
    return node.label == "(" and closer is not None and [len(c) for c in node.cells] == [1, 1]


def without_bars(cells: Cells) -> tuple[Cells, list[int]]:
    """The entries of a matrix, and how many columns stand before each of its vertical bars."""
    first, *rest = cells
    bars = [
        index
        for index, cell in enumerate(first[:-1])
        if index and len(cell) == 1 and cell[0] == Node("|", cell[0].symbol)
    ]
    if not rest or len(first) - len(bars) != max(map(len, rest)):
        return cells, []
    entries = tuple(cell for index, cell in enumerate(first) if index not in bars)
    return (entries, *rest), [index - count for count, index in enumerate(bars)]
