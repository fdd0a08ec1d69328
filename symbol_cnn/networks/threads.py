"""Shares the parts of one picture among cores. Networks and OpenCV run outside Python's lock."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import cv2

T = TypeVar("T")
U = TypeVar("U")
#: More threads than this only wait for Python's lock, and each holds a tile in memory.
MOST_THREADS = 4
_this_thread = threading.local()


def side_by_side(work: Callable[[T], U], parts: Sequence[T], spare: int = 0) -> list[U]:
    """``work`` on each part, with as many threads as OpenCV has. A batch's workers give it one.

    Where there are several, ``spare`` further threads are started.
    """
    threads = min(cv2.getNumThreads(), len(parts), MOST_THREADS)
    if threads < 2:
        return list(map(work, parts))
    with ThreadPoolExecutor(threads + spare) as pool:
        return list(pool.map(work, parts))


def taking_turns(work: Callable[[T], U], parts: Sequence[T]) -> list[U]:
    """Like ``side_by_side``, for work that is half Python: only ``run_network`` overlaps.

    Left to themselves, threads swap Python's lock at every small array call, and gain little.
    """
    turn = threading.Lock()

    def in_turn(part: T) -> U:
        _this_thread.turn = turn
        try:
            with turn:
                return work(part)
        finally:
            _this_thread.turn = None

    return side_by_side(in_turn, parts, spare=1)  # One is mostly waiting for its turn.


def run_network(session: Any, feed: Mapping[str, Any]) -> list[Any]:
    """An onnxruntime session's outputs. Meanwhile, another thread may take its turn."""
    if not (turn := getattr(_this_thread, "turn", None)):
        return session.run(None, feed)
    turn.release()
    try:
        return session.run(None, feed)
    finally:
        turn.acquire()
