"""Marks the lines of words that are heavier than the rest of their page."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocr2tex.modes.scored_line import ScoredLine
from ocr2tex.page.lines import LevelLine
from ocr2tex.reader.picture import strokes_of

#: How many times the usual width the strokes of a bold line have.
HEAVIER = 1.3
#: Fewer lines of words do not say what is usual.
FEWEST_LINES = 4


def with_bold(
    found: Sequence[list[ScoredLine]], lines: Sequence[LevelLine]
) -> Sequence[list[ScoredLine]]:
    """``found`` has what was read of each of the ``lines``."""
    wordy = [i for i, own in enumerate(found) if any(s.words for o in own for s in o.line.symbols)]
    if len(wordy) < FEWEST_LINES:
        return found
    weights = {index: _weight(lines[index]) for index in wordy}
    least = HEAVIER * statistics.median(weights.values())
    return [
        list(map(_bold, own)) if weights.get(index, 0) > least else own
        for index, own in enumerate(found)
    ]


def _weight(line: LevelLine) -> float:
    """The width of its upright strokes in the picture's pixels: their ink over their edges."""
    strokes = strokes_of(line).astype(np.float32)
    edges = abs(np.diff(strokes, prepend=0)).sum() / 2
    return float(strokes.sum() / max(edges, 1) * np.hypot(*line.to_picture[0, :2]))


def _bold(scored: ScoredLine) -> ScoredLine:
    symbols = tuple(replace(s, style="bold") if s.words else s for s in scored.line.symbols)
    return replace(scored, line=replace(scored.line, symbols=symbols))
