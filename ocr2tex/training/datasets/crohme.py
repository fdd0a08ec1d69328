"""Reads CROHME's InkML: strokes, the symbols that they form, and the MathML tree over those."""

from __future__ import annotations

import re
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.inkml import element_id, parse_inkml, read_label
from ocr2tex.inputs.traces import read_traces
from ocr2tex.markup.labels import LABEL_INDEX
from ocr2tex.markup.tree import FRACTION, GRID_FENCES, ROOT, Node, Row, numbered, to_edges, walk
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula, glyph_box, simplified
from symbol_cnn.classes import BIG_OPERATORS, FENCES

_SCRIPTS = {
    "msup": ("sup",), "msub": ("sub",), "msubsup": ("sub", "sup"),
    "mover": ("sup",), "munder": ("sub",), "munderover": ("sub", "sup"),
}  # fmt: skip
_GROWING = {*FENCES, *BIG_OPERATORS, ROOT, FRACTION}
_RENAMED = {r"\lt": "<", r"\gt": ">"}


def read_crohme(data: bytes) -> PenFormula:
    """One file's writing. Raises ``Ocr2TexError`` where the tree and the symbols disagree."""
    root = parse_inkml(data)
    traces = dict(read_traces(root))
    names: dict[str, int] = {}
    labels: list[str] = []
    glyphs: list[Glyph] = []
    for group in root.iter("traceGroup"):
        references = [view.get("traceDataRef", "") for view in group.findall("traceView")]
        link, label = group.find("annotationXML"), group.findtext("annotation", "").strip()
        if glyph := [traces[name] for name in references if name in traces]:
            names["" if link is None else link.get("href", "")] = len(labels)
            labels.append(_RENAMED.get(label, label))
            glyphs.append(glyph)
    math = next(root.iter("math"), None)
    try:
        row = () if math is None else _row(math, names, labels)
    except (KeyError, IndexError, ValueError) as error:
        raise Ocr2TexError("the tree names a symbol that has no strokes") from error
    order = [node.symbol for node in walk(row)]
    if not order or sorted(order) != list(range(len(labels))):
        raise Ocr2TexError("the tree does not hold each symbol once")
    labels, edges = to_edges(numbered([row]))
    if not set(labels) <= LABEL_INDEX.keys():
        raise Ocr2TexError("a label is not a known symbol")
    glyphs = _normalised([glyphs[symbol] for symbol in order], labels)
    return PenFormula(_with_product_dots(labels, read_label(root) or ""), edges, glyphs)


def _row(element: Element, names: dict[str, int], labels: list[str]) -> Row:
    if element.tag == "mtable":  # It has no ink, and goes to the fence before it.
        cells = tuple(tuple(_row(cell, names, labels) for cell in row) for row in element)
        return (Node("", cells=cells),)
    parts = [_row(child, names, labels) for child in element]
    if element.tag in _SCRIPTS:
        base, *scripts = parts
        slots = zip(_SCRIPTS[element.tag], scripts, strict=True)
        joined = {slot: getattr(base[-1], slot) + script for slot, script in slots}
        return (*base[:-1], replace(base[-1], **joined))
    row: list[Node] = []
    for node in (node for part in parts for node in part):
        if node.label == r"\prime" and row and row[-1].label != node.label:
            row[-1] = replace(row[-1], sup=(*row[-1].sup, node))
        elif not node.label and row and row[-1].label in GRID_FENCES:
            row[-1] = replace(row[-1], cells=node.cells)
        else:
            row.append(node)
    if element.tag in ("math", "mrow", "mstyle", "mtd"):
        return tuple(row)
    symbol = names[element_id(element)]
    if element.tag == "mfrac":
        return (Node(FRACTION, symbol, above=parts[0], below=parts[1]),)
    if element.tag == "mroot":
        return (Node(ROOT, symbol, inside=parts[0], above=parts[1]),)
    if element.tag == "msqrt":
        return (Node(ROOT, symbol, inside=tuple(row)),)
    return (Node(labels[symbol], symbol),)


def _with_product_dots(labels: list[str], latex: str) -> list[str]:
    """CROHME labels every dot as a point. The file's LaTeX tells which of them multiply."""
    dots = re.findall(r"\\cdot(?!s)|\.", re.sub(r"\\(left|right)\s*\.", "", latex))
    if len(dots) != labels.count("."):
        return labels
    return [dots.pop(0) if label == "." else label for label in labels]


def _normalised(glyphs: list[Glyph], labels: list[str]) -> list[Glyph]:
    """In symbol heights. What grows with its contents says nothing about those."""
    boxes = np.array([glyph_box(glyph) for glyph in glyphs])
    steady = [label not in _GROWING for label in labels]
    width, height = (boxes[:, 2:] - boxes[:, :2])[steady if any(steady) else slice(None)].T
    upright = height[(height > 0.35 * width) & (height > 0.15 * height.max())]
    unit = np.median(upright) if len(upright) else max(width.max(), 1e-9)
    origin = boxes[:, :2].min(0)
    return [[simplified((stroke - origin) / unit) for stroke in glyph] for glyph in glyphs]
