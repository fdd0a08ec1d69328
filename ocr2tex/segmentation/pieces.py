"""A contour in pieces, and the ways to part them in two.

Sets of pieces are integers, with one bit for each piece.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

#: In symbol heights: neither part of a split has less stroke than this.
SHORTEST_PART = 0.28


@functools.lru_cache(maxsize=4096)
def members(pieces: int) -> tuple[int, ...]:
    return tuple(index for index in range(pieces.bit_length()) if pieces >> index & 1)


@dataclass(frozen=True)
class Cut:
    """One contour in pieces. ``labels`` has 1 + the piece's index at each of its pixels.

    ``boxes`` are those of the pieces' skeletons, and with ``lengths`` are in symbol heights.
    """

    labels: np.ndarray
    boxes: Sequence[Sequence[float]]
    lengths: Sequence[float]
    joints: list[int]

    def mask(self, pieces: int) -> np.ndarray:
        """255 on those pieces, over the whole contour's box."""
        chosen = bytearray(256)
        for piece in members(pieces):
            chosen[piece + 1] = 255
        return cv2.LUT(self.labels, np.frombuffer(chosen, np.uint8))

    def parts(self, pieces: int, without: int | None = None) -> list[int]:
        """The connected parts of ``pieces``, if the joint ``without`` did not hold."""
        joints = [joint & pieces for index, joint in enumerate(self.joints) if index != without]
        parts = []
        while pieces:
            part, grown = 0, pieces & -pieces
            while grown != part:
                part = grown
                for joint in joints:
                    if joint & grown:
                        grown |= joint
            parts.append(part)
            pieces &= ~part
        return parts

    def splits(self, pieces: int) -> list[tuple[int, int]]:
        """The two sides of each way to part ``pieces``, the likeliest first."""
        pieces &= (1 << len(self.lengths)) - 1
        boxes = {1 << index: self.boxes[index] for index in members(pieces)}
        sides = {
            part
            for number, joint in enumerate(self.joints)
            if (joint & pieces).bit_count() > 1
            for part in self.parts(pieces, number)
        }
        for axis in (0, 1):
            middles = {bit: box[axis] + box[axis + 2] for bit, box in boxes.items()}
            sides.update(itertools.accumulate(sorted(middles, key=middles.__getitem__)))
        sides = {min(side, pieces ^ side) for side in sides} - {0}
        costs = sorted((self._cost(side, pieces ^ side), side) for side in sides)
        return [(side, pieces ^ side) for cost, side in costs if cost < math.inf]

    def _extent(self, pieces: int) -> tuple[Sequence[float], float]:
        """Their box, and their length."""
        own = members(pieces)
        left, top, right, bottom = zip(*[self.boxes[index] for index in own], strict=True)
        box = min(left), min(top), max(right), max(bottom)
        return box, sum([self.lengths[index] for index in own])

    def _cost(self, one: int, other: int) -> float:
        """Low where the sides overlap little, and meet at few joints or a junction."""
        (box, length), (other_box, other_length) = self._extent(one), self._extent(other)
        if (shorter := min(length, other_length)) < SHORTEST_PART:
            return math.inf
        overlap = min(
            _overlap(*box[::2], *other_box[::2]), 1.3 * _overlap(*box[1::2], *other_box[1::2])
        )
        parted = [joint for joint in self.joints if joint & one and joint & other]
        broken = sum(0.25 if joint.bit_count() > 2 else 0.45 for joint in parted)
        return overlap + broken + 0.5 * max(1.2 - shorter, 0)


def _overlap(start: float, end: float, other_start: float, other_end: float) -> float:
    """About the share of the shorter span that lies within the other."""
    shared = max(min(end, other_end) - max(start, other_start), 0)
    return shared / (min(end - start, other_end - other_start) + 0.15)
