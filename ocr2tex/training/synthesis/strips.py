"""One line of known writing, level, that can be drawn anywhere on a page at any size."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.inputs.strokes import draw_pen
from ocr2tex.markup.grids import is_rule
from ocr2tex.markup.tree import from_edges
from ocr2tex.markup.words import is_words
from ocr2tex.page.network import Kind
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.synthesis.printing import UNIT, Printed

#: In squared symbol heights: holds the slope of a short line near zero, where scripts mislead.
SLOPE_PRIOR = 25


@dataclass(frozen=True)
class Strip:
    """``level`` is the 3x3 map that starts ``formula`` at x = 0, with its axis at y = 0.

    ``boxes`` are the symbols' after that map, in symbol heights.
    """

    formula: PenFormula
    printed: Printed | None
    level: np.ndarray
    boxes: np.ndarray

    @classmethod
    def of(cls, formula: PenFormula, printed: Printed | None = None) -> Strip | None:
        """None for a formula of several lines. Column arithmetic counts as one."""
        lines, boxes = from_edges(formula.labels, formula.edges), formula.boxes()
        if len(lines) > 1 and not any(map(is_rule, lines)):
            return None
        row = [node.symbol for node in lines[0] if node.label not in ",."] or [0]
        x, y = ((boxes[row, :2] + boxes[row, 2:]) / 2).T
        for place, symbol in enumerate(row):
            if is_words(formula.labels[symbol]) and not printed:  # One tall letter moves a box.
                y[place] = np.median(np.concatenate(formula.glyphs[symbol])[:, 1])
        slope = 0.0
        if len(lines) > 1:
            y = np.array([boxes[:, 1].min() + boxes[:, 3].max()]) / 2
        elif not printed:
            slope = float((x - x.mean()) @ y / (((x - x.mean()) ** 2).sum() + SLOPE_PRIOR))
        height = np.median(y - slope * x) if slope else np.median(y)
        level = np.array([[1, 0, -boxes[:, 0].min()], [-slope, 1, -height], [0, 0, 1]])
        boxes = (boxes.reshape(-1, 2) @ level[:2, :2].T + level[:2, 2]).reshape(-1, 4)
        return cls(formula, printed, level, boxes)

    @property
    def extent(self) -> tuple[float, float, float]:
        """Its width, top and bottom."""
        return self.boxes[:, 2].max(), self.boxes[:, 1].min(), self.boxes[:, 3].max()

    def drawn(
        self, place: np.ndarray, shape: tuple[int, ...], pen: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Its white ink on a black page, and the ``Kind`` of each pixel. ``place`` is 2x3."""
        to_page = place @ self.level
        kinds = [Kind.WORDS if is_words(label) else Kind.MATH for label in self.formula.labels]
        if self.printed:
            to_page = to_page / (UNIT, UNIT, 1)
            source = self.printed.ink
            if (scale := np.hypot(*to_page[:, 0])) < 0.7:
                source = cv2.GaussianBlur(source, (0, 0), 0.35 / scale)
            by_owner = np.array([Kind.NOTHING, *kinds], np.uint8)[self.printed.owners]
            by_owner = cv2.dilate(by_owner, np.ones((3, 3), np.uint8))
            ink = cv2.warpAffine(source, to_page, shape[::-1])
            return ink, cv2.warpAffine(by_owner, to_page, shape[::-1], flags=cv2.INTER_NEAREST)
        ink, by_pixel = np.zeros(shape, np.uint8), np.zeros(shape, np.uint8)
        ends = place[0, 0] * self.boxes[:, ::2] + place[0, 2]
        for glyph, kind, (left, right) in zip(self.formula.glyphs, kinds, ends, strict=True):
            if right > -shape[1] / 2 and left < 1.5 * shape[1]:
                strokes = [stroke @ to_page[:, :2].T + to_page[:, 2] for stroke in glyph]
                draw_pen(ink, strokes, 255, pen)
                draw_pen(by_pixel, strokes, int(kind), pen, smooth=False)
        return ink, by_pixel
