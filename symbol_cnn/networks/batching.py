"""Batches of sequences in few shapes, because TensorFlow compiles its kernels anew for each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

T = TypeVar("T")
LENGTHS = (4, 6, 8, 10, 12, 15, 18, 22, 27, 34, 44, 60)


def padded_length(count: int) -> int:
    return next((length for length in LENGTHS if length >= count), count)


def bucketed(samples: Iterator[T], length_of: Callable[[T], int], total: int) -> Iterator[list[T]]:
    """Batches of samples that pad to the same length, whose lengths add up to about ``total``."""
    waiting: dict[int, list[T]] = defaultdict(list)
    for sample in samples:
        length = padded_length(length_of(sample))
        waiting[length].append(sample)
        if len(waiting[length]) >= total // length:
            yield waiting.pop(length)


def padded(
    arrays: Sequence[np.ndarray], shape: Sequence[int], dtype: type, fill: float = 0
) -> np.ndarray:
    """Arrays as one batch, with their first axes padded to ``shape``."""
    batch: np.ndarray = np.full((len(arrays), *shape, *arrays[0].shape[len(shape) :]), fill, dtype)
    for row, array in zip(batch, arrays, strict=True):
        row[tuple(map(slice, array.shape))] = array
    return batch
