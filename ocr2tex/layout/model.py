"""The Keras layout network: attention over a line's candidates, steered by their geometry."""

from __future__ import annotations

from typing import Any

import keras
import numpy as np
import tensorflow as tf
from keras import layers

from ocr2tex.markup.labels import DRAWN_AS, LABELS
from ocr2tex.markup.tree import Relation
from ocr2tex.segmentation.features import PAIR_FEATURES, SYMBOL_FEATURES
from symbol_cnn.classes import CLASSES
from symbol_cnn.networks.layers import dense

WIDTH, DEPTH, HEADS = 160, 6, 5
PAIR_WIDTH, EDGE_WIDTH = 32, 64
RELATIONS = len(Relation)
MASKED = -1e4


class _Norm(layers.Layer):
    """Root-mean-square normalisation with no weights: the next dense layer has them."""

    def call(self, x: Any) -> Any:
        return x * tf.math.rsqrt(tf.reduce_mean(x * x, -1, keepdims=True) + 1e-4)


class _Block(layers.Layer):
    def __init__(self) -> None:
        super().__init__()
        self.norm = _Norm()
        # A new block adds nothing, so a trained network can be given more of them.
        self.qkv = layers.Dense(3 * WIDTH, use_bias=False)
        self.mix = layers.Dense(WIDTH, kernel_initializer="zeros")
        self.widen = layers.Dense(3 * WIDTH, "relu")
        self.narrow = layers.Dense(WIDTH, kernel_initializer="zeros")

    def call(self, x: Any, bias: Any, pairs: Any) -> Any:
        """``x`` has the candidates of all lines as one matrix, which spares many reshapes."""
        batch, size = bias.shape[0] or tf.shape(bias)[0], WIDTH // HEADS
        qkv = tf.reshape(self.qkv(self.norm(x)), (batch, -1, 3 * HEADS, size))
        query, key, value = tf.split(tf.transpose(qkv, (0, 2, 1, 3)), 3, 1)
        attention = tf.nn.softmax(tf.matmul(query, key, transpose_b=True) * size**-0.5 + bias)
        what = tf.reshape(tf.transpose(attention @ value, (0, 2, 1, 3)), (-1, WIDTH))
        # Each head also learns where the symbols that it attends to are.
        where = tf.transpose(attention, (0, 2, 1, 3)) @ pairs
        x += self.mix(tf.concat([what, tf.reshape(where, (-1, HEADS * PAIR_FEATURES))], -1))
        return x + self.narrow(self.widen(self.norm(x)))


class LayoutNetwork(keras.Model):
    """From ``candidate_features`` and a (b, n) mask of ones, or None, to three sets of logits.

    They are labels (b, n, labels); edges (b, child, parent, relation); and ends (b, n, 1 +
    relations), for being the first symbol and for having no child in each relation.
    """

    def __init__(self) -> None:
        super().__init__(name="layout")
        self.embed = layers.Dense(WIDTH)
        self.pair_in = layers.Dense(2 * PAIR_WIDTH, "relu")
        self.pair_out = layers.Dense(PAIR_WIDTH, "relu")
        self.biases = layers.Dense(DEPTH * HEADS, use_bias=False)
        self.blocks = [_Block() for _ in range(DEPTH)]
        self.norm = _Norm()
        self.child, self.parent = layers.Dense(EDGE_WIDTH), layers.Dense(EDGE_WIDTH)
        self.edge_in = layers.Dense(EDGE_WIDTH, use_bias=False)
        self.edge_mid, self.edge_out = layers.Dense(PAIR_WIDTH, "relu"), layers.Dense(RELATIONS)
        self.labels = layers.Dense(len(LABELS), kernel_initializer="zeros")
        self.trust = layers.Dense(1, kernel_initializer="zeros")
        self.ends = layers.Dense(1 + RELATIONS)
        shapes = ((SYMBOL_FEATURES,), (2, PAIR_FEATURES), (len(CLASSES),), ())
        self(*(np.ones((1, 2, *shape), np.float32) for shape in shapes))

    def call(self, symbols: Any, pairs: Any, evidence: Any, present: Any) -> tuple[Any, Any, Any]:
        symbols = tf.ensure_shape(symbols, (None, None, SYMBOL_FEATURES))
        pairs = tf.ensure_shape(pairs, (None, None, None, PAIR_FEATURES))
        symbols, pairs = (tf.cast(t, self.compute_dtype) for t in (symbols, pairs))
        geometry = dense(self.pair_out, dense(self.pair_in, pairs))
        biases = 4 * tf.transpose(dense(self.biases, geometry), (0, 3, 1, 2))
        if present is not None:
            biases += (1 - tf.cast(present, biases.dtype)[:, None, None]) * MASKED
        x = self.embed(tf.reshape(symbols, (-1, SYMBOL_FEATURES)))
        for block, bias in zip(self.blocks, tf.split(biases, DEPTH, 1), strict=True):
            x = block(x, bias, pairs)
        x = tf.reshape(self.norm(x), (symbols.shape[0] or tf.shape(symbols)[0], -1, WIDTH))
        edges = dense(self.child, x)[:, :, None] + dense(self.parent, x)[:, None]
        edges = tf.nn.relu(edges + dense(self.edge_in, geometry))
        edges = dense(self.edge_out, dense(self.edge_mid, edges))
        outputs = (dense(self.labels, x), dense(self.trust, x), edges, dense(self.ends, x))
        labels, trust, edges, ends = (tf.cast(output, tf.float32) for output in outputs)
        # The network corrects the CNN, and says how far to trust it.
        evidence = tf.gather(tf.cast(evidence, tf.float32), DRAWN_AS, axis=2)
        return labels + (0.8 + 0.3 * trust) * evidence, 2 * edges, ends
