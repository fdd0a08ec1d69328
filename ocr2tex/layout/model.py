"""The Keras layout network: attention over a line's candidates, steered by their geometry."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import keras
import numpy as np
import tensorflow as tf
from keras import layers

from ocr2tex.markup.labels import LABELS, ROLES_DRAWN_AS
from ocr2tex.markup.tree import Relation
from ocr2tex.reader.evidence import PLACE_FEATURES, UNSEEN
from ocr2tex.segmentation.features import PAIR_FEATURES, SYMBOL_FEATURES
from symbol_cnn.classes import CLASSES
from symbol_cnn.networks.attention import GeometricAttention, head_biases, lines_of, normalised

WIDTH, DEPTH, HEADS = 160, 6, 5
PAIR_WIDTH, EDGE_WIDTH = 32, 64
RELATIONS = len(Relation)
#: Those of ``INPUTS`` for one line. None is the number of its candidates.
SHAPES = (
    (None, SYMBOL_FEATURES), (None, None, PAIR_FEATURES), (None, len(CLASSES)),
    (None, len(LABELS)), (None, PLACE_FEATURES), (None, None),
)  # fmt: skip


class Block(layers.Layer):
    def __init__(self) -> None:
        super().__init__()
        self.attention = GeometricAttention(WIDTH, HEADS, WIDTH // HEADS)
        self.widen = layers.Dense(3 * WIDTH, "relu")
        self.narrow = layers.Dense(WIDTH, kernel_initializer="zeros")

    def call(self, x: Any, bias: Any, pairs: Any) -> Any:
        x = self.attention(x, bias, pairs)
        return x + self.narrow(self.widen(normalised(x)))


class LayoutNetwork(keras.Model):
    """From ``candidate_features``, a ``Placing``, ``likeness`` and a (b, n) mask of ones, or None,
    to three sets of logits.

    They are labels (b, n, labels); edges (b, child, parent, relation); and ends (b, n, 1 +
    relations), for being the first symbol and for having no child in each relation.
    """

    def __init__(self) -> None:
        super().__init__(name="layout")
        self.embed = layers.Dense(WIDTH)
        self.pair_in = layers.Dense(2 * PAIR_WIDTH)
        self.pair_out = layers.Dense(PAIR_WIDTH, "relu")
        self.biases = layers.Dense(DEPTH * HEADS, use_bias=False)
        self.blocks = [Block() for _ in range(DEPTH)]
        self.child, self.parent = layers.Dense(EDGE_WIDTH), layers.Dense(EDGE_WIDTH)
        self.edge_in = layers.Dense(EDGE_WIDTH, use_bias=False)
        self.edge_mid, self.edge_out = layers.Dense(PAIR_WIDTH, "relu"), layers.Dense(RELATIONS)
        self.labels = layers.Dense(len(LABELS), kernel_initializer="zeros")
        self.trust = layers.Dense(1, kernel_initializer="zeros")
        self.ends = layers.Dense(1 + RELATIONS)
        # These come last and start at zero, as the networks of earlier releases lack them.
        self.embed_placing = layers.Dense(WIDTH, use_bias=False, kernel_initializer="zeros")
        self.pair_likeness = layers.Dense(
            2 * PAIR_WIDTH, use_bias=False, kernel_initializer="zeros"
        )
        self.reader_trust = layers.Dense(1, kernel_initializer="zeros")
        inputs = [np.ones((1, *(side or 2 for side in shape)), np.float32) for shape in SHAPES]
        self(inputs, np.ones((1, 2), np.float32))

    def call(self, inputs: Sequence[Any], present: Any) -> tuple[Any, Any, Any]:
        symbols, pairs, evidence, said, places, likeness = inputs
        pairs = tf.ensure_shape(pairs, (None, None, None, PAIR_FEATURES))
        symbols, pairs = (tf.cast(t, self.compute_dtype) for t in (symbols, pairs))
        batch, count = lines_of(pairs), tf.shape(pairs)[1]
        # Candidates and pairs go through the dense layers as rows of a matrix, which is fastest.
        geometry = self.pair_in(tf.reshape(pairs, (-1, PAIR_FEATURES)))
        geometry += self.pair_likeness(4 * tf.reshape(likeness, (-1, 1)) ** 3)
        geometry = self.pair_out(tf.nn.relu(geometry))
        placing = tf.reshape(tf.concat([said, 3 * places], 2), (-1, len(LABELS) + PLACE_FEATURES))
        x = self.embed(tf.reshape(symbols, (-1, SYMBOL_FEATURES))) + self.embed_placing(placing)
        biases = head_biases(self.biases(geometry), pairs, present, DEPTH)
        for block, bias in zip(self.blocks, biases, strict=True):
            x = block(x, bias, pairs)
        x = normalised(x)
        edges = tf.reshape(self.child(x), (batch, -1, 1, EDGE_WIDTH))
        edges += tf.reshape(self.parent(x), (batch, 1, -1, EDGE_WIDTH))
        edges = tf.nn.relu(tf.reshape(edges, (-1, EDGE_WIDTH)) + self.edge_in(geometry))
        edges = tf.reshape(self.edge_out(self.edge_mid(edges)), (batch, count, count, RELATIONS))
        own = (
            tf.reshape(end(x), (batch, -1, end.units))
            for end in (self.labels, self.trust, self.reader_trust, self.ends)
        )
        labels, trust, reader_trust, ends, edges = (tf.cast(t, tf.float32) for t in (*own, edges))
        # The network corrects the CNN, and says how far to trust it and the reader.
        evidence = tf.cast(evidence, tf.float32)
        evidence = tf.concat([evidence, tf.gather(evidence, ROLES_DRAWN_AS, axis=2)], 2)
        labels += (0.1 + 0.2 * reader_trust) * tf.math.log(tf.cast(said, tf.float32) + UNSEEN)
        return labels + (0.8 + 0.3 * trust) * evidence, 2 * edges, ends
