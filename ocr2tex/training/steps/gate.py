"""Trains the gate on the CNN's crops, and writes its folder."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import keras
import numpy as np
import tensorflow as tf

from ocr2tex.markup.labels import NOT_A_SYMBOL_INDEX
from ocr2tex.segmentation.gate import GRAPH, KIND
from ocr2tex.segmentation.model import build_gate
from ocr2tex.training.samples.shards import shuffled_batches
from symbol_cnn.networks.export import save_weights
from symbol_cnn.networks.fitting import Run, fit, inner_matrices
from symbol_cnn.networks.folder import write_manifest
from symbol_cnn.training import export_crop_graph

BATCH_SIZE = 512


def train_gate(model: keras.Model, samples: Path, run: Run) -> list[dict[str, float]]:
    def loss(crops: Any, classes: Any) -> Any:
        images = tf.ensure_shape(tf.cast(crops, tf.float32) / 255, model.input_shape)
        whole = tf.cast(classes != NOT_A_SYMBOL_INDEX, tf.float32)
        odds = model(images, training=True)[:, 0]
        return tf.reduce_mean(tf.nn.sigmoid_cross_entropy_with_logits(whole, odds))

    rng = np.random.default_rng(run.seed)
    batches = shuffled_batches(samples, ("crops", "classes"), BATCH_SIZE, rng)
    return fit(model, loss, batches, run, hidden=inner_matrices(model))


def save_gate(
    trained: keras.Model, folder: Path, crops: np.ndarray, training: Mapping[str, Any]
) -> None:
    """``crops`` are typical ones, for the ranges of its int8 graph."""
    model = save_weights(trained, build_gate, folder)
    export_crop_graph(lambda images: tf.sigmoid(model(images)), folder / GRAPH, crops)
    training = {**training, "parameters": model.count_params()}
    write_manifest(folder, kind=KIND, classes=[], training=training, settings={})
