"""Runs systems on labelled examples, and sets their scores side by side."""

from __future__ import annotations

import functools
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from ocr2tex.batch import Settings, in_order
from ocr2tex.errors import Ocr2TexError
from ocr2tex.evaluation import metrics, statistics
from ocr2tex.evaluation.labelled import Example, read_label_list
from ocr2tex.inputs.sources import Source


@dataclass(frozen=True)
class Prediction:
    """One answer. A failure has empty LaTeX and an ``error``, and counts as wrong."""

    latex: str = ""
    confidence: float | None = None
    seconds: float | None = None
    error: str | None = None


def predict(
    settings: Settings, sources: Sequence[Source], *, jobs: int | None = 1, title: str = ""
) -> list[Prediction]:
    settings.recognizer()
    work = functools.partial(_timed, settings)
    done = in_order(work, sources, prepare=lambda source: source, jobs=jobs, executor=None)
    return [
        Prediction(confidence=0, error=str(found)) if isinstance(found, Ocr2TexError) else found
        for _, found in tqdm(done, title, len(sources), leave=False, unit="image", disable=None)
    ]


def read_predictions(path: Path, examples: Sequence[Example]) -> list[Prediction]:
    """Another tool's answers, from a list of name and LaTeX. Folders and suffixes may differ."""
    rows = read_label_list(path)
    exact = {row.name: row.latex for row in rows}
    by_stem = {key: row.latex for row in rows for key in (row.path.stem, row.path.name)}
    found = [
        exact.get(e.name, by_stem.get(e.path.name, by_stem.get(e.path.stem))) for e in examples
    ]
    if all(latex is None for latex in found):
        raise Ocr2TexError(f"{path}: names none of the labelled images, such as {examples[0].name}")
    return [
        Prediction(error="no answer") if latex is None else Prediction(latex) for latex in found
    ]


def rightness(truths: Sequence[str], predictions: Sequence[Prediction]) -> list[bool]:
    pairs = zip(truths, predictions, strict=True)
    return [not p.error and metrics.normalise(t) == metrics.normalise(p.latex) for t, p in pairs]


def compare(
    truths: Sequence[str], systems: Mapping[str, Sequence[Prediction]]
) -> list[dict[str, Any]]:
    """Each system's metrics, its exact match's interval, and a paired test against the first."""
    rows: list[dict[str, Any]] = []
    first = None
    for name, predictions in systems.items():
        right = rightness(truths, predictions)
        seconds = [p.seconds for p in predictions if p.seconds is not None]
        rows.append({
            "system": name,
            **asdict(metrics.score(truths, [p.latex for p in predictions])),
            "exact_interval": statistics.bootstrap_interval(right),
            "p_against_first": None if first is None else statistics.paired_test(first, right),
            "failed": sum(p.error is not None for p in predictions),
            "median_ms": 1000 * float(np.median(seconds)) if seconds else None,
        })  # fmt: skip
        first = first or right
    return rows


def _timed(settings: Settings, source: Source) -> Prediction:
    recognizer, started = settings.recognizer(), time.perf_counter()
    result = recognizer.recognize(source, mode=settings.mode)
    return Prediction(result.latex, result.confidence, time.perf_counter() - started)
