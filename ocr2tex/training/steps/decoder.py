"""Turns readings into the decoder's training samples."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.labels import LABELS
from ocr2tex.markup.tree import from_edges
from ocr2tex.modes.encoding import memories
from ocr2tex.modes.tokens import VOCABULARY, to_tokens
from ocr2tex.training.samples.lines import LineSample, jittered
from ocr2tex.training.samples.outlines import filled_outlines
from seq2seq.model import Decoder
from seq2seq.training import Sample

OUTLINE_SHARE = 0.6
#: Lines of equal length are described together, which is several times faster.
TOGETHER = 8


def new_decoder(like: LineSample) -> Decoder:
    memory = decoder_samples([like], None)[0].memory
    return Decoder(memory.features.shape[-1], memory.pairs.shape[-1], len(VOCABULARY))


def is_complete(reading: LineSample) -> bool:
    """Whether every true symbol is among the candidates, so that attention has somewhere to go."""
    return len(np.unique(reading.symbols[reading.symbols >= 0])) == len(reading.labels)


def endless_samples(
    readings: Sequence[LineSample], outlines: Sequence[LineSample], rng: np.random.Generator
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
                yield from decoder_samples(waiting.pop(len(reading.symbols)), rng)


def decoder_samples(
    readings: Sequence[LineSample], rng: np.random.Generator | None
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
        readings, memories(probabilities, features, boxes, overlaps), strict=True
    ):
        lines = from_edges([LABELS[label] for label in reading.labels], reading.edges.tolist())
        positions = np.zeros(len(reading.labels), int)
        # Of two candidates for one symbol, the one in the best segmentation is written last.
        for chosen in (reading.symbols >= 0, (reading.symbols >= 0) & reading.covers[0]):
            positions[reading.symbols[chosen]] = np.flatnonzero(chosen) + 1
        samples.append(Sample(memory, to_tokens(lines), positions.tolist()))
    return samples
