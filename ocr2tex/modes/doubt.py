"""What is done about doubtful writing: reading it again, and leaving out what is none."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ocr2tex.elements import Box
from ocr2tex.ink.extraction import Ink
from ocr2tex.inputs.sources import Page
from ocr2tex.markup.words import is_words
from ocr2tex.modes.scored_line import ScoredLine
from ocr2tex.page.orientation import Facing
from ocr2tex.page.unread import unread_boxes

#: A line less plausible than the first, beside one over the second, is a fold or an object. Under
#: the third it is no writing even on its own.
IMPLAUSIBLE, CLEARLY_WRITING, NO_WRITING = 0.45, 0.75, 0.15
#: A photo of a few lines that is read with less confidence than this is read again another way. On
#: the development sets, a surer reading is hardly ever bettered.
REREAD_BELOW, MOST_LINES_REREAD = 0.15, 4
#: A line with this confidence is no cut-off neighbour, wherever it lies.
SURE = 0.6
#: A later attempt wins with this many times the confidence, and this share of the symbols: losing
#: symbols is the easy way to be surer.
CLEARLY_SURER, SYMBOLS_KEPT = 1.2, 0.8
#: Between attempts at one picture, each box of unread writing counts against it by this factor.
PER_UNREAD = 0.5
#: Legibility is in log-odds, beside the page network's: this weight on the log of the mean doubt in
#: a symbol, with the second added. Fitted on CROHME 2013 and the development sets, turned each way.
READING_WEIGHT, LEAST_DOUBT = 2.7, 0.02
#: What another turn may be hoped to bring: its odds, and its legibility.
HOPED_ODDS, HOPED_LEGIBILITY = 4.5, 10.5
#: Fewer symbols than the first may read well either way, as a 6 or a 9 does, and so stay upright.
#: With more than the second the page network is seldom wrong, and a turn gains at most the third.
FEW_SYMBOLS, MANY_SYMBOLS, LONG_GAIN = 3, 50, 4.0
#: In pixels: a box this near the edge of the picture touches it.
EDGE = 2
#: Beside other writing, a line of nothing but these is what is left of ruling, or dirt.
_DEBRIS = {"-", ".", ",", "|", "/", r"\cdot", r"\prime", r"\backslash"}


@dataclass(frozen=True)
class Attempt:
    """One reading of a page: its lines, what they leave out, and the quarter turns it was given."""

    lines: Sequence[ScoredLine] = ()
    unread: Sequence[Box] = ()
    turns: int = 0

    @property
    def chance(self) -> float:
        right = math.prod(scored.line.confidence for scored in self.lines)
        return right * PER_UNREAD ** len(self.unread)

    @property
    def symbols(self) -> int:
        return sum(len(scored.line.symbols) for scored in self.lines)

    @property
    def legibility(self) -> float:
        doubts = sum((1 - scored.plausibility) * len(scored.line.symbols) for scored in self.lines)
        return -READING_WEIGHT * math.log(
            LEAST_DOUBT + (doubts / self.symbols if self.lines else 1)
        )


def attempt_of(
    lines: Sequence[ScoredLine], inks: Sequence[tuple[Ink, np.ndarray]], page: Page, turns: int = 0
) -> Attempt:
    """From the lines read in ``inks``. Each ink comes with its points that are drawing."""
    kept = plausible(lines, page.pixels.shape if page.strokes is None else None)
    read = [symbol.box for found in kept for symbol in found.line.symbols]
    unread = [box for pair in inks for box in unread_boxes(*pair, read, page.to_source)]
    return Attempt(kept, unread, turns)


def surest(first: Attempt, others: Iterator[Attempt], below: float = REREAD_BELOW) -> Attempt:
    """``first``, unless its chance is ``below`` and one of the ``others`` is clearly surer."""
    best = first
    while 0 < len(best.lines) <= MOST_LINES_REREAD and best.chance < below:
        if (other := next(others, None)) is None:
            break
        best = surer(best, other)
    return best


def surer(first: Attempt, other: Attempt) -> Attempt:
    """``first``, unless ``other`` is clearly surer."""
    whole = other.lines and other.symbols >= SYMBOLS_KEPT * first.symbols
    return other if whole and other.chance > CLEARLY_SURER * first.chance else first


def most_legible(facings: Iterator[Facing], read: Callable[[Facing], Attempt]) -> Attempt:
    """The best reading of one page turned different ways. A turn with no hope is not read."""
    best = read(facing := next(facings))
    if best.turns == 0 and 0 < best.symbols < FEW_SYMBOLS and facing.odds > 0:
        return best
    score = facing.odds + best.legibility
    gain = LONG_GAIN if best.symbols > MANY_SYMBOLS else math.inf
    while score < HOPED_ODDS + (hope := min(HOPED_LEGIBILITY, best.legibility + gain)):
        if (other := next(facings, None)) is None:
            break
        if other.odds + hope > score and other.odds + (attempt := read(other)).legibility > score:
            best, score = attempt, other.odds + attempt.legibility
    return best


def plausible(lines: Sequence[ScoredLine], shape: tuple[int, ...] | None) -> list[ScoredLine]:
    """The lines that are writing. ``shape`` is the picture's, if that may cut some off."""
    if len(lines) > 1:
        whole = [s for s in lines if not _is_debris(s) and not (shape and _is_cut_off(s, shape))]
        lines = whole or lines
    clear = any(scored.plausibility > CLEARLY_WRITING for scored in lines)
    least = IMPLAUSIBLE if clear else NO_WRITING
    return [scored for scored in lines if scored.plausibility > least or has_words(scored)]


def _is_cut_off(scored: ScoredLine, shape: tuple[int, ...]) -> bool:
    """Whether it reads badly, and half its symbols run into the picture's edge."""
    boxes = np.array([symbol.box for symbol in scored.line.symbols])
    touching = ((boxes[:, :2] <= EDGE) | (boxes[:, 2:] >= np.subtract(shape[1::-1], EDGE))).any(1)
    return touching.mean() >= 0.5 and scored.line.confidence < SURE


def has_words(scored: ScoredLine) -> bool:
    return any(is_words(symbol.label) for symbol in scored.line.symbols)


def _is_debris(scored: ScoredLine) -> bool:
    return all(symbol.label in _DEBRIS for symbol in scored.line.symbols)
