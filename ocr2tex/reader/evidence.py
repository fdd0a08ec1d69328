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
#: The powers to which the reader's chances count beside the CNN's: for which symbol a candidate
#: is, and for whether it is one. Under the last chance, the reader has simply not seen it.
NAMING, WHOLENESS, UNSEEN = 0.6, 0.7, 0.01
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
        spans = [self._span(box, REACH) for box in boxes]
        present = np.array([self._classes[:, span].max(1, initial=0) for span in spans])
        cores = np.array(
            [(core.start, core.stop) for core in (self._span(box, -INSET) for box in boxes)]
        )
        alone = np.exp(self._only[:, cores[:, 1]] - self._only[:, cores[:, 0]]).swapaxes(0, 1)
        silence = 1 - present.sum(2).max(1).clip(0, 1)
        for name, letters in _SPELLED.items():
            present[..., name] = present[..., letters].min(2)
        alone[..., [CLASS_INDEX[ROOT], *_SPELLED]] = 1  # Other characters lie in their spans.
        seen = (present * alone).max(1)[:, :STRAY_INDEX] + UNSEEN
        symbols = chances[:, :STRAY_INDEX] + 1e-9
        named, whole = symbols * seen**NAMING, symbols.sum(1, keepdims=True)
        named /= named.sum(1, keepdims=True)
        agreement = (named * seen).sum(1, keepdims=True)
        joined = np.hstack(
            [named * whole * (agreement / USUAL) ** WHOLENESS, chances[:, STRAY_INDEX:]]
        )
        joined[:, STRAY_INDEX] += SILENT_STRAY * silence * whole[:, 0]
        return (joined / joined.sum(1, keepdims=True)).astype(np.float32)

    def placing(self, chances: np.ndarray, boxes: np.ndarray) -> Placing:
        """``chances`` say what each candidate is, and so which frames name it."""
        placing, frames = Placing.silent(len(boxes)), self._frames
        for labels, places, own, box in zip(*placing, chances @ _SPELLING, boxes, strict=True):
            span = self._span(box, REACH)
            weights = self._classes[:, span] @ own
            aside = (frames.xs[span] - (box[0] + box[2]) / 2) / max(box[2] - box[0], self._unit)
            labels[:] = self._labels[:, span].max((0, 1), initial=0)
            levels = np.tensordot(weights, frames.levels[:, span], 2)
            shares = np.r_[levels, weights.sum(1), weights.sum(0) @ aside] / (
                weights.sum() + UNSURE
            )
            said = self._classes[:, self._span(box, 0)].sum()
            places[:] = *shares, np.log1p(weights.sum()), np.log1p(said) / 2
        return placing

    def _span(self, box: np.ndarray, margin: float) -> slice:
        ends = box[0] - margin * self._unit, box[2] + margin * self._unit
        start, stop = self._frames.xs.searchsorted(ends).tolist()
        return slice(start, max(start, stop))
