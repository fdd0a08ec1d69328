"""Training samples for the networks that read a whole line: the layout network and the decoder.

A *reading* is a shortlist from the real pipeline, with the truth. An *outline* has true boxes only,
and borrows the CNN's outputs from other symbols of the same class. Outlines cost a twentieth as
much to make, so they carry most of the language and the layouts.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np

from ocr2tex.ink.marks import symbol_height
from ocr2tex.markup.labels import LABEL_INDEX, network_label
from ocr2tex.markup.tree import from_edges
from ocr2tex.markup.words import is_words
from ocr2tex.reader.alphabet import Level, Track
from ocr2tex.segmentation.shortlist import Shortlist
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.samples.shards import load_shard, save_shard
from ocr2tex.training.samples.transcripts import spoken, transcript

MAX_CANDIDATES = 80
COVERS_KEPT = 3
#: The ``sites`` of a line that the reader cannot say, such as a tall matrix. The others are a
#: ``Level`` and a ``Track`` in one number.
UNSAYABLE = len(Level) * len(Track)


@dataclass(frozen=True)
class LineSample:
    """``labels``, ``edges`` and ``sites`` are by true symbol, and the rest is by candidate.

    ``symbols`` has what ``OwnedInk.match`` calls each candidate, and ``covers`` (covers, n) marks
    the best segmentations. ``said`` and ``places`` are a ``Placing``. In an outline, the arrays
    from ``log_probabilities`` to ``covers`` are empty.
    """

    labels: np.ndarray
    edges: np.ndarray
    sites: np.ndarray
    symbols: np.ndarray
    boxes: np.ndarray
    log_probabilities: np.ndarray
    features: np.ndarray
    said: np.ndarray
    places: np.ndarray
    overlaps: np.ndarray
    covers: np.ndarray
    printed: np.ndarray

    def only(self, kept: np.ndarray) -> LineSample:
        """The same truth, with just the candidates that ``kept`` marks."""
        return replace(
            self,
            symbols=self.symbols[kept],
            boxes=self.boxes[kept],
            log_probabilities=self.log_probabilities[kept],
            features=self.features[kept],
            said=self.said[kept],
            places=self.places[kept],
            overlaps=self.overlaps[kept][:, kept],
            covers=self.covers[:, kept],
        )


def line_sample(
    shortlist: Shortlist,
    symbols: np.ndarray,
    labels: Sequence[str],
    edges: Sequence[tuple[int, int]],
    printed: bool = False,
) -> LineSample:
    covers = [np.isin(np.arange(len(symbols)), c) for _, c in shortlist.covers[:COVERS_KEPT]]
    return LineSample(
        *_truth(labels, edges),
        symbols.astype(np.int16),
        shortlist.boxes,
        np.log(shortlist.probabilities + 1e-9).astype(np.float16),
        shortlist.features.astype(np.float16),
        shortlist.placing.labels.astype(np.float16),
        shortlist.placing.places.astype(np.float16),
        shortlist.overlaps(),
        np.array(covers),
        np.array([printed]),
    )


def outline_of(formula: PenFormula, rng: np.random.Generator, printed: bool = False) -> LineSample:
    rim = rng.uniform(0, 0.03) if printed else rng.uniform(0.03, 0.08)
    boxes = formula.boxes() + rim * np.array([-1, -1, 1, 1])
    # The pipeline measures the mathematics of a line, if it has any.
    math_only = np.array([not is_words(label) for label in formula.labels])
    measured = boxes[math_only] if math_only.any() else boxes
    unit = symbol_height(measured, (measured[:, 2:] - measured[:, :2]).sum(1)) * math.exp(
        rng.normal(0, 0.08)
    )
    order = np.argsort(boxes[:, 0])
    return LineSample(
        *_truth(formula.labels, formula.edges),
        order.astype(np.int16),
        ((boxes[order] - np.tile(boxes[:, :2].min(0), 2)) / unit).astype(np.float32),
        log_probabilities=np.zeros((0, 0), np.float16),
        features=np.zeros((0, 0), np.float16),
        said=np.zeros((0, 0), np.float16),
        places=np.zeros((0, 0), np.float16),
        overlaps=np.zeros((0, 0), bool),
        covers=np.zeros((0, 0), bool),
        printed=np.array([printed]),
    )


def _truth(
    labels: Sequence[str], edges: Sequence[tuple[int, int]]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    lines, sites = from_edges(labels, edges), np.full(len(labels), UNSAYABLE, np.int8)
    if transcript(lines) is not None:
        for said in spoken(lines[0]):
            sites[said.symbol] = said.level * len(Track) + said.track
    indices = [LABEL_INDEX[network_label(label)] for label in labels]
    return np.array(indices, np.int16), np.array(edges, np.int16), sites


def save_lines(path: Path, readings: Sequence[LineSample]) -> None:
    arrays = {}
    for field in fields(LineSample):
        column = [getattr(reading, field.name) for reading in readings]
        arrays[field.name] = np.concatenate([array.ravel() for array in column])
        arrays[field.name + "_shapes"] = np.array([array.shape for array in column], np.int32)
    save_shard(path, **arrays)


def load_lines(paths: Sequence[Path]) -> list[LineSample]:
    readings = []
    for path in paths:
        shard, columns = load_shard(path), []
        for field in fields(LineSample):
            flat, shapes = shard[field.name], shard[field.name + "_shapes"]
            ends = shapes.prod(1).cumsum().tolist()
            spans = zip([0, *ends], ends, shapes.tolist(), strict=False)
            columns.append([flat[start:end].reshape(shape) for start, end, shape in spans])
        readings += [LineSample(*arrays) for arrays in zip(*columns, strict=True)]
    return readings


def jittered(
    logs: np.ndarray, boxes: np.ndarray, rng: np.random.Generator | None
) -> tuple[np.ndarray, np.ndarray]:
    """A batch's probabilities and boxes, from float32 arrays that it changes in place."""
    if rng is not None:  # Each reading is seen many times, and must not be learned by heart.
        logs += rng.standard_normal(logs.shape, np.float32) * np.float32(0.3)
        boxes *= np.tile(np.exp(rng.normal(0, 0.07, (len(boxes), 1, 2))), 2)
        boxes += np.tile(rng.normal(0, 0.02, (*boxes.shape[:2], 2)), 2)
        # Skew is left in where the writing is too short to measure it.
        slope = rng.normal(0, rng.choice((0.012, 0.05), (len(boxes), 1, 1), p=(0.88, 0.12)))
        boxes[..., 1::2] += slope * boxes[..., ::2].mean(-1, keepdims=True)
    probabilities = np.exp(logs)
    probabilities /= probabilities.sum(-1, keepdims=True)
    return probabilities, boxes
