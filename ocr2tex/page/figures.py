"""Finds drawings and pictures on a page, with the labels that belong to them."""

from __future__ import annotations

import io
from collections.abc import Sequence

import cv2
import numpy as np
from PIL import Image

from ocr2tex.elements import Box, Figure
from ocr2tex.ink.light import brightness, resized
from ocr2tex.ink.marks import Marks, square
from ocr2tex.page.rules import Rules
from ocr2tex.page.spacing import around, boxes_of, phrases, within

#: In symbol heights: a drawing is this large both ways. Brackets, roots and underlines are not.
SMALLEST = 4.5
#: This share of a drawing's strokes lies in the middle of its box. A frame or a ring has none.
INNER = 0.08
#: Writing covers less of a drawing than this share. Else it is writing with a stroke through it.
WRITTEN = 0.14
#: Nor do phrases of over so many symbol heights add up to so many times its width.
SHORTEST_LINE, MOST_LINES = 6, 1.0
#: In symbol heights: a label is no longer than this, and no further away.
LONGEST_LABEL, LABEL_GAP = 11, 1.7
#: A clean page has one colour in this share, and rules of less than so many times its width.
FLAT, RULED = 0.4, 9
#: No stroke of a clean page is wider than this share of it.
ACROSS = 0.95
#: In pixels: the symbol height at which photographs are sought. Out of 255: how far they differ
#: from the page's colour, and how much their own greys vary, as those of a banner do not.
COARSE, SHADE, VARIED = 4, 8, 20
#: In a drawing's own size: how far its axes or its frame lie from it, and how long they are.
AXIS_GAP, LONGEST_AXIS = 0.2, 2.2
#: The margin of a saved figure, as a share of its width.
RIM = 0.01
#: In pixels: a curve is whole across a rule, where taking that out has left a gap of less.
CROSSING = 7


def is_clean(pixels: np.ndarray, rules: Rules, writing: np.ndarray) -> bool:
    """Whether the page is of one colour and unruled, so that all its strokes are meant."""
    left, top, right, bottom = around(writing).clip(0).astype(int)
    sample = brightness(pixels)[top:bottom:3, left:right:3].ravel()
    ruling = (rules.level[:, 2] - rules.level[:, 0]).sum() > RULED * pixels.shape[1]
    # Ruling that slopes is found as no rule, but it runs from edge to edge.
    ruling |= (np.diff(boxes_of(rules.strokes)[:, ::2]) > ACROSS * rules.strokes.shape[1]).any()
    return bool(np.bincount(sample, minlength=1).max() > FLAT * sample.size) and not ruling


def shaded_areas(pixels: np.ndarray, rules: Rules, writing: np.ndarray, unit: float) -> np.ndarray:
    """On a clean page, the mask of its photographs, at the scale of ``rules``. An area
    with ``writing`` on it is a panel."""
    grey = resized(brightness(pixels), COARSE / unit)
    other = cv2.inRange(cv2.absdiff(grey, int(np.bincount(grey.ravel()).argmax())), SHADE, 255)
    areas = Marks.of(cv2.morphologyEx(other, cv2.MORPH_OPEN, square(COARSE * SMALLEST / 2)))
    varied = [grey[areas.labels == index + 1].std() > VARIED for index in range(len(areas))]
    bare = [not within(writing * COARSE / unit, box).any() for box in areas.boxes]
    mask = areas.mask(np.logical_and(varied, bare))
    return cv2.resize(mask, rules.strokes.shape[::-1], interpolation=cv2.INTER_NEAREST)


def find_figures(
    drawn: np.ndarray, rules: Rules, boxes: np.ndarray, unit: float, clean: bool = True
) -> list[Box]:
    """``drawn`` marks the strokes that may be drawings, at the scale of ``rules``, and ``boxes``
    are the writing's. Only on a ``clean`` page do axes and labels beside a drawing go with it."""
    crossings = cv2.dilate(drawn, square(CROSSING)) & rules.ruled
    marks, size = Marks.of(drawn | crossings), SMALLEST * unit * rules.scale
    small, found = boxes[((boxes[:, 2:] - boxes[:, :2]) < SMALLEST * unit).all(1)], []
    for index in np.flatnonzero(((marks.boxes[:, 2:] - marks.boxes[:, :2]) > size).all(1)):
        own = np.column_stack(np.divmod(marks.inked[marks.owners == index + 1], drawn.shape[1]))
        box = marks.boxes[index]
        middle = box + np.tile(box[2:] - box[:2], 2) * (0.2, 0.2, -0.2, -0.2)
        if within(own[:, ::-1], middle).mean() > INNER and _is_sparse(
            box / rules.scale, small, unit
        ):
            found.append(box / rules.scale)
    if clean and found:
        labels = phrases(small, unit)
        grown = [_with_labels(_with_axes(box, rules), labels, unit) for box in found]
        found = [b if _is_sparse(b, small, unit) else a for a, b in zip(found, grown, strict=True)]
    return _merged(found)


def cut_figure(pixels: np.ndarray, box: Box) -> Figure:
    rim = round(RIM * (box.right - box.left))
    left, top = max(box.left - rim, 0), max(box.top - rim, 0)
    Image.fromarray(pixels[top : box.bottom + rim, left : box.right + rim]).save(
        png := io.BytesIO(), "PNG"
    )
    return Figure(box, png.getvalue())


def _area(boxes: np.ndarray) -> np.ndarray:
    return (boxes[..., 2:] - boxes[..., :2]).prod(-1)


def _is_sparse(box: np.ndarray, writing: np.ndarray, unit: float) -> bool:
    writing = writing[within(writing, box)]
    lengths = np.diff(phrases(writing, unit)[:, ::2])
    lines = lengths[lengths > SHORTEST_LINE * unit].sum() / (box[2] - box[0])
    return bool(_area(writing).sum() < WRITTEN * _area(box) and lines < MOST_LINES)


def _with_axes(box: np.ndarray, rules: Rules) -> np.ndarray:
    lines, sides = np.vstack([rules.level, rules.upright]), box[2:] - box[:2]
    near = (_gaps(lines, box) < AXIS_GAP * sides).all(1)
    shared = np.minimum(lines[:, 2:], box[2:]) - np.maximum(lines[:, :2], box[:2])
    short = (lines[:, 2:] - lines[:, :2] < LONGEST_AXIS * sides).all(1)
    along = (shared > sides / 2).any(1) & short
    return around(np.vstack([box, lines[near & along]]))


def _gaps(boxes: np.ndarray, box: np.ndarray) -> np.ndarray:
    """Across and down. Negative where they overlap."""
    return np.maximum(boxes[..., :2] - box[2:], box[:2] - boxes[..., 2:])


def _with_labels(box: np.ndarray, labels: np.ndarray, unit: float) -> np.ndarray:
    """Those on the axes, and then those beyond them."""
    short = labels[:, 2] - labels[:, 0] < LONGEST_LABEL * unit
    for _ in range(2):
        near = _gaps(labels, box).max(1) < LABEL_GAP * unit
        box = around(np.vstack([box, labels[short & near]]))
    return box


def _merged(boxes: Sequence[np.ndarray]) -> list[Box]:
    found: list[np.ndarray] = []
    for box in boxes:
        meets = [(_gaps(other, box) < 0).all() for other in found]
        box = around(np.vstack([box, *(o for o, own in zip(found, meets, strict=True) if own)]))
        found = [other for other, own in zip(found, meets, strict=True) if not own] + [box]
    return [Box(*np.r_[np.floor(box[:2]), np.ceil(box[2:])].astype(int).tolist()) for box in found]
