"""Drops marks that cannot be writing: specks, holes, magnets, page edges and far-off dirt.

Only clear cases go here. The networks judge the rest, and can call a mark stray.
"""

from __future__ import annotations

import cv2
import numpy as np
from scipy.sparse.csgraph import connected_components

from ocr2tex.ink.marks import Marks, square, symbol_height

#: In symbol heights: marks closer than this belong to one patch of writing.
PATCH_GAP = 2.2
#: In symbol heights: a mark smaller than this is a dot, and means nothing far from a symbol.
DOT = 0.3
#: In symbol heights: a picture lower than this is a crop around one line.
TIGHT = 3.5
#: In symbol heights: the marks that one object leaves are closer than this.
CLUSTER_GAP = 1.2
#: With more marks than this, the page is full, and comparing all pairs would be slow.
MOST_COMPARED = 2500
#: In symbol heights: a solid mark larger than this is a hole or a magnet, and no decimal point.
LARGEST_POINT = 0.42
#: A patch is writing if it has one mark shaped like a symbol, or marks whose sizes add up to this.
LEAST_WRITING = 1.6
_CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))


def drop_clutter(mask: np.ndarray, surface: np.ndarray | None, *, clean: bool) -> np.ndarray:
    """``mask`` without clutter. ``surface`` masks the page, if it does not fill the frame.

    A ``clean`` picture is a drawing or a scan. It can have holes and dust, but no objects.
    """
    marks = Marks.of(mask)
    if len(marks) < 2:
        return mask
    edge = np.zeros_like(mask) if surface is None else cv2.dilate(~surface, square(5))
    rim = min(mask.shape) // 150 + 1
    edge[:rim] = edge[-rim:] = edge[:, :rim] = edge[:, -rim:] = 255
    cut = marks.peaks(edge) > 0
    outline = mask & ~cv2.erode(mask, _CROSS, borderValue=0)
    lengths = np.bincount(marks.labels[outline > 0], minlength=len(marks) + 1)[1:] / 2
    sizes, widths = marks.sizes, marks.areas / lengths
    if not (measured := _measure_writing(marks, widths, np.sqrt(lengths), cut)):
        return mask
    stroke, pen, unit = measured
    solid = (widths > 3 * pen) | (widths > 2.3 * pen) & (sizes < 4 * widths) & (not clean)
    blob = solid & (sizes > LARGEST_POINT * unit)
    keep = ~blob & (marks.areas > 0.25 * pen**2)
    if clean and surface is None:
        return mask if keep.all() else marks.mask(keep)

    keep &= ~cut | (widths < 1.7 * pen) | (sizes > 5 * widths)
    height, spanned = len(mask) / unit, np.ptp(marks.boxes[stroke, 1::2]) / len(mask)
    # In a tight crop the writing itself touches the frame.
    if surface is not None or height > (TIGHT if spanned < 0.5 else 2 * TIGHT):
        beside = _gaps(marks.boxes, marks.boxes[stroke][:MOST_COMPARED]).min(1) < 0.8 * unit
        keep &= ~cut | beside & (sizes < 4 * unit)
        keep &= ~_in_object(marks, cut | blob, stroke, unit)
    heights = marks.boxes[:, 3] - marks.boxes[:, 1]
    like_a_symbol = stroke & ~cut & (heights > 0.7 * unit) & (sizes < 2 * unit)
    weights = np.where(like_a_symbol, LEAST_WRITING, np.minimum(sizes / unit, 1) * (1 - 0.7 * cut))
    keep[keep] = _in_writing(marks.boxes[keep] / unit, weights[keep])
    return marks.mask(keep)


def _measure_writing(
    marks: Marks, widths: np.ndarray, votes: np.ndarray, cut: np.ndarray
) -> tuple[np.ndarray, float, float] | None:
    """Which marks look like pen strokes, the pen's width, and the symbol height."""
    stroke = marks.sizes > 3.5 * widths
    votes = votes * stroke * np.where(cut, 0.2, 1)
    order = np.argsort(widths)
    pen = widths[order[np.searchsorted(votes[order].cumsum(), votes.sum() / 2)]]
    stroke &= widths < 2 * pen
    few_inside = (stroke & ~cut & (np.ptp(marks.boxes[:, 1::2], axis=1) > 3 * pen)).sum() < 2
    stroke &= ~cut | few_inside | (votes[cut].sum() > votes[~cut].sum())
    return (
        (stroke, pen, symbol_height(marks.boxes[stroke], votes[stroke])) if stroke.any() else None
    )


def _in_object(marks: Marks, suspect: np.ndarray, stroke: np.ndarray, unit: float) -> np.ndarray:
    """Marks in a cluster that is largely ``suspect``, when a cluster of clean strokes exists."""
    if len(marks) > MOST_COMPARED:
        return np.zeros_like(suspect)
    # The box of a page's edge can hold the whole page.
    loose = marks.sizes > 12 * unit
    near = _gaps(marks.boxes, marks.boxes, across=0.6) < CLUSTER_GAP * unit
    _, cluster = connected_components(near & ~loose & ~loose[:, None])
    areas = np.bincount(cluster, marks.areas)
    share = np.bincount(cluster, marks.areas * suspect) / areas
    strokes = np.bincount(cluster, stroke)
    clean = strokes[share < 0.1].sum()
    return ((share > 0.25) & (clean >= np.maximum(3, 0.6 * strokes)))[cluster]


def _in_writing(boxes: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Marks in a patch that weighs enough, and the dots near them. Boxes are in symbol heights."""
    large = (boxes[:, 2:] - boxes[:, :2]).max(1) >= DOT
    if not large.any() or len(boxes) > MOST_COMPARED:
        return np.ones_like(large)
    gaps = _gaps(boxes, boxes[large], across=0.5)
    _, patch = connected_components(gaps[large] < PATCH_GAP)
    weight = np.bincount(patch, weights[large])
    good = (weight >= min(LEAST_WRITING, 0.5 * weight.max()))[patch]
    return gaps[:, good].min(1) < np.where(large, 0.01, 1.2)


def _gaps(boxes: np.ndarray, others: np.ndarray, across: float = 1) -> np.ndarray:
    """The distance between each box and each other box, with x distances times ``across``."""
    boxes, others = boxes.astype(np.float32)[:, None], others.astype(np.float32)
    apart = np.maximum(boxes[..., :2] - others[:, 2:], others[:, :2] - boxes[..., 2:])
    return np.maximum(np.maximum(apart[..., 0] * across, apart[..., 1]), 0)
