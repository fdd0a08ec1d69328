"""Shares the parts of one picture among cores. Networks and OpenCV run outside Python's lock."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import cv2

T = TypeVar("T")
U = TypeVar("U")
#: More threads than this only wait for Python's lock, and each holds a tile in memory.
MOST_THREADS = 4


def side_by_side(work: Callable[[T], U], parts: Sequence[T]) -> list[U]:
    """``work`` on each part, with as many threads as OpenCV has. A batch's workers give it one."""
    threads = min(cv2.getNumThreads(), len(parts), MOST_THREADS)
    if threads < 2:
        return list(map(work, parts))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, parts))
