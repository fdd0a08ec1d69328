"""Fills outlines with the CNN's outputs, and with the mistakes and stray marks of real photos."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ocr2tex.markup.labels import DRAWN_AS, STRAY_INDEX
from ocr2tex.training.samples.lines import LineSample
from ocr2tex.training.samples.owned_ink import STRAY_MARK
from symbol_cnn.classes import CLASS_INDEX

#: The CNN has trained on these glyphs and errs less on them than on a new writer's. So its mistakes
#: are drawn more often than they occur, and some symbols get the output of a class that is like
#: theirs.
MISTAKE_WEIGHT, LOOK_ALIKE_SHARE = 1.6, 0.015
#: The share of dots that look like specks or rings, and of lines that get a stray mark.
ODD_DOT_SHARE, STRAY_SHARE = 0.15, 0.15
_DOT, _RING = CLASS_INDEX["."], CLASS_INDEX[r"\circ"]
#: What dirt can look like, beside itself.
_DIRT = [STRAY_INDEX] * 6 + [CLASS_INDEX[c] for c in r". . \circ \div : / * \prime \times".split()]


class OutputPool:
    """The CNN's outputs on true symbols and on stray marks, by class."""

    def __init__(self, readings: Sequence[LineSample]) -> None:
        true = [(reading, reading.symbols >= STRAY_MARK) for reading in readings]
        labels = [np.append(r.labels, STRAY_INDEX)[r.symbols[kept]] for r, kept in true]
        classes = DRAWN_AS[np.concatenate(labels)]
        self._outputs = np.concatenate([r.log_probabilities[kept] for r, kept in true])
        self._features = np.concatenate([r.features[kept] for r, kept in true])
        right = np.exp(self._outputs[np.arange(len(classes)), classes].astype(float))
        weights = 1 + (MISTAKE_WEIGHT - 1) * (1 - right)
        self._order = np.argsort(classes, kind="stable")
        self._cumulative = weights[self._order].cumsum()
        self._totals = np.bincount(classes, weights, STRAY_INDEX + 1)
        self._starts = self._totals.cumsum() - self._totals
        confusion = np.zeros((len(self._totals),) * 2)
        np.add.at(confusion, (classes, self._outputs[:, :-1].argmax(1)), 1)
        np.fill_diagonal(confusion, 1e-3)
        self._confusion = confusion.cumsum(1) / confusion.sum(1, keepdims=True)

    def fill(self, outline: LineSample, rng: np.random.Generator) -> LineSample | None:
        """None if some class of the outline is not in the pool."""
        symbols, boxes = outline.symbols, outline.boxes
        classes = DRAWN_AS[outline.labels[symbols]]
        for index in np.flatnonzero(rng.random(len(classes)) < LOOK_ALIKE_SHARE):
            classes[index] = np.searchsorted(self._confusion[classes[index]], rng.random())
        for index in np.flatnonzero(classes == _DOT):
            if rng.random() < ODD_DOT_SHARE:
                classes[index] = STRAY_INDEX if rng.random() < 0.75 else _RING
        if rng.random() < STRAY_SHARE:
            looks_like = _DIRT[rng.integers(len(_DIRT))]
            box = _stray_box(boxes, 0.25 if looks_like in (_DOT, STRAY_INDEX) else 0.8, rng)
            place = np.searchsorted(boxes[:, 0], box[0])
            symbols, boxes = np.insert(symbols, place, STRAY_MARK), np.insert(boxes, place, box, 0)
            classes = np.insert(classes, place, looks_like)
        if not self._totals[classes].all():
            return None
        count = len(classes)
        # One writer's symbols of one class are often misread in the same way.
        shared = rng.random(len(self._totals))[classes]
        draws = np.where(rng.random(count) < 0.35, shared, rng.random(count))
        places = np.searchsorted(
            self._cumulative, self._starts[classes] + draws * self._totals[classes]
        )
        rows = self._order[places.clip(max=len(self._order) - 1)]
        outputs = self._outputs[rows], self._features[rows]
        apart, cover = np.zeros((count, count), bool), np.ones((1, count), bool)
        return LineSample(outline.labels, outline.edges, symbols, boxes, *outputs, apart, cover)


def _stray_box(boxes: np.ndarray, largest: float, rng: np.random.Generator) -> np.ndarray:
    """Somewhere beside, above or below the writing."""
    size = largest * rng.uniform(0.35, 1) * rng.uniform(0.75, 1.25, 2)
    low, high = boxes[:, :2].min(0), boxes[:, 2:].max(0)
    corner, axis = rng.uniform(low - size / 2, high - size / 2), int(rng.random() < 0.35)
    gap = rng.uniform(0.4, 3) if axis == 0 else rng.uniform(0.3, 1.3)
    corner[axis] = high[axis] + gap if rng.random() < 0.5 else low[axis] - gap - size[axis]
    return np.concatenate([corner, corner + size])
