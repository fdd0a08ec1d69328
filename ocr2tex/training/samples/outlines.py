"""Fills outlines with the CNN's outputs, and with the mistakes and stray marks of real photos."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ocr2tex.markup.labels import DRAWN_AS, STRAY_INDEX, WORDS_INDEX
from ocr2tex.training.samples.lines import LineSample
from ocr2tex.training.samples.owned_ink import STRAY_MARK
from ocr2tex.training.samples.sloppiness import sloppy
from symbol_cnn.classes import CLASS_INDEX, CLASSES

#: The share of symbols that get the CNN's output for a class that is like theirs.
LOOK_ALIKE_SHARE = 0.004
#: The share of dots that look like specks or rings, and of lines that get a stray mark.
ODD_DOT_SHARE, STRAY_SHARE = 0.15, 0.08
#: Print has this share of all those faults.
PRINT_NOISE = 0.3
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
        # The CNN never sees words. The pipeline hands them on as certain.
        words = np.where(np.arange(len(CLASSES)) == WORDS_INDEX, 0, -20)
        self._outputs = np.vstack([self._outputs, words], dtype=np.float16, casting="unsafe")
        self._features = np.vstack([self._features, np.zeros_like(self._features[0])])
        classes = np.append(classes, WORDS_INDEX)
        self._order = np.argsort(classes, kind="stable")
        self._totals = np.bincount(classes, minlength=STRAY_INDEX + 1)
        self._starts = self._totals.cumsum() - self._totals
        confusion = np.zeros((len(self._totals),) * 2)
        np.add.at(confusion, (classes, self._outputs[:, :-1].argmax(1)), 1)
        np.fill_diagonal(confusion, 1e-3)
        confusion[:, WORDS_INDEX] = 0
        confusion[WORDS_INDEX, WORDS_INDEX] = 1
        self._confusion = confusion.cumsum(1) / confusion.sum(1, keepdims=True)

    def fill(self, outline: LineSample, rng: np.random.Generator) -> LineSample | None:
        """None if some class of the outline is not in the pool."""
        symbols, boxes = outline.symbols, outline.boxes
        classes = DRAWN_AS[outline.labels[symbols]]
        noise = PRINT_NOISE if outline.printed[0] else 1
        for index in np.flatnonzero(rng.random(len(classes)) < LOOK_ALIKE_SHARE * noise):
            if classes[index] == WORDS_INDEX:
                continue
            classes[index] = np.searchsorted(self._confusion[classes[index]], rng.random())
        for index in np.flatnonzero(classes == _DOT):
            if rng.random() < ODD_DOT_SHARE * noise:
                classes[index] = STRAY_INDEX if rng.random() < 0.75 else _RING
        if rng.random() < STRAY_SHARE * noise:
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
        rows = self._order[self._starts[classes] + (draws * self._totals[classes]).astype(int)]
        outputs = self._outputs[rows], self._features[rows]
        apart, cover = np.zeros((count, count), bool), np.ones((1, count), bool)
        return LineSample(
            outline.labels, outline.edges, symbols, boxes, *outputs, apart, cover, outline.printed
        )


def filled_outlines(
    lines: Sequence[LineSample], outlines: Sequence[LineSample], rng: np.random.Generator
) -> Iterator[LineSample | None]:
    """Random outlines without end. Print borrows the CNN's outputs on print, if there are any."""
    pools = [
        OutputPool([line for line in lines if line.printed[0] == printed] or lines)
        for printed in (False, True)
    ]
    while True:
        outline = outlines[int(rng.integers(len(outlines)))]
        printed = int(outline.printed[0])
        yield pools[printed].fill(outline if printed else sloppy(outline, rng), rng)


def _stray_box(boxes: np.ndarray, largest: float, rng: np.random.Generator) -> np.ndarray:
    """Somewhere beside, above or below the formula."""
    size = largest * rng.uniform(0.35, 1) * rng.uniform(0.75, 1.25, 2)
    low, high = boxes[:, :2].min(0), boxes[:, 2:].max(0)
    corner, axis = rng.uniform(low - size / 2, high - size / 2), int(rng.random() < 0.35)
    gap = rng.uniform(0.4, 3) if axis == 0 else rng.uniform(0.3, 1.3)
    corner[axis] = high[axis] + gap if rng.random() < 0.5 else low[axis] - gap - size[axis]
    return np.concatenate([corner, corner + size])
