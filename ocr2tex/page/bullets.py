"""Finds the dots that may start list items. The networks drop them, as specks or punched holes."""

from __future__ import annotations

import numpy as np

from ocr2tex.elements import Box
from ocr2tex.ink.marks import Marks
from ocr2tex.page.rules import Rules

#: In symbol heights: the sizes of a bullet, and the room before it, where a full stop has a word.
SMALLEST, LARGEST, ROOM = 0.25, 1.3, 1.5
#: A bullet fills this share of its box, whose longer side is at most this many times the other.
SOLID, ROUND = 0.62, 1.45
#: A page with more is dotted or dirty.
MOST = 80


def are_dots(marks: Marks, unit: float) -> np.ndarray:
    short, long = np.sort(marks.boxes[:, 2:] - marks.boxes[:, :2]).T
    sized = (short > SMALLEST * unit) & (long < LARGEST * unit) & (long < ROUND * short)
    return sized & (marks.areas > SOLID * short * long)


def find_bullets(rules: Rules, unit: float) -> list[Box]:
    marks, unit, found = Marks.of(rules.strokes), unit * rules.scale, []
    for left, top, right, bottom in marks.boxes[are_dots(marks, unit)].tolist():
        before = (
            slice(top, round(bottom + unit / 3)),
            slice(max(round(left - ROOM * unit), 0), left),
        )
        if not (rules.strokes[before] & ~rules.ruled[before]).any():
            found.append(Box(*(round(edge / rules.scale) for edge in (left, top, right, bottom))))
    return found if len(found) <= MOST else []
