"""The way that every picture goes. Nothing is read twice."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import partial

import numpy as np

from ocr2tex.elements import Box
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import Picture
from ocr2tex.models import Models
from ocr2tex.modes.mode import Mode
from ocr2tex.modes.scored_line import ScoredLine, source_boxes
from ocr2tex.page.contours import find_contours, then
from ocr2tex.page.layout import lay_out
from ocr2tex.page.lines import LevelLine
from ocr2tex.page.parts import parts_of
from ocr2tex.pipeline.debris import without_debris
from ocr2tex.pipeline.unread import unread_boxes
from ocr2tex.segmentation.shortlist import shortlist_symbols
from ocr2tex.words.separation import find_words
from symbol_cnn.networks.threads import taking_turns


@dataclass(frozen=True)
class Reading:
    """A picture's lines in reading order, and the boxes of the writing that they leave out."""

    lines: list[ScoredLine]
    unread: list[Box]


@dataclass(frozen=True)
class Pipeline:
    """``prior`` weighs the CNN's classes for an alphabet. With one, there are no words."""

    models: Models
    mode: Mode
    ink: InkOptions
    prior: np.ndarray | None = None

    def read(self, picture: Picture) -> Reading:
        models, reading = self.models, Reading([], [])
        for band in lay_out(picture, self.ink, models.finder, models.page, models.classifier):
            lines = [line for region in band for line in region.lines]
            found = taking_turns(partial(self.read_line, picture=picture), lines, LevelLine.length)
            kept = without_debris(list(itertools.chain(*found)), picture)
            reading.lines.extend(kept)
            reading.unread.extend(box for part in band for box in unread_boxes(part, kept, picture))
        return reading

    def read_line(self, line: LevelLine, picture: Picture) -> list[ScoredLine]:
        """Several, if the line turns out to hold several rows."""
        marks, scored = find_contours(line.mask, line.ink.dilation), []
        words, taken = [], np.zeros(len(marks), bool)
        if self.prior is None:
            words, taken = find_words(line, marks, line.ink)
        to_source = then(line.to_picture, picture.to_source)
        for part in parts_of(line, marks, np.flatnonzero(~taken), words, picture.strokes):
            shortlist = shortlist_symbols(part, self.models.classifier, self.prior)
            scored += self.mode.read(shortlist, source_boxes(shortlist, to_source))
        return scored
