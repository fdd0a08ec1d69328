"""The expression tree, and its flat form: one parent and one relation for each symbol."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from operator import attrgetter

from symbol_cnn.classes import BOX, LONG_DIVISION, TWO_DOTS, UNDERBRACE

FRACTION = r"\frac"
ROOT = r"\sqrt"
UNDERLINE = r"\underline"
#: Each accent, and the symbol that it is drawn as.
ACCENTS = {
    r"\vec": r"\rightarrow",
    r"\hat": r"\wedge",
    r"\overline": "-",
    r"\dot": ".",
    r"\tilde": r"\sim",
    r"\check": r"\vee",
    TWO_DOTS: TWO_DOTS,
    UNDERLINE: "-",
    UNDERBRACE: UNDERBRACE,
}
#: The accents that stand under what they hold.
UNDER_ACCENTS = frozenset({UNDERLINE, UNDERBRACE})
#: Labels that hold a row inside them.
ENCLOSING = frozenset({ROOT, BOX, LONG_DIVISION, *ACCENTS})
#: A wide gap within a line, and the rule of column arithmetic, which is a line of its own.
GAP, RULE = r"\qquad", r"\hline"
#: Fences that can open a matrix or a system, with the fence that closes each.
GRID_FENCES = {"(": ")", "[": "]", "|": "|", r"\{": r"\}"}


class Relation(IntEnum):
    """How a symbol hangs from its parent. Limits are scripts, and a root's index is ABOVE."""

    RIGHT = 0
    SUP = 1
    SUB = 2
    ABOVE = 3
    BELOW = 4
    #: Under a radical or an accent, or first in the grid that a fence opens.
    INSIDE = 5
    #: First in a cell; the parent is the last symbol of the cell before.
    NEXT_CELL = 6
    #: First in a grid row or a line; the parent is the first symbol of the one above.
    NEXT_ROW = 7

    @property
    def nests(self) -> bool:
        return Relation.SUP <= self <= Relation.INSIDE


@dataclass(frozen=True)
class Node:
    """One symbol and what hangs from it. ``symbol`` is its index among the written symbols.

    A fence with ``cells`` opens a grid. The closing fence, if any, is the next node of the row.
    """

    label: str
    symbol: int = -1
    sup: Row = ()
    sub: Row = ()
    above: Row = ()
    below: Row = ()
    inside: Row = ()
    cells: tuple[tuple[Row, ...], ...] = ()


Row = tuple[Node, ...]
#: (parent, relation) for each symbol. The first symbol of the expression has the parent -1.
Edges = Sequence[tuple[int, int]]
#: A node's rows, in the order in which LaTeX names them.
SLOTS = {
    "above": Relation.ABOVE,
    "below": Relation.BELOW,
    "inside": Relation.INSIDE,
    "sub": Relation.SUB,
    "sup": Relation.SUP,
}
_in_slots = attrgetter(*SLOTS)
#: A line's alternatives share most of their nodes, and finding one is quicker than making it.
_leaf = functools.lru_cache(maxsize=256)(Node)


def walk(row: Row) -> Iterator[Node]:
    """Every node, in the order in which LaTeX names them."""
    for node in row:
        yield node
        for cells in node.cells:
            for cell in cells:
                yield from walk(cell)
        for part in _in_slots(node):
            if part:
                yield from walk(part)


def numbered(lines: Sequence[Row]) -> tuple[Row, ...]:
    """The same lines, with their symbols numbered from 0 in walking order."""
    count = -1

    def number(node: Node) -> Node:
        nonlocal count
        symbol = count = count + 1
        if not node.cells and not any(_in_slots(node)):
            return _leaf(node.label, symbol)
        cells = tuple(tuple(tuple(map(number, cell)) for cell in row) for row in node.cells)
        slots = {slot: tuple(map(number, getattr(node, slot))) for slot in SLOTS}
        return replace(node, symbol=symbol, cells=cells, **slots)  # type: ignore[arg-type]

    return tuple(tuple(map(number, line)) for line in lines)


