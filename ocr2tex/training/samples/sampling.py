"""Makes the shards of crops, outlines and readings that the networks train on."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from ocr2tex.models import Models
from ocr2tex.reader.evidence import Evidence
from ocr2tex.segmentation.shortlist import shortlist_symbols
from ocr2tex.training.datasets.corpus import VALIDATION_SPLIT, Corpus
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.samples.crops import (
    Sample,
    candidate_crops,
    lone_crops,
    owned_ink,
    whole_line,
)
from ocr2tex.training.samples.lines import (
    MAX_CANDIDATES,
    LineSample,
    line_sample,
    outline_of,
    save_lines,
)
from ocr2tex.training.samples.owned_ink import OwnedInk
from ocr2tex.training.samples.page_ink import InkedPage, inked_page
from ocr2tex.training.samples.shards import save_shard
from ocr2tex.training.samples.tiles import Tile, page_tiles, scene_tiles
from ocr2tex.training.synthesis.photos import Photo
from ocr2tex.training.synthesis.rendering import Rendering, bitmap
from ocr2tex.training.synthesis.scenes import Mix, Scenes
from ocr2tex.words.separation import find_words
from symbol_cnn.kaggle import KaggleGlyph, read_kaggle

#: Samples in one shard.
SIZES = {
    "crops": 20_000,
    "outlines": 10_000,
    "readings": 1_000,
    "scenes": 3_000,
    "pages": 2_000,
}
#: The CNN needs every class often. The networks that read lines need their true frequencies, and
#: more distortion, so that the CNN errs on its own training ink as it does on new writers.
MIXES = {
    "crops": Mix(real=0.45, swapped=0.07, photos=0.15, rare=0.25, harvested=0.4, printed=0.1),
    "outlines": Mix(
        real=0.13, swapped=0.18, photos=0, rare=0.025, printed=0.11, words=0.12, unseen=0.2,
        spelled=0.3, traced=0.55, company=0.08,
    ),
    "readings": Mix(
        real=0.35, swapped=0.1, photos=0.1, rare=0.12, harvested=0.45, printed=0.1, unseen=0.45,
        distortion=1.1, words=0.03, company=0.2,
    ),
}  # fmt: skip
LONE_SHARE = 0.05
KAGGLE_HELD_OUT = 0.1


class Sampler:
    """Crops favour what the CNN of the ``models`` gets wrong, if it is ``trained``."""

    def __init__(
        self, corpus: Corpus, harvest: Sequence[Photo], models: Models, trained: bool
    ) -> None:
        self._corpus, self._harvest, self._models, self._trained = corpus, harvest, models, trained

    def write(self, kind: str, path: Path, seed: int, size: int) -> None:
        scenes = self._scenes
        scenes.seed(seed)
        if kind == "scenes":
            return _save_tiles(path, list(scene_tiles(scenes, size, self._pages)))
        if kind == "pages":
            return _save_tiles(path, list(page_tiles(scenes, size)))
        mix = MIXES[kind]
        if kind == "outlines":
            save_lines(path, [self._outline(mix) for _ in range(size)])
        elif kind == "readings":
            made = (self._reading(*scenes.scene(mix)) for _ in itertools.count())
            save_lines(path, list(itertools.islice(filter(None, made), size)))
        else:
            crops, *targets = zip(*self._crops(size), strict=True)
            classes, weights = np.array(targets, np.int16)
            save_shard(path, crops=np.stack(crops), classes=classes, weights=weights)

    def validation_lines(self) -> list[LineSample]:
        formulas = self._corpus.crohme(VALIDATION_SPLIT)
        return [reading for w in formulas if (reading := self._reading(w, bitmap(w)))]

    def _crops(self, size: int) -> list[Sample]:
        """The search's candidates, and some lone glyphs."""
        scenes = self._scenes
        lone = lone_crops(self._kaggle, scenes.glyphs, scenes.random)
        samples = list(itertools.islice(lone, round(LONE_SHARE * size)))
        classifier = self._models.classifier if self._trained else None
        while len(samples) < size:
            formula, truth = self._owned(MIXES["crops"])
            samples += candidate_crops(truth, formula.labels, scenes.rng, classifier)
        return samples

    def _owned(self, mix: Mix) -> tuple[PenFormula, OwnedInk]:
        """The next scene in which the ink of every symbol is found."""
        while True:
            formula, picture = self._scenes.scene(mix)
            if (truth := owned_ink(picture, formula, self._models.finder)) and truth.complete:
                return formula, truth

    def _outline(self, mix: Mix) -> LineSample:
        scenes = self._scenes
        printed = scenes.random.random() < mix.printed
        formula = scenes.printed(mix).formula if printed else scenes.written(mix)
        return outline_of(formula, scenes.rng, printed)

    def _reading(self, formula: PenFormula, picture: Rendering) -> LineSample | None:
        """As ``Pipeline.read_line`` would hand it to a mode."""
        models = self._models
        if not (line := whole_line(picture, models.finder)):
            return None
        frames, unit = models.reader.read(line), line.ink.unit
        words = partial(find_words, frames, unit=unit, lexicon=lambda: models.lexicon)
        truth = OwnedInk.of(line, picture, formula.labels, words)
        if not truth or not truth.complete or len(truth.line.boxes) > MAX_CANDIDATES:
            return None
        shortlist = shortlist_symbols(truth.line, models.classifier, None, Evidence(frames, unit))
        if len(shortlist.boxes) > MAX_CANDIDATES:
            return None
        symbols, _ = truth.match(shortlist.candidates)
        return line_sample(shortlist, symbols, formula.labels, formula.edges, picture.printed)

    @cached_property
    def _scenes(self) -> Scenes:
        return Scenes(self._corpus, self._harvest)

    @cached_property
    def _pages(self) -> list[InkedPage]:
        found = (inked_page(path, self._models.finder) for path, _ in self._corpus.real_pages())
        return list(filter(None, found))

    @cached_property
    def _kaggle(self) -> list[KaggleGlyph]:
        glyphs = read_kaggle(self._corpus.unpacked("kaggle-symbols"))
        return [glyph for glyph in glyphs if not glyph.held_out(KAGGLE_HELD_OUT)]


def _save_tiles(path: Path, tiles: Sequence[Tile]) -> None:
    save_shard(path, **{name: np.array([tile[name] for tile in tiles]) for name in tiles[0]})
