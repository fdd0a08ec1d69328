"""Encoders from an image to feature maps (b, h, w, channels). ``width`` scales their channels."""

from __future__ import annotations

from typing import Any

import keras
import tensorflow as tf
from keras import layers

from symbol_cnn.classes import KAGGLE_FOLDERS
from symbol_cnn.networks.layers import FusedBatchNormalization

GROWTH, DENSE_PAIRS, SIDE_PAIRS = 24, 16, 8


def scaled(size: int, width: float) -> int:
    return max(round(size * width), 4)


def classifier_a() -> keras.Model:
    """System A's classifier, of 530,130 parameters: (n, 32, 32, 1) -> logits and 128 features."""
    x = image = keras.Input((32, 32, 1))
    for filters, kernel in ((32, 5), (64, 3), (128, 3), (256, 3)):
        x = layers.Conv2D(filters, kernel, padding="same", activation="relu")(x)
        x = layers.Dropout(0.15)(layers.MaxPool2D()(x))
    features = layers.Dense(128, "relu")(layers.Flatten()(x))
    logits = layers.Dense(len(KAGGLE_FOLDERS), dtype="float32")(features)
    return keras.Model(image, [logits, features], name="classifier_a")


def build_encoder(kind: str, width: float) -> keras.Model:
    if kind == "classifier":
        frozen = classifier_a()
        frozen.trainable = False
        image = keras.Input((32, 32, 1))
        return keras.Model(image, layers.Reshape((1, 1, -1))(frozen(image)[1]))
    image = keras.Input((None, None, 1))
    if kind == "densenet":
        return keras.Model(image, _densenet(image, width))
    maps = _six_layers(image, width)
    return keras.Model(image, _RowEncoder(scaled(256, width))(maps) if kind == "rows" else maps)


def _six_layers(x: Any, width: float) -> Any:
    plan = (
        (64, 0, (2, 2)),
        (128, 0, (2, 2)),
        (256, 1, None),
        (256, 0, (2, 1)),
        (512, 1, (1, 2)),
        (512, 1, None),
    )
    for filters, normalised, pool in plan:
        x = layers.Conv2D(
            scaled(filters, width), 3, padding="same", kernel_initializer="he_normal"
        )(x)
        x = layers.ReLU()(FusedBatchNormalization(momentum=0.9)(x) if normalised else x)
        x = layers.MaxPool2D(pool)(x) if pool else x
    return x


class _RowEncoder(layers.Layer):
    """A bidirectional LSTM along each row of a feature map."""

    def __init__(self, units: int) -> None:
        super().__init__()
        self.units = units
        self.rows = layers.Bidirectional(layers.LSTM(units, return_sequences=True))

    def build(self, shape: tuple[int, ...]) -> None:
        self.rows.build((None, None, shape[-1]))

    def call(self, maps: Any) -> Any:
        batch, height, columns = tf.unstack(tf.shape(maps))[:3]
        rows = self.rows(tf.reshape(maps, (batch * height, columns, maps.shape[-1])))
        return tf.reshape(rows, (batch, height, columns, 2 * self.units))

    def compute_output_shape(self, shape: tuple[int, ...]) -> tuple[int, ...]:
        return (*shape[:3], 2 * self.units)


def _densenet(x: Any, width: float) -> list[Any]:
    """The coarse map, and a side branch at twice its resolution.

    A narrow one is shallower too, so its growth falls by the square root of ``width`` only.
    It lacks the paper's dropout, as it never sees a picture twice.
    """
    growth = scaled(GROWTH, width**0.5)

    def convolve(x: Any, filters: int, kernel: int, strides: int = 1) -> Any:
        x = layers.Conv2D(filters, kernel, strides, padding="same", use_bias=False)(x)
        return layers.ReLU()(FusedBatchNormalization(momentum=0.9)(x))

    def block(x: Any, pairs: int) -> Any:
        for _ in range(max(round(pairs * width), 1)):
            x = layers.Concatenate()([x, convolve(convolve(x, 4 * growth, 1), growth, 3)])
        return x

    x = layers.MaxPool2D()(convolve(x, 2 * growth, 7, strides=2))
    for _ in range(2):
        x = block(x, DENSE_PAIRS)
        fine = convolve(x, x.shape[-1] // 2, 1)
        x = layers.AveragePooling2D(2)(fine)
    return [block(x, DENSE_PAIRS), block(fine, SIDE_PAIRS)]
