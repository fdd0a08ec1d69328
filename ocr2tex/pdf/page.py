"""Reads a page from its text layer, and says what is left for the picture's pipeline."""

from __future__ import annotations

import statistics
from functools import partial
from typing import NamedTuple

import cv2
import numpy as np

from ocr2tex.elements import Box, Line
from ocr2tex.ink.marks import Marks, square
from ocr2tex.inputs.pdf_text import TextLayer
from ocr2tex.layout.network import LayoutScorer
from ocr2tex.page.arrangement import Arrangement
from ocr2tex.page.bullets import are_dots
from ocr2tex.page.figures import find_figures, shaded_areas
from ocr2tex.page.rules import Rules, find_rules
from ocr2tex.page.spacing import boxes_of, within
from ocr2tex.page.tables import find_tables
from ocr2tex.pdf.formulas import parse_formula
from ocr2tex.pdf.glyphs import whole_glyphs, with_bars
from ocr2tex.pdf.lines import line_of
from ocr2tex.pdf.rows import rows_of
from ocr2tex.pdf.soundness import chances_of
from symbol_cnn import SymbolClassifier

#: In ems: the height of a typical symbol.
UNIT = 0.5
#: In symbol heights: a smaller mark of straight strokes is a written "1" or "+".
SMALLEST_FRAME = 3
#: A mark is a frame or a grid if this share of it is straight. A bar fills this share of its box.
STRAIGHT, SOLID = 0.85, 0.7
#: In symbol heights: the thickest bar, and the smallest mark of writing.
THICKEST_BAR, SMALLEST_WRITING = 0.3, 0.7


class TypedPage(NamedTuple):
    """``rest`` is the page with nothing but its other writing, or None if it has none."""

    lines: list[Line]
    arrangement: Arrangement
    rest: np.ndarray | None


def read_text(layer: TextLayer, classifier: SymbolClassifier, scorer: LayoutScorer) -> TypedPage:
    glyphs = whole_glyphs(layer.glyphs) or layer.glyphs
    unit = UNIT * statistics.median(glyph.size for glyph in glyphs)
    rules = find_rules(layer.rest, unit)
    marks = Marks.of(rules.strokes)
    is_bar, is_frame = _shapes(marks, rules, unit * rules.scale)
    bars, frames = (
        [Box(*box) for box in np.rint(marks.boxes[own] / rules.scale).astype(int).tolist()]
        for own in (is_bar, is_frame)
    )
    drawn = marks.mask(~(is_bar | is_frame | are_dots(marks, unit * rules.scale))) & ~rules.ruled
    boxes = np.vstack([[glyph.box for glyph in glyphs], boxes_of(drawn) / rules.scale])
    shaded = shaded_areas(layer.rest, rules, boxes[: len(glyphs)], unit)
    figures = find_figures(drawn | shaded, rules, boxes, unit)
    free = np.all([np.ones(len(boxes), bool), *(~within(boxes, box) for box in figures)], 0)
    tables = find_tables(rules, boxes[free], unit, layer.rest.shape[1])
    arrangement = Arrangement.of(figures, tables, rules, boxes, unit)

    parts = arrangement.parts(np.array([glyph.box for glyph in glyphs]))
    loose = [bar for bar in bars if not _is_rule_of_table(bar, arrangement, unit)]
    bar_parts = arrangement.parts(np.array(loose).reshape(-1, 4))
    name = partial(chances_of, layer=layer, classifier=classifier)
    parse = partial(parse_formula, scorer=scorer, name=name)

    def read(part: int) -> list[Line]:
        own = [glyphs[index] for index in np.flatnonzero(parts == part)]
        own = with_bars(own, [loose[index] for index in np.flatnonzero(bar_parts == part)])
        return [line_of(row, frames, parse) for row in rows_of(own)]

    lines = arrangement.in_order(read, lambda line: line.box)
    typed = np.zeros(len(marks), bool)
    for box in (*figures, *(line.box for line in lines)):
        typed |= within(marks.boxes / rules.scale, box) & (is_bar | (box in figures))
    rest = None
    if (
        ~(typed | is_frame)
        & (marks.shares(drawn) > 1 - STRAIGHT)
        & _tall(marks, unit * rules.scale)
    ).any():
        rest = _only(marks.mask(~(typed | is_frame)), layer.rest, unit)
    return TypedPage(lines, arrangement, rest)


def _tall(marks: Marks, unit: float) -> np.ndarray:
    return marks.boxes[:, 3] - marks.boxes[:, 1] > SMALLEST_WRITING * unit


def _shapes(marks: Marks, rules: Rules, unit: float) -> tuple[np.ndarray, np.ndarray]:
    """Which marks are bars, and which are frames, grids or upright rules."""
    width, height = (marks.boxes[:, 2:] - marks.boxes[:, :2]).T
    solid = marks.areas > SOLID * width * height
    bar = solid & (height < THICKEST_BAR * unit + 1) & (width > 2 * height)
    straight = (marks.shares(rules.ruled) > STRAIGHT) | (solid & (height > 4 * width + 2 * unit))
    return bar, straight & ~bar & (marks.sizes > SMALLEST_FRAME * unit)


def _is_rule_of_table(bar: Box, arrangement: Arrangement, unit: float) -> bool:
    return any(
        min(abs(bar.top - y) for y in table.ys) < unit / 2
        and bar.left < table.xs[0] + unit < bar.right
        for table in arrangement.tables
    )


def _only(strokes: np.ndarray, page: np.ndarray, unit: float) -> np.ndarray:
    """The page's colours along the strokes, and white elsewhere."""
    near = cv2.dilate(cv2.resize(strokes, page.shape[1::-1]), square(unit / 2))
    return cv2.copyTo(page, near, np.full_like(page, 255))
