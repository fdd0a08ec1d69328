"""Finds the statements on a page: without its words, boxes and equation numbers."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.grids import COLUMN, is_rule
from ocr2tex.markup.tree import GAP, Node, Row, rewritten
from ocr2tex.markup.words import is_words
from symbol_cnn.classes import BOX, CIRCLED, OPERATORS, RELATIONS

_SIGNS = {*OPERATORS, *RELATIONS, r"\cdot", "/"}
_NUMBERING = re.compile(r"\(\d+(\.\d+)?[a-z]?\)|\(?[a-z]\)|\d+[.)]|\(\*\)")
_LEADS = (r"\Rightarrow", r"\Leftrightarrow", r"\therefore", r"\because", *CIRCLED)
_ENDS = ("=", ".", ",", ";", "?", r"\square", *CIRCLED)


def statements(lines: Sequence[Row]) -> list[Row]:
    """Each is one row, or one column sum. This takes no algebra, so it is always quick."""
    found = []
    for line in lines:
        line = _unboxed(line)
        prose = any(is_words(node.label) for node in line)
        parts = list(_set_apart(line))
        numbered = [
            len(parts) > 1 and i in (0, len(parts) - 1) and _is_numbering(p)
            for i, p in enumerate(parts)
        ]
        kept = [part for part, number in zip(parts, numbered, strict=True) if not number]
        found += [part for part in kept or parts if not prose or _stands_alone(part)]
    return found


def trimmed(row: Row) -> Row:
    """Without the signs that lead into a statement, or ask for its answer."""
    while len(row) > 1 and row[-1].label in _ENDS and not row[-1].sup + row[-1].sub:
        if row[-1].label in ("?", r"\square") and row[-2].label != "=":
            break
        row = row[:-1]
    while len(row) > 1 and row[0].label in ("=", *_LEADS):
        row = row[1:]
    return rewritten(row, lambda part: tuple(n for n in part if n.label != GAP))


def column_as_row(column: Node) -> Row:
    """A column sum as its operands with their sign between them, and its result after "="."""
    lines = [line for (line,) in column.cells]
    operands = list(itertools.takewhile(lambda line: not is_rule(line), lines))
    signs = [
        line[0].label if line[0].label in ("+", "-", r"\times", r"\div") else None
        for line in operands
    ]
    if len(operands) < 2 or signs[-1] is None or (None in signs[1:] and signs[-1] != "+"):
        raise Ocr2TexError("ambiguous notation: the column has no sign to say what is done")
    row: list[Node] = []
    for index, (line, sign) in enumerate(zip(operands, signs, strict=True)):
        operand = line[1:] if index and sign else line
        if index and sign == "-" and any(node.label in ("+", "-") for node in operand):
            raise Ocr2TexError("ambiguous notation: the minus may be of one term or of the row")
        row += [Node(sign or "+")] * bool(index) + [Node(BOX, inside=operand)]
    return (
        (*row, Node("="), *lines[-1])
        if is_rule(lines[-2]) and not is_rule(lines[-1])
        else tuple(row)
    )


def is_column(row: Row) -> bool:
    return len(row) == 1 and row[0].label == COLUMN


def _unboxed(row: Row) -> Row:
    """A box round a whole statement goes. One round a term stays, and works as a bracket."""
    nodes: list[Node] = []
    for node in row:
        whole = node.label == BOX and (
            len(row) == 1 or any(n.label in RELATIONS for n in node.inside)
        )
        if whole and not node.sup + node.sub:
            nodes += [Node(GAP), *_unboxed(node.inside), Node(GAP)]
        else:
            nodes.append(node)
    return tuple(nodes)


def _set_apart(line: Row) -> Iterator[Row]:
    part: list[Node] = []
    for index, node in enumerate(line):
        following = line[index + 1].label if index + 1 < len(line) else ""
        open_ended = bool(part) and (
            part[-1].label in _SIGNS or following in _SIGNS - {"-", *_LEADS}
        )
        if node.label == GAP and open_ended:
            continue
        if node.label == GAP or is_words(node.label):
            yield from [tuple(part)] * bool(part)
            part = []
        else:
            part.append(node)
    yield from [tuple(part)] * bool(part)


def _is_numbering(part: Row) -> bool:
    text = "".join(node.label for node in part)
    return not any(node.sup or node.sub for node in part) and (
        text in CIRCLED or bool(_NUMBERING.fullmatch(text))
    )


def _stands_alone(part: Row) -> bool:
    """Within a sentence, a lone letter or number asks nothing, and a loose end belongs to words."""
    part = trimmed(part)
    asks = any(
        n.label in _SIGNS or n.above or n.inside or n.sup or n.cells for n in part[1:] or part
    )
    return asks and part[0].label not in _SIGNS - {"-"} and part[-1].label not in _SIGNS
