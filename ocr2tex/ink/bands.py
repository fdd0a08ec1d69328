"""Cuts a long page into bands of about a sheet each, so that none of it has to be shrunk."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink, find_inks
from ocr2tex.ink.finder import Finder
from ocr2tex.ink.light import brightness
from ocr2tex.ink.options import InkOptions

#: A band is about this many times as high as wide, and at least this many pixels.
BAND_SHAPE, LEAST_BAND = 1.4, 2000


def band_inks(pixels: np.ndarray, finder: Finder, options: InkOptions) -> Iterator[list[Ink]]:
    """The inks of each band, from the top down."""
    for rows in band_rows(pixels):
        inks, down = find_inks(pixels[rows], finder, options), np.eye(2, 3, 1) * (0, 0, rows.start)
        yield [replace(ink, to_picture=ink.to_picture + down) for ink in inks]


def is_long(pixels: np.ndarray) -> bool:
    return len(pixels) >= 2 * _band_length(pixels)


def _band_length(pixels: np.ndarray) -> int:
    return max(round(BAND_SHAPE * pixels.shape[1]), LEAST_BAND)


def band_rows(pixels: np.ndarray) -> list[slice]:
    length, cuts = _band_length(pixels), [0]
    while is_long(pixels[cuts[-1] :]):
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
