"""Random training pictures: real, synthetic or printed formulas, on a screen or in a photo."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ocr2tex.markup.labels import network_label
from ocr2tex.markup.tree import GAP, walk
from ocr2tex.markup.words import is_words
from ocr2tex.training.datasets.corpus import MATRICES, NEW_WRITERS, Corpus
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula
from ocr2tex.training.synthesis.company import in_a_box, side_by_side
from ocr2tex.training.synthesis.distortion import distort, swap_glyphs
from ocr2tex.training.synthesis.formulas import FormulaSource, spelled_out
from ocr2tex.training.synthesis.glyph_bank import GlyphBank
from ocr2tex.training.synthesis.photos import Photo
from ocr2tex.training.synthesis.printing import UNIT, Printed, Printer
from ocr2tex.training.synthesis.rendering import (
    Camera,
    Rendering,
    photograph,
    render,
    retake,
    screenshot,
)
from ocr2tex.training.synthesis.strays import litter, with_crossed_out
from ocr2tex.training.synthesis.typesetting import typeset
from symbol_cnn.classes import BOX, LONG_DIVISION, WORDS

#: Typst is started once for this many formulas.
PRINTED_TOGETHER = 60
CROSSED_OUT_SHARE = 0.03
#: There are few real matrices, so each is drawn this many times as often as another formula.
MATRIX_WEIGHT = 3
#: The typesetter makes these itself.
_NEED_NO_GLYPH = (BOX, LONG_DIVISION, WORDS, GAP)


@dataclass(frozen=True)
class Mix:
    """Shares of real writing, of real layouts with other glyphs, and of simulated photos.

    The rest of the writing is synthetic. In the share ``rare`` of that, symbols are swapped for
    rare ones, and the share ``words`` is prose. Of all scenes, ``harvested`` are real photos, once
    there are any, and ``printed`` are print. ``unseen`` is by writers who are kept from the CNN.
    ``spelled`` has function names in single letters, and ``traced`` of the real writing is from the
    harvested photos. ``company`` is in a box or beside another formula.
    """

    real: float
    swapped: float
    photos: float
    rare: float
    harvested: float = 0.0
    printed: float = 0.0
    words: float = 0.0
    unseen: float = 0.0
    distortion: float = 1.0
    spelled: float = 0.0
    traced: float = 0.0
    company: float = 0.0


class Scenes:
    """An endless, seeded supply of formulas and of pictures of them."""

    def __init__(self, corpus: Corpus, harvest: Sequence[Photo] = ()) -> None:
        self._corpus, self._real, self.harvest = corpus, corpus.training_formulas, harvest
        formulas = [photo for photo in harvest if not all(map(is_words, photo.formula.labels))]
        self._seen = [photo for photo in formulas if not photo.unseen]
        self._unseen_photos = [photo for photo in formulas if photo.unseen]
        traced = [photo.formula for photo in self._seen]
        sources = {"crohme": self._real, "photos": traced, **corpus.glyphs()}
        self.glyphs = GlyphBank(sources, corpus.words())
        crohme = list(dict.fromkeys(formula.latex for formula in self._real))
        self._formulas = FormulaSource({**corpus.formulas, "crohme": crohme}, corpus.sentences)
        self._real = self._real + (MATRIX_WEIGHT - 1) * corpus.crohme(MATRICES)
        self._layouts = self._real + [photo.formula for photo in formulas]
        self.seed(0)

    def seed(self, seed: int) -> None:
        self.random, self.rng = random.Random(seed), np.random.default_rng(seed)
        self._printed: dict[Mix, list[Printed]] = defaultdict(list)

    def scene(self, mix: Mix) -> tuple[PenFormula, Rendering]:
        kind = self.random.random()
        if kind < mix.printed:
            printed = self.printed(mix)
            return printed.formula, screenshot(printed.ink, printed.owners, UNIT, self.rng)
        if self._seen and kind < mix.printed + mix.harvested:
            unseen = self._unseen_photos and self.random.random() < mix.unseen
            formula, picture, _ = self.random.choice(self._unseen_photos if unseen else self._seen)
            return formula, retake(picture, self.rng)
        formula = self.written(mix)
        return formula, self._picture(formula, mix)

    def printed(self, mix: Mix) -> Printed:
        while not self._printed[mix]:
            trees = [
                self._formulas.pick(self.random, rare=mix.rare, words=mix.words, printed=True)
                for _ in range(PRINTED_TOGETHER)
            ]
            self._printed[mix] = self._printer.print(trees, self.random)
        return self._printed[mix].pop()

    def written(self, mix: Mix) -> PenFormula:
        formula, kind = self._alone(mix), self.random.random()
        if kind < mix.company / 2:
            return in_a_box(formula, self.random)
        if kind < mix.company:
            return side_by_side(formula, self._alone(mix), self.random)
        return formula

    def _alone(self, mix: Mix) -> PenFormula:
        kind, unseen = self.random.random(), self.random.random() < mix.unseen
        real, bank = self._unseen if unseen else (self._real, self.glyphs)
        if self.harvest and kind < mix.real * mix.traced:
            formula = self.random.choice(self.harvest).formula
        elif kind < mix.real:
            # There are few of these writers, and each of their formulas would come too often.
            formula = self.random.choice(real if self.random.random() < 0.3 else self._real)
        elif kind < mix.real + mix.swapped:
            formula = swap_glyphs(self.random.choice(self._layouts), bank, self.random)
        else:
            while True:
                lines = self._formulas.pick(self.random, rare=mix.rare, words=mix.words)
                labels = {network_label(node.label) for line in lines for node in walk(line)}
                if all(label in _NEED_NO_GLYPH or bank.has(label) for label in labels):
                    break
            if self.random.random() < mix.spelled:
                lines = spelled_out(lines)
            formula = typeset(lines, bank, self.random)
        return distort(formula, self.rng, mix.distortion * self.random.uniform(0.5, 1.3))

    def _picture(self, formula: PenFormula, mix: Mix) -> Rendering:
        between, strays = self.random.uniform, list[Glyph]()
        if self.random.random() < CROSSED_OUT_SHARE:
            formula, strays = with_crossed_out(formula, self.glyphs, self.random)
        photo = self.random.random() < mix.photos
        margin = self.random.choice((between(0.05, 0.5), between(0.3, 1.5))) if photo else 0.5
        if self.random.random() < (0.4 if photo else 0.04):
            strays += litter(formula, margin, self.glyphs, self.random)
        if not photo:
            pen = self.random.choice((1, 2, 2, 2, 2, 2, 3, 4))
            unit = between(30, 48) if pen > 2 else between(20, 41)
            drawn = render(formula, unit=unit, pen=pen, strays=strays)
            return Rendering(cv2.inRange(drawn.image, between(90, 200), 255), drawn.owners)
        unit = between(18, 48)
        pen, skew = max(1, round(unit * between(0.02, 0.1))), self.random.gauss(0, 1.5)
        clean = render(formula, unit=unit, pen=pen, margin=margin, skew=skew, strays=strays)
        image = photograph(clean.image, unit, Camera.random(self.rng), self.rng, skew)
        return Rendering(image, clean.owners)

    @cached_property
    def _printer(self) -> Printer:
        return Printer()

    @cached_property
    def _unseen(self) -> tuple[list[PenFormula], GlyphBank]:
        real = self._corpus.crohme(NEW_WRITERS)
        traced = [photo.formula for photo in self._unseen_photos]
        sources = {"crohme": real, "photos": traced, **self._corpus.glyphs(held_out=True)}
        return real or self._real, GlyphBank(sources, self.glyphs.words, self.glyphs)
