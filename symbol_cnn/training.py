"""Trains the classifier on crops and class indices that are handed to it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import cv2
import keras
import numpy as np
import onnx
import tensorflow as tf

from symbol_cnn.classes import CLASSES
from symbol_cnn.classifier import GRAPH, KIND, SHIPPED
from symbol_cnn.crops import SIZE
from symbol_cnn.model import build_classifier
from symbol_cnn.networks.export import export_onnx, load_weights, quantise, save_weights, stand_ins
from symbol_cnn.networks.fitting import Batch, Run, fit, inner_matrices
from symbol_cnn.networks.folder import NetworkFolder, write_manifest
from symbol_cnn.networks.fusing import add_softmaxes
from symbol_cnn.networks.stem import pack_stem

BATCH_SIZE = 320
LABEL_SMOOTHING = 0.02
#: In the loss, beside the class.
BOLD_WEIGHT = 0.4
WARPED_SHARE = 0.65
_GRID = np.indices((SIZE, SIZE), np.float32)[::-1]
_WAVES = np.cos(np.arange(5)[:, None] * np.pi * (np.arange(SIZE) + 0.5) / SIZE)
#: In pixels: typical displacements by a shift, by two slopes, and by the waves of another hand.
_WARPS = np.array(
    [
        np.full((SIZE, SIZE), 0.5),
        *(0.055 * (_GRID - (SIZE - 1) / 2)),
        *(1.0 / (i + j) * np.outer(_WAVES[i], _WAVES[j]) for i, j in np.ndindex(5, 5) if i + j > 1),
    ],
    np.float32,
).reshape(-1, SIZE * SIZE)


def train_classifier(
    model: keras.Model, batches: Iterator[Batch], run: Run, validation: Batch | None = None
) -> list[dict[str, float]]:
    """Fit ``model`` to batches of (crops, classes, weights). The curve has validation accuracy."""

    def outputs(crops: Any, training: bool) -> Any:
        images = tf.ensure_shape(tf.cast(crops, tf.float32) / 255, model.input_shape)
        return model(images, training=training)

    def loss(crops: Any, classes: Any, weights: Any) -> Any:
        logits, _, boldness = outputs(crops, True)
        scores = tf.nn.log_softmax(logits)
        right = tf.gather(scores, tf.cast(classes, tf.int32), batch_dims=1)
        smooth = (1 - LABEL_SMOOTHING) * right + LABEL_SMOOTHING * tf.reduce_mean(scores, 1)
        bold = tf.nn.sparse_softmax_cross_entropy_with_logits(tf.cast(weights, tf.int32), boldness)
        return tf.reduce_mean(BOLD_WEIGHT * bold - smooth)

    def accuracy() -> float:
        assert validation is not None
        crops, classes = validation
        chunks = np.array_split(crops, len(crops) // 512 + 1)
        found = np.concatenate([np.argmax(outputs(chunk, False)[0], 1) for chunk in chunks])
        return float((found == classes).mean())

    rng = np.random.default_rng(run.seed)
    varied = ((_jittered(crops, rng), *targets) for crops, *targets in batches)
    return fit(model, loss, varied, run, accuracy if validation else None, inner_matrices(model, 2))


def _jittered(crops: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Warp and bend most crops a little, since each is seen several times."""
    crops, chosen = crops.copy(), np.flatnonzero(rng.random(len(crops)) < WARPED_SHARE)
    amounts = rng.standard_normal((len(chosen), 2, len(_WARPS)), np.float32)
    amounts[..., 3:] *= rng.random((len(chosen), 1, 1), np.float32)
    maps = (amounts.reshape(-1, len(_WARPS)) @ _WARPS).reshape(-1, 2, SIZE, SIZE) + _GRID
    for index, (x, y) in zip(chosen, maps, strict=True):
        crops[index] = cv2.remap(crops[index], x, y, cv2.INTER_LINEAR)
    return crops


def save_classifier(
    trained: keras.Model,
    folder: Path,
    crops: np.ndarray | None,
    training: Mapping[str, Any],
) -> None:
    """Write a network folder. With some typical ``crops``, its ONNX graph runs in int8."""
    model = save_weights(trained, build_classifier, folder)
    inputs = [tf.TensorSpec((None, SIZE, SIZE, 3), tf.uint8, "crops")]
    export_onnx(lambda x: model(tf.cast(x, tf.float32) / 255), inputs, folder / GRAPH)
    if crops is not None:
        quantise(folder / GRAPH, [{"crops": part} for part in np.array_split(crops, 8)])
        speed_up(folder / GRAPH)
    training = {**training, "parameters": model.count_params()}
    write_manifest(folder, kind=KIND, classes=CLASSES, training=training, settings={})


def speed_up(path: Path) -> None:
    """Rewrite an int8 graph so that it gives the same answers sooner, and probabilities as well."""
    pack_stem(graph := onnx.load(path))
    add_softmaxes(graph, (0, 2))
    onnx.save(graph, path)


def load_classifier(folder: Path = SHIPPED) -> keras.Model:
    """The Keras model of a network folder, for fine-tuning."""
    model, opened = build_classifier(), NetworkFolder.open(folder, KIND)
    load_weights(model, opened, [stand_ins(opened.classes, CLASSES)])
    return model
