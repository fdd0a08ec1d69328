"""The combined mode: each of the two modes scores the other's best answer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocr2tex.layout.confidence import calibrated
from ocr2tex.layout.reader import LayoutReader
from ocr2tex.reading import ReadLine, line_of
from ocr2tex.segmentation.shortlist import Shortlist
from ocr2tex.transfer.reader import Seq2SeqReader

#: The chance that a mode gives a reading which is not among its alternatives.
UNLISTED = 1e-3


class CombinedReader:
    """Of the two answers, the one with the higher mean chance wins. ``weights`` calibrate it."""

    def __init__(
        self, layout: LayoutReader, seq2seq: Seq2SeqReader, weights: Sequence[float] | None
    ) -> None:
        self._readers, self._weights = (layout, seq2seq), weights

    def read(self, shortlist: Shortlist, boxes: np.ndarray) -> list[ReadLine]:
        first, second = (reader.read(shortlist, boxes) for reader in self._readers)
        if len(first) != len(second):  # They cut the lines differently, and cannot be compared.
            second = first
        return [self._better(pair) for pair in zip(first, second, strict=True)]

    def _better(self, pair: tuple[ReadLine, ReadLine]) -> ReadLine:
        lists = [_readings(read) for read in pair]
        chances = {latex: [own.get(latex, 0.0) for own in lists] for latex in lists[0] | lists[1]}
        best = max(pair, key=lambda read: sum(chances[read.line.latex]))
        own = chances[best.line.latex]
        clipped = np.clip([np.mean(own), *own], (1e-9, UNLISTED, UNLISTED), 1 - UNLISTED)
        features = np.log(clipped / (1 - clipped))
        rivals = [(latex, sum(other) / sum(own)) for latex, other in chances.items()]
        line = line_of(
            best.line.latex, best.line.symbols, calibrated(features, self._weights), rivals
        )
        return replace(best, line=line, features=features, attention=pair[1].attention)


def _readings(read: ReadLine) -> dict[str, float]:
    others = {other.latex: other.confidence for other in read.line.alternatives}
    return {read.line.latex: read.line.confidence, **others}
