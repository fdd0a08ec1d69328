"""The Keras decoder, and the small encoder that it puts on top of the frozen CNN.

Each step first attends to the next symbol to be written, and then names a token given that
position. Attention is hard: a written symbol has one position, and the LSTM is fed what is there.
In training these positions are known, so all steps but the LSTM's run at once.
"""

from __future__ import annotations

from typing import Any

import keras
import numpy as np
import tensorflow as tf
from keras import layers

from seq2seq.memory import COVERAGE_FEATURES
from symbol_cnn.networks.attention import MASKED, GeometricAttention, head_biases, lines_of
from symbol_cnn.networks.layers import dense

MEMORY, STATE, ATTENTION, EMBEDDING = 192, 256, 96, 64
HEADS, HEAD_SIZE, PAIR_WIDTH = 4, 20, 32


class Decoder(keras.Model):
    def __init__(self, features: int, pair_features: int, tokens: int) -> None:
        super().__init__(name="seq2seq")
        self.sizes = {"features": features, "pair_features": pair_features, "tokens": tokens}
        self.project = layers.Dense(MEMORY, "relu")
        self.context = layers.Bidirectional(layers.LSTM(MEMORY // 2, return_sequences=True))
        for layer in (self.context, self.context.forward_layer, self.context.backward_layer):
            layer.supports_masking = True  # They use the mask, but Keras warns that they drop it.
        self.first_state = layers.Dense(2 * STATE, "tanh")
        self.embed = layers.Embedding(tokens, EMBEDDING)
        self.feed = layers.Dense(MEMORY - EMBEDDING)
        self.lstm = layers.LSTM(STATE, return_sequences=True)
        self.query, self.key = layers.Dense(ATTENTION), layers.Dense(ATTENTION, use_bias=False)
        self.place = layers.Dense(ATTENTION, use_bias=False)
        self.refine, self.energy = (
            layers.Dense(ATTENTION // 2, "relu"),
            layers.Dense(1, use_bias=False),
        )
        self.hidden = layers.Dense(STATE + 64, "relu")
        self.logits = layers.Dense(tokens + 1, kernel_initializer="zeros")
        # These come last, as the decoders of release 0.1 lack them.
        self.geometry = layers.Dense(PAIR_WIDTH, "relu")
        self.biases = layers.Dense(2 * HEADS, use_bias=False)
        self.looks = [GeometricAttention(MEMORY, HEADS, HEAD_SIZE) for _ in range(2)]
        places = (1, 2, 2 * pair_features + COVERAGE_FEATURES)
        floats = ((2, features), (2, 2, pair_features), (2,), places, (1, tokens))
        self(
            *(np.ones((1, *shape), np.float32) for shape in floats), *np.zeros((3, 1, 1), np.int32)
        )

    def encode(self, features: Any, pairs: Any, present: Any = None) -> tuple[Any, Any, Any, Any]:
        """The memory (b, n, .), its attention keys, and the LSTM's first h and c."""
        pairs = tf.ensure_shape(pairs, (None, None, None, self.sizes["pair_features"]))
        geometry = self.geometry(tf.reshape(pairs, (-1, pairs.shape[-1])))
        biases = head_biases(self.biases(geometry), pairs, present, len(self.looks))

        def look_around(x: Any, turn: int) -> Any:
            seen = self.looks[turn](tf.reshape(x, (-1, MEMORY)), biases[turn], pairs)
            return tf.reshape(seen, (lines_of(x), -1, MEMORY))

        own = dense(self.project, tf.ensure_shape(features, (None, None, self.sizes["features"])))
        own = look_around(own, 0)
        memory = own + self.context(own, mask=None if present is None else present > 0)
        memory = look_around(memory, 1)
        weights = (
            tf.ones_like(own[..., :1])
            if present is None
            else tf.cast(present, own.dtype)[..., None]
        )
        mean = tf.reduce_sum(memory * weights, 1) / tf.reduce_sum(weights, 1)
        h, c = tf.split(self.first_state(mean), 2, -1)
        return memory, dense(self.key, memory), h, c

    def step_input(self, tokens: Any, read: Any) -> Any:
        """From the last token, and the memory where it was attended."""
        return tf.concat([self.embed(tokens), dense(self.feed, read)], -1)

    def attend(self, states: Any, keys: Any, places: Any) -> tuple[Any, Any]:
        """Energies (b, steps, n) and their hidden layer. ``places`` has geometry and coverage."""
        width = 2 * self.sizes["pair_features"] + COVERAGE_FEATURES
        places = dense(self.place, tf.ensure_shape(places, (None, None, None, width)))
        hidden = tf.nn.relu(dense(self.query, states)[:, :, None] + keys[:, None] + places)
        return 2 * tf.cast(
            dense(self.energy, dense(self.refine, hidden))[..., 0], tf.float32
        ), hidden

    def emit(self, states: Any, read: Any, seen: Any, evidence: Any) -> Any:
        """Token logits, from the memory, attention layer and evidence at one position."""
        outputs = dense(self.logits, dense(self.hidden, tf.concat([states, read, seen], -1)))
        outputs = tf.cast(outputs, tf.float32)
        return outputs[..., 1:] + (0.8 + 0.3 * outputs[..., :1]) * tf.cast(evidence, tf.float32)

    def call(
        self,
        features: Any,
        pairs: Any,
        present: Any,
        places: Any,
        evidence: Any,
        tokens: Any,
        before: Any,
        now: Any,
    ) -> tuple[Any, Any]:
        """Attention energies and token logits, given each step's last token, the position attended
        ``before``, and the one to attend ``now`` with its ``evidence``."""
        memory, keys, h, c = self.encode(features, pairs, present)

        def at(positions: Any) -> Any:
            return tf.one_hot(positions, tf.shape(memory)[1], dtype=memory.dtype)

        states = self.lstm(self.step_input(tokens, at(before) @ memory), initial_state=[h, c])
        energies, hidden = self.attend(states, keys, places)
        seen = (at(now)[:, :, None] @ hidden)[:, :, 0]
        energies += (1 - tf.cast(present, tf.float32)[:, None]) * MASKED
        return energies, self.emit(states, at(now) @ memory, seen, evidence)
