"""Self-attention over the candidates of a line, steered by their geometry."""

from __future__ import annotations

from typing import Any

import tensorflow as tf
from keras import layers

#: Added to the logit of what must not be chosen.
MASKED = -1e4


def normalised(x: Any) -> Any:
    """Root-mean-square normalisation with no weights: the next dense layer has them."""
    return x * tf.math.rsqrt(tf.reduce_mean(x * x, -1, keepdims=True) + 1e-4)


class GeometricAttention(layers.Layer):
    """Adds to each candidate what its ``heads`` attend to, and where that is.

    A new one adds nothing, so a trained network can be given more of them.
    """

    def __init__(self, width: int, heads: int, head_size: int) -> None:
        super().__init__()
        self._heads, self._size = heads, head_size
        self.qkv = layers.Dense(3 * heads * head_size, use_bias=False)
        self.mix = layers.Dense(width, kernel_initializer="zeros")

    def call(self, x: Any, bias: Any, pairs: Any) -> Any:
        """``bias`` is from ``head_biases``, and ``pairs`` (b, n, n, .). ``x`` has the
        candidates of all lines as one matrix, which spares many reshapes."""
        batch, heads, size = _batch_axis(pairs), self._heads, self._size
        qkv = tf.reshape(self.qkv(normalised(x)), (*batch, -1, 3 * heads, size))
        query, key, value = map(_swapped, tf.split(qkv, 3, -2))
        attention = tf.nn.softmax(tf.matmul(query, key, transpose_b=True) * size**-0.5 + bias)
        what = tf.reshape(_swapped(attention @ value), (-1, heads * size))
        where = _swapped(attention) @ (pairs if batch else tf.squeeze(pairs, 0))
        return x + self.mix(tf.concat([what, tf.reshape(where, (-1, heads * pairs.shape[-1]))], -1))


def head_biases(logits: Any, pairs: Any, present: Any, layer_count: int) -> list[Any]:
    """Each layer's ``bias``. ``logits`` has a row for each of the ``pairs``, and a column for each
    head of each layer. ``present`` is a (b, n) mask of ones, or None."""
    batch, count, heads = lines_of(pairs), tf.shape(pairs)[1], logits.shape[-1]
    # The exporter would take a transpose of four axes for an image's, and spread it everywhere.
    by_head = tf.transpose(tf.reshape(4 * logits, (batch, -1, heads)), (0, 2, 1))
    biases = tf.reshape(by_head, (*_batch_axis(pairs), heads, count, count))
    if present is not None:
        absent = tf.reshape(1 - tf.cast(present, biases.dtype), (*_batch_axis(pairs), 1, 1, count))
        biases += absent * MASKED
    return tf.split(biases, layer_count, -3)


def _batch_axis(pairs: Any) -> tuple[Any, ...]:
    """None for one line: with three axes, onnxruntime folds ``_swapped`` into its products."""
    return () if pairs.shape[0] == 1 else (lines_of(pairs),)


def _swapped(x: Any) -> Any:
    """With the axes of the heads and of the candidates exchanged."""
    return tf.transpose(x, (1, 0, 2) if len(x.shape) == 3 else (0, 2, 1, 3))


def lines_of(batch: Any) -> Any:
    """How many there are. A constant, where it is known, spares the graph many operations."""
    return batch.shape[0] or tf.shape(batch)[0]
