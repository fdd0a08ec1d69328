"""What can be told of a statement by its symbols, with no algebra."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.functions import join_functions
from ocr2tex.markup.grids import COLUMN, is_rule
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import FRACTION, GAP, Node, Row, rewritten
from symbol_cnn.classes import BOX, CIRCLED, GREEK, LATIN, RELATIONS

LETTERS = {*LATIN, *GREEK, r"\ell"}
ORDERS = {"<", ">", r"\leq", r"\geq", r"\neq"}
#: The signs that make a statement of an expression.
STATING = {"=", r"\in", *ORDERS}
OPENERS = ("(", "[", r"\{", r"\lfloor", r"\lceil")
CLOSERS = (")", "]", r"\}", r"\rfloor", r"\rceil")
_ENDS = ("=", ".", ",", ";", "?", r"\square", *CIRCLED)


def text_of(row: Sequence[Node]) -> str:
    """Its labels in a row, with a mark for each script."""
    return "".join(node.label + "_" * bool(node.sub) + "^" * bool(node.sup) for node in row)


def outermost(row: Sequence[Node]) -> Iterator[tuple[int, Node]]:
    """The nodes that are no bracket and in none. Any bracket closes any, as in an interval."""
    depth = 0
    for index, node in enumerate(row):
        if node.label in OPENERS or node.label in CLOSERS:
            depth = max(depth + (1 if node.label in OPENERS else -1), 0)
        elif not depth:
            yield index, node


def has_relation(row: Sequence[Node]) -> bool:
    return any(node.label in STATING for _, node in outermost(row))


def is_equation(row: Row) -> bool:
    return {node.label for _, node in outermost(row)} & STATING == {"="}


def letters_of(row: Row) -> set[str]:
    """Its unknowns, with their subscripts: no constant, and none that an operator runs over."""
    found, bound = set[str](), {"e", "i", r"\pi"}
    nodes = join_functions(row)
    is_integral = any(node.label == r"\int" for node in nodes)
    for node, after in zip(nodes, [*nodes[1:], Node("")], strict=False):
        if node.label in (r"\sum", r"\prod", r"\lim") and node.sub:
            bound.add(node.sub[0].label)
        if node.label == "d" and is_integral:
            bound |= {"d", after.label}
        if node.label == FRACTION and node.below and node.below[0].label == "d":
            bound.add("d")
        if node.label in LETTERS:
            found.add(write_row((Node(node.label, sub=node.sub),)))
        cells = [cell for cells in node.cells for cell in cells]
        parts = node.sup, node.above, node.below, node.inside, *cells
        found.update(*map(letters_of, parts))
    return found - bound


def trimmed(row: Row) -> Row:
    """Without the signs that lead into a statement, or ask for its answer."""
    while len(row) > 1 and row[-1].label in _ENDS and not row[-1].sup + row[-1].sub:
        is_ellipsis = row[-1].label == row[-2].label == "."
        if is_ellipsis or (row[-1].label == r"\square" and row[-2].label != "="):
            break
        row = row[:-1]
    while len(row) > 1 and row[0].label in ("=", *CIRCLED):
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


def unboxed(row: Row) -> Row:
    """A box round a whole statement goes. One round a term stays, and works as a bracket."""
    nodes: list[Node] = []
    for node in row:
        whole = node.label == BOX and (
            len(row) == 1 or any(n.label in RELATIONS for n in node.inside)
        )
        if whole and not node.sup + node.sub:
            nodes += [Node(GAP), *unboxed(node.inside), Node(GAP)]
        else:
            nodes.append(node)
    return tuple(nodes)
