"""Attention and recurrent cells for the reference decoders."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import tensorflow as tf
from keras import layers

from symbol_cnn.networks.layers import dense


class Attention(layers.Layer):
    """Additive attention over a feature map. With a ``kernel``, it sees its own sum so far."""

    def __init__(self, units: int, kernel: int, filters: int) -> None:
        super().__init__()
        self.key, self.query = layers.Dense(units), layers.Dense(units, use_bias=False)
        self.energy = layers.Dense(1, use_bias=False)
        self.spread = layers.Conv2D(filters, kernel) if kernel else None
        self.coverage = layers.Dense(units, use_bias=False) if kernel else None
        if self.spread and self.coverage:
            self.spread.build((None, None, None, 1))
            self.coverage.build((None, filters))

    def call(self, state: Any, features: Any, keys: Any, past: Any) -> tuple[Any, Any]:
        """The context (b, channels), and ``past`` (b, h, w, 1) with this step's attention added."""
        query, seen = self.query(state), keys
        if self.spread and self.coverage:
            # Two linear layers in a row are one convolution, which is less than half the work.
            kernel = tf.tensordot(self.spread.kernel, self.coverage.kernel, 1)
            query += tf.convert_to_tensor(self.spread.bias)[None] @ self.coverage.kernel
            # With "same" padding and a map smaller than the kernel, oneDNN trains six times slower.
            rim = [self.spread.kernel_size[0] // 2] * 2
            seen += tf.nn.conv2d(tf.pad(past, ((0, 0), rim, rim, (0, 0))), kernel, 1, "VALID")
        energies = dense(self.energy, tf.tanh(seen + query[:, None, None]))
        weights = tf.nn.softmax(tf.reshape(energies, (tf.shape(state)[0], 1, -1)))
        flat = tf.reshape(features, (tf.shape(features)[0], -1, features.shape[-1]))
        return (weights @ flat)[:, 0], past + tf.reshape(weights, tf.shape(past))


class LstmCell(layers.Layer):
    """Systems A to C. The output, made of state and context, is fed back with the next token."""

    parts = 3

    def __init__(self, units: int) -> None:
        super().__init__()
        self.lstm, self.out = layers.LSTMCell(units), layers.Dense(units, "tanh")

    def step(
        self, embedded: Any, state: list[Any], attend: Callable[[Any], list[Any]]
    ) -> tuple[Any, list[Any]]:
        _, (h, c) = self.lstm(tf.concat([embedded, state[2]], -1), state[:2])
        output = self.out(tf.concat([h, *attend(h)], -1))
        return output, [h, c, output]


class GruCell(layers.Layer):
    """System D: a GRU step before attention and one after, and a maxout layer."""

    parts = 1

    def __init__(self, units: int) -> None:
        super().__init__()
        self.before, self.after = layers.GRUCell(units), layers.GRUCell(units)
        self.out = layers.Dense(2 * (units // 2))

    def step(
        self, embedded: Any, state: list[Any], attend: Callable[[Any], list[Any]]
    ) -> tuple[Any, list[Any]]:
        guess, _ = self.before(embedded, state)
        context = tf.concat(attend(guess), -1)
        h, _ = self.after(context, [guess])
        return tf.maximum(*tf.split(self.out(tf.concat([embedded, h, context], -1)), 2, -1)), [h]
