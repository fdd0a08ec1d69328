"""Writes trees as the LaTeX that a person would type. Every tree gives valid LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ocr2tex.markup.functions import join_functions
from ocr2tex.markup.tree import ACCENTS, FRACTION, GRID_FENCES, ROOT, Node, Row, walk
from symbol_cnn.classes import OPERATORS, RELATIONS

_MATRICES = {"(": "pmatrix", "[": "bmatrix", "|": "vmatrix", r"\{": "Bmatrix"}
_SPACED = {*RELATIONS, *OPERATORS, r"\cdot"} - {":"}
_OPENERS = {"(", "[", r"\{", r"\langle", ",", ";"}
_ENDS_IN_COMMAND = re.compile(r"\\[a-zA-Z]+$")


def write_latex(lines: Sequence[Row]) -> str:
    """One line as it is, several in a ``gathered`` environment."""
    if len(lines) > 1:
        return _environment("gathered", [[line] for line in lines])
    return write_row(lines[0]) if lines else ""


def write_row(row: Row, *, spaced: bool = True) -> str:
    """One row. Operators between operands get spaces, unless ``spaced`` is off, as in scripts."""
    text, previous = "", None
    for node, closer in fenced_nodes(join_functions(row)):
        part = _body(node, closer, previous, spaced) + _scripts(closer or node)
        binary = previous is not None and previous not in _SPACED and previous not in _OPENERS
        if spaced and node.label in _SPACED and (binary or node.label in RELATIONS):
            text = f"{text.rstrip()} {part} "
        elif part[:1].isalnum() and _ENDS_IN_COMMAND.search(text):
            text += " " + part
        else:
            text += part
        previous = closer.label if closer else node.label
    return text.strip()


def fenced_nodes(row: Row) -> Iterator[tuple[Node, Node | None]]:
    """Each node, and with a grid the fence that closes it, which is then not yielded itself."""
    index = 0
    while index < len(row):
        node, after = row[index], row[index + 1] if index + 1 < len(row) else None
        if node.cells and after and after.label == GRID_FENCES[node.label] and not after.cells:
            yield node, replace(after, sup=node.sup + after.sup, sub=node.sub + after.sub)
            index += 2
        else:
            yield node, None
            index += 1


def is_binomial(node: Node, closer: Node | None) -> bool:
    return node.label == "(" and closer is not None and [len(c) for c in node.cells] == [1, 1]


def _body(node: Node, closer: Node | None, previous: str | None, spaced: bool) -> str:
    def group(row: Row) -> str:
        return "{" + write_row(row, spaced=spaced) + "}"

    if is_binomial(node, closer):
        return r"\binom" + group(node.cells[0][0]) + group(node.cells[1][0])
    if closer:
        return _environment(_MATRICES[node.label], node.cells)
    if node.cells and node.label == r"\{" and max(map(len, node.cells)) <= 2:
        return _environment("cases", node.cells)
    if node.cells:
        return rf"\left{node.label}{_environment('matrix', node.cells)}\right."
    if node.label == FRACTION:
        return FRACTION + group(node.above) + group(node.below)
    if node.label == ROOT:
        index = write_row(node.above, spaced=False)
        if "]" in index:
            index = "{" + index + "}"
        return ROOT + (f"[{index}]" if index else "") + group(node.inside)
    if node.label == r"\vec" and len(list(walk(node.inside))) > 1:
        return r"\overrightarrow" + group(node.inside)
    if node.label in ACCENTS:
        return node.label + group(node.inside)
    if node.label == r"\ldots" and previous in _SPACED:
        return r"\cdots"
    return node.label or "{}"


def _scripts(node: Node) -> str:
    primes = all(n.label == r"\prime" and not n.sup and not n.sub for n in node.sup)
    text = "'" * len(node.sup) if primes else ""
    for mark, row in (("_", node.sub), ("^", () if primes else node.sup)):
        if row:
            text += mark + "{" + write_row(row, spaced=False) + "}"
    return text


def _environment(name: str, rows: Sequence[Sequence[Row]]) -> str:
    texts = [" & ".join(map(write_row, cells)) for cells in rows]
    # After a line break, LaTeX takes "[" and "*" for the break's own options.
    body = r" \\ ".join("{}" + text if text[:1] in ("[", "*") else text for text in texts)
    return rf"\begin{{{name}}} {body} \end{{{name}}}"
