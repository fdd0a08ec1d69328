"""What the line reader says of a candidate symbol, from the frames under its span."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ocr2tex.markup.labels import DRAWN_AS, LABELS, STRAY_INDEX
from ocr2tex.markup.tree import ROOT
from ocr2tex.reader.alphabet import CHARACTER_INDEX, Level, Track
from ocr2tex.reader.network import Frames
from symbol_cnn.classes import CLASS_INDEX, CLASSES, FUNCTION_NAMES

#: In symbol heights: a symbol's frame lies within this of its box, and a neighbour's no further in.
REACH, INSET = 0.35, 0.2
#: The power to which the reader's chances count beside the CNN's, for which symbol a candidate is.
#: For whether it is one, they count in full. Under the second chance, the reader has not seen it.
NAMING, UNSEEN = 0.6, 0.01
#: The reader's chance for a true symbol at which it speaks neither for it nor against it.
USUAL = 0.4
#: The chance that a symbol under which the reader sees nothing at all is a stray mark.
SILENT_STRAY = 0.1
#: Each label's character. One that has none gets the blank, which is then set to zero.
_SAID_AS = np.array([CHARACTER_INDEX.get(label, 0) for label in LABELS])
_IS_DRAWN_AS = np.eye(len(CLASSES), dtype=np.float32)[DRAWN_AS]
#: Frames that name a candidate with less chance than this in all say little of its place.
UNSURE = 0.05
PLACE_FEATURES = len(Level) + len(Track) + 3
_SPELLED = {CLASS_INDEX[name]: [CLASS_INDEX[c] for c in name[1:]] for name in FUNCTION_NAMES}
#: The same as one array, in which a short name repeats its letters.
_LETTERS = np.array([np.resize(own, max(map(len, _SPELLED.values()))) for own in _SPELLED.values()])
#: From each class to those that the reader says for it.
_SPELLING = np.array(
    [np.isin(range(len(CLASSES)), _SPELLED.get(own, own)) for own in range(len(CLASSES))], "f4"
)


class Placing(NamedTuple):
    """What the layout network is told of each candidate. ``labels`` has the reader's best chance
    for each label near it. ``places`` has the chances of each ``Level`` and ``Track`` in the frames
    that name it, how strongly they do, how far aside they lie, and how much is said under it."""

    labels: np.ndarray
    places: np.ndarray

    @classmethod
    def silent(cls, count: int) -> Placing:
        """For candidates that no reader has seen."""
        return cls(*(np.zeros((count, size), np.float32) for size in (len(LABELS), PLACE_FEATURES)))


class Evidence:
    """For one line, whose symbols are ``unit`` pixels high. Boxes are in its pixels."""

    def __init__(self, frames: Frames, unit: float) -> None:
        self._frames, self._unit = frames, unit
        self._labels = frames.characters[..., _SAID_AS] * (_SAID_AS > 0)
        self._classes = self._labels @ _IS_DRAWN_AS
        # Along each track, the running log-probability of saying nothing but each class.
        only = np.log(1.0001 - self._classes.sum(2, keepdims=True) + self._classes)
        self._only = np.pad(only, ((0, 0), (1, 0), (0, 0))).cumsum(1)

    def joined(self, chances: np.ndarray, boxes: np.ndarray) -> np.ndarray:
        """The CNN's ``chances`` of the classes, weighed by the reader's."""
        present = self._best_near(self._classes, boxes)
        starts, stops = self._spans(boxes, -INSET)
        alone = np.exp(self._only[:, stops] - self._only[:, starts]).swapaxes(0, 1)
        silence = 1 - present.sum(2).max(1).clip(0, 1)
        present[..., list(_SPELLED)] = present[..., _LETTERS].min(3)
        alone[..., [CLASS_INDEX[ROOT], *_SPELLED]] = 1  # Other characters lie in their spans.
        seen = (present * alone).max(1)[:, :STRAY_INDEX] + UNSEEN
        symbols = chances[:, :STRAY_INDEX] + 1e-9
        named, whole = symbols * seen**NAMING, symbols.sum(1, keepdims=True)
        named /= named.sum(1, keepdims=True)
        agreement = (named * seen).sum(1, keepdims=True)
        joined = np.hstack([named * whole * agreement / USUAL, chances[:, STRAY_INDEX:]])
        joined[:, STRAY_INDEX] += SILENT_STRAY * silence * whole[:, 0]
        return (joined / joined.sum(1, keepdims=True)).astype(np.float32)

    def placing(self, chances: np.ndarray, boxes: np.ndarray) -> Placing:
        """``chances`` say what each candidate is, and so which frames name it."""
        frames, (near, within) = self._frames, self._near(boxes, REACH)
        labels = self._best_near(self._labels.max(0), boxes)
        # (tracks, candidates, frames near each)
        weights = (self._classes[:, near] @ (chances @ _SPELLING)[..., None])[..., 0] * within
        left, right = boxes[:, :1], boxes[:, 2:3]
        aside = (frames.xs[near] - (left + right) / 2) / np.maximum(right - left, self._unit)
        shares = np.column_stack([
            (weights[..., None] * frames.levels[:, near]).sum((0, 2)),
            weights.sum(2).T,
            (weights * aside).sum((0, 2)),
        ])  # fmt: skip
        named, (under, is_under) = weights.sum((0, 2)), self._near(boxes, 0)
        said = (self._classes.sum((0, 2))[under] * is_under).sum(1)
        places = [shares / (named[:, None] + UNSURE), np.log1p(named), np.log1p(said) / 2]
        return Placing(labels, np.column_stack(places).astype(np.float32))

    def _spans(self, boxes: np.ndarray, margin: float) -> tuple[np.ndarray, np.ndarray]:
        """Each box's first frame and the one after its last, with a margin in symbol heights."""
        ends = boxes[:, 0] - margin * self._unit, boxes[:, 2] + margin * self._unit
        starts, stops = self._frames.xs.searchsorted(ends)
        return starts, np.maximum(starts, stops)

    def _best_near(self, chances: np.ndarray, boxes: np.ndarray) -> np.ndarray:
        """For each box, the best of ``chances`` (..., frames, k) within its reach."""
        best = np.empty((len(boxes), *chances.shape[:-2], chances.shape[-1]), np.float32)
        for own, start, stop in zip(best, *self._spans(boxes, REACH), strict=True):
            np.maximum.reduce(chances[..., start:stop, :], -2, out=own, initial=0)
        return best

    def _near(self, boxes: np.ndarray, margin: float) -> tuple[np.ndarray, np.ndarray]:
        """Equally many frames for each box, and which of them are within its span."""
        starts, stops = self._spans(boxes, margin)
        near = starts[:, None] + np.arange((stops - starts).max(initial=1))
        return np.minimum(near, len(self._frames.xs) - 1), near < stops[:, None]
