"""Random training pictures: real or synthetic writing, on a screen or in a photo."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.training.datasets.corpus import Corpus
from ocr2tex.training.datasets.glyphs import GlyphBank
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula
from ocr2tex.training.synthesis.distortion import distort, swap_glyphs
from ocr2tex.training.synthesis.formulas import FormulaSource
from ocr2tex.training.synthesis.rendering import Camera, Picture, photograph, render, retake
from ocr2tex.training.synthesis.typesetting import placed, typeset
from symbol_cnn.classes import LATIN


@dataclass(frozen=True)
class Mix:
    """Shares of real writing, of real layouts with other glyphs, and of simulated photos.

    The rest of the writing is synthetic, and in the share ``rare`` of that, symbols are swapped for
    rare ones. ``harvested`` is the share of scenes that are real photos, once there are any.
    """

    real: float
    swapped: float
    photos: float
    rare: float
    harvested: float = 0.0
    distortion: float = 1.0


class Scenes:
    """An endless, seeded supply of writing and of pictures of it."""

    def __init__(self, corpus: Corpus, harvest: Sequence[tuple[PenFormula, Picture]] = ()) -> None:
        self._real, self._harvest = corpus.training_formulas, harvest
        school = [writing for writing, _ in harvest]
        traced = {name: corpus.traced(name) for name in ("hasy", "emnist")}
        self.glyphs = GlyphBank({"crohme": self._real, "school": school, **traced})
        crohme = list(dict.fromkeys(writing.latex for writing in self._real))
        self._formulas = FormulaSource({**corpus.formulas, "crohme": crohme})
        self._layouts = self._real + school
        self.seed(0)

    def seed(self, seed: int) -> None:
        self.random, self.rng = random.Random(seed), np.random.default_rng(seed)

    def scene(self, mix: Mix) -> tuple[PenFormula, Picture]:
        if self._harvest and self.random.random() < mix.harvested:
            writing, picture = self.random.choice(self._harvest)
            return writing, retake(picture, self.rng)
        writing = self.writing(mix)
        return writing, self.picture(writing, mix)

    def writing(self, mix: Mix) -> PenFormula:
        kind = self.random.random()
        if kind < mix.real:
            writing = self.random.choice(self._real)
        elif kind < mix.real + mix.swapped:
            writing = swap_glyphs(self.random.choice(self._layouts), self.glyphs, self.random)
        else:
            lines = self._formulas.pick(self.random, rare=mix.rare)
            writing = typeset(lines, self.glyphs, self.random)
        return distort(writing, self.rng, mix.distortion * self.random.uniform(0.5, 1.3))

    def picture(self, writing: PenFormula, mix: Mix) -> Picture:
        between = self.random.uniform
        if self.random.random() >= mix.photos:
            pen = self.random.choice((1, 2, 2, 2, 2, 2, 3))
            unit = between(34, 48) if pen == 3 else between(20, 41)
            drawn = render(writing, unit=unit, pen=pen)
            return Picture(cv2.inRange(drawn.image, between(90, 200), 255), drawn.owners)
        unit, margin = between(18, 48), self.random.choice((between(0.05, 0.5), between(0.3, 1.5)))
        pen = max(1, round(unit * between(0.02, 0.085)))
        skew = between(-15, 15) if self.random.random() < 0.1 else self.random.gauss(0, 1.5)
        strays = self._strays(writing, margin) if self.random.random() < 0.45 else []
        clean = render(writing, unit=unit, pen=pen, margin=margin, skew=skew, strays=strays)
        photo = photograph(clean.image, unit, Camera.random(self.rng), self.rng, skew)
        return Picture(photo, clean.owners)

    def _strays(self, writing: PenFormula, margin: float) -> list[Glyph]:
        """Specks, an underline, and the ends of neighbouring writing that a crop cuts through."""
        points, between = writing.points(), self.random.uniform
        (left, top), (right, bottom) = points.min(0), points.max(0)
        strays = []
        for kind in self.random.choices(("speck", "neighbour", "underline"), (5, 5, 1), k=2):
            x, y = between(left - margin, right + margin), between(top - margin, bottom + margin)
            if kind == "speck":
                label, box = (
                    self.random.choice(".,-"),
                    np.array([0, 0, *self.rng.random(2) ** 3 / 3]),
                )
                box += (x, y, x, y)
            elif kind == "underline":
                y = bottom + between(-0.05, 0.3)
                label, box = (
                    "-",
                    np.array([left - between(0, 2), y, right + between(0, 2), y + 0.05]),
                )
            else:
                shown = min(between(0.1, 0.5), margin)
                x, y = self.random.choice((
                    (x, top - margin - 1 + shown), (x, bottom + margin - shown),
                    (left - margin - 0.8 + shown * 0.6, y), (right + margin - shown * 0.6, y),
                ))  # fmt: skip
                label, box = self.random.choice(LATIN), np.array([x, y, x + 0.8, y + 1])
            strays.append(placed(label, self.glyphs.pick(label, self.random), box))
        return strays
