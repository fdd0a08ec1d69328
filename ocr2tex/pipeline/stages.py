"""The way that every picture goes. Nothing is read twice."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import partial

import numpy as np

from ocr2tex.elements import Box
from ocr2tex.ink.bands import band_inks, is_long
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import Picture
from ocr2tex.models import Models
from ocr2tex.modes.mode import Mode
from ocr2tex.modes.scored_line import ScoredLine, source_boxes
from ocr2tex.page.contours import Words, find_contours, then
from ocr2tex.page.layout import lay_out
from ocr2tex.page.lines import LevelLine
from ocr2tex.page.parts import parts_of
from ocr2tex.pipeline.debris import without_debris
from ocr2tex.pipeline.orientation import upright
from ocr2tex.pipeline.unread import unread_boxes
from ocr2tex.reader.evidence import Evidence
from ocr2tex.segmentation.shortlist import shortlist_symbols
from ocr2tex.words.separation import find_words
from symbol_cnn.networks.threads import taking_turns


@dataclass(frozen=True)
class Reading:
    """A picture's lines in reading order, the boxes of writing that they leave out, and the
    clockwise quarter turns that set it upright."""

    lines: list[ScoredLine]
    unread: list[Box]
    turns: int


@dataclass(frozen=True)
class Pipeline:
    """``prior`` weighs the CNN's classes for an alphabet. With one, there are no words."""

    models: Models
    mode: Mode
    ink: InkOptions
    prior: np.ndarray | None = None

    def read(self, picture: Picture) -> Reading:
        read, unread, turns = list[ScoredLine](), list[Box](), 0
        for inks in filter(None, band_inks(picture.pixels, self.models.finder, self.ink)):
            # A pen knows which way is up, and a long page runs downwards.
            may_turn = picture.strokes is None and not is_long(picture.pixels)
            page = upright(inks, self.models) if may_turn else lay_out(inks, 0, self.models.page)
            found = taking_turns(
                partial(self.read_line, picture=picture), page.lines, LevelLine.length
            )
            lines = without_debris(list(itertools.chain(*found)), picture)
            read, turns = read + lines, page.turns
            unread += [box for part in page.regions for box in unread_boxes(part, lines, picture)]
        return Reading(read, unread, turns)

    def read_line(self, line: LevelLine, picture: Picture) -> list[ScoredLine]:
        """Several, if the line turns out to hold several rows."""
        marks, frames = find_contours(line.mask, line.ink.dilation), self.models.reader.read(line)
        words, taken = list[Words](), np.zeros(len(marks), bool)
        if self.prior is None:
            words, taken = find_words(frames, marks, line.ink.unit, lambda: self.models.lexicon)
        evidence, scored = Evidence(frames, line.ink.unit), []
        to_source = then(line.to_picture, picture.to_source)
        for part in parts_of(line, marks, np.flatnonzero(~taken), words, picture.strokes):
            shortlist = shortlist_symbols(part, self.models.classifier, self.prior, evidence)
            scored += self.mode.read(shortlist, picture.clipped(source_boxes(shortlist, to_source)))
        return scored
