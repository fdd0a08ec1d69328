"""Leaves out lines that are no writing: folds, rests of ruling, and cut-off neighbours."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ocr2tex.inputs.sources import Picture
from ocr2tex.markup.tree import GAP
from ocr2tex.modes.scored_line import ScoredLine

#: A line less plausible than the first, beside one over the second, is a fold or an object. Under
#: the third it is no writing even on its own.
IMPLAUSIBLE, CLEARLY_WRITING, NO_WRITING = 0.45, 0.75, 0.15
#: In pixels: a box this near the edge of the picture touches it.
EDGE = 2
#: In symbol heights: what a crop leaves of the next line is this low, and this near the edge.
REMNANT = 0.75
#: Beside other writing, a line of nothing but these is what is left of ruling, or dirt.
_DEBRIS = {"-", ".", ",", "|", "/", r"\cdot", r"\prime", r"\backslash"}


def without_debris(lines: Sequence[ScoredLine], picture: Picture, unit: float) -> list[ScoredLine]:
    """Symbols are ``unit`` pixels of the picture high."""
    whole = [s for s in lines if not (_is_debris(s) or _is_cut_off(s, picture, unit))]
    clear = any(scored.plausibility > CLEARLY_WRITING for scored in whole or lines)
    least = IMPLAUSIBLE if clear else NO_WRITING
    return [s for s in whole or lines if s.plausibility > least or _has_words(s)]


def _is_cut_off(scored: ScoredLine, picture: Picture, unit: float) -> bool:
    """Whether it is more likely wrong than right, and is a low strip along the top or the bottom,
    or has no words and half its symbols run into the edge. A strip can look like small letters."""
    boxes = np.array([symbol.box for symbol in scored.line.symbols if symbol.label != GAP])
    boxes = boxes - np.tile(picture.to_source[:, 2], 2)
    margins = np.column_stack([boxes[:, :2], picture.pixels.shape[1::-1] - boxes[:, 2:]])
    above, below = margins[:, 1::2].min(0)
    is_strip = max(min(above, below), len(picture.pixels) - above - below) < REMNANT * unit
    is_cut = is_strip or (not _has_words(scored) and (margins <= EDGE).any(1).mean() >= 0.5)
    return picture.strokes is None and is_cut and scored.line.confidence < 0.5


def _has_words(scored: ScoredLine) -> bool:
    words = (word for symbol in scored.line.symbols for word in symbol.words)
    return any(len(word.text) > 1 and word.confidence > NO_WRITING for word in words)


def _is_debris(scored: ScoredLine) -> bool:
    return all(symbol.label in _DEBRIS for symbol in scored.line.symbols)
