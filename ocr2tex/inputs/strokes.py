"""Draws pen strokes as an image, at the size and pen width that the networks know best."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.fences import tall_fences
from ocr2tex.inputs.limits import MAX_PEN_POINTS, MAX_STROKES
from ocr2tex.inputs.pixels import largest_scale

#: In pixels: the size of a typical stroke, the pen's width, and the blank rim. The size is chosen
#: on CROHME 2013: at 30, small loops fill and more symbols touch.
STROKE_SIZE = 44
PEN_WIDTH = 2
RIM = 16
#: Fractional bits of the coordinates that OpenCV draws with.
SUBPIXEL = 4


def draw_strokes(strokes: Sequence[Any]) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """A dark-on-light uint8 image, the 2x3 map from its pixels to the pen's coordinates, and for
    each pixel 1 + the index of the stroke there.

    Each stroke is a list of (x, y) points with y downwards. Further values in a point are ignored.
    """
    arrays = _checked(strokes)
    if not arrays:
        return np.full((RIM, RIM), 255, np.uint8), np.eye(2, 3), None
    points = np.concatenate(arrays)
    low, extent = points.min(0), np.ptp(points, axis=0)
    scale = STROKE_SIZE / _typical_size(arrays)
    scale *= min(largest_scale(*(extent * scale + 2 * RIM)), 1)
    width, height = np.ceil(extent * scale).astype(int) + 2 * RIM
    image = np.full((height, width), 255, np.uint8)
    paths = [(stroke - low) * scale + RIM for stroke in arrays]
    draw_pen(image, paths, 0, PEN_WIDTH)
    owners = np.zeros(image.shape, np.uint16)
    for width in (PEN_WIDTH + 2, PEN_WIDTH, 1):  # A stroke's rim never covers another's middle.
        for number, path in enumerate(paths, 1):
            draw_pen(owners, [path], number, width, smooth=False)
    return image, np.column_stack([np.eye(2) / scale, low - RIM / scale]), owners


def draw_pen(
    image: np.ndarray, strokes: Sequence[np.ndarray], value: int, width: int, *, smooth: bool = True
) -> None:
    """Draw strokes in pixel coordinates onto ``image``. A stroke of one point is a dot."""
    paths = [np.rint(s * 2**SUBPIXEL).astype(np.int32) for s in strokes]
    paths = [path if len(path) > 1 else path.repeat(2, 0) for path in paths]
    cv2.polylines(image, paths, False, value, width, cv2.LINE_AA if smooth else 8, SUBPIXEL)


def _typical_size(strokes: list[np.ndarray]) -> float:
    boxes = np.array([(*stroke.min(0), *stroke.max(0)) for stroke in strokes])
    width, height = (boxes[:, 2:] - boxes[:, :2])[~tall_fences(boxes)].T
    size = np.maximum(width, height)
    upright = height[(height > 0.4 * width) & (size > 0.25 * np.percentile(size, 75))]
    return float(np.median(upright)) if len(upright) else float(size.max()) or 1.0


def _checked(strokes: Sequence[Any]) -> list[np.ndarray]:
    if len(strokes) > MAX_STROKES:
        raise Ocr2TexError(f"{len(strokes):,} strokes are over the limit of {MAX_STROKES:,}")
    arrays, points = [], 0
    for number, stroke in enumerate(strokes, 1):
        try:
            array = np.asarray(stroke, dtype=np.float64)
        except (TypeError, ValueError, OverflowError):
            array = np.zeros(1)
        if array.size == 0:
            continue
        if array.ndim != 2 or array.shape[1] < 2 or not (np.abs(array[:, :2]) < 1e15).all():
            raise Ocr2TexError(f"stroke {number} is not a list of finite (x, y) points")
        if (points := points + len(array)) > MAX_PEN_POINTS:
            raise Ocr2TexError(f"the strokes are over the limit of {MAX_PEN_POINTS:,} points")
        arrays.append(array[:, :2])
    return arrays
