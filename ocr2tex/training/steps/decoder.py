"""Turns readings into the decoder's training samples."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.decoder_tokens import TOKEN_LABELS, VOCABULARY, to_tokens
from ocr2tex.markup.labels import LABELS
from ocr2tex.markup.tree import from_edges
from ocr2tex.modes.encoding import memories
from ocr2tex.segmentation.features import PAIR_FEATURES
from ocr2tex.training.samples.lines import LineSample, jittered
from ocr2tex.training.samples.outlines import filled_outlines
from ocr2tex.training.steps.layout import feature_stand_ins
from seq2seq.model import Decoder
from seq2seq.runtime import KIND
from seq2seq.training import Sample
from symbol_cnn.classes import CLASSES, NOT_A_SYMBOL, STRAY
from symbol_cnn.classifier import FEATURES
from symbol_cnn.networks.export import load_weights, stand_ins
from symbol_cnn.networks.folder import NetworkFolder

OUTLINE_SHARE = 0.8
#: Lines of equal length are described together, which is several times faster.
TOGETHER = 8


def new_decoder(like: LineSample, classes: Sequence[str] = CLASSES) -> Decoder:
    """``classes``, here and below, are those of the CNN that feeds it."""
    memory = decoder_samples([like], None, classes)[0].memory
    return Decoder(memory.features.shape[-1], memory.pairs.shape[-1], len(VOCABULARY))


def grown_decoder(folder: Path, like: LineSample, classes: Sequence[str] = CLASSES) -> Decoder:
    """A trained decoder, made to fit today's classes and tokens."""
    model, opened = new_decoder(like, classes), NetworkFolder.open(folder, KIND)
    tokens = stand_ins(opened.classes, VOCABULARY)
    # Its CNN knew the classes that it has tokens for. Their features follow the CNN's own.
    labels = {TOKEN_LABELS[token] for token in opened.classes if token in TOKEN_LABELS}
    stored = sorted(labels & {*CLASSES}, key=[TOKEN_LABELS.get(t) for t in opened.classes].index)
    own = feature_stand_ins([*stored, STRAY, NOT_A_SYMBOL], classes) + 1 + FEATURES
    features = np.r_[: 1 + FEATURES, own, own[-1] + 1 + np.arange(PAIR_FEATURES)]
    load_weights(model, opened, [tokens, np.r_[0, tokens + 1], features])
    return model


def is_complete(reading: LineSample) -> bool:
    """Whether every true symbol is among the candidates, so that attention has somewhere to go."""
    return len(np.unique(reading.symbols[reading.symbols >= 0])) == len(reading.labels)


def endless_samples(
    readings: Sequence[LineSample],
    outlines: Sequence[LineSample],
    rng: np.random.Generator,
    classes: Sequence[str] = CLASSES,
) -> Iterator[Sample]:
    filled = filled_outlines(readings, outlines, rng)
    complete = [reading for reading in readings if is_complete(reading)]
    if not complete:
        raise Ocr2TexError("no reading has all its symbols; train the CNN longer, or make more")
    waiting: dict[int, list[LineSample]] = {}
    while True:
        reading: LineSample | None = complete[rng.integers(len(complete))]
        if outlines and rng.random() < OUTLINE_SHARE:
            reading = next(filled)
        if reading:
            alike = waiting.setdefault(len(reading.symbols), [])
            alike.append(reading)
            if len(alike) == TOGETHER:
                yield from decoder_samples(waiting.pop(len(reading.symbols)), rng, classes)


def decoder_samples(
    readings: Sequence[LineSample],
    rng: np.random.Generator | None,
    classes: Sequence[str] = CLASSES,
) -> list[Sample]:
    """From complete readings with equally many candidates; ``rng`` varies them a little."""
    logs, features, boxes, overlaps = (
        np.array([getattr(reading, name) for reading in readings], np.float32)
        for name in ("log_probabilities", "features", "boxes", "overlaps")
    )
    probabilities, boxes = jittered(logs, boxes, rng)
    if rng is not None:
        features *= rng.random(features.shape, np.float32) > 0.15
    samples = []
    for reading, memory in zip(
        readings, memories(probabilities, features, boxes, overlaps, classes), strict=True
    ):
        lines = from_edges([LABELS[label] for label in reading.labels], reading.edges.tolist())
        positions = np.zeros(len(reading.labels), int)
        # Of two candidates for one symbol, the one in the best segmentation is written last.
        for chosen in (reading.symbols >= 0, (reading.symbols >= 0) & reading.covers[0]):
            positions[reading.symbols[chosen]] = np.flatnonzero(chosen) + 1
        samples.append(Sample(memory, to_tokens(lines), positions.tolist()))
    return samples
