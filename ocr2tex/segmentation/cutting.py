"""Cuts a contour into pieces: along its skeleton, or into the strokes of a pen."""

from __future__ import annotations

from collections.abc import Iterator

import cv2
import numpy as np

from ocr2tex.segmentation.pieces import Cut
from ocr2tex.segmentation.skeleton import skeleton_of

#: In symbol heights: how far apart joined-up writing is cut where its skeleton has no junction.
CUT_SPACING = 0.33
#: In symbol heights: skeleton branches shorter than this are bumps of the pen.
SPUR = 0.09
MAX_PIECES = 60
_AROUND = np.ones((3, 3), np.uint8)


def cut_contour(mask: np.ndarray, unit: float) -> Cut | None:
    """Cut a tight 0/1 uint8 mask at its junctions and thin places. None if it is one piece."""
    skeleton = skeleton_of(mask)
    neighbours = cv2.filter2D(skeleton, -1, _AROUND, borderType=cv2.BORDER_CONSTANT) * skeleton
    joints = (neighbours > 3).view(np.uint8)
    for x in _thin_columns(mask, skeleton, joints, unit):
        joints[:, x] = skeleton[:, x]

    _, branches, stats, _ = cv2.connectedComponentsWithStats(skeleton - joints)
    rows = stats.tolist()
    long = [branch for branch in range(1, len(rows)) if rows[branch][4] > SPUR * unit]
    kept = sorted(long, key=lambda branch: -rows[branch][4])[:MAX_PIECES]
    if len(kept) < 2:
        return None
    kept.sort(key=lambda branch: rows[branch][0])
    numbers = bytearray(len(rows))
    for number, branch in enumerate(kept, 1):
        numbers[branch] = number
    seeds = np.frombuffer(numbers, np.uint8).take(branches)
    unseeded, (places,) = (seeds == 0).view(np.uint8), seeds.ravel().nonzero()
    _, nearest = cv2.distanceTransformWithLabels(
        unseeded, cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL
    )
    seeded = seeds.take(places)
    labels = seeded.take(nearest - 1) * mask

    count, knots = cv2.connectedComponents(cv2.dilate(skeleton & unseeded, _AROUND))
    met = [0] * count
    for knot, piece in zip(knots.take(places).tolist(), seeded.tolist(), strict=True):
        met[knot] |= 1 << (piece - 1)
    measured = [rows[branch] for branch in kept]
    boxes = [(x / unit, y / unit, (x + w) / unit, (y + h) / unit) for x, y, w, h, _ in measured]
    held = [joint for joint in met[1:] if joint.bit_count() > 1]
    return Cut(labels, boxes, [row[4] / unit for row in measured], held)


def _thin_columns(
    mask: np.ndarray, skeleton: np.ndarray, joints: np.ndarray, unit: float
) -> Iterator[int]:
    """Joined-up letters meet in a single stroke: the thinnest columns that only one crosses."""
    ink, crossing, joined = np.add.reduce((mask, skeleton, joints), 1, np.int32).tolist()
    spacing = max(round(max(CUT_SPACING * unit, len(ink) / 24)), 2)
    before, after = spacing // 2, (spacing + 1) // 2
    free = [
        x
        for x in range(before + 1, len(ink) - after - 1)
        if crossing[x] == 1 and not any(joined[x - before : x + after])
    ]
    while free:
        yield (column := min(free, key=ink.__getitem__))
        free = [x for x in free if not column - spacing <= x < column + spacing]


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
    return Cut(labels, (np.array(boxes) / unit).tolist(), [1.0] * len(numbers), sorted(joints))
