"""What is done about doubtful writing: reading it again, and leaving out what is none."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ocr2tex.elements import UNREAD_CHANCE, Box
from ocr2tex.modes.scored_line import ScoredLine

#: A line less plausible than the first, beside one over the second, is a fold or an object. Under
#: the third it is no writing even on its own.
IMPLAUSIBLE, CLEARLY_WRITING, NO_WRITING = 0.45, 0.75, 0.15
#: A photo of a few lines that is read with less confidence than this is read again another way.
SURE, MOST_LINES_REREAD = 0.6, 4
#: A later attempt wins with this many times the confidence, and this share of the symbols: losing
#: symbols is the easy way to be surer.
CLEARLY_SURER, SYMBOLS_KEPT = 1.2, 0.8
#: What the mean log-confidence of the symbols weighs against the page network's odds for a turn.
READING_WEIGHT = 8.0


@dataclass(frozen=True)
class Attempt:
    """One reading of a page: its lines, what they leave out, and the quarter turns it was given."""

    lines: Sequence[ScoredLine] = ()
    unread: Sequence[Box] = ()
    turns: int = 0

    @property
    def chance(self) -> float:
        return math.prod(scored.line.confidence for scored in self.lines) * UNREAD_CHANCE ** len(
            self.unread
        )

    @property
    def symbols(self) -> int:
        return sum(len(scored.line.symbols) for scored in self.lines)


def surest(first: Attempt, others: Iterator[Attempt]) -> Attempt:
    """``first``, unless it is in doubt and one of the ``others`` is clearly surer."""
    best = first
    while 0 < len(best.lines) <= MOST_LINES_REREAD and best.chance < SURE:
        if (other := next(others, None)) is None:
            break
        if (
            other.symbols >= SYMBOLS_KEPT * best.symbols
            and other.chance > CLEARLY_SURER * best.chance
        ):
            best = other
    return best


def most_legible(attempts: Sequence[Attempt], odds: Sequence[float]) -> Attempt:
    """Of the same ink turned different ways, each with the page network's log-odds."""

    def legibility(attempt: Attempt) -> float:
        return math.log(attempt.chance + 1e-30) / attempt.symbols if attempt.lines else -math.inf

    scores = [
        READING_WEIGHT * legibility(a) + prior for a, prior in zip(attempts, odds, strict=True)
    ]
    return attempts[scores.index(max(scores))]


def plausible(lines: Sequence[ScoredLine]) -> list[ScoredLine]:
    """The lines of a page that are writing."""
    clear = any(scored.plausibility > CLEARLY_WRITING for scored in lines)
    return [
        scored for scored in lines if scored.plausibility > (IMPLAUSIBLE if clear else NO_WRITING)
    ]
