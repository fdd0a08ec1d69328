"""A line as the line reader sees it: its own strokes alone, light on black, at one size."""

from __future__ import annotations

import math

import cv2
import numpy as np

from ocr2tex.ink.marks import square
from ocr2tex.page.lines import LevelLine

#: In pixels for each symbol height: the scale along the line, and the usual and the largest across
#: it. Before any tuning, PaddleOCR read real lines as well at this height as at 18.
ALONG, ACROSS, MOST_ACROSS = 19, 14, 18
#: In pixels: the side of a cell of the network's last features, and the room around the ink.
CELL_HEIGHT, CELL_WIDTH, RIM = 16, 8, 2
#: The factor between one width of the picture and the next. The symbol height is measured to a per
#: cent or so, and with finer steps that wobble would move a line's glyphs from frame to frame.
WIDTH_STEP = 1.1
#: In symbol heights: greys this near the mask belong to its strokes, as faint hairlines do.
HALO = 0.25


def strokes_of(line: LevelLine) -> np.ndarray:
    """In the picture's own greys, and without the other lines."""
    flags, size = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, line.mask.shape[::-1]
    grey = cv2.warpAffine(line.ink.blurred, line.to_ink, size, None, flags, cv2.BORDER_REPLICATE)
    return strokes_alone(grey, line.mask, line.ink.unit)


def strokes_alone(grey: np.ndarray, mask: np.ndarray, unit: float) -> np.ndarray:
    """How much darker than its paper ``grey`` is along ``mask``, scaled so that ink is near 255."""
    relief = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, square(unit / 2))
    darkest = max(float(np.percentile(relief[mask > 0], 90)), 1)
    return cv2.convertScaleAbs(relief & cv2.dilate(mask, square(HALO * unit)), alpha=240 / darkest)


def frame_height(height: float) -> tuple[int, float]:
    """For ink of that many symbol heights: the picture's height in whole cells, and the ink's."""
    frame = CELL_HEIGHT * max(round((height * ACROSS + 2 * RIM) / CELL_HEIGHT), 2)
    return frame, min(frame - 2 * RIM, height * MOST_ACROSS)


def framed(strokes: np.ndarray, unit: float) -> np.ndarray:
    """At the network's scale, with one blank cell before the ink and one after it."""
    frame, height = frame_height(len(strokes) / unit)
    steps = round(math.log(strokes.shape[1] / unit * ALONG / CELL_WIDTH, WIDTH_STEP))
    cells = max(round(WIDTH_STEP**steps), 1)
    size = cells * CELL_WIDTH, max(round(height), 1)
    small = cv2.resize(strokes, size, interpolation=cv2.INTER_AREA)
    top = (frame - size[1]) // 2
    return np.pad(small, ((top, frame - size[1] - top), (CELL_WIDTH, CELL_WIDTH)))
