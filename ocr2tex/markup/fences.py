"""Pairs the brackets of a row, and stretches those that hold something tall."""

from __future__ import annotations

import itertools
from dataclasses import replace

from ocr2tex.markup.grids import fenced_nodes
from ocr2tex.markup.tree import FRACTION, Row, rewritten, walk
from symbol_cnn.classes import BIG_OPERATORS

CLOSERS = {
    "(": ")", "[": "]", r"\{": r"\}", r"\langle": r"\rangle", r"\lfloor": r"\rfloor",
    r"\lceil": r"\rceil",
}  # fmt: skip
LEFT, RIGHT = r"\left", r"\right"


def pairs(row: Row) -> list[tuple[int, int]]:
    """The places of brackets that face each other, but for those of a grid."""
    opened, found, index = list[int](), [], 0
    for node, closer in fenced_nodes(row):
        if node.label in CLOSERS and not (node.cells or node.sub or node.sup):
            opened.append(index)
        elif opened and node.label == CLOSERS[row[opened[-1]].label]:
            found.append((opened.pop(), index))
        index += 1 + (closer is not None)
    return found


def depths(row: Row) -> list[int]:
    """How many pairs each node stands in."""
    steps = [0] * len(row)
    for start, end in pairs(row):
        steps[start], steps[end] = 1, -1
    return list(itertools.accumulate(steps))


def stretched(row: Row) -> Row:
    r"""For the LaTeX writer alone: with ``\left`` and ``\right`` in the labels."""

    def own(row: Row) -> Row:
        nodes = list(row)
        for start, end in pairs(row):
            if _is_tall(row[start + 1 : end]):
                for index, side in ((start, LEFT), (end, RIGHT)):
                    nodes[index] = replace(row[index], label=side + row[index].label)
        return tuple(nodes)

    return rewritten(row, own)


def _is_tall(row: Row) -> bool:
    unscripted = tuple(replace(node, sub=(), sup=()) for node in row)
    return any(n.cells or n.label in (FRACTION, *BIG_OPERATORS) for n in walk(unscripted))
