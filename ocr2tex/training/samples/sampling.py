"""Makes the shards of crops, outlines and readings that the networks train on."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from ocr2tex.segmentation.shortlist import shortlist_symbols
from ocr2tex.training.datasets.corpus import VALIDATION_SPLIT, Corpus
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.samples.crops import candidate_crops, lone_crops, owned_ink
from ocr2tex.training.samples.harvest import HarvestedPhoto
from ocr2tex.training.samples.lines import (
    MAX_CANDIDATES,
    LineSample,
    line_sample,
    outline_of,
    save_lines,
)
from ocr2tex.training.samples.shards import save_shard
from ocr2tex.training.synthesis.rendering import Picture, bitmap
from ocr2tex.training.synthesis.scenes import Mix, Scenes
from symbol_cnn import SymbolClassifier
from symbol_cnn.kaggle import KaggleGlyph, read_kaggle

#: Samples in one shard.
SIZES = {"crops": 20_000, "outlines": 10_000, "readings": 1_000}
#: The CNN needs every class often. The networks that read lines need their true frequencies, and
#: more distortion, so that the CNN errs on its own training ink as it does on new writers.
MIXES = {
    "crops": Mix(real=0.45, swapped=0.07, photos=0.27, rare=0.3, harvested=0.2),
    "outlines": Mix(real=0.08, swapped=0.14, photos=0, rare=0.05),
    "readings": Mix(real=0.5, swapped=0.08, photos=0.25, rare=0.15, harvested=0.12, distortion=1.2),
}
LONE_SHARE = 0.06
KAGGLE_HELD_OUT = 0.1


class Sampler:
    """``classifier`` is a network folder; readings need it, and crops use it to find hard cases."""

    def __init__(
        self, corpus: Corpus, harvest: Sequence[HarvestedPhoto], classifier: Path | None
    ) -> None:
        self._corpus, self._harvest = corpus, harvest
        self._classifier = SymbolClassifier(classifier) if classifier else None

    def write(self, kind: str, path: Path, seed: int, size: int) -> None:
        scenes, mix = self._scenes, MIXES[kind]
        scenes.seed(seed)
        if kind == "outlines":
            save_lines(path, [outline_of(scenes.writing(mix), scenes.rng) for _ in range(size)])
        elif kind == "readings":
            made = (self._reading(*scenes.scene(mix)) for _ in itertools.count())
            save_lines(path, list(itertools.islice(filter(None, made), size)))
        else:
            lone = lone_crops(self._kaggle, scenes.glyphs, scenes.random)
            samples = list(itertools.islice(lone, round(LONE_SHARE * size)))
            while len(samples) < size:
                writing, picture = scenes.scene(mix)
                if (truth := owned_ink(picture, writing)) and truth.complete:
                    samples += candidate_crops(truth, writing.labels, scenes.rng, self._classifier)
            crops, classes = zip(*samples, strict=True)
            save_shard(path, crops=np.stack(crops), classes=np.array(classes, np.int16))

    def validation_lines(self) -> list[LineSample]:
        writings = self._corpus.crohme(VALIDATION_SPLIT)
        return [reading for w in writings if (reading := self._reading(w, bitmap(w)))]

    def _reading(self, writing: PenFormula, picture: Picture) -> LineSample | None:
        truth = owned_ink(picture, writing)
        if not truth or not truth.complete or len(truth.line.boxes) > MAX_CANDIDATES:
            return None
        assert self._classifier is not None
        shortlist = shortlist_symbols(truth.line, self._classifier)
        if len(shortlist.boxes) > MAX_CANDIDATES:
            return None
        symbols, _ = truth.match(shortlist.candidates)
        return line_sample(shortlist, symbols, writing.labels, writing.edges)

    @cached_property
    def _scenes(self) -> Scenes:
        return Scenes(self._corpus, self._harvest)

    @cached_property
    def _kaggle(self) -> list[KaggleGlyph]:
        glyphs = read_kaggle(self._corpus.unpacked("kaggle-symbols"))
        return [glyph for glyph in glyphs if not glyph.held_out(KAGGLE_HELD_OUT)]
