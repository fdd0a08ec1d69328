"""Drops marks that cannot be writing: specks, holes, magnets, page edges and far-off dirt.

Only clear cases go here. The networks judge the rest, and can call a mark stray.
"""

from __future__ import annotations

import cv2
import numpy as np
from scipy.sparse.csgraph import connected_components

from ocr2tex.segmentation.marks import Marks, square, symbol_height

#: In symbol heights: marks closer than this belong to one patch of writing.
PATCH_GAP = 2.2
#: In symbol heights: a mark smaller than this is a dot, and means nothing far from a symbol.
DOT = 0.3
#: In symbol heights: the marks that one object leaves are closer than this.
CLUSTER_GAP = 1.2
#: With more marks than this, the page is full, and comparing all pairs would be slow.
MOST_COMPARED = 2500


def drop_clutter(mask: np.ndarray, surface: np.ndarray | None) -> np.ndarray:
    """``mask`` without clutter. ``surface`` masks the page, if it does not fill the frame."""
    marks = Marks.of(mask)
    if len(marks) < 2:
        return mask
    edge = np.zeros_like(mask) if surface is None else cv2.dilate(~surface, square(5))
    edge[[0, -1]] = edge[:, [0, -1]] = 255
    cut = marks.peaks(edge) > 0
    outline = mask & ~cv2.erode(
        mask, cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3)), borderValue=0
    )
    lengths = np.bincount(marks.labels[outline > 0], minlength=len(marks) + 1)[1:] / 2
    widths = marks.areas / lengths
    # The writing is measured on marks that look like pen strokes, by number more than by size.
    stroke = marks.sizes > 3.5 * widths
    votes = np.sqrt(lengths) * stroke * np.where(cut, 0.2, 1)
    if not stroke.any():
        return mask
    order = np.argsort(widths)
    pen = widths[order[np.searchsorted(votes[order].cumsum(), votes.sum() / 2)]]
    stroke &= (widths < 2 * pen) & (~cut | (votes[cut].sum() > votes[~cut].sum()))
    if not stroke.any():
        return mask
    unit = symbol_height(marks.boxes[stroke], votes[stroke])
    blob = (
        (widths > 2.3 * pen)
        & (marks.sizes > DOT * unit)
        & ((widths > 3 * pen) | (marks.sizes < 4 * widths))
    )
    keep = ~blob & (marks.areas > 0.25 * pen**2)
    # In a tight crop the writing itself touches the frame.
    whole = marks.boxes[stroke]
    if (whole[:, 3].max() - whole[:, 1].min()) < 0.5 * mask.shape[0] or surface is not None:
        keep &= ~cut | (_gaps(marks.boxes, whole).min(1) < 0.8 * unit) & (marks.sizes < 4 * unit)
    keep &= ~cut | (marks.sizes > 3 * widths) | (marks.sizes < DOT * unit)
    keep &= ~_in_object(marks, cut | blob, stroke, unit)
    keep[keep] = _in_writing(marks.boxes[keep], marks.sizes[keep], cut[keep], unit)
    return marks.mask(keep)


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


def _in_writing(boxes: np.ndarray, sizes: np.ndarray, cut: np.ndarray, unit: float) -> np.ndarray:
    large = sizes >= DOT * unit
    if not large.any() or len(boxes) > MOST_COMPARED:
        return np.ones_like(large)
    gaps = _gaps(boxes, boxes[large], across=0.5)
    _, patch = connected_components(gaps[large] < PATCH_GAP * unit)
    weight = np.bincount(patch, np.minimum(sizes[large] / unit, 1) * np.where(cut[large], 0.3, 1))
    good = (weight >= min(1.6, 0.5 * weight.max()))[patch]
    return gaps[:, good].min(1) < np.where(large, 0.01, 1.2 * unit)


def _gaps(boxes: np.ndarray, others: np.ndarray, across: float = 1) -> np.ndarray:
    """The distance between each box and each other box, with x distances times ``across``."""
    boxes, others = boxes.astype(np.float32)[:, None], others.astype(np.float32)
    apart = np.maximum(boxes[..., :2] - others[:, 2:], others[:, :2] - boxes[..., 2:])
    return np.maximum(np.maximum(apart[..., 0] * across, apart[..., 1]), 0)
