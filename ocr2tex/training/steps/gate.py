"""Trains the gate, and writes its folder."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import keras
import numpy as np
import tensorflow as tf

from ocr2tex.markup.labels import LABELS
from ocr2tex.modes.gate import GRAPH, KIND
from ocr2tex.modes.gate_model import build_gate
from ocr2tex.modes.glance_measures import MAP_MEASURES, MEASURES
from ocr2tex.training.samples.glances import GLANCE_ARRAYS
from ocr2tex.training.samples.shards import shuffled_batches
from symbol_cnn.networks.export import export_onnx, save_weights
from symbol_cnn.networks.fitting import Run, fit
from symbol_cnn.networks.folder import write_manifest

BATCH_SIZE = 256
#: There are few samples. So that none is learned by heart, this share of the labels is hidden, and
#: the measures get this much noise.
DROPOUT, NOISE = 0.2, 0.08
#: The share of samples whose page map is hidden, as it is when the gate is first asked.
UNMAPPED = 0.6
_OF_THE_MAP = (np.arange(MEASURES) >= MEASURES - MAP_MEASURES).astype(np.float32)


def train_gate(model: keras.Model, samples: Path, run: Run) -> list[dict[str, float]]:
    def loss(measures: Any, labels: Any, bettered: Any) -> Any:
        measures += tf.random.normal(tf.shape(measures), stddev=NOISE)
        unmapped = tf.cast(tf.random.uniform((tf.shape(measures)[0], 1)) < UNMAPPED, tf.float32)
        measures *= 1 - unmapped * _OF_THE_MAP
        odds = model([measures, tf.nn.dropout(labels, DROPOUT)])[:, 0]
        bettered = tf.cast(bettered, tf.float32)
        return tf.reduce_mean(tf.nn.sigmoid_cross_entropy_with_logits(bettered, odds))

    rng = np.random.default_rng(run.seed)
    return fit(model, loss, shuffled_batches([samples], GLANCE_ARRAYS, BATCH_SIZE, rng), run)


def save_gate(trained: keras.Model, folder: Path, training: Mapping[str, Any]) -> None:
    model = save_weights(trained, build_gate, folder)
    inputs = [
        tf.TensorSpec((1, MEASURES), name="measures"),
        tf.TensorSpec((1, len(LABELS)), name="labels"),
    ]
    export_onnx(lambda measures, labels: model([measures, labels])[0], inputs, folder / GRAPH)
    training = {**training, "parameters": model.count_params()}
    write_manifest(folder, kind=KIND, classes=LABELS, training=training, settings={})
