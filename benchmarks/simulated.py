"""Accuracy on pictures that we draw: hard conditions, and structures that CROHME lacks."""

from __future__ import annotations

import functools
import random
from collections.abc import Iterator, Sequence
from typing import Any

import cv2
import numpy as np

from benchmarks.bench import Bench, Table, exact, table
from ocr2tex.batch import Settings
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.synthesis.glyph_bank import GlyphBank
from ocr2tex.training.synthesis.rendering import Camera, bitmap, photograph, render
from ocr2tex.training.synthesis.typesetting import typeset

CONDITIONS: dict[str, dict[str, Any]] = {
    "clean": {},
    "scale 0.75x": {"scale": 0.75},
    "scale 2x": {"scale": 2},
    "scale 8x": {"scale": 8},
    "skew, up to 15 degrees": {"skew": 15},
    "shadow": {"shadow": 0.5},
    "ruled": {"paper": "ruled"},
    "squared": {"paper": "squared"},
    "blackboard": {"paper": "blackboard"},
}
#: In each, N is a random digit, and V a random letter.
STRUCTURES = {
    "cases": r"\begin{cases} N x + y = N \\ x - N y = N \end{cases}",
    "matrix": r"\begin{pmatrix} N & N & N \\ N & N & N \end{pmatrix}",
    "determinant": r"\begin{vmatrix} V & N \\ N & V \end{vmatrix}",
    "binom": r"\binom { n } { N }",
    **{name: rf"\{name} {{ V }} = N V" for name in ("vec", "hat", "overline", "dot", "tilde")},
    "boxed": r"x = \boxed { N N }",
    "long division": r"N \overline { ) N N N }",
    "column sum": r"N N N \\ + N N \\ \hline N N N",
    "degrees": r"\angle A = N 0 ^ { \circ }",
    "colon": "N : N = N : x",
    "semicolon": "x = N ; y = N",
    "spelled function": r"\ln ( V ) + \exp ( N )",
}


def robustness(bench: Bench) -> Iterator[Table]:
    writings = bench.some(bench.corpus.crohme("2014"), 20)
    rows = []
    for name, condition in CONDITIONS.items():
        found = bench.predictions(
            name, Settings(), functools.partial(_Pictures, writings, condition)
        )
        rows.append(
            {
                "condition": name,
                "count": len(found),
                "exact": exact([w.latex for w in writings], found),
            }
        )
    method = "The layout mode on CROHME 2014 ink, drawn and photographed by our simulator."
    yield table(
        "Robustness",
        method,
        rows,
        chart={"x": "condition", "y": ["exact"], "bars": True},
        long=True,
    )


def structures(bench: Bench) -> Iterator[Table]:
    unseen = bench.corpus.glyphs(held_out=True)
    bank, rows = GlyphBank({"crohme": bench.corpus.crohme("2014"), **unseen}), []
    for name, template in STRUCTURES.items():
        rng, choices = random.Random(0), {"N": "123456789", "V": "abnxy"}
        formulas = [
            " ".join(rng.choice(choices.get(token, [token])) for token in template.split())
            for _ in range(6 if bench.quick else 100)
        ]
        writings = [typeset(read_latex(latex), bank, rng) for latex in formulas]
        found = bench.predictions(name, Settings(), functools.partial(_Pictures, writings, {}))
        rows.append({"structure": name, "count": len(found), "exact": exact(formulas, found)})
    method = (
        "Synthetic layouts, set in glyphs that training never saw. Real layouts will be harder."
    )
    yield table("Structures beyond CROHME", method, rows, long=True)


class _Pictures(Sequence[np.ndarray]):
    """Drawn as they are asked for, since at eight times the size they do not fit in memory."""

    def __init__(self, writings: Sequence[PenFormula], condition: dict[str, Any]) -> None:
        self._writings, self._condition = writings, condition

    def __len__(self) -> int:
        return len(self._writings)

    def __getitem__(self, index: Any) -> Any:
        writing, camera, rng = (
            self._writings[index],
            dict(self._condition),
            np.random.default_rng(index),
        )
        if not camera:
            return bitmap(writing).image
        if scale := camera.pop("scale", None):
            how = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
            return cv2.resize(
                255 - bitmap(writing).image, None, fx=scale, fy=scale, interpolation=how
            )
        skew = camera.pop("skew", 0) * rng.uniform(-1, 1)
        ink = render(writing, unit=38, margin=1.5, skew=skew).image
        return photograph(ink, 38, Camera(**camera), rng, skew)
