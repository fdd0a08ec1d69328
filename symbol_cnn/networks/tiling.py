"""Runs a U-Net over a picture of any size, in bounded memory."""

from __future__ import annotations

import functools
import itertools
import math
import os
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.threads import SHARED_FROM, cores, side_by_side

#: In pixels: a U-Net's largest stride, the side of a tile, and the context seen beyond it.
MULTIPLE, TILE, CONTEXT = 32, 1280, 64
#: In pixels: on a smaller picture, a layer is done before a second thread has woken.
THREADED_FROM = 50_000
#: The pixels that a tile sees along one axis, and the cells of its answer that are kept.
Span = tuple[slice, slice]
Step = Callable[[np.ndarray], np.ndarray]


class TiledNetwork:
    """A folder's U-Net, which answers for each cell of ``stride`` pixels.

    ``prepare`` makes a tile's input, and ``finish`` its answers from the network's outputs.
    """

    def __init__(
        self, folder: NetworkFolder, graph: str, stride: int, prepare: Step, finish: Step
    ) -> None:
        self._stride, self._prepare, self._finish = stride, prepare, finish
        data = folder.read(graph)  # A damaged file is refused now, though it is loaded when needed.
        # For each process, since a forked one has none of its parent's threads.
        self._session = functools.cache(lambda threads, process: folder.load(graph, data, threads))

    def session(self, threads: int = 1) -> Any:
        return self._session(threads, os.getpid() if threads > 1 else None)

    def run(self, picture: np.ndarray) -> np.ndarray:
        """(answers, rows, columns). Cores share the tiles, or the work of the only one."""
        counts = [math.ceil(side / TILE) for side in picture.shape]
        # An even number, for two cores. One core gets the same tiles, and so the same answer.
        if picture.size > SHARED_FROM and math.prod(counts) % 2:
            counts[picture.shape.index(max(picture.shape))] += 1
        rows, columns = (
            list(_spans(*axis, self._stride)) for axis in zip(picture.shape, counts, strict=True)
        )
        places = list(itertools.product(rows, columns))
        session = self.session(cores() if len(places) == 1 and picture.size > THREADED_FROM else 1)
        name = session.get_inputs()[0].name

        def tile(place: tuple[Span, Span]) -> np.ndarray:
            (seen_rows, kept_rows), (seen_columns, kept_columns) = place
            seen = padded(self._prepare(picture[seen_rows, seen_columns]))
            found = session.run(None, {name: seen[None]})[0][0, kept_rows, kept_columns]
            return self._finish(found.transpose(2, 0, 1).copy())

        tiles = iter(side_by_side(tile, places))
        return np.concatenate([np.concatenate([next(tiles) for _ in columns], 2) for _ in rows], 1)


def padded(channels: np.ndarray, shape: tuple[int, int] | None = None) -> np.ndarray:
    """With zeros below and to the right, up to ``shape`` or else to sides that a U-Net takes."""
    height, width, depth = channels.shape
    sides = shape or (height + -height % MULTIPLE, width + -width % MULTIPLE)
    whole = np.zeros((*sides, depth), np.float32)
    whole[:height, :width] = channels
    return whole


def _spans(side: int, count: int, stride: int) -> Iterator[Span]:
    length = MULTIPLE * math.ceil(side / count / MULTIPLE)
    for start in range(0, side, length):
        first, end = max(start - CONTEXT, 0), min(start + length, side)
        yield (
            slice(first, end + CONTEXT),
            slice((start - first) // stride, -((first - end) // stride)),
        )
