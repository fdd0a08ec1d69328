"""What is done about doubtful writing: reading it again, and leaving out what is none."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ocr2tex.modes.scored_line import ScoredLine

#: A line less plausible than this, beside one that is clearly writing, is a fold or an object.
IMPLAUSIBLE, CLEARLY_WRITING = 0.5, 0.75
#: A photo of a few lines that is read with less confidence than this is read again another way.
SURE, MOST_LINES_REREAD = 0.8, 8
#: A later attempt wins with this many times the confidence, and this share of the symbols: losing
#: symbols is the easy way to be surer.
CLEARLY_SURER, SYMBOLS_KEPT = 1.2, 0.8


def surest(attempts: Iterator[list[ScoredLine]]) -> list[ScoredLine]:
    """The first attempt, unless it is in doubt and a later one is clearly surer."""
    best = next(attempts)
    while 0 < len(best) <= MOST_LINES_REREAD and _chance(best) < SURE:
        if (other := next(attempts, None)) is None:
            break
        count, before = (sum(len(s.line.symbols) for s in lines) for lines in (other, best))
        if count >= SYMBOLS_KEPT * before and _chance(other) > CLEARLY_SURER * _chance(best):
            best = other
    return best


def plausible(lines: list[ScoredLine]) -> list[ScoredLine]:
    if any(line.plausibility > CLEARLY_WRITING for line in lines):
        return [line for line in lines if line.plausibility > IMPLAUSIBLE]
    return lines


def _chance(lines: list[ScoredLine]) -> float:
    return math.prod(scored.line.confidence for scored in lines)
