"""Wide gaps have no ink, so they leave a formula before it is written."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from ocr2tex.markup.tree import GAP, Row, numbered, rewritten, walk


def without_gaps(lines: Sequence[Row]) -> tuple[tuple[Row, ...], set[int]]:
    """The lines, numbered anew, and the symbols that a gap stood before."""
    marked: set[int] = set()

    def inked(row: Row) -> Row:
        marked.update(b.symbol for a, b in pairwise(row) if a.label == GAP)
        return tuple(node for node in row if node.label != GAP)

    kept = [rewritten(line, inked) for line in numbered(lines)]
    order = [node.symbol for line in kept for node in walk(line)]
    return numbered(kept), {index for index, symbol in enumerate(order) if symbol in marked}
