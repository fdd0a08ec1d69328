"""Function names: letters that spell one become it."""

from __future__ import annotations

import string
from dataclasses import replace

from ocr2tex.markup.tree import Node, Row
from symbol_cnn.classes import FUNCTION_NAMES

FUNCTIONS = frozenset(
    "\\" + name
    for name in (
        "sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth log ln lg exp lim min "
        "max det gcd sup inf dim ker deg arg"
    ).split()
)
_SPELLING = {*FUNCTION_NAMES, *string.ascii_lowercase}
_BEGINNINGS = {name[:end] for name in FUNCTIONS for end in range(2, len(name) + 1)}
_LONGEST = max(map(len, FUNCTIONS)) - 1


def join_functions(row: Row) -> Row:
    """``row`` with each spelled function as one node, which keeps the last letter's scripts."""
    joined: list[Node] = []
    start = 0
    while start < len(row):
        node, end, name = row[start], start + 1, "\\"
        for index in range(start, min(start + _LONGEST, len(row))):
            part = row[index]
            if part.label not in _SPELLING:
                break
            if (name := name + part.label.lstrip("\\")) not in _BEGINNINGS:
                break
            if name in FUNCTIONS and not _is_argument(row, index):
                node, end = replace(part, label=name), index + 1
            if part.sup or part.sub:
                break
        joined.append(node)
        start = end
    return tuple(joined)


def _is_argument(row: Row, index: int) -> bool:
    r"""In ``\sin h`` with nothing to apply it to, h is the angle and no part of ``\sinh``."""
    if row[index].label != "h" or row[index].sup:
        return False
    return index + 1 == len(row) or row[index + 1].label in ("+", "-", "=", ")", ",")
