"""Cuts a contour into pieces along its skeleton, and lists the ways to part them in two.

Sets of pieces are integers, with one bit for each piece.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.segmentation.skeleton import skeleton_of

#: In symbol heights: how far apart joined-up writing is cut where its skeleton has no junction.
CUT_SPACING = 0.33
#: In symbol heights: skeleton branches shorter than this are bumps of the pen.
SPUR = 0.09
#: In symbol heights: neither part of a split has less stroke than this.
SHORTEST_PART = 0.28
MAX_PIECES = 60
#: How many numbers describe a split, or a union, to the scout.
MEASURES = 13
_AROUND = np.ones((3, 3), np.uint8)


def members(pieces: int) -> Iterator[int]:
    while pieces:
        lowest = pieces & -pieces
        yield lowest.bit_length() - 1
        pieces ^= lowest


@dataclass(frozen=True)
class Cut:
    """One contour in pieces. ``labels`` has 1 + the piece's index at each of its pixels.

    ``boxes`` are those of the pieces' skeletons, and with ``lengths`` are in symbol heights.
    """

    labels: np.ndarray
    boxes: np.ndarray
    lengths: np.ndarray
    joints: list[int]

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

    def splits(self, pieces: int, most: int) -> tuple[list[int], np.ndarray]:
        """One side of each of the ``most`` likeliest ways to part ``pieces`` in two, and (n, 13)
        measures of them: the sides' boxes and lengths, the broken joints, the cost, and its rank.
        """
        index = np.array(list(members(pieces)))
        if len(index) < 2:
            return [], np.zeros((0, MEASURES))
        boxes, bits = self.boxes[index], [1 << int(i) for i in index]
        sides = [
            part
            for number, joint in enumerate(self.joints)
            if (joint & pieces).bit_count() > 1
            for part in self.parts(pieces, number)
        ]
        for axis in (0, 1):
            order = np.argsort(boxes[:, axis] + boxes[:, axis + 2], kind="stable")
            sides += [sum(bits[i] for i in order[:end]) for end in range(1, len(order))]
        bars = {min(bar, pieces ^ bar) for bar in self._bars(boxes, bits)}
        sides = sorted(({min(side, pieces ^ side) for side in sides} | bars) - {0})
        measures = self._measures(sides, index, pieces)
        measures[:, -1] -= [side in bars for side in sides]
        best = measures[:, -1].argsort(kind="stable")[:most]
        best = best[measures[best, -1] < np.inf]
        return [sides[i] for i in best], np.column_stack([measures[best], np.arange(len(best))])

    def _bars(self, boxes: np.ndarray, bits: list[int]) -> list[int]:
        """Long level runs of pieces, each alone and with what hangs from its left: a radical."""
        width, height = (boxes[:, 2:] - boxes[:, :2]).T
        flat = sum(bit for bit, level in zip(bits, width > 1.7 * height, strict=True) if level)
        found = []
        for bar in self.parts(flat):
            extent = self.boxes[list(members(bar))]
            left = extent[:, 0].min()
            if extent[:, 2].max() - left > 0.75:
                hook = sum(b for b, box in zip(bits, boxes, strict=True) if box[2] < left + 0.2)
                found += [bar, bar | hook]
        return found

    def _measures(self, sides: list[int], index: np.ndarray, pieces: int) -> np.ndarray:
        """The cost is low where the sides overlap little, and meet at few joints or a junction."""
        inside = (np.array(sides, np.uint64)[:, None] >> index.astype(np.uint64)) & 1 == 1
        boxes, lengths = self.boxes[index], self.lengths[index]
        low = [np.where(s[..., None], boxes[:, :2], np.inf).min(1) for s in (inside, ~inside)]
        high = [np.where(s[..., None], boxes[:, 2:], -np.inf).max(1) for s in (inside, ~inside)]
        shared = np.maximum(np.minimum(*high) - np.maximum(*low), 0)
        smaller = np.minimum(high[0] - low[0], high[1] - low[1]) + 0.15
        overlap = (shared / smaller * (1, 1.3)).min(1)
        joints = np.array([joint & pieces for joint in self.joints], np.uint64)
        held = joints & np.array(sides, np.uint64)[:, None]
        prices = [0.25 if joint.bit_count() > 2 else 0.45 for joint in self.joints]
        broken = ((held > 0) & (held != joints)) @ np.array(prices)
        own, other = inside @ lengths, ~inside @ lengths
        shorter = np.minimum(own, other)
        costs = overlap + broken + 0.5 * np.maximum(1.2 - shorter, 0)
        costs[shorter < SHORTEST_PART] = np.inf
        return np.column_stack([low[0], high[0], low[1], high[1], own, other, broken, costs])


def cut_contour(mask: np.ndarray, unit: float) -> Cut | None:
    """Cut a tight 0/1 uint8 mask at its junctions and thin places. None if it is one piece."""
    skeleton = skeleton_of(mask)
    neighbours = cv2.filter2D(skeleton, -1, _AROUND, borderType=cv2.BORDER_CONSTANT) * skeleton
    joints = (neighbours > 3).view(np.uint8)
    # Joined-up letters meet in a single stroke, so cut the columns that only one stroke crosses.
    crossing, ink = skeleton.sum(0), mask.sum(0)
    spacing = max(round(max(CUT_SPACING * unit, mask.shape[1] / 24)), 2)
    free = (crossing == 1) & ~cv2.dilate(joints.max(0)[None], np.ones((1, spacing), np.uint8))[
        0
    ].view(bool)
    free[: spacing // 2 + 1] = free[-spacing // 2 - 1 :] = False
    for x in np.flatnonzero(free)[np.argsort(ink[free], kind="stable")]:
        if free[x]:
            joints[:, x] = skeleton[:, x]
            free[max(x - spacing, 0) : x + spacing] = False

    _, branches, stats, _ = cv2.connectedComponentsWithStats(skeleton & ~joints & 1)
    lengths = stats[:, 4]
    lengths[0] = 0
    kept = np.argsort(-lengths, kind="stable")[: min((lengths > SPUR * unit).sum(), MAX_PIECES)]
    if len(kept) < 2:
        return None
    kept = kept[np.argsort(stats[kept, 0], kind="stable")]
    numbers = np.zeros(len(stats), np.uint8)
    numbers[kept] = np.arange(1, len(kept) + 1)
    seeds = numbers.take(branches)
    _, nearest = cv2.distanceTransformWithLabels(
        (seeds == 0).view(np.uint8), cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL
    )
    labels = np.concatenate([[0], seeds[seeds > 0]]).astype(np.uint8).take(nearest) * mask

    count, knots = cv2.connectedComponents(cv2.dilate(skeleton & (seeds == 0), _AROUND))
    met = [0] * count
    for knot, piece in zip(knots[seeds > 0].tolist(), seeds[seeds > 0].tolist(), strict=True):
        met[knot] |= 1 << (piece - 1)
    boxes = np.hstack([stats[kept, :2], stats[kept, :2] + stats[kept, 2:4]]) / unit
    return Cut(labels, boxes, lengths[kept] / unit, [m for m in met[1:] if m.bit_count() > 1])


def cut_into_strokes(strokes: np.ndarray, unit: float) -> Cut | None:
    """The pieces of a contour that a pen drew: its strokes, numbered at each pixel, with 0 around.

    None if it is one stroke.
    """
    numbers = np.unique(strokes[strokes > 0])
    if not 1 < len(numbers) <= MAX_PIECES:
        return None
    labels = np.where(strokes > 0, np.searchsorted(numbers, strokes) + 1, 0).astype(np.uint8)
    boxes, joints = [], set()
    for piece in range(len(numbers)):
        own = (labels == piece + 1).view(np.uint8)
        x, y, width, height = cv2.boundingRect(own)
        boxes.append((x, y, x + width, y + height))
        touched = np.unique(labels[cv2.dilate(own, _AROUND) > 0]).tolist()
        joints |= {
            1 << piece | 1 << (other - 1) for other in touched if other not in (0, piece + 1)
        }
    # However short a stroke is, its writer may have meant it as a symbol.
    return Cut(labels, np.array(boxes) / unit, np.full(len(numbers), 1.0), sorted(joints))
