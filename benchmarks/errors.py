"""Where the remaining errors come from, and what each part of the system contributes."""

from __future__ import annotations

import base64
import io
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np
from PIL import Image

from benchmarks.bench import Bench, Table, exact, table
from ocr2tex import Ocr2TexError, Result, recognize
from ocr2tex.batch import Settings
from ocr2tex.evaluation.comparison import predict
from ocr2tex.evaluation.metrics import edit_distance, normalise
from ocr2tex.layout.network import LayoutScorer, LayoutScores
from ocr2tex.markup.labels import DRAWN_AS, LABEL_INDEX, network_label
from ocr2tex.markup.tree import GAP
from ocr2tex.segmentation import candidates, shortlist
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.synthesis.rendering import Rendering, bitmap

#: In pixels: how far a box's edge may be from the true symbol's.
TOLERANCE = 7
WORST_SHOWN = 12


def breakdown(bench: Bench) -> Iterator[Table]:
    kinds: Counter[str] = Counter()
    for writing in bench.some(bench.corpus.crohme("2014")):
        picture = bitmap(writing)
        result = recognize(picture.image)
        if normalise(result.latex) != normalise(writing.latex):
            kinds[_first_fault(result, writing, picture)] += 1
    rows = [
        {"first_fault": kind, "count": n, "share": n / kinds.total()}
        for kind, n in kinds.most_common()
    ]
    method = "The layout mode's wrong answers on CROHME 2014 ink, by the first stage that erred."
    yield table("Kinds of error", method, rows)


def contributions(bench: Bench) -> Iterator[Table]:
    without: dict[str, AbstractContextManager[Any]] = {
        "nothing": nullcontext(),
        "labels corrected in context": patch.object(LayoutScorer, "score", _with_cnn_labels),
        "segmentation chosen in context": patch.object(shortlist, "MARGIN", 1e-6),
        "splitting contours": patch.object(candidates, "SPLIT_ROUNDS", 0),
        "splitting and joining contours": patch.object(candidates, "JOIN_BELOW", -1),
    }
    examples, rows = bench.examples("crohme2014"), []
    for part, switched_off in without.items():
        with switched_off:
            found = predict(Settings(), [example.path for example in examples], title=part)
        rows.append({"without": part, "exact": exact([e.latex for e in examples], found)})
    yield table(
        "What each part contributes",
        "The layout mode on CROHME 2014, with no retraining.",
        rows,
        long=True,
    )


def worst(bench: Bench) -> Iterator[Table]:
    rows = []
    for name in ("crohme2014", "photos"):
        pairs = zip(bench.examples(name), bench.on_set(name, Settings())[1], strict=True)
        wrong = [(edit_distance(normalise(e.latex), normalise(p.latex)), e, p) for e, p in pairs]
        for errors, example, found in sorted(wrong, key=lambda row: -row[0])[: WORST_SHOWN // 2]:
            if errors:
                row = {"file": f"{name}/{example.name}", "errors": errors, "truth": example.latex}
                rows.append(row | {"answer": found.error or found.latex})
    yield table(
        "Worst errors", "The layout mode, by edit distance.", rows, pictures="file", long=True
    )


def thumbnail(bench: Bench, name: str) -> str | None:
    """A data URL for the report. It is kept out of results.json, which may be published."""
    try:
        picture = recognize(bench.data / "eval" / name).draw()
    except Ocr2TexError:
        return None
    picture.thumbnail((520, 260), Image.Resampling.LANCZOS)
    picture.save(file := io.BytesIO(), "JPEG", quality=85)
    return "data:image/jpeg;base64," + base64.b64encode(file.getvalue()).decode()


def _first_fault(result: Result, writing: PenFormula, picture: Rendering) -> str:
    symbols = [symbol for symbol in result.symbols if symbol.label != GAP]
    boxes, labels = np.array([s.box for s in symbols]), [network_label(s.label) for s in symbols]
    if len(labels) != len(writing.labels):
        return "segmentation"
    misread = False
    for index, label in enumerate(writing.labels, 1):
        ys, xs = np.nonzero(picture.owners == index)
        true = (xs.min(), ys.min(), xs.max() + 1, ys.max() + 1) if len(xs) else np.inf
        distances = abs(boxes - true).max(1)
        if distances.min() > TOLERANCE:
            return "segmentation"
        misread |= DRAWN_AS[LABEL_INDEX[labels[distances.argmin()]]] != DRAWN_AS[LABEL_INDEX[label]]
    return "label" if misread else "layout"


def _with_cnn_labels(
    scorer: LayoutScorer,
    probabilities: np.ndarray,
    *arrays: np.ndarray,
    score: Any = LayoutScorer.score,
) -> LayoutScores:
    """The CNN names each symbol. The network only tells roles apart, such as a bar from a minus."""
    scores = score(scorer, probabilities, *arrays)
    chances = np.exp(scores.labels - scores.labels.max(1, keepdims=True), dtype=float) + 1e-30
    within_class = chances / (chances @ (DRAWN_AS[:, None] == DRAWN_AS))
    labels = np.log(within_class * probabilities[:, DRAWN_AS] + 1e-30)
    return replace(scores, labels=labels)
