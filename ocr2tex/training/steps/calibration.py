"""Fits the confidences of lines and symbols on varied input that the networks hardly know."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from sklearn.linear_model import LogisticRegression

from ocr2tex.elements import Symbol
from ocr2tex.evaluation.labelled import read_labelled
from ocr2tex.evaluation.metrics import normalise
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import OpenSource, Picture
from ocr2tex.layout.alphabets import allowed_labels
from ocr2tex.markup.labels import network_label
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import GAP
from ocr2tex.models import Models
from ocr2tex.modes.choice import BEAM_WIDTH, mode_named
from ocr2tex.modes.preset import PresetMode
from ocr2tex.pipeline.stages import Pipeline
from ocr2tex.training.datasets.corpus import VALIDATION_SPLIT, Corpus
from ocr2tex.training.synthesis.rendering import Rendering, bitmap
from ocr2tex.training.synthesis.scenes import Mix, Scenes

#: How many pictures there are of each kind, beside CROHME 2013.
SYNTHETIC, SCHOOL_PHOTOS, PAGES = 300, 100, 40
_FORMULA_LINE = re.compile(r"(?m)^\$([^$]*)\$$")
#: Half is print. The rest is by writers whom the CNN has not seen, and mostly photographed.
MIX = Mix(real=0, swapped=0, photos=0.6, rare=0.03, printed=0.5, unseen=1, distortion=0.6)
#: In pixels of the owners: how far a box's edge may be from the true symbol's.
TOLERANCE = 10


class Case(NamedTuple):
    """A picture and its LaTeX. ``labels`` are those of the picture's owners, where it has any."""

    picture: Rendering
    latex: str
    labels: Sequence[str] = ()


def varied_cases(corpus: Corpus, most: int | None) -> list[Case]:
    """Clean ink, simulated photos, print, school photos, and real pages, on which no network
    trains. At most ``most`` of each."""
    scenes = Scenes(corpus)
    scenes.seed(1)
    made = [(formula, bitmap(formula)) for formula in corpus.crohme(VALIDATION_SPLIT)[::2][:most]]
    made += [scenes.scene(MIX) for _ in range(most or SYNTHETIC)]
    cases = [Case(picture, formula.latex, formula.labels) for formula, picture in made]
    school = [(e.path, e.latex) for e in read_labelled(corpus.unpacked("school-train"))]
    pages = [
        (path, r" \\ ".join(_FORMULA_LINE.findall(text)))
        for path, text in corpus.real_pages(held_out=True)
    ]
    for photos, count in ((school, SCHOOL_PHOTOS), (pages, PAGES)):
        for path, latex in scenes.random.sample(photos, min(most or count, count, len(photos))):
            with OpenSource(path) as opened:
                cases.append(Case(Rendering(opened.page(0).pixels, np.zeros(0)), latex))
    return cases


def fit_confidence(
    model: Path, mode: str, cases: Sequence[Case], *, symbols_too: bool = True
) -> dict[str, list[float]]:
    """The settings "line_confidence" and "symbol_confidence" for the mode's network."""
    models = Models(model)
    chosen = mode_named(mode, models, allowed_labels(None), BEAM_WIDTH)
    assert not isinstance(chosen, PresetMode)
    pipeline = Pipeline(models, chosen, InkOptions())
    lines: list[tuple[list[float], bool]] = []
    symbols: list[tuple[list[float], bool]] = []
    for case in cases:
        found, truths = (
            pipeline.read(Picture(case.picture.image)).lines,
            read_latex(case.latex),
        )
        if len(found) == 1:
            lines.append(
                (found[0].features, normalise(found[0].line.latex) == normalise(case.latex))
            )
        else:
            spellings = [normalise(write_row(truth)) for truth in truths]
            formulas = [s for s in found if not any(symbol.words for symbol in s.line.symbols)]
            lines += [(s.features, normalise(s.line.latex) in spellings) for s in formulas]
        for scored in found if symbols_too and case.labels else ():
            inked = [symbol for symbol in scored.line.symbols if symbol.label != GAP]
            symbols += zip(scored.symbol_features, [_is_right(s, case) for s in inked], strict=True)
    fitted = {"line_confidence": _logistic(lines), "symbol_confidence": _logistic(symbols)}
    return {name: weights for name, weights in fitted.items() if weights}


def _is_right(symbol: Symbol, case: Case) -> bool:
    """Whether a true symbol has this label, and about this box."""
    box = np.multiply(symbol.box, case.picture.zoom)
    for index, label in enumerate(case.labels, 1):
        if network_label(label) == network_label(symbol.label):
            x, y, width, height = cv2.boundingRect((case.picture.owners == index).view(np.uint8))
            if width and abs(box - (x, y, x + width, y + height)).max() < TOLERANCE:
                return True
    return False


def _logistic(cases: Sequence[tuple[list[float], bool]]) -> list[float]:
    if len({right for _, right in cases}) < 2:
        return []
    model = LogisticRegression(max_iter=1000).fit(*map(np.array, zip(*cases, strict=True)))
    return [round(float(weight), 4) for weight in (*model.coef_[0], model.intercept_[0])]
