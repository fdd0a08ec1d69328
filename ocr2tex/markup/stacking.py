r"""Scripts that are limits: ``\overset{!}{=}``, ``\xrightarrow{f}`` and ``F\Big|_a^b``."""

from __future__ import annotations

from ocr2tex.markup.tree import Node, Row
from symbol_cnn.classes import RELATIONS

#: Arrows that grow with what is written on them.
LONG_ARROWS = {r"\rightarrow": r"\xrightarrow", r"\leftarrow": r"\xleftarrow"}
#: These never have an index, as the others may: ``\leq_A``.
_UNDERSET = {"=", *(label for label in RELATIONS if label.endswith("arrow"))}


def is_stacked(node: Node) -> bool:
    """Whether it is a relation whose scripts stand over and under it."""
    remark = any(part.label != r"\prime" for part in node.sup)
    return node.label in RELATIONS and (remark or (bool(node.sub) and node.label in _UNDERSET))


def evaluation_bars(row: Row) -> list[Node]:
    """The bars with a lower limit that close no absolute value. Print draws them tall."""
    found, is_open = [], False
    for node in row:
        if node.label == "|" and node.sub and not is_open and not node.cells:
            # Alone, a lower limit is that of a restriction, unless it is an equation.
            found += [node] * (bool(node.sup) or any(part.label == "=" for part in node.sub))
        elif node.label == "|":
            is_open = not is_open
    return found
