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
#: In pixels: a smaller picture is not worth parting for two cores. It sets the tiles of the U-Nets
#: too, so a change to it changes answers.
SHARED_FROM = 400_000
_this_thread = threading.local()


def cores() -> int:
    """How many one picture may use: as many as OpenCV has. A batch's workers give it one."""
    return min(cv2.getNumThreads(), MOST_THREADS)


def side_by_side(work: Callable[[T], U], parts: Sequence[T], spare: int = 0) -> list[U]:
    """``work`` on each part. With several ``cores``, ``spare`` further threads are started."""
    threads = min(cores(), len(parts))
    if threads < 2:
        return list(map(work, parts))
    with ThreadPoolExecutor(threads + spare) as pool:
        return list(pool.map(work, parts))


def taking_turns(work: Callable[[T], U], parts: Sequence[T], size: Callable[[T], float]) -> list[U]:
    """Like ``side_by_side``, for work that is half Python: only ``run_network`` overlaps.

    Left to themselves, threads swap Python's lock at every small array call, and gain little.
    The parts of largest ``size`` are begun first, so that no core is left alone with one.
    """
    turn = threading.Lock()

    def in_turn(part: T) -> U:
        _this_thread.turn = turn
        try:
            with turn:
                return work(part)
        finally:
            _this_thread.turn = None

    order = sorted(range(len(parts)), key=lambda index: -size(parts[index]))
    # The spare thread is mostly waiting for its turn.
    done = dict(zip(order, side_by_side(in_turn, [parts[i] for i in order], spare=1), strict=True))
    return [done[index] for index in range(len(parts))]


def run_network(session: Any, feed: Mapping[str, Any], names: list[str] | None = None) -> list[Any]:
    """A session's outputs, or those of these ``names``. Meanwhile, another thread has a turn."""
    if not (turn := getattr(_this_thread, "turn", None)):
        return session.run(names, feed)
    turn.release()
    try:
        return session.run(names, feed)
    finally:
        turn.acquire()
