"""Trains the layout network on readings and outlines, and writes its folder."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import tensorflow as tf

from ocr2tex.layout.model import DEPTH, HEADS, RELATIONS, SHAPES, LayoutNetwork
from ocr2tex.layout.network import GRAPH, INPUTS, KIND, RELATION_NAMES
from ocr2tex.markup.labels import LABELS, NOT_A_SYMBOL_INDEX, STRAY_INDEX
from ocr2tex.reader.evidence import PLACE_FEATURES
from ocr2tex.segmentation.features import SYMBOL_FEATURES, candidate_features, likeness
from ocr2tex.training.samples.lines import LineSample, jittered
from ocr2tex.training.samples.outlines import filled_outlines
from ocr2tex.training.samples.owned_ink import STRAY_MARK, WRONG_GROUP
from symbol_cnn.classes import CLASSES, NOT_A_SYMBOL
from symbol_cnn.networks.attention import MASKED
from symbol_cnn.networks.batching import bucketed, padded, padded_length
from symbol_cnn.networks.export import export_onnx, load_weights, save_weights, stand_ins
from symbol_cnn.networks.fitting import Batch, Run, fit, hidden_matrices
from symbol_cnn.networks.folder import NetworkFolder, write_manifest

CANDIDATES_PER_BATCH = 2048
OUTLINE_SHARE = 0.7
#: The share of lines on which the reader is kept silent, so that geometry stays the first witness.
SILENT_SHARE = 0.35
#: The share of other candidates that it is made to miss. It knows the training lines too well to
#: miss as many by itself as it does of a new hand.
MISSED_SHARE = 0.12
#: The blocks of a network whose manifest does not say, as that of release 0.1 does not.
RELEASED_DEPTH = 4
#: Target values: not known, and the first symbol or no child.
UNKNOWN, NOTHING = -1, 0


def train_layout(
    model: LayoutNetwork,
    readings: Sequence[LineSample],
    outlines: Sequence[LineSample],
    validation: Sequence[LineSample],
    run: Run,
) -> list[dict[str, float]]:
    """The curve has the share of validation lines whose best cover is labelled and hung right."""
    rng = np.random.default_rng(run.seed)
    samples = bucketed(
        _samples(readings, outlines, rng), lambda r: len(r.symbols), CANDIDATES_PER_BATCH
    )
    checks = sorted((r.only(r.covers[0]) for r in validation), key=lambda r: len(r.symbols))
    check_batches = [_batch(checks[i : i + 64]) for i in range(0, len(checks), 64)]

    def logits(present: Any, *inputs: Any) -> tuple[Any, Any, Any]:
        labels, edges, ends = model(inputs, present)
        batch, count = tf.unstack(tf.shape(present), 2)
        pairs = present[:, :, None] * present[:, None] * (1 - tf.eye(count))
        edges += (1 - pairs[..., None]) * MASKED
        parents = tf.concat([ends[..., :1], tf.reshape(edges, (batch, count, -1))], -1)
        children = tf.concat([ends[..., 1:, None], tf.transpose(edges, (0, 2, 3, 1))], -1)
        return labels, parents, children

    def loss(*batch: Any) -> Any:
        total = 0
        for scores, target, weight in zip(
            logits(*batch[:-3]), batch[-3:], (1.5, 1, 0.5), strict=True
        ):
            losses = tf.nn.sparse_softmax_cross_entropy_with_logits(tf.maximum(target, 0), scores)
            total += weight * tf.reduce_sum(losses * tf.cast(target != UNKNOWN, tf.float32))
        return total / CANDIDATES_PER_BATCH

    def validate() -> float:
        right = []
        for batch in check_batches:
            labels, parents, _ = logits(*batch[:-3])
            good = (np.argmax(labels, -1) == batch[-3]) & (np.argmax(parents, -1) == batch[-2])
            right += (good | (batch[0] == 0)).all(1).tolist()
        return float(np.mean(right))

    ends = model.embed, model.pair_in, model.biases, model.edge_out, model.labels, model.trust
    readers = model.embed_placing, model.pair_likeness, model.reader_trust
    hidden = hidden_matrices(model, *ends, model.ends, *readers)
    batches = (_batch(batch, rng) for batch in samples)
    return fit(model, loss, batches, run, validate if checks else None, hidden)


def save_layout(
    trained: LayoutNetwork, folder: Path, training: Mapping[str, Any], settings: Mapping[str, Any]
) -> None:
    model = save_weights(trained, LayoutNetwork, folder)
    inputs = [tf.TensorSpec((1, *s), name=name) for s, name in zip(SHAPES, INPUTS, strict=True)]
    export_onnx(lambda *line: model(line, None), inputs, folder / GRAPH, int8_products=True)
    training = {**training, "parameters": model.count_params()}
    write_manifest(
        folder,
        kind=KIND,
        classes=LABELS,
        training=training,
        settings={**settings, "relations": RELATION_NAMES, "depth": DEPTH},
    )


def load_layout(folder: Path) -> LayoutNetwork:
    """The Keras model of a network folder, to train further."""
    model, opened = LayoutNetwork(), NetworkFolder.open(folder, KIND)
    classes = opened.classes[: opened.classes.index(NOT_A_SYMBOL) + 1]
    depth = opened.settings.get("depth", RELEASED_DEPTH)
    heads = np.arange(DEPTH * HEADS) % (depth * HEADS)
    labels = stand_ins(opened.classes, LABELS)
    placing = np.r_[labels, len(opened.classes) + np.arange(PLACE_FEATURES)]
    grown = [placing, labels, feature_stand_ins(classes), heads]
    load_weights(model, opened, grown, model.blocks[depth:])
    return model


def feature_stand_ins(classes: Sequence[str], wanted: Sequence[str] = CLASSES) -> np.ndarray:
    """For each symbol feature of ``wanted`` classes, its place among those of ``classes``."""
    others = np.arange(SYMBOL_FEATURES - len(CLASSES) + 1) + len(classes) - 1
    return np.concatenate([stand_ins(classes, wanted)[:-1], others])


def _samples(
    readings: Sequence[LineSample], outlines: Sequence[LineSample], rng: np.random.Generator
) -> Iterator[LineSample]:
    """The network reads whole shortlists, and then single covers, right or wrong."""
    filled = filled_outlines(readings, outlines, rng)
    while True:
        if rng.random() < OUTLINE_SHARE:
            if outline := next(filled):
                yield outline
            continue
        reading = readings[int(rng.integers(len(readings)))]
        cover = rng.integers(len(reading.covers)) * (rng.random() < 0.6)
        yield reading if rng.random() < 0.6 else reading.only(reading.covers[cover])


def _batch(readings: Sequence[LineSample], rng: np.random.Generator | None = None) -> Batch:
    shape = [padded_length(max(len(r.symbols) for r in readings))]
    logs = padded([r.log_probabilities for r in readings], shape, np.float32)
    boxes = padded([r.boxes for r in readings], shape, np.float32)
    present = padded([np.ones(len(r.symbols)) for r in readings], shape, np.float32)
    probabilities, boxes = jittered(logs, boxes, rng)
    overlaps = padded([r.overlaps for r in readings], shape * 2, np.bool_)
    targets = (
        padded(t, shape, np.int32, UNKNOWN) for t in zip(*map(_targets, readings), strict=True)
    )
    said, places, features = (
        padded([getattr(r, name) for r in readings], shape, np.float32)
        for name in ("said", "places", "features")
    )
    if rng is not None:
        heard = rng.random((len(readings), 1, 1)) > SILENT_SHARE
        heard = heard & (rng.random((*present.shape, 1)) > MISSED_SHARE)
        said, places = said * heard, places * heard
    inputs = candidate_features(probabilities, boxes, overlaps, present > 0)
    return (present, *inputs, said, places, likeness(features), *targets)


def _targets(reading: LineSample) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each candidate's label, its (parent, relation), and its child in each relation."""
    symbols = reading.symbols
    true = symbols >= 0
    labels = np.where(true, reading.labels[symbols.clip(0)], UNKNOWN)
    labels[symbols == STRAY_MARK], labels[symbols == WRONG_GROUP] = STRAY_INDEX, NOT_A_SYMBOL_INDEX
    # A symbol with no candidate, or with several, is no clear target. The last row is for "first".
    place = np.full(len(reading.labels) + 1, UNKNOWN)
    place[symbols[true]] = np.flatnonzero(true)
    place[np.bincount(symbols[true], minlength=len(place)) > 1] = UNKNOWN
    parent, relation = reading.edges.T
    slots = np.where(place[parent] == UNKNOWN, UNKNOWN, 1 + place[parent] * RELATIONS + relation)
    slots[parent < 0] = NOTHING
    children = np.full((len(place), RELATIONS), NOTHING)
    children[parent, relation] = np.where(place[:-1] == UNKNOWN, UNKNOWN, 1 + place[:-1])
    own = symbols.clip(0)
    return (
        labels,
        np.where(true, slots[own], UNKNOWN),
        np.where(true[:, None], children[own], UNKNOWN),
    )
