"""The combined mode: each of the two modes scores the other's best answer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocr2tex.modes.confidence import calibrated
from ocr2tex.modes.mode import Mode
from ocr2tex.modes.scored_line import ScoredLine, line_of
from ocr2tex.segmentation.shortlist import Shortlist

#: The chance that a mode gives a reading which is not among its alternatives.
UNLISTED = 1e-3


class CombinedMode:
    """Of the two answers, the one with the higher mean chance wins. ``weights`` calibrate it."""

    def __init__(self, layout: Mode, seq2seq: Mode, weights: Sequence[float] | None) -> None:
        self._modes, self._weights = (layout, seq2seq), weights

    def read(self, shortlist: Shortlist, boxes: np.ndarray) -> list[ScoredLine]:
        first, second = (mode.read(shortlist, boxes) for mode in self._modes)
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
