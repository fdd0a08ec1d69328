"""Joins lines of mathematics into displays, and aligns a derivation at its relations."""

from __future__ import annotations

from collections.abc import Sequence

from ocr2tex.document.blocks import Passage, Span
from ocr2tex.document.markers import without_tag
from ocr2tex.document.paragraphs import Flow
from ocr2tex.document.stretches import Stretch
from ocr2tex.markup.fences import depths
from ocr2tex.markup.latex_writer import write_row
from symbol_cnn.classes import RELATIONS

#: In ems: a formula with words in it is displayed if it is indented this far from both sides.
DISPLAY_INDENT = 3.0
#: In ems: relations this close to one vertical are aligned.
ALIGNED = 0.3
_LINKS = (r"\Rightarrow", r"\Leftrightarrow", r"\rightarrow", ":")


def is_display(line: Stretch, flow: Flow) -> bool:
    formula, tag = without_tag(line)
    if not formula.words:
        return True
    (start, end), box = flow.column(line), formula.box
    inset = min(box.left - start, end - box.right) > DISPLAY_INDENT * line.em
    related = any(node.label in RELATIONS for node in formula.row)
    return related and inset and (line.typed or bool(tag))


def display_lines(lines: Sequence[Stretch]) -> tuple[Passage, ...]:
    formulas, tags = zip(*map(without_tag, lines), strict=True)
    places = list(map(_relation, formulas))
    xs = [
        own.boxes[own.row[at].symbol].left
        for own, at in zip(formulas, places, strict=True)
        if at is not None
    ]
    # Typed LaTeX has no boxes, so nothing in it lines up.
    lined_up = len(xs) == len(lines) > 1 and max(xs) - min(xs) < ALIGNED * lines[0].em
    derivation = 0 in places[1:] or (lined_up and lines[0].typed)
    passages = []
    for line, formula, tag, place in zip(lines, formulas, tags, places, strict=True):
        parts = (
            (formula.row[: place or 0], formula.row[place or 0 :]) if derivation else (formula.row,)
        )
        spans = tuple(Span(write_row(part), "math") for part in parts)
        passages.append(Passage(spans, line.source_box, line.line.confidence, tag))
    return tuple(passages)


def _relation(line: Stretch) -> int | None:
    """The place of the first that stands outside all brackets. An arrow is the last choice."""
    found = [
        index
        for index, (node, depth) in enumerate(zip(line.row, depths(line.row), strict=True))
        if node.label in RELATIONS and node.label != ":" and not depth
    ]
    return min(found, key=lambda index: line.row[index].label in _LINKS, default=None)
