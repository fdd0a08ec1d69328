"""Decides once which way is up, for writing that was photographed sideways or upside down."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.page.layout import PageLayout, lay_out
from ocr2tex.page.lines import LevelLine
from ocr2tex.page.network import PageNetwork
from ocr2tex.reader.network import Frames

#: In the page network's log-odds. Ink that looks this upright as it lies is not tried turned.
PLAINLY_UPRIGHT = 3.0
#: In those log-odds: the weight of legibility, and how far a turn must outdo no turn. Chosen on
#: CROHME 2013 and the development sets, turned each way.
LEGIBILITY_WEIGHT, TURN_MARGIN = 16.0, 6.0
#: In characters: fewer may look upright either way, as a 6 does, and so count less.
FEW = 3
#: The reader may say nothing of sideways ink. It still has a character for every so many marks.
MARKS_OF_A_CHARACTER = 2


def upright(
    inks: Sequence[Ink], network: PageNetwork, read: Callable[[LevelLine], Frames]
) -> PageLayout:
    """Laid out after the quarter turns that the page network and the line reader like best."""
    best = lay_out(inks, 0, network)
    if best.upright_odds > PLAINLY_UPRIGHT:
        return best
    highest = _merit(best, read)
    for turned in (lay_out(inks, turns, network) for turns in (1, 2, 3)):
        # Legibility only takes away, so a layout that cannot win with none need not be read.
        may_win = max(turned.upright_odds, 0) - TURN_MARGIN > highest
        if may_win and (merit := _merit(turned, read) - TURN_MARGIN) > highest:
            best, highest = turned, merit
    return best


def _merit(layout: PageLayout, read: Callable[[LevelLine], Frames]) -> float:
    """Legibility is how sure the reader is of the longest line's characters, as a mean log."""
    if not layout.lines:
        return -np.inf
    frames = read(max(layout.lines, key=LevelLine.length)).characters
    count = (1 - frames[..., 0]).sum()
    legibility = np.log(frames.max(2)).sum() / (count + FEW)
    marks = sum(run.marks for region in layout.regions for run in region.runs)
    written = max(count, marks / MARKS_OF_A_CHARACTER)
    return min(written / FEW, 1) * layout.upright_odds + LEGIBILITY_WEIGHT * legibility
