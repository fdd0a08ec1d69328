"""Fits the confidences of lines and symbols on writing that no network has trained on."""

from __future__ import annotations

import random
from collections.abc import Sequence

import numpy as np
from sklearn.linear_model import LogisticRegression

from ocr2tex.elements import Symbol
from ocr2tex.evaluation.metrics import normalise
from ocr2tex.inputs.sources import Page
from ocr2tex.modes.preset import PresetReader
from ocr2tex.recognizer import Recognizer
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.synthesis.rendering import Camera, Picture, bitmap, photograph, render

#: Beside each clean bitmap, this share is also photographed.
PHOTO_SHARE = 0.4


def fit_confidence(
    recognizer: Recognizer, mode: str, formulas: Sequence[PenFormula], *, symbols_too: bool = True
) -> dict[str, list[float]]:
    """The settings "line_confidence" and "symbol_confidence" for the mode's network."""
    reader = recognizer._reader(mode)
    assert not isinstance(reader, PresetReader)
    lines: list[tuple[np.ndarray, bool]] = []
    symbols: list[tuple[np.ndarray, bool]] = []
    rng, chooser = np.random.default_rng(0), random.Random(0)
    for formula in formulas:
        pictures = [bitmap(formula)]
        if chooser.random() < PHOTO_SHARE:
            drawn = render(formula, unit=36, margin=1)
            pictures.append(
                Picture(photograph(drawn.image, 36, Camera.random(rng), rng), drawn.owners)
            )
        for picture in pictures:
            reads = recognizer._read(Page(picture.image), reader)
            for read in reads:
                right = len(reads) == 1 and normalise(read.line.latex) == normalise(formula.latex)
                lines.append((read.features, right))
                if symbols_too:
                    rights = [_is_right(symbol, picture, formula) for symbol in read.line.symbols]
                    symbols += zip(read.symbol_features, rights, strict=True)
    fitted = {"line_confidence": _logistic(lines), "symbol_confidence": _logistic(symbols)}
    return {name: weights for name, weights in fitted.items() if weights}


def _is_right(symbol: Symbol, picture: Picture, formula: PenFormula) -> bool:
    """Whether a true symbol has this label, and about this box."""
    for index in np.flatnonzero([label == symbol.label for label in formula.labels]):
        ys, xs = np.nonzero(picture.owners == index + 1)
        if (
            len(xs)
            and abs(np.subtract(symbol.box, (xs.min(), ys.min(), xs.max(), ys.max()))).max() < 10
        ):
            return True
    return False


def _logistic(cases: Sequence[tuple[np.ndarray, bool]]) -> list[float]:
    if len({right for _, right in cases}) < 2:
        return []
    model = LogisticRegression(max_iter=1000).fit(*map(np.array, zip(*cases, strict=True)))
    return [round(float(weight), 4) for weight in (*model.coef_[0], model.intercept_[0])]
