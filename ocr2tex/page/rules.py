"""Finds the straight lines of a picture: the rules of tables, frames, bars and blanks."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.ink import light
from ocr2tex.ink.marks import Marks, square

#: Out of 255: how much darker than its paper a stroke is. A grey hairline is, and most ruling not.
DARK = 50
#: In symbol heights: the shortest level and upright rule, and the thickest.
SHORTEST_LEVEL, SHORTEST_UPRIGHT, THICKEST = 4.0, 1.9, 0.5
#: In pixels: writing is looked at no larger than this.
LARGEST_UNIT = 24
#: Beside a rule, at most this share is inked. Beside the feet of a row of letters, more is.
INKED_BESIDE = 0.3


@dataclass(frozen=True)
class Rules:
    """``level`` and ``upright`` are (n, 4) boxes in the picture's pixels. The masks of all
    ``strokes`` and of those that are ``ruled`` are ``scale`` times the picture's size."""

    level: np.ndarray
    upright: np.ndarray
    strokes: np.ndarray
    ruled: np.ndarray
    scale: float


def find_rules(pixels: np.ndarray, unit: float, light_ink: bool = False) -> Rules:
    """For writing whose symbols are ``unit`` pixels high."""
    scale = min(LARGEST_UNIT / unit, 1)
    grey, unit = light.dark_on_light(light.resized(pixels, scale), light_ink), unit * scale
    strokes = cv2.inRange(light.darkness(grey, max(unit, 5)), DARK, 255)
    level, level_mask = _level_rules(strokes, SHORTEST_LEVEL * unit, unit)
    upright, upright_mask = _level_rules(cv2.transpose(strokes), SHORTEST_UPRIGHT * unit, unit)
    ruled = cv2.dilate(level_mask | cv2.transpose(upright_mask), square(3))
    return Rules(level / scale, upright[:, [1, 0, 3, 2]] / scale, strokes, ruled, scale)


def _level_rules(strokes: np.ndarray, length: float, unit: float) -> tuple[np.ndarray, np.ndarray]:
    kernel = np.ones((1, int(length) | 1), np.uint8)
    marks = Marks.of(cv2.morphologyEx(strokes, cv2.MORPH_OPEN, kernel, borderValue=0))
    kept = marks.areas < (THICKEST * unit + 1) * (marks.boxes[:, 2] - marks.boxes[:, 0])
    for index in np.flatnonzero(kept):
        left, top, right, bottom = marks.boxes[index]
        beside = strokes[[max(top - 2, 0), min(bottom + 1, len(strokes) - 1)], left:right]
        kept[index] = beside.mean(1).max() < 255 * INKED_BESIDE or top < 2
    return marks.boxes[kept], marks.mask(kept)
