"""Trains the reference systems on images and tokens that are handed to them, and writes them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import keras
import numpy as np
import tensorflow as tf

from seq2seq.presets.catalogue import OCR, PRESETS
from seq2seq.presets.encoders import classifier_a
from seq2seq.presets.model import ImageToLatex
from seq2seq.presets.runtime import CLASSIFY, ENCODE, KIND, STEP
from symbol_cnn.classes import KAGGLE_FOLDERS
from symbol_cnn.networks.batching import padded
from symbol_cnn.networks.export import export_onnx, save_weights
from symbol_cnn.networks.fitting import Batch, Run, fit
from symbol_cnn.networks.folder import write_manifest

CLASSIFIER_BATCH = 128
LEARNING_RATE = 1e-3


def train_preset(
    model: ImageToLatex,
    samples: Iterator[tuple[np.ndarray, Sequence[int]]],
    run: Run,
    batch_size: int = 12,
) -> list[dict[str, float]]:
    """Each sample is a prepared image and token indices that end in 0, the end token."""

    def batches() -> Iterator[Batch]:
        waiting = defaultdict(list)
        for image, tokens in samples:
            waiting[image.shape].append((image, np.array(tokens)))
            if len(waiting[image.shape]) == batch_size:
                images, targets = zip(*waiting.pop(image.shape), strict=True)
                yield np.array(images), padded(targets, [max(map(len, targets))], np.int32, -1)

    def loss(images: Any, targets: Any) -> Any:
        logits, _ = told_the_truth(model, images, targets, training=True)
        return tf.reduce_mean(token_losses(logits, targets))

    return fit(model, loss, batches(), run)


def told_the_truth(model: ImageToLatex, images: Any, targets: Any, training: bool) -> Any:
    """The model's outputs when each step is given the true token before it. Padding is -1."""
    before = tf.pad(tf.maximum(targets[:, :-1], 0), ((0, 0), (1, 0)))
    return model(tf.ensure_shape(images, model.encoder.input_shape), before, training=training)


def token_losses(logits: Any, targets: Any) -> Any:
    losses = tf.nn.sparse_softmax_cross_entropy_with_logits(tf.maximum(targets, 0), logits)
    return tf.boolean_mask(losses, targets >= 0)


def save_preset(
    trained: ImageToLatex,
    folder: Path,
    vocabulary: Sequence[str],
    training: Mapping[str, Any],
    settings: Mapping[str, Any],
) -> None:
    """``settings`` has the ``preset``'s name, its ``width``, and the ``scale`` of its images."""
    model = save_weights(
        trained,
        lambda: ImageToLatex(PRESETS[settings["preset"]], len(vocabulary), settings["width"]),
        folder,
    )
    image = tf.TensorSpec((1, *model.encoder.input_shape[1:]), name="image")
    export_onnx(lambda image: tf.nest.flatten(model.encode(image)), [image], folder / ENCODE)
    state, memory = tf.function(model.encode).get_concrete_function(image).structured_outputs

    def step(tokens: Any, *arrays: Any) -> list[Any]:
        return tf.nest.flatten(
            model.step(tokens, list(arrays[: len(state)]), list(arrays[len(state) :]))
        )

    inputs = [tf.TensorSpec((None,), tf.int32, "tokens")]
    inputs += [tf.TensorSpec((None, *s.shape[1:]), name=f"state{i}") for i, s in enumerate(state)]
    inputs += [tf.TensorSpec((1, *m.shape[1:]), name=f"memory{i}") for i, m in enumerate(memory)]
    export_onnx(step, inputs, folder / STEP)
    training = {**training, "parameters": model.count_params()}
    settings = {**settings, "states": len(state)}
    write_manifest(folder, kind=KIND, classes=vocabulary, training=training, settings=settings)


def train_classifier_a(
    model: keras.Model, images: np.ndarray, classes: np.ndarray, run: Run
) -> list[dict[str, float]]:
    """Fit System A's classifier to (n, 32, 32, 1) bool images."""

    def batches(rng: np.random.Generator) -> Iterator[Batch]:
        while True:
            for chosen in np.array_split(
                rng.permutation(len(images)), len(images) // CLASSIFIER_BATCH or 1
            ):
                yield images[chosen].astype(np.float32), classes[chosen].astype(np.int32)

    def loss(inputs: Any, targets: Any) -> Any:
        logits = model(tf.ensure_shape(inputs, model.input_shape), training=True)[0]
        return tf.reduce_mean(tf.nn.sparse_softmax_cross_entropy_with_logits(targets, logits))

    return fit(model, loss, batches(np.random.default_rng(run.seed)), run)


def save_classifier_a(trained: keras.Model, folder: Path, training: Mapping[str, Any]) -> None:
    model = save_weights(trained, classifier_a, folder)
    export_onnx(
        lambda x: model(x)[0], [tf.TensorSpec(model.input_shape, name="image")], folder / CLASSIFY
    )
    training = {**training, "parameters": model.count_params()}
    write_manifest(
        folder, kind=KIND, classes=list(KAGGLE_FOLDERS), training=training, settings={"preset": OCR}
    )
