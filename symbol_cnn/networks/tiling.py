"""Runs a U-Net over a picture of any size, in bounded memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from symbol_cnn.networks.threads import side_by_side

#: In pixels: a U-Net's largest stride, the side of a tile, and the context seen beyond it.
MULTIPLE, TILE, CONTEXT = 32, 1280, 64


def run_tiled(
    session: Any, picture: np.ndarray, prepare: Callable[[np.ndarray], np.ndarray], stride: int
) -> np.ndarray:
    """The network's answer for each cell of ``stride`` pixels. ``prepare`` makes its input."""
    name = session.get_inputs()[0].name

    def tile(place: tuple[tuple[slice, slice], tuple[slice, slice]]) -> np.ndarray:
        rows, columns = place
        seen = padded(prepare(picture[rows[0], columns[0]]))
        return session.run(None, {name: seen[None]})[0][0, rows[1], columns[1]]

    rows, columns = (list(_spans(side, stride)) for side in picture.shape)
    tiles = iter(side_by_side(tile, [(r, c) for r in rows for c in columns]))
    return np.concatenate([np.concatenate([next(tiles) for _ in columns], 1) for _ in rows])


def padded(channels: np.ndarray, shape: tuple[int, int] | None = None) -> np.ndarray:
    """With zeros below and to the right, up to ``shape`` or else to sides that a U-Net takes."""
    height, width, depth = channels.shape
    sides = shape or (height + -height % MULTIPLE, width + -width % MULTIPLE)
    whole = np.zeros((*sides, depth), np.float32)
    whole[:height, :width] = channels
    return whole


def _spans(side: int, stride: int) -> Iterator[tuple[slice, slice]]:
    """The pixels that each tile sees, and the cells of its answer that are kept."""
    for start in range(0, side, TILE):
        first, end = max(start - CONTEXT, 0), min(start + TILE, side)
        yield (
            slice(first, end + CONTEXT),
            slice((start - first) // stride, -((first - end) // stride)),
        )
