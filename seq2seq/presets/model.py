"""One Keras image-to-LaTeX model, which each preset fills with its own parts."""

from __future__ import annotations

from typing import Any

import keras
import numpy as np
import tensorflow as tf
from keras import layers

from seq2seq.presets.catalogue import GRID, Preset
from seq2seq.presets.encoders import build_encoder, scaled
from seq2seq.presets.parts import Attention, GruCell, LstmCell
from symbol_cnn.networks.layers import dense


class ImageToLatex(keras.Model):
    """``width`` 1 is the published size. The cheaper decoder narrows by its square root."""

    def __init__(self, preset: Preset, tokens: int, width: float) -> None:
        super().__init__(name="preset")
        units = scaled(preset.state, width**0.5)
        self.encoder = build_encoder(preset.encoder, width)
        self.cell = GruCell(units) if preset.cell == "gru" else LstmCell(units)
        self.attentions = [
            Attention(scaled(512, width), k, scaled(256, width)) for k in preset.coverage
        ]
        self.first_state = layers.Dense(self.cell.parts * units, "tanh")
        self.embed = layers.Embedding(tokens, scaled(preset.embedding, width**0.5))
        self.logits = layers.Dense(tokens, dtype="float32")
        self.step(
            tf.zeros(1, tf.int32), *self.encode(np.zeros((1, *(preset.shape or GRID), 1), "f4"))
        )
        self.built = self.cell.built = True

    def encode(self, images: Any, training: bool = False) -> tuple[list[Any], list[Any]]:
        """The first state, with the empty attention sums, and the feature maps with their keys."""
        maps = tf.nest.flatten(self.encoder(images, training=training and self.encoder.trainable))
        state = tf.split(self.first_state(tf.reduce_mean(maps[0], (1, 2))), self.cell.parts, -1)
        maps = maps[: len(self.attentions)]
        keys = [dense(attention.key, m) for attention, m in zip(self.attentions, maps, strict=True)]
        return [*state, *(tf.zeros_like(m[..., :1]) for m in maps)], [*maps, *keys]

    def step(self, tokens: Any, state: list[Any], memory: list[Any]) -> tuple[Any, list[Any]]:
        """Logits and the next state. One image's memory can serve many hypotheses."""
        count, sums = len(self.attentions), list[Any]()

        def attend(query: Any) -> list[Any]:
            parts = zip(
                self.attentions, memory, memory[count:], state[self.cell.parts :], strict=False
            )
            results = [attention(query, *arrays) for attention, *arrays in parts]
            sums.extend(past for _, past in results)
            return [context for context, _ in results]

        output, following = self.cell.step(self.embed(tokens), state[: self.cell.parts], attend)
        return self.logits(output), [*following, *sums]

    def call(self, images: Any, tokens: Any, training: bool = False) -> tuple[Any, list[Any]]:
        """Given each step's previous token: logits (b, steps, tokens), and each scale's attention
        (b, steps, h, w)."""
        state, memory = self.encode(images, training)
        shapes = [tf.TensorShape([None] * (len(s.shape) - 1) + [s.shape[-1]]) for s in state]
        parts, steps = self.cell.parts, tf.shape(tokens)[1]

        def body(time: Any, state: list[Any], outputs: list[Any]) -> tuple[Any, ...]:
            # No gradient goes back through the sums: it would cost as much again as the step.
            pasts = list(map(tf.stop_gradient, state[parts:]))
            logits, state = self.step(tokens[:, time], [*state[:parts], *pasts], memory)
            looks = [(now - past)[..., 0] for now, past in zip(state[parts:], pasts, strict=True)]
            news = zip(outputs, (logits, *looks), strict=True)
            return time + 1, state, [own.write(time, tf.cast(x, tf.float32)) for own, x in news]

        outputs = [tf.TensorArray(tf.float32, steps) for _ in range(1 + len(self.attentions))]
        invariants = (tf.TensorShape([]), shapes, [tf.TensorShape(None)] * len(outputs))
        loop = tf.while_loop(lambda time, *_: time < steps, body, (0, state, outputs), invariants)
        logits, *looks = (own.stack() for own in loop[2])
        return tf.transpose(logits, (1, 0, 2)), [tf.transpose(x, (1, 0, 2, 3)) for x in looks]
