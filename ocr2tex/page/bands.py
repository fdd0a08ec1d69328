"""Cuts a long page into bands of about a sheet each, so that none of it has to be shrunk."""

from __future__ import annotations

import itertools

import cv2
import numpy as np

from ocr2tex.ink.light import brightness

#: A band is about this many times as high as wide, and at least this many pixels.
BAND_SHAPE, LEAST_BAND = 1.4, 2000


def band_rows(pixels: np.ndarray) -> list[slice]:
    """From the top down. A page of under two bands' length is one."""
    length, cuts = max(round(BAND_SHAPE * pixels.shape[1]), LEAST_BAND), [0]
    while len(pixels) - cuts[-1] >= 2 * length:
        start = cuts[-1] + 3 * length // 4
        cuts.append(start + _quietest_row(brightness(pixels[start : start + length // 2])))
    return list(itertools.starmap(slice, itertools.pairwise([*cuts, len(pixels)])))


def _quietest_row(grey: np.ndarray) -> int:
    """In the widest stretch that strokes cross least. Level ruling has no edges along a row."""
    edges = abs(np.diff(grey.astype(np.int16))).sum(1)
    quiet = edges <= edges.min() + 0.02 * np.ptp(edges)
    return int(
        cv2.distanceTransform(np.pad(quiet, 1).view(np.uint8)[None], cv2.DIST_L1, 3).argmax()
    )
