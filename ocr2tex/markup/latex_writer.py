"""Writes trees as the LaTeX that a person would type. Every tree gives valid LaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

from ocr2tex.markup.fonts import with_letters_joined
from ocr2tex.markup.functions import join_functions
from ocr2tex.markup.grids import (
    COLUMN,
    Cells,
    fenced_nodes,
    has_vectors,
    in_column,
    is_binomial,
    is_rule,
    without_bars,
)
from ocr2tex.markup.stacking import LONG_ARROWS, evaluation_bars, is_stacked
from ocr2tex.markup.tree import ENCLOSING, FRACTION, GAP, ROOT, RULE, Node, Row, walk
from ocr2tex.markup.words import is_words
from symbol_cnn.classes import CIRCLED, LONG_DIVISION, OPERATORS, RELATIONS

#: amsmath's matrices take no more, unless the document raises its limit.
MAX_MATRIX_COLUMNS = 10
_MATRICES = {"(": "pmatrix", "[": "bmatrix", "|": "vmatrix", r"\{": "Bmatrix"}
_SPACED = {*RELATIONS, *OPERATORS, r"\cdot"} - {":"}
_OPENERS = {"(", "[", r"\{", r"\langle", ",", ";", r"\lfloor", r"\lceil", GAP}
#: amsmath stops at some accents over other accents, but not at these forms of them.
_OVER_ACCENTS = {
    r"\hat": r"\widehat", r"\tilde": r"\widetilde", r"\dot": r"\overset{.}",
    r"\ddot": r"\overset{..}", r"\check": r"\overset{\vee}",
}  # fmt: skip
_NESTING = {*_OVER_ACCENTS, r"\vec"}
_STRETCHED = re.compile(r"\\left(?![a-z])")
_ENDS_IN_COMMAND = re.compile(r"\\[a-zA-Z]+$")


def write_latex(lines: Sequence[Row]) -> str:
    """One line as it is, several in a ``gathered`` environment."""
    lines = in_column(lines)
    if len(lines) > 1:
        return _environment("gathered", [[line] for line in lines])
    return write_row(lines[0]) if lines else ""


def write_row(row: Row, *, spaced: bool = True) -> str:
    """One row. Operators between operands get spaces, unless ``spaced`` is off, as in scripts."""
    text, previous = "", None
    nodes = list(fenced_nodes(row := join_functions(row)))
    bars = evaluation_bars(row)
    for index, (node, closer) in enumerate(nodes):
        if is_binomial(node, closer) and not has_vectors(nodes):
            part = r"\binom" + "".join(_group(cell, spaced) for (cell,) in node.cells)
        else:
            part = _body(node, closer, previous, spaced)
        if any(node is bar for bar in bars):
            part = r"\Big|"
        if words := is_words(node.label) and spaced:
            following = nodes[index + 1][0].label if index + 1 < len(nodes) else None
            part = _padded(part, previous, None if node.sub or node.sup else following)
        part = _stacked(node) if is_stacked(node) else part + _scripts(closer or node)
        binary = previous is not None and previous not in _SPACED and previous not in _OPENERS
        operator = node.label in _SPACED and (binary or node.label in RELATIONS)
        if words or node.label == GAP or (spaced and operator):
            text = f"{text.rstrip()} {part} "
        elif part[:1].isalnum() and _ENDS_IN_COMMAND.search(text):
            text += " " + part
        else:
            text += part
        previous = closer.label if closer else _STRETCHED.sub("", node.label)
    return with_letters_joined(text.strip())


def _padded(words: str, previous: str | None, following: str | None) -> str:
    """Math mode ignores spaces, so those around words go inside their braces."""
    start, text = words[:-1].split("{", 1)
    before = previous not in (None, "(", "[", GAP) and text[0] not in ",.;:!?)"
    after = following not in (None, *",.;:)]", GAP) and not is_words(following or "")
    return start + "{" + " " * before + text + " " * after + "}"


def _group(row: Row, spaced: bool) -> str:
    return "{" + write_row(row, spaced=spaced) + "}"


def _body(node: Node, closer: Node | None, previous: str | None, spaced: bool) -> str:
    group = partial(_group, spaced=spaced)
    if node.label == COLUMN:
        return _column([line for (line,) in node.cells])
    if node.cells:
        return _grid(node.label, node.cells, closer)
    if node.label == FRACTION:
        return FRACTION + group(node.above) + group(node.below)
    if node.label == ROOT:
        index = write_row(node.above, spaced=False)
        if "]" in index:
            index = "{" + index + "}"
        return ROOT + (f"[{index}]" if index else "") + group(node.inside)
    if node.label == r"\vec" and len(list(walk(node.inside))) > 1:
        return r"\overrightarrow" + group(node.inside)
    if node.label in _OVER_ACCENTS and any(part.label in _NESTING for part in walk(node.inside)):
        return _OVER_ACCENTS[node.label] + group(node.inside)
    if node.label == LONG_DIVISION:
        return r"\overline{)" + group(node.inside)[1:]
    if node.label in ENCLOSING:
        return node.label + group(node.inside)
    if node.label in CIRCLED:
        return rf"\text{{{node.label}}}"
    if node.label == RULE:  # Beside other symbols, it is no rule.
        return "-"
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


def _stacked(node: Node) -> str:
    over, under = (write_row(row, spaced=False) for row in (node.sup, node.sub))
    if node.label in LONG_ARROWS and over:
        option = f"[{{{under}}}]" if "]" in under else f"[{under}]" * bool(under)
        return f"{LONG_ARROWS[node.label]}{option}{{{over}}}"
    text = rf"\overset{{{over}}}{{{node.label}}}" if over else node.label
    return rf"\underset{{{under}}}{{{text}}}" if under else text


def _grid(fence: str, cells: Cells, closer: Node | None) -> str:
    cells, bars = without_bars(cells)
    width = max(map(len, cells))
    if bars or width > MAX_MATRIX_COLUMNS:
        columns = "".join("|c" if column in bars else "c" for column in range(width))
        body = _environment("array", cells, "{" + columns + "}")
    elif closer:
        return _environment(_MATRICES[fence], cells)
    elif fence == r"\{" and width <= 2:
        return _environment("cases", cells)
    else:
        body = _environment("matrix", cells)
    return rf"\left{fence}{body}\right{closer.label if closer else '.'}"


def _column(lines: Sequence[Row]) -> str:
    parts = [RULE if is_rule(line) else _guarded(write_row(line)) + r" \\" for line in lines]
    body = " ".join(parts).removesuffix(r" \\")
    return rf"\begin{{array}}{{r}} {body} \end{{array}}"


def write_rows(rows: Sequence[Sequence[Row]]) -> str:
    """What stands between the beginning and the end of an environment."""
    return r" \\ ".join(_guarded(" & ".join(map(write_row, cells)).strip()) for cells in rows)


def _environment(name: str, rows: Sequence[Sequence[Row]], columns: str = "") -> str:
    return rf"\begin{{{name}}}{columns} {write_rows(rows)} \end{{{name}}}"


def _guarded(row: str) -> str:
    """After a line break, LaTeX takes "[" and "*" for the break's own options."""
    return "{}" + row if row[:1] in ("[", "*") else row
