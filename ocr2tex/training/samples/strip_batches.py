"""Batches for the line reader. Each time a strip is used, it is as if by another hand and pen."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.reader.alphabet import Level, Track
from ocr2tex.reader.picture import ALONG, CELL_WIDTH, RIM, frame_height, framed
from ocr2tex.training.samples.strips import KEPT_UNIT, Strip

#: In pixels of the network: how many a batch has, and the highest and widest picture in one.
BATCH_PIXELS, HIGHEST, WIDEST = 180_000, 96, 1400
#: Lines are stretched to the nearest of these widths, so that a batch has no padding.
WIDTHS = np.array([48, 64, 88, 120, 160, 208, 264, 328, 400, 480, 576, 688, 816, 968, 1144, 1352])
#: Deviations: of the log of a hand's size and width, of its slant, and in symbol heights of the
#: rise over a whole line and of the waves in its strokes.
SIZE, STRETCH, SLANT, RISE, WAVES = 0.1, 0.07, 0.16, 0.18, 0.05
#: The shares of strips that get a thicker pen, a thinner one, and a blurred camera.
THICKER, THINNER, BLURRED = 0.2, 0.2, 0.2
PADDING = -1
#: How many typical pictures there are, and their sides in pixels.
TYPICAL_SHAPE = 48, 48, 192
#: After so many strips in a row that fit no batch, none will.
MOST_MISFITS = 500


def varied_batches(
    strips: Iterator[Strip], rng: np.random.Generator
) -> Iterator[tuple[np.ndarray, ...]]:
    """Pictures of one shape, the (character, level) pairs that they use, and for each track of
    each picture the places of its pairs among those."""
    waiting: dict[tuple[int, ...], list[Strip]] = defaultdict(list)
    misfits = 0
    for strip in strips:
        picture = _varied(strip.strokes, rng)
        if (
            picture is not None
            and _places_needed(strip.transcript) > picture.shape[1] // CELL_WIDTH
        ):
            picture = None
        misfits = misfits + 1 if picture is None else 0
        if misfits > MOST_MISFITS:
            raise Ocr2TexError("every line is too long or too tall for the line reader to train on")
        if picture is None:
            continue
        waiting[picture.shape].append(Strip(picture, strip.transcript))
        if (len(waiting[picture.shape]) + 0.5) * (picture.size + 4000) > BATCH_PIXELS:
            yield batch_of(waiting.pop(picture.shape))


def typical_pictures(strips: Sequence[Strip], rng: np.random.Generator) -> np.ndarray:
    """Windows of one shape on some of the strips, each varied, to measure ranges on."""
    pictures = np.zeros(TYPICAL_SHAPE, np.uint8)
    for window in pictures:
        strokes = strips[int(rng.integers(len(strips)))].strokes
        seen = framed(
            _bent(_other_pen(strokes, rng), rng)[KEPT_UNIT // 3 : -KEPT_UNIT // 3], KEPT_UNIT
        )
        top, left = rng.integers(np.subtract(seen.shape, window.shape).clip(0) + 1)
        part = seen[top:, left:][: len(window), : window.shape[1]]
        window[: len(part), : part.shape[1]] = part
    return pictures


def batch_of(strips: Sequence[Strip]) -> tuple[np.ndarray, ...]:
    codes = [
        said[said[:, 0] == track, 1:].astype(np.int32) @ (len(Level), 1)
        for _, said in strips
        for track in Track
    ]
    used = np.unique(np.concatenate(codes))
    targets = np.full((len(codes), max(map(len, codes))), PADDING, np.int32)
    for row, own in zip(targets, codes, strict=True):
        row[: len(own)] = np.searchsorted(used, own)
    pairs = np.array(np.divmod(used, len(Level)), np.int32)
    return np.stack([strip.strokes for strip in strips]), pairs, targets


def _places_needed(transcript: np.ndarray) -> int:
    """One for each character of the longest track, and a blank between any two that are alike."""
    tracks = (transcript[transcript[:, 0] == track, 1] for track in Track)
    return max(len(own) + int(sum(own[1:] == own[:-1])) for own in tracks)


def _varied(strokes: np.ndarray, rng: np.random.Generator) -> np.ndarray | None:
    strokes = _bent(_other_pen(strokes, rng), rng)
    x, y, width, height = cv2.boundingRect(cv2.inRange(strokes, 60, 255))
    unit = KEPT_UNIT * math.exp(rng.normal(0, SIZE))
    wanted = width / unit * ALONG * math.exp(rng.normal(0, STRETCH)) + 2 * CELL_WIDTH
    frame, high = frame_height(height / unit)
    if not width or frame > HIGHEST or wanted > WIDEST:
        return None
    whole = int(WIDTHS[abs(np.log(WIDTHS / wanted)).argmin()])
    wide = round(min(whole, 1.1 * wanted)) - 2 * CELL_WIDTH
    size = max(wide, 1), max(round(high), 1)
    small = cv2.resize(strokes[y : y + height, x : x + width], size, interpolation=cv2.INTER_AREA)
    picture = np.zeros((frame, whole), np.uint8)
    top = (frame - size[1]) // 2 + rng.integers(-RIM, RIM + 1)
    left = CELL_WIDTH + rng.integers(-3, 4)
    picture[top : top + size[1], left : left + size[0]] = small
    return picture


def _other_pen(strokes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    pen, kernel = rng.random(), np.ones((2, 2), np.uint8)
    if pen < THICKER + THINNER:
        other = cv2.dilate(strokes, kernel) if pen < THICKER else cv2.erode(strokes, kernel)
        share = rng.uniform(0.4, 1 if pen < THICKER else 0.7)
        strokes = cv2.addWeighted(other, share, strokes, 1 - share, 0)
    if rng.random() < BLURRED:
        strokes = cv2.GaussianBlur(strokes, (0, 0), rng.uniform(0.5, 1.1))
    levels = (np.arange(256) / max(strokes.max(), 1)) ** math.exp(rng.normal(0, 0.25))
    return cv2.LUT(strokes, (levels * rng.uniform(210, 280)).clip(0, 255).astype(np.uint8))


def _bent(strokes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    strokes = np.pad(strokes, ((KEPT_UNIT // 2,), (KEPT_UNIT,)))
    height, width = strokes.shape
    knots = [max(round(1.5 * side / KEPT_UNIT), 2) for side in strokes.shape]
    waves = rng.standard_normal((*knots, 2), np.float32) * (WAVES * KEPT_UNIT * rng.uniform(0, 1.6))
    waves = cv2.resize(waves, (width, height), interpolation=cv2.INTER_CUBIC)
    xs, ys = np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32)[:, None]
    # Slanting a tall line much would move its numerators off their bars.
    slant = rng.normal(0, SLANT) * min(3.5 * KEPT_UNIT / height, 1)
    rise = rng.normal(0, RISE) * KEPT_UNIT / max(width, 10 * KEPT_UNIT)
    waves[..., 0] += xs + slant * (ys - height / 2)
    waves[..., 1] += ys + rise * (xs - width / 2)
    return cv2.remap(strokes, waves, None, cv2.INTER_LINEAR)
