"""The way that every picture goes. Nothing is read twice."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ocr2tex.elements import Box, Sheet, place_among
from ocr2tex.ink.bands import band_rows, is_long
from ocr2tex.ink.extraction import find_inks
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import Picture
from ocr2tex.models import Models
from ocr2tex.modes.mode import Mode
from ocr2tex.modes.scored_line import ScoredLine, source_boxes
from ocr2tex.page.arrangement import Arrangement
from ocr2tex.page.contours import Words, find_contours, then
from ocr2tex.page.layout import lay_out
from ocr2tex.page.lines import LevelLine
from ocr2tex.page.parts import parts_of
from ocr2tex.pdf.page import read_text
from ocr2tex.pdf.soundness import is_sound
from ocr2tex.pipeline.arranging import arranged, lines_in_order, ruled_inks
from ocr2tex.pipeline.boldness import with_bold
from ocr2tex.pipeline.debris import without_debris
from ocr2tex.pipeline.orientation import upright
from ocr2tex.pipeline.unread import unread_boxes
from ocr2tex.reader.evidence import Evidence
from ocr2tex.reader.network import Frames
from ocr2tex.segmentation.shortlist import shortlist_symbols
from ocr2tex.words.separation import find_words
from symbol_cnn.networks.threads import taking_turns


@dataclass(frozen=True)
class Reading:
    """A picture's lines in reading order, the boxes of writing that they leave out, and the rest
    of what is on it."""

    lines: list[ScoredLine]
    unread: list[Box]
    sheet: Sheet


@dataclass(frozen=True)
class Pipeline:
    """``prior`` weighs the CNN's classes for an alphabet. With one, there are no words."""

    models: Models
    mode: Mode
    ink: InkOptions
    prior: np.ndarray | None = None

    def read(self, picture: Picture) -> Reading:
        if picture.text and self.prior is None and is_sound(picture.text, self.models.classifier):
            return self._read_typed(picture)
        # A pen knows which way is up, and a long page runs downwards.
        return self._read_ink(picture, picture.strokes is None and not is_long(picture.pixels))

    def read_line(self, line: LevelLine, frames: Frames, picture: Picture) -> list[ScoredLine]:
        """Several, if the line turns out to hold several rows."""
        marks = find_contours(line.mask, line.ink.dilation)
        words, taken = list[Words](), np.zeros(len(marks), bool)
        if self.prior is None:
            words, taken = find_words(frames, marks, line.ink.unit, lambda: self.models.lexicon)
        evidence, scored = Evidence(frames, line.ink.unit), []
        to_source = then(line.to_picture, picture.to_source)
        for part in parts_of(line, marks, np.flatnonzero(~taken), words, picture.strokes):
            shortlist = shortlist_symbols(part, self.models.classifier, self.prior, evidence)
            scored += self.mode.read(shortlist, picture.clipped(source_boxes(shortlist, to_source)))
        return scored

    def _read_typed(self, picture: Picture) -> Reading:
        """A PDF's own text, and then any handwriting on it."""
        assert picture.text is not None
        typed = read_text(picture.text, self.models.classifier, self.models.scorer)
        lines = [ScoredLine(line, [], [], 1.0) for line in typed.lines]
        sheet = typed.arrangement.sheet(picture.pixels, 0)
        if typed.rest is None:
            return Reading(lines, [], sheet)
        written = self._read_ink(Picture(typed.rest), may_turn=False)
        for scored in written.lines:
            lines.insert(place_among([own.line.box for own in lines], scored.line.box), scored)
        return Reading(lines, written.unread, sheet.with_parts_of(written.sheet, 0))

    def _read_ink(self, picture: Picture, may_turn: bool) -> Reading:
        lines, unread, sheet = list[ScoredLine](), list[Box](), Sheet(picture.size)
        for rows in band_rows(picture.pixels):
            band = self._read_band(picture, rows, may_turn)
            lines, unread = lines + band.lines, unread + band.unread
            sheet = replace(sheet.with_parts_of(band.sheet, rows.start), turns=band.sheet.turns)
        return Reading(lines, unread, sheet)

    def _read_band(self, whole: Picture, rows: slice, may_turn: bool) -> Reading:
        """Its sheet is in its own pixels."""
        picture, models = whole.band(rows), self.models
        if not (inks := find_inks(picture.pixels, models.finder, self.ink)):
            return Reading([], [], Sheet())
        ruled = ruled_inks(picture.pixels, inks) if whole.strokes is None else None
        inks = list(ruled.inks) if ruled else inks
        read = lru_cache(4)(models.reader.read)  # It keeps what was read at the four turns.
        page = upright(inks, models.page, read) if may_turn else lay_out(inks, 0, models.page)
        parts = arranged(picture.pixels, ruled, page) if ruled and not page.turns else Arrangement()
        level = lines_in_order(page, parts)
        found = taking_turns(
            lambda own: self.read_line(own, read(own), picture), level, LevelLine.length
        )
        lines = list(itertools.chain(*with_bold(found, level)))
        lines = without_debris(lines, picture, inks[0].unit_in_picture)
        unread = [box for region in page.regions for box in unread_boxes(region, lines, picture)]
        drawn = parts.parts(np.array(unread).reshape(-1, 4) - np.tile((0, rows.start), 2)) < 0
        sheet = parts.sheet(picture.pixels, page.turns)
        return Reading(lines, list(itertools.compress(unread, ~drawn)), sheet)
