"""Fills outlines with what the CNN and the reader say, and with the faults of real photos."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ocr2tex.markup.labels import DRAWN_AS, LABELS, STRAY_INDEX, WORDS_INDEX
from ocr2tex.training.samples.lines import UNSAYABLE, LineSample
from ocr2tex.training.samples.owned_ink import STRAY_MARK
from ocr2tex.training.samples.sloppiness import sloppy
from symbol_cnn.classes import CLASS_INDEX

#: The share of symbols that get the CNN's output for a class that is like theirs.
LOOK_ALIKE_SHARE = 0.004
#: The share of dots that look like specks or rings, and of lines that get a stray mark.
ODD_DOT_SHARE, STRAY_SHARE = 0.15, 0.08
#: Print has this share of all those faults.
PRINT_NOISE = 0.3
_DOT, _RING = CLASS_INDEX["."], CLASS_INDEX[r"\circ"]
#: The site of stray marks.
_NOWHERE = UNSAYABLE + 1
#: What dirt can look like, beside itself.
_DIRT = [STRAY_INDEX] * 6 + [CLASS_INDEX[c] for c in r". . \circ \div : / * \prime \times".split()]


class _Groups:
    """Rows by their key, to draw from."""

    def __init__(self, keys: np.ndarray, count: int) -> None:
        self._order, self.sizes = np.argsort(keys, kind="stable"), np.bincount(keys, None, count)
        self._starts = self.sizes.cumsum() - self.sizes

    def rows(self, keys: np.ndarray, draws: np.ndarray) -> np.ndarray:
        """``draws`` are in 0-1. A key that has no rows gets another's."""
        return self._order.take(
            self._starts[keys] + (draws * self.sizes[keys]).astype(int), mode="clip"
        )


class OutputPool:
    """What the CNN and the reader said of true symbols and stray marks, by label and by site."""

    def __init__(self, readings: Sequence[LineSample]) -> None:
        true = [(reading, reading.symbols >= STRAY_MARK) for reading in readings]
        labels = np.concatenate([np.append(r.labels, STRAY_INDEX)[r.symbols[k]] for r, k in true])
        sites = np.concatenate([np.append(r.sites, _NOWHERE)[r.symbols[k]] for r, k in true])
        self._outputs, self._features, self._said, self._places = (
            np.concatenate([getattr(reading, name)[kept] for reading, kept in true])
            for name in ("log_probabilities", "features", "said", "places")
        )
        self._by_label, self._by_site = _Groups(labels, len(LABELS)), _Groups(sites, _NOWHERE + 1)
        confusion = np.zeros((len(LABELS), STRAY_INDEX + 1))
        np.add.at(confusion, (labels, self._outputs[:, :-1].argmax(1)), 1)
        confusion[:, WORDS_INDEX] = confusion[WORDS_INDEX] = 0
        confusion[np.arange(len(LABELS)), DRAWN_AS.clip(max=STRAY_INDEX)] = 1e-3
        self._confusion = confusion.cumsum(1) / confusion.sum(1, keepdims=True)

    def fill(self, outline: LineSample, rng: np.random.Generator) -> LineSample | None:
        """None if some label of the outline is not in the pool."""
        symbols, boxes = outline.symbols, outline.boxes
        labels, noise = outline.labels[symbols], PRINT_NOISE if outline.printed[0] else 1
        for index in np.flatnonzero(rng.random(len(labels)) < LOOK_ALIKE_SHARE * noise):
            labels[index] = np.searchsorted(self._confusion[labels[index]], rng.random())
        for index in np.flatnonzero(DRAWN_AS[labels] == _DOT):
            if rng.random() < ODD_DOT_SHARE * noise:
                labels[index] = STRAY_INDEX if rng.random() < 0.75 else _RING
        if rng.random() < STRAY_SHARE * noise:
            looks_like = _DIRT[rng.integers(len(_DIRT))]
            box = _stray_box(boxes, 0.25 if looks_like in (_DOT, STRAY_INDEX) else 0.8, rng)
            place = np.searchsorted(boxes[:, 0], box[0])
            symbols, boxes = np.insert(symbols, place, STRAY_MARK), np.insert(boxes, place, box, 0)
            labels = np.insert(labels, place, looks_like)
        if not self._by_label.sizes[labels].all():
            return None
        count = len(labels)
        # One writer's symbols of one class are often misread in the same way.
        shared = rng.random(len(LABELS))[labels]
        rows = self._by_label.rows(
            labels, np.where(rng.random(count) < 0.35, shared, rng.random(count))
        )
        sited = self._by_site.rows(np.append(outline.sites, _NOWHERE)[symbols], rng.random(count))
        return replace(
            outline,
            symbols=symbols,
            boxes=boxes,
            log_probabilities=self._outputs[rows],
            features=self._features[rows],
            said=self._said[rows],
            places=self._places[sited],
            overlaps=np.zeros((count, count), bool),
            covers=np.ones((1, count), bool),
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
