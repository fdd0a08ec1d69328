"""Strips in company that real lines seldom show: in rows, side by side, or in a box."""

from __future__ import annotations

import cv2
import numpy as np

from ocr2tex.reader.alphabet import CHARACTER_INDEX, SPACE, Level, Track
from ocr2tex.training.samples.strips import KEPT_UNIT, Strip

#: In symbol heights: the gaps between two strips, and between a strip and its box.
APART, ROOM = (0.8, 4.0), (0.15, 0.8)


def stacked(lead: Strip, upper: Strip, lower: Strip) -> Strip:
    """Two rows after a ``lead``, as in cases. Real lines have few words off the middle track."""
    width, gap = max(row.strokes.shape[1] for row in (upper, lower)), KEPT_UNIT // 6
    rows, said = [], [lead.transcript]
    for (strokes, own), track in ((upper, Track.UPPER), (lower, Track.LOWER)):
        rows.append(np.pad(strokes, ((gap, gap), (KEPT_UNIT, width - strokes.shape[1]))))
        levels = np.where(own[:, 2] == Level.BASELINE, Level.CELL, own[:, 2])
        said.append(np.column_stack([np.full(len(own), track), own[:, 1], levels]))
    return Strip(_in_a_row(lead.strokes, np.vstack(rows)), np.vstack(said))


def beside(left: Strip, right: Strip, rng: np.random.Generator) -> Strip:
    """Two strips on one line, with a wide gap between them."""
    gap = np.zeros((1, round(KEPT_UNIT * rng.uniform(*APART))), np.uint8)
    space = np.array([[Track.MIDDLE, CHARACTER_INDEX[SPACE], Level.PROSE]], np.int16)
    of_words = left.transcript[-1, 2] == right.transcript[0, 2] == Level.PROSE
    said = np.vstack([left.transcript, space[: int(of_words)], right.transcript])
    return Strip(_in_a_row(left.strokes, gap, right.strokes), said)


def boxed(strip: Strip, rng: np.random.Generator) -> Strip:
    """With a box round it, of which the reader says nothing."""
    strokes = np.pad(strip.strokes, np.rint(KEPT_UNIT * rng.uniform(*ROOM, (2, 2))).astype(int))
    corner = strokes.shape[1] - 2, len(strokes) - 2
    cv2.rectangle(strokes, (1, 1), corner, int(strokes.max()), int(rng.integers(1, 3)))
    return Strip(strokes, strip.transcript)


def _in_a_row(*parts: np.ndarray) -> np.ndarray:
    rooms = [(part, max(map(len, parts)) - len(part)) for part in parts]
    return np.hstack(
        [np.pad(part, ((room // 2, room - room // 2), (0, 0))) for part, room in rooms]
    )
