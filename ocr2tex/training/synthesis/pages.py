"""Lays strips out as a piece of a page: tight and sloping lines, columns, and figures."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field

import cv2
import numpy as np

from ocr2tex.inputs.strokes import draw_pen
from ocr2tex.page.network import Kind
from ocr2tex.training.synthesis import shapes
from ocr2tex.training.synthesis.strips import Strip

#: In symbol heights: a line's axis is drawn across gaps up to this, and is this thick.
AXIS_GAP, AXIS_THICKNESS = 2.6, 0.55


@dataclass
class Sheet:
    """White ``ink``, and for each pixel its ``Kind``, 1 + its line, and whether it is on an axis.

    ``places`` has the 2x3 map from each line's symbol heights to pixels.
    """

    ink: np.ndarray
    kinds: np.ndarray
    lines: np.ndarray
    axes: np.ndarray
    places: list[np.ndarray] = field(default_factory=list)

    def write(self, strip: Strip, place: np.ndarray, pen: int) -> None:
        ink, kinds = strip.drawn(place, self.ink.shape, pen)
        self.places.append(place)
        cv2.max(self.ink, ink, self.ink)
        cv2.copyTo(kinds, kinds, self.kinds)
        cv2.copyTo(np.full_like(kinds, len(self.places)), kinds, self.lines)
        spans = strip.boxes[np.argsort(strip.boxes[:, 0])][:, ::2]
        reached = np.maximum.accumulate(spans[:, 1])
        breaks = np.flatnonzero(spans[1:, 0] - reached[:-1] > AXIS_GAP) + 1
        for left, right in zip(
            spans[np.r_[0, breaks], 0], reached[np.r_[breaks, 0] - 1], strict=True
        ):
            half = AXIS_THICKNESS / 2
            corners = np.array(
                [(left, -half, 1), (right, -half, 1), (right, half, 1), (left, half, 1)]
            )
            cv2.fillConvexPoly(self.axes, np.rint(corners @ place.T).astype(np.int32), 255)

    def draw(self, strokes: Sequence[np.ndarray], pen: int) -> None:
        draw_pen(self.ink, strokes, 255, pen)
        figure = np.zeros_like(self.kinds)
        draw_pen(figure, strokes, int(Kind.FIGURE), pen, smooth=False)
        self.kinds[:] = np.where(self.kinds > 0, self.kinds, figure)


def lay_out(
    strips: Sequence[Strip], shape: tuple[int, int], unit: float, pen: int, rng: random.Random
) -> Sheet:
    """A piece of a page of ``shape`` pixels, with symbols about ``unit`` pixels high."""
    sheet = Sheet(*np.zeros((4, *shape), np.uint8))
    height, width = shape[0] / unit, shape[1] / unit
    slope = rng.choice(
        (rng.gauss(0, 0.015), rng.gauss(0, 0.05), rng.gauss(0, 0.05), rng.gauss(0, 0.2))
    )
    printed, alone = strips[0].printed is not None, rng.random() < 0.4
    waver = 0 if printed else rng.choice((0.005, 0.015, 0.03))
    tightness, leading = rng.uniform(0.95 if printed else 0.72, 1), rng.uniform(0.1, 1.3) ** 2
    margin = rng.uniform(-0.4, 0.4) * width
    y = rng.uniform(-2 - abs(slope) * width / 2, 0.4 * height * rng.choice((0, 1)))
    last = height + 2 + abs(slope) * width / 2 if rng.random() < 0.7 else rng.uniform(y, height)

    def place(x: float, y: float, size: float) -> np.ndarray:
        angle = math.atan(slope + rng.gauss(0, waver))
        cos, sin = math.cos(angle), math.sin(angle)
        corner = (x, y + slope * (x - width / 2))
        return unit * np.array(
            [[size * cos, -size * sin, corner[0]], [size * sin, size * cos, corner[1]]]
        )

    if alone:
        strip = rng.choice(strips)
        spare = width - strip.extent[0]
        sheet.write(strip, place(spare * rng.random(), height * rng.uniform(0.3, 0.7), 1), pen)
    while not alone and (y < last or not sheet.places):
        if not printed and rng.random() < 0.05:
            sides = np.array([rng.uniform(3.5, 10), rng.uniform(3.5, 7)])
            corner = (rng.uniform(0, max(width - sides[0], 0)), y + 0.5)
            sheet.draw([(s * sides + corner) * unit for s in shapes.diagram(rng)], pen)
            y += sides[1] + 1
        x, lowest, row_y = (
            margin + rng.choice((0, 0, rng.gauss(0, 0.3), rng.uniform(0, 5))),
            y,
            None,
        )
        while x < width and (row_y is None or rng.random() < 0.35):
            strip, size = rng.choice(strips), math.exp(rng.gauss(0, 0 if printed else 0.1))
            length, top, bottom = (size * side for side in strip.extent)
            axis = y - top * tightness + leading * rng.uniform(0.7, 1.3)
            row_y = axis = (
                axis if row_y is None or rng.random() < 0.3 else max(row_y, y - 0.8 * top)
            )
            sheet.write(strip, at := place(x, axis, size), pen)
            if rng.random() < 0.07:
                _underline(sheet, strip, at, pen, rng)
            x, lowest = (
                x + length + rng.uniform(AXIS_GAP + 0.5, 9),
                max(lowest, axis + bottom * tightness),
            )
        y = max(lowest, y + 1.2)
    if not printed and rng.random() < 0.2:
        _long_stroke(sheet, unit, pen, rng)
    return sheet if sheet.ink.any() else lay_out(strips, shape, unit, pen, rng)


def _underline(sheet: Sheet, strip: Strip, place: np.ndarray, pen: int, rng: random.Random) -> None:
    length = strip.extent[0]
    left = rng.choice((0, rng.uniform(0, 0.7 * length)))
    right = min(left + rng.uniform(2.5, 12), length)
    over = strip.boxes[(strip.boxes[:, 2] > left) & (strip.boxes[:, 0] < right)]
    if right - left > 2 and len(over):
        y = np.percentile(over[:, 3], 75) + rng.uniform(0.1, 0.45)
        stroke = shapes.line(rng, (left, y), (right, y), wobble=0 if strip.printed else 0.07)
        sheet.draw([stroke @ place[:, :2].T + place[:, 2]], pen)


def _long_stroke(sheet: Sheet, unit: float, pen: int, rng: random.Random) -> None:
    """An arrow or a dividing line, where it crosses little writing."""
    for _ in range(6):
        strokes = shapes.arrow(rng) if rng.random() < 0.6 else [shapes.line(rng, (0, 0), (2, 0))]
        angle = rng.choice((math.pi / 2, -math.pi / 2, rng.uniform(0, 7))) + rng.gauss(0, 0.05)
        cos, sin, length = math.cos(angle), math.sin(angle), unit * rng.uniform(4.5, 12)
        turn = length * np.array([[cos, sin], [-0.5 * sin, 0.5 * cos]])
        middle = np.array(sheet.ink.shape[::-1]) * (rng.random(), rng.random())
        strokes = [(stroke - (0.5, 0.3)) @ turn + middle for stroke in strokes]
        trial = np.zeros_like(sheet.ink)
        draw_pen(trial, strokes, 255, max(round(unit / 2), 1), smooth=False)
        if cv2.countNonZero(trial & sheet.ink) < 0.04 * unit**2:
            return sheet.draw(strokes, pen)
