"""Runs a U-Net over a picture of any size, in bounded memory."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from symbol_cnn.networks.threads import side_by_side

#: In pixels: a U-Net's largest stride, the side of a tile, and the context seen beyond it.
MULTIPLE, TILE, CONTEXT = 32, 1280, 64
#: A picture of more pixels than this is cut into an even number of tiles, for two cores to share.
#: One core gets the same tiles, so that it gives the same answer.
SHARED_FROM = 400_000


def run_tiled(
    session: Any, picture: np.ndarray, prepare: Callable[[np.ndarray], np.ndarray], stride: int
) -> np.ndarray:
    """The network's answer for each cell of ``stride`` pixels. ``prepare`` makes its input."""
    name = session.get_inputs()[0].name

    def tile(place: tuple[tuple[slice, slice], tuple[slice, slice]]) -> np.ndarray:
        rows, columns = place
        seen = padded(prepare(picture[rows[0], columns[0]]))
        return session.run(None, {name: seen[None]})[0][0, rows[1], columns[1]]

    counts = -(-np.array(picture.shape) // TILE)
    counts[np.argmax(picture.shape)] += picture.size > SHARED_FROM and counts.prod() % 2
    rows, columns = (
        list(_spans(*axis, stride)) for axis in zip(picture.shape, counts, strict=True)
    )
    tiles = iter(side_by_side(tile, [(r, c) for r in rows for c in columns]))
    return np.concatenate([np.concatenate([next(tiles) for _ in columns], 1) for _ in rows])


def padded(channels: np.ndarray, shape: tuple[int, int] | None = None) -> np.ndarray:
    """With zeros below and to the right, up to ``shape`` or else to sides that a U-Net takes."""
    height, width, depth = channels.shape
    sides = shape or (height + -height % MULTIPLE, width + -width % MULTIPLE)
    whole = np.zeros((*sides, depth), np.float32)
    whole[:height, :width] = channels
    return whole


def _spans(side: int, count: int, stride: int) -> Iterator[tuple[slice, slice]]:
    """The pixels that each tile sees, and the cells of its answer that are kept."""
    length = MULTIPLE * math.ceil(side / count / MULTIPLE)
    for start in range(0, side, length):
        first, end = max(start - CONTEXT, 0), min(start + length, side)
        yield (
            slice(first, end + CONTEXT),
            slice((start - first) // stride, -((first - end) // stride)),
        )
