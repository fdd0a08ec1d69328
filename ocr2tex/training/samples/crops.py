"""Training crops for the classifier: the segmenter's own candidates, and lone glyphs."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink.extraction import find_inks
from ocr2tex.ink.finder import Finder
from ocr2tex.ink.options import InkOptions
from ocr2tex.markup.bold import BOLD
from ocr2tex.markup.labels import (
    DRAWN_AS,
    LABEL_INDEX,
    NOT_A_SYMBOL_INDEX,
    STRAY_INDEX,
    network_label,
)
from ocr2tex.page.lines import LevelLine
from ocr2tex.segmentation.candidates import Candidate, propose_symbols
from ocr2tex.segmentation.classification import crops_of
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.samples.owned_ink import BORDERLINE, STRAY_MARK, OwnedInk
from ocr2tex.training.synthesis.glyph_bank import GlyphBank
from ocr2tex.training.synthesis.rendering import Rendering, bitmap, render
from symbol_cnn import SymbolClassifier
from symbol_cnn.classes import CLASS_INDEX, SYMBOLS, WEIGHTS
from symbol_cnn.crops import glyph_crop
from symbol_cnn.kaggle import KaggleGlyph

#: A crop, its class, and its place in ``WEIGHTS``.
Sample = tuple[np.ndarray, int, int]
#: The share of each common, easy class that is kept.
KEPT = {CLASS_INDEX[label]: 0.3 for label in "-=+"} | {CLASS_INDEX[label]: 0.55 for label in "2()"}
#: The same for what is no symbol: whole contours, near misses, and plainly wrong groups.
KEPT_CONTOURS, KEPT_NEAR, KEPT_WRONG = 0.65, 0.3, 0.07
#: The share of symbols that the stand-in scorer doubts, so that the search also shows their parts.
DOUBT = 0.13


def whole_line(picture: Rendering, finder: Finder) -> LevelLine | None:
    """``picture`` after the real ink step. None if that refuses it or finds nothing."""
    try:
        inks = find_inks(picture.image, finder, InkOptions())
    except Ocr2TexError:
        return None
    return LevelLine.whole(inks[0]) if inks else None


def owned_ink(picture: Rendering, formula: PenFormula, finder: Finder) -> OwnedInk | None:
    line = whole_line(picture, finder)
    return OwnedInk.of(line, picture, formula.labels, None) if line else None


def classes_of(symbols: np.ndarray, labels: Sequence[str]) -> np.ndarray:
    """The class to learn for each result of ``OwnedInk.match``."""
    drawn = DRAWN_AS[[LABEL_INDEX[network_label(label)] for label in labels]]
    other = np.where(symbols == STRAY_MARK, STRAY_INDEX, NOT_A_SYMBOL_INDEX)
    return np.where(symbols >= 0, drawn[symbols.clip(0)], other)


def candidate_crops(
    truth: OwnedInk,
    labels: Sequence[str],
    rng: np.random.Generator,
    classifier: SymbolClassifier | None = None,
) -> list[Sample]:
    """Crops of what the search proposes.

    Its scorer knows the truth but is sometimes unsure. Given a ``classifier``, that has an equal
    say, and the crops that it gets wrong are all kept.
    """
    scored: list[tuple[np.ndarray, ...]] = []

    def scorer(candidates: Sequence[Candidate]) -> np.ndarray:
        symbols, overlaps = truth.match(candidates)
        classes = classes_of(symbols, labels)
        sure = np.where(symbols >= STRAY_MARK, 0.98 + overlaps / 100, overlaps / 10)
        if classifier is None:
            scored.append((symbols, overlaps, classes, np.zeros(len(sure))))
            return np.where(rng.random(len(sure)) < DOUBT, rng.uniform(0.1, 0.95, len(sure)), sure)
        found, _ = classifier.run(crops_of(truth.line, candidates))
        scored.append((symbols, overlaps, classes, 1 - found[np.arange(len(sure)), classes]))
        return (sure + 1 - found[:, -1]) / 2

    candidates = propose_symbols(truth.line, scorer).candidates
    symbols, overlaps, classes, errors = map(np.concatenate, zip(*scored, strict=True))
    shares = np.where(overlaps > 0.42, KEPT_NEAR, KEPT_WRONG)
    shares[: len(truth.line.boxes)] = KEPT_CONTOURS
    shares = np.where(classes == NOT_A_SYMBOL_INDEX, shares, [KEPT.get(c, 1) for c in classes])
    if classifier is not None:
        shares = 0.7 * shares + errors
    kept = np.flatnonzero((rng.random(len(shares)) < shares) & (symbols != BORDERLINE))
    crops = crops_of(truth.line, [candidates[index] for index in kept])
    weights = np.where(symbols[kept] >= 0, _weights(labels)[symbols[kept].clip(0)], 0)
    return list(zip(crops, classes[kept].tolist(), weights.tolist(), strict=True))


def _weights(labels: Sequence[str]) -> np.ndarray:
    return np.array([WEIGHTS.index(name.split("{")[0]) if name in BOLD else 0 for name in labels])


def true_crops(formulas: Sequence[PenFormula], finder: Finder) -> tuple[np.ndarray, np.ndarray]:
    """Crops and classes of every symbol, with the true segmentation."""
    crops, classes = [], []
    for formula in formulas:
        if (truth := owned_ink(bitmap(formula), formula, finder)) and truth.complete:
            crops.append(crops_of(truth.line, truth.symbol_masks()))
            classes.append(classes_of(np.arange(len(formula.labels)), formula.labels))
    return np.concatenate(crops), np.concatenate(classes)


def lone_crops(
    kaggle: Sequence[KaggleGlyph], bank: GlyphBank, rng: random.Random
) -> Iterator[Sample]:
    """Endless glyphs with no surroundings: Kaggle's, and the bank's for every class alike."""
    known = [label for label in SYMBOLS if bank.has(label)]
    while True:
        if rng.random() < 0.35:
            glyph = rng.choice(kaggle)
            pen = rng.choice((1, 1, 2, 3, 4, 5))
            label, ink = (
                glyph.label,
                cv2.dilate(np.pad(glyph.ink, 3), np.ones((pen, pen), np.uint8)),
            )
        else:
            label = rng.choice(known)
            formula = PenFormula([label], [(-1, 0)], [bank.pick(label, rng)])
            unit = rng.uniform(1, 4) if label == "." else rng.uniform(22, 56)
            drawn = render(formula, unit=unit, pen=rng.choice((1, 2, 2, 3)), skew=rng.gauss(0, 4))
            ink = cv2.inRange(drawn.image, 60, 255)
        if ink.any():
            yield glyph_crop(ink), CLASS_INDEX[label], 0
