"""The combined mode: each of the two modes scores the other's best answer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocr2tex.modes.confidence import calibrated
from ocr2tex.modes.reader import Reader
from ocr2tex.modes.scored_line import ScoredLine, line_of
from ocr2tex.segmentation.shortlist import Shortlist

#: The chance that a mode gives a reading which is not among its alternatives.
UNLISTED = 1e-3


class CombinedReader:
    """Of the two answers, the one with the higher mean chance wins. ``weights`` calibrate it."""

    def __init__(self, layout: Reader, seq2seq: Reader, weights: Sequence[float] | None) -> None:
        self._readers, self._weights = (layout, seq2seq), weights

    def read(self, shortlist: Shortlist, boxes: np.ndarray) -> list[ScoredLine]:
        first, second = (reader.read(shortlist, boxes) for reader in self._readers)
        if len(first) != len(second):  # They cut the lines differently, and cannot be compared.
            second = first
        return [self._better(pair) for pair in zip(first, second, strict=True)]

    def _better(self, pair: tuple[ScoredLine, ScoredLine]) -> ScoredLine:
        lists = [_readings(read) for read in pair]
        chances = {latex: [own.get(latex, 0.0) for own in lists] for latex in lists[0] | lists[1]}
        best = max(pair, key=lambda read: sum(chances[read.line.latex]))
        own = chances[best.line.latex]
        clipped = np.clip([np.mean(own), *own], (1e-9, UNLISTED, UNLISTED), 1 - UNLISTED)
        features = np.log(clipped / (1 - clipped)).tolist()
        rivals = [(latex, sum(other) / sum(own)) for latex, other in chances.items()]
        line = line_of(
            best.line.latex, best.line.symbols, calibrated(features, self._weights), rivals
        )
        return replace(best, line=line, features=features, attention=pair[1].attention)


def _readings(read: ScoredLine) -> dict[str, float]:
    others = {other.latex: other.confidence for other in read.line.alternatives}
    return {read.line.latex: read.line.confidence, **others}
