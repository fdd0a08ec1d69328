"""Trains the scout, and writes its folder."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import tensorflow as tf

from ocr2tex.segmentation.model import ScoutNetwork
from ocr2tex.segmentation.pieces import MEASURES
from ocr2tex.segmentation.scout import GRAPH, KIND
from ocr2tex.training.samples.options import OPTION_ARRAYS
from ocr2tex.training.samples.shards import shuffled_batches
from symbol_cnn.classes import CLASSES
from symbol_cnn.networks.export import export_onnx, save_weights
from symbol_cnn.networks.fitting import Run, fit
from symbol_cnn.networks.folder import write_manifest

BATCH_SIZE = 512
#: The share of the CNN's opinions that is hidden, so that no line is learned by heart.
DROPOUT = 0.15


def train_scout(model: ScoutNetwork, samples: Path, run: Run) -> list[dict[str, float]]:
    def loss(measures: Any, looks: Any, useful: Any) -> Any:
        looks = tf.nn.dropout(tf.cast(looks, tf.float32), DROPOUT)
        odds = model(tf.ensure_shape(measures, (None, MEASURES)), looks)
        useful = tf.cast(useful, tf.float32)
        return tf.reduce_mean(tf.nn.sigmoid_cross_entropy_with_logits(useful, odds))

    rng = np.random.default_rng(run.seed)
    return fit(model, loss, shuffled_batches([samples], OPTION_ARRAYS, BATCH_SIZE, rng), run)


def save_scout(trained: ScoutNetwork, folder: Path, training: Mapping[str, Any]) -> None:
    model = save_weights(trained, ScoutNetwork, folder)
    inputs = [
        tf.TensorSpec((None, MEASURES), name="measures"),
        tf.TensorSpec((None, 2, len(CLASSES)), name="looks"),
    ]
    export_onnx(lambda measures, looks: model(measures, looks), inputs, folder / GRAPH)
    training = {**training, "parameters": model.count_params()}
    write_manifest(folder, kind=KIND, classes=CLASSES, training=training, settings={})