def to_edges(lines: Sequence[Row]) -> tuple[list[str], list[tuple[int, int]]]:
    """Labels and edges by symbol, for lines whose symbols are numbered from 0 without gaps."""
    found: dict[int, tuple[str, tuple[int, int]]] = {}

    def hang_row(row: Row, parent: int, relation: Relation) -> None:
        for node in row:
            found[node.symbol] = (node.label, (parent, int(relation)))
            parent, relation = node.symbol, Relation.RIGHT
            if node.cells:
                hang_grid(node.cells, parent, Relation.INSIDE)
            for part, slot_relation in zip(_in_slots(node), SLOTS.values(), strict=True):
                if part:
                    hang_row(part, parent, slot_relation)

    def hang_grid(grid: Sequence[Sequence[Row]], parent: int, relation: Relation) -> None:
        for cells in grid:
            filled = [cell for cell in cells if cell]
            for cell in filled:
                hang_row(cell, parent, relation)
                parent, relation = cell[-1].symbol, Relation.NEXT_CELL
            if filled:
                parent, relation = filled[0][0].symbol, Relation.NEXT_ROW

    hang_grid([[line] for line in lines], -1, Relation.RIGHT)
    ordered = [found[symbol] for symbol in range(len(found))]
    return [label for label, _ in ordered], [edge for _, edge in ordered]


def from_edges(labels: Sequence[str], edges: Edges) -> tuple[Row, ...]:
    """The lines of a tree in which no (parent, relation) is used twice.

    No symbol is lost: cells and rows that stand outside a grid are joined into one row.
    """
    child = {(parent, relation): symbol for symbol, (parent, relation) in enumerate(edges)}
    right, used = Relation.RIGHT.value, {relation for _, relation in edges}
    has_grid = Relation.NEXT_CELL in used or Relation.NEXT_ROW in used
    holders = {parent for parent, relation in edges if relation != right}

    def grid(first: int | None) -> tuple[tuple[Row, ...], ...]:
        rows, starts = [], [] if first is None else [first]
        for start in starts:
            cells: list[Row] = []
            cell_starts = [start]
            for symbol in cell_starts:
                chain = [symbol]
                while (symbol := child.get((symbol, right), -1)) >= 0:
                    chain.append(symbol)
                cells.append(tuple(map(node, chain)))
                if has_grid:
                    cell_starts += children(chain, Relation.NEXT_CELL)
                    starts += children(chain, Relation.NEXT_ROW)
            rows.append(tuple(cells))
        return tuple(rows)

    def children(symbols: list[int], relation: Relation) -> list[int]:
        return [child[symbol, relation] for symbol in symbols if (symbol, relation) in child]

    def node(symbol: int) -> Node:
        if symbol not in holders:
            return _leaf(labels[symbol], symbol)
        grids = {slot: grid(child[symbol, r]) for slot, r in SLOTS.items() if (symbol, r) in child}
        cells = grids.pop("inside", ()) if labels[symbol] in GRID_FENCES else ()
        rows = {slot: _joined([_joined(row) for row in rows]) for slot, rows in grids.items()}
        return Node(labels[symbol], symbol, cells=cells, **rows)

    return tuple(_joined(cells) for cells in grid(child.get((-1, Relation.RIGHT))))


def _joined(rows: Sequence[Row]) -> Row:
    return rows[0] if len(rows) == 1 else tuple(node for row in rows for node in row)


def rewritten(row: Row, change: Callable[[Row], Row]) -> Row:
    """``row`` after ``change`` has been applied to every row within it, and then to itself."""

    def within(node: Node) -> Node:
        if not node.cells and not any(_in_slots(node)):
            return node
        cells = tuple(tuple(rewritten(cell, change) for cell in cells) for cells in node.cells)
        slots = {slot: rewritten(part, change) for slot in SLOTS if (part := getattr(node, slot))}
        return replace(node, cells=cells, **slots)  # type: ignore[arg-type]

    return change(tuple(map(within, row)))
