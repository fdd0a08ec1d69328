"""Writes trees as Typst math, and renders that as a picture."""

from __future__ import annotations

import io
from collections.abc import Sequence

from PIL import Image

from ocr2tex.errors import import_extra
from ocr2tex.markup.bold import BOLD, UPRIGHT
from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.fences import CLOSERS
from ocr2tex.markup.fonts import LETTERED, character_of
from ocr2tex.markup.functions import FUNCTIONS, join_functions
from ocr2tex.markup.grids import (
    COLUMN,
    fenced_nodes,
    has_vectors,
    is_binomial,
    is_rule,
    without_bars,
)
from ocr2tex.markup.negation import NEGATED, NEGATED_CHARACTERS
from ocr2tex.markup.stacking import evaluation_bars, is_stacked
from ocr2tex.markup.tree import FRACTION, GAP, ROOT, RULE, UNDERLINE, Node, Row
from ocr2tex.markup.words import is_words, words_of
from symbol_cnn.classes import BOX, GREEK, LONG_DIVISION, UNDERBRACE

#: Symbols whose Typst names are settled. The others are written as their Unicode characters.
_NAMES = {
    **{label: label[1:] for label in (*GREEK, *FUNCTIONS)},
    **{"\\" + name: name for name in "times div sum in approx equiv nabla prime".split()},
    r"\epsilon": "epsilon.alt", r"\varepsilon": "epsilon", r"\phi": "phi.alt", r"\varphi": "phi",
    r"\leq": "<=", r"\geq": ">=", r"\neq": "!=", r"\rightarrow": "->", r"\Rightarrow": "=>",
    r"\pm": "plus.minus", r"\cdot": "dot", r"\infty": "infinity", r"\int": "integral",
    r"\prod": "product", r"\ldots": "dots", "/": r"\/", ";": r"\;",
    r"\#": r"\#", r"\vartheta": "theta.alt", r"\varrho": "rho.alt", GAP: "wide", RULE: "-",
}  # fmt: skip
ACCENT_NAMES = {
    r"\vec": "arrow",
    r"\hat": "hat",
    r"\overline": "overline",
    r"\dot": "dot",
    r"\tilde": "tilde",
    r"\check": "caron",
    r"\ddot": "dot.double",
    UNDERLINE: "underline",
    UNDERBRACE: "underbrace",
}


def write_typst(lines: Sequence[Row]) -> str:
    """What goes between Typst's dollar signs."""
    return " \\ ".join(_row(line, argument=False) for line in lines)


def render_typst(markup: str, width: str = "auto") -> Image.Image:
    typst = import_extra("typst", "preview", "A rendered preview")
    document = f"#set page(width: {width}, height: auto, margin: 8pt)\n{markup}"
    png = typst.compile(document.encode(), format="png", ppi=288, ignore_system_fonts=True)
    return Image.open(io.BytesIO(png)).convert("RGB")


def _row(row: Row, *, argument: bool = True) -> str:
    """In an ``argument`` of a function, a bare comma or colon would be syntax."""
    nodes = list(fenced_nodes(row := join_functions(row)))
    bars, unpaired = evaluation_bars(row), _unpaired([node for node, _ in nodes])
    text, in_number = "", False
    for index, (node, closer) in enumerate(nodes):
        if is_binomial(node, closer) and not has_vectors(nodes):
            part = f"binom({_row(node.cells[0][0])}, {_row(node.cells[1][0])})"
        else:
            part = _body(node, closer)
        syntax = (argument or is_stacked(node)) and (
            part in (",", ":") or (part == "." and not in_number)
        )
        if index in unpaired or syntax:
            part = "\\" + part
        if any(node is bar for bar in bars):
            part = "stretch(|, size: #180%)"
        elif is_stacked(node) or (node.label == UNDERBRACE and node.sub + node.sup):
            part = f"limits({part})"
        scripts = closer or node
        for mark, script in (("_", scripts.sub), ("^", scripts.sup)):
            part += f"{mark}({_row(script)})" if script else ""
        following = nodes[index + 1][0].label if index + 1 < len(nodes) else ""
        point = node.label == "." and following.isdigit() and not scripts.sub + scripts.sup
        joined = in_number and (node.label.isdigit() or point)
        text += part if joined or not text else " " + part
        in_number = (node.label.isdigit() or joined) and not scripts.sub + scripts.sup
    return text or '""'


def _unpaired(nodes: list[Node]) -> set[int]:
    """The fences that Typst could not pair up, and that must be escaped."""
    opened: list[int] = []
    lone = set()
    for index, node in enumerate(nodes):
        if node.cells:
            continue
        if node.label in CLOSERS and not node.sub + node.sup:
            opened.append(index)
        elif opened and node.label == CLOSERS[nodes[opened[-1]].label]:
            opened.pop()
        elif node.label in (*CLOSERS, *CLOSERS.values()):
            lone.add(index)
    return lone | set(opened)


def _body(node: Node, closer: Node | None) -> str:
    label = node.label
    if label == COLUMN:
        lines = (
            "grid.hline(stroke: 0.5pt)" if is_rule(line) else f"${_row(line, argument=False)}$"
            for (line,) in node.cells
        )
        return f"#box(grid(align: right, inset: 3pt, {', '.join(lines)}))"
    if node.cells and label == r"\{" and not closer:
        return "cases(" + ", ".join(" quad & ".join(map(_row, cells)) for cells in node.cells) + ")"
    if node.cells:
        fence = CHARACTERS.get(label, label)
        entries, bars = without_bars(node.cells)
        rows = "; ".join(", ".join(map(_row, cells)) for cells in entries)
        rows = f"augment: #(vline: {tuple(bars)}), {rows}" if bars else rows
        delimiters = f'"{fence}"' if closer else f'#("{fence}", none)'
        return f"mat(delim: {delimiters}, {rows})"
    if label == FRACTION:
        return f"frac({_row(node.above)}, {_row(node.below)})"
    if label == ROOT and node.above:
        return f"root({_row(node.above)}, {_row(node.inside)})"
    if label == ROOT or label in ACCENT_NAMES:
        return f"{ACCENT_NAMES.get(label, 'sqrt')}({_row(node.inside)})"
    if label == BOX:
        return f"#box(stroke: 0.5pt, inset: 4pt, baseline: 4pt, $display({_row(node.inside)})$)"
    if label == LONG_DIVISION:
        return f"overline(\\) {_row(node.inside)})"
    if is_words(label):
        return '"' + words_of(label).replace("\\", "\\\\").replace('"', '\\"') + '"'
    if label in BOLD:
        letter = _NAMES.get(BOLD[label], BOLD[label])
        return f"bold(upright({letter}))" if label.startswith(UPRIGHT) else f"bold({letter})"
    if label in LETTERED:
        return f"upright({character_of(label)})"
    if label in NEGATED:
        whole = NEGATED_CHARACTERS[label]
        return whole if len(whole) == 1 else f"cancel({_row((Node(NEGATED[label]),))})"
    return _NAMES.get(label) or CHARACTERS.get(label, label)
