"""The Keras scout."""

from __future__ import annotations

from typing import Any

import keras
import numpy as np
import tensorflow as tf
from keras import layers

from ocr2tex.segmentation.pieces import MEASURES
from symbol_cnn.classes import CLASSES

WIDTH = 64
#: From the two boxes to the differences between all their edges of one axis: sizes and gaps.
_EDGES = np.eye(MEASURES, dtype=np.float32)
_SPANS = np.array(
    [3 * (_EDGES[a] - _EDGES[b]) for a in range(8) for b in range(a % 2, a, 2)] + [*_EDGES[8:]]
).T


class ScoutNetwork(keras.Model):
    """From ``scout_input`` to each option's log-odds of making a symbol."""

    def __init__(self) -> None:
        super().__init__(name="scout")
        self.looks = layers.Dense(WIDTH // 2, use_bias=False)
        self.hidden = [layers.Dense(width, "relu") for width in (2 * WIDTH, WIDTH, WIDTH)]
        self.odds = layers.Dense(1)
        self(np.zeros((1, MEASURES), np.float32), np.zeros((1, 2, len(CLASSES)), np.float32))

    def call(self, measures: Any, looks: Any) -> Any:
        spans = measures @ _SPANS
        sides = tf.reshape(self.looks(tf.reshape(looks, (-1, len(CLASSES)))), (-1, WIDTH))
        x = tf.concat([tf.asinh(spans), sides], 1)
        for layer in self.hidden:
            x = layer(x)
        return tf.reshape(self.odds(x), (-1,))
