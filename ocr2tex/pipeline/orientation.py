"""Decides once which way is up, for writing that was photographed sideways or upside down."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.models import Models
from ocr2tex.page.layout import PageLayout, lay_out
from ocr2tex.page.lines import LevelLine

#: In the page network's log-odds. Ink that looks this upright as it lies is not tried turned.
PLAINLY_UPRIGHT = 3.0
#: In those log-odds: the weight of legibility, and how far a turn must outdo no turn. Chosen on
#: CROHME 2013 and the development sets, turned each way.
LEGIBILITY_WEIGHT, TURN_MARGIN = 16.0, 5.0


def upright(inks: Sequence[Ink], models: Models) -> PageLayout:
    """Laid out after the quarter turns that the page network and the line reader like best."""
    level = lay_out(inks, 0, models.page)
    if level.upright_odds > PLAINLY_UPRIGHT:
        return level
    layouts = [level, *(lay_out(inks, turns, models.page) for turns in (1, 2, 3))]
    return max(
        layouts, key=lambda layout: _merit(layout, models) - TURN_MARGIN * bool(layout.turns)
    )


def _merit(layout: PageLayout, models: Models) -> float:
    """Legibility is how sure the reader is of the longest line's characters, as a mean log. A
    character or two may look upright either way, as a 6 does, so the odds of so few count less."""
    if not layout.lines:
        return -np.inf
    frames = models.reader.read(max(layout.lines, key=LevelLine.length)).characters
    count = (1 - frames[..., 0]).sum()
    legibility = np.log(frames.max(2)).sum() / (count + 1)
    return min(count / 3, 1) * layout.upright_odds + LEGIBILITY_WEIGHT * legibility
