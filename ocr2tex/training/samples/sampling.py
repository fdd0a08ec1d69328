"""Makes the shards of crops, outlines and readings that the networks train on."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from ocr2tex.ink.finder import Finder
from ocr2tex.segmentation.shortlist import shortlist_symbols
from ocr2tex.training.datasets.corpus import VALIDATION_SPLIT, Corpus
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.samples.crops import (
    Sample,
    candidate_crops,
    lone_crops,
    owned_ink,
)
from ocr2tex.training.samples.harvest import HarvestedPhoto
from ocr2tex.training.samples.lines import (
    MAX_CANDIDATES,
    LineSample,
    line_sample,
    outline_of,
    save_lines,
)
from ocr2tex.training.samples.owned_ink import OwnedInk
from ocr2tex.training.samples.shards import save_shard
from ocr2tex.training.samples.tiles import page_tiles, scene_tiles
from ocr2tex.training.synthesis.rendering import Rendering, bitmap
from ocr2tex.training.synthesis.scenes import Mix, Scenes
from symbol_cnn import SymbolClassifier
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
    "crops": Mix(real=0.36, swapped=0.07, photos=0.28, rare=0.22, harvested=0.16, printed=0.12),
    "outlines": Mix(
        real=0.07, swapped=0.12, photos=0, rare=0.025, printed=0.13, words=0.09, unseen=0.2,
        spelled=0.3, traced=0.15,
    ),
    "readings": Mix(
        real=0.3, swapped=0.12, photos=0.2, rare=0.06, harvested=0.1, printed=0.12, unseen=0.55,
        distortion=1.1,
    ),
}  # fmt: skip
TILES = {"scenes": scene_tiles, "pages": page_tiles}
LONE_SHARE = 0.05
KAGGLE_HELD_OUT = 0.1


class Sampler:
    """``classifier`` is a network folder; readings need it, and crops use it to find hard cases."""

    def __init__(
        self,
        corpus: Corpus,
        harvest: Sequence[HarvestedPhoto],
        classifier: Path | None,
        finder: Path,
    ) -> None:
        self._corpus, self._harvest, self._finder_folder = corpus, harvest, finder
        self._classifier = SymbolClassifier(classifier) if classifier else None

    def write(self, kind: str, path: Path, seed: int, size: int) -> None:
        scenes = self._scenes
        scenes.seed(seed)
        if kind in TILES:
            tiles = list(TILES[kind](scenes, size))
            return save_shard(
                path, **{name: np.array([t[name] for t in tiles]) for name in tiles[0]}
            )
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
        while len(samples) < size:
            formula, truth = self._owned(MIXES["crops"])
            samples += candidate_crops(truth, formula.labels, scenes.rng, self._classifier)
        return samples

    def _owned(self, mix: Mix) -> tuple[PenFormula, OwnedInk]:
        """The next scene in which the ink of every symbol is found."""
        while True:
            formula, picture = self._scenes.scene(mix)
            if (truth := owned_ink(picture, formula, self._finder)) and truth.complete:
                return formula, truth

    def _outline(self, mix: Mix) -> LineSample:
        scenes = self._scenes
        printed = scenes.random.random() < mix.printed
        formula = scenes.printed(mix).formula if printed else scenes.written(mix)
        return outline_of(formula, scenes.rng, printed)

    def _reading(self, formula: PenFormula, picture: Rendering) -> LineSample | None:
        truth = owned_ink(picture, formula, self._finder)
        if not truth or not truth.complete or len(truth.line.boxes) > MAX_CANDIDATES:
            return None
        assert self._classifier is not None
        shortlist = shortlist_symbols(truth.line, self._classifier)
        if len(shortlist.boxes) > MAX_CANDIDATES:
            return None
        symbols, _ = truth.match(shortlist.candidates)
        return line_sample(shortlist, symbols, formula.labels, formula.edges, picture.printed)

    @cached_property
    def _finder(self) -> Finder:
        return Finder(self._finder_folder)

    @cached_property
    def _scenes(self) -> Scenes:
        return Scenes(self._corpus, self._harvest)

    @cached_property
    def _kaggle(self) -> list[KaggleGlyph]:
        glyphs = read_kaggle(self._corpus.unpacked("kaggle-symbols"))
        return [glyph for glyph in glyphs if not glyph.held_out(KAGGLE_HELD_OUT)]
