"""Grids as every notation needs them: fences in pairs, augmented matrices and column arithmetic."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ocr2tex.markup.tree import GRID_FENCES, RULE, Node, Row, walk

#: The label of a node that stands for no symbol, and whose cells are the lines of a column sum.
COLUMN = r"\begin{array}"
_COORDINATES = set("uvwxyz")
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


def has_vectors(pairs: Iterable[tuple[Node, Node | None]]) -> bool:
    """Whether, among these ``fenced_nodes``, two entries in round brackets are no binomial."""
    return any(
        not is_binomial(node, closer) or _is_vector(node.cells[0][0], node.cells[1][0])
        for node, closer in pairs
        if node.cells and closer
    )


def _is_vector(above: Row, below: Row) -> bool:
    """Negative or decimal entries, more chosen than there are, coordinates, or components."""
    whole, part = ("".join(node.label for node in walk(cell)) for cell in (above, below))
    if any(text.startswith("-") or "." in text for text in (whole, part)):
        return True
    if whole.isdigit() and part.isdigit():
        return int(part[:9]) > int(whole[:9])
    if len(above) != 1 or len(below) != 1:
        return False
    components = above[0].label == below[0].label and bool(above[0].sub)
    return components or {above[0].label, below[0].label} <= _COORDINATES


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
