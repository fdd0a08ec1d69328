"""Runs a U-Net over a picture of any size, in bounded memory."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from symbol_cnn.networks.threads import SHARED_FROM, side_by_side

#: In pixels: a U-Net's largest stride, the side of a tile, and the context seen beyond it.
MULTIPLE, TILE, CONTEXT = 32, 1280, 64
Step = Callable[[np.ndarray], np.ndarray]


def run_tiled(
    session: Any, picture: np.ndarray, prepare: Step, finish: Step, stride: int
) -> np.ndarray:
    """(outputs, rows, columns): the network's answers for each cell of ``stride`` pixels.

    ``prepare`` makes a tile's input, and ``finish`` its answers from the network's outputs.
    """
    name = session.get_inputs()[0].name

    def tile(place: tuple[tuple[slice, slice], tuple[slice, slice]]) -> np.ndarray:
        rows, columns = place
        seen = padded(prepare(picture[rows[0], columns[0]]))
        found = session.run(None, {name: seen[None]})[0][0, rows[1], columns[1]]
        return finish(found.transpose(2, 0, 1).copy())

    counts = -(-np.array(picture.shape) // TILE)
    # An even number, for two cores to share. One core gets the same tiles, and so the same answer.
    counts[np.argmax(picture.shape)] += picture.size > SHARED_FROM and counts.prod() % 2
    rows, columns = (
        list(_spans(*axis, stride)) for axis in zip(picture.shape, counts, strict=True)
    )
    tiles = iter(side_by_side(tile, [(r, c) for r in rows for c in columns]))
    return np.concatenate([np.concatenate([next(tiles) for _ in columns], 2) for _ in rows], 1)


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
