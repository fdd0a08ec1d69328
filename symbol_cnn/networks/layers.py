"""Faster forms of Keras layers for training on a CPU."""

from __future__ import annotations

from typing import Any

import tensorflow as tf
from keras import layers


class FusedBatchNormalization(layers.BatchNormalization):
    """Batch normalisation in one TensorFlow kernel, which trains much faster on a CPU."""

    def call(self, inputs: Any, training: bool | None = None) -> Any:
        if not training:
            return super().call(inputs, training=False)
        outputs, mean, variance = tf.compat.v1.nn.fused_batch_norm(
            inputs, self.gamma.value, self.beta.value, epsilon=self.epsilon
        )
        for moving, value in ((self.moving_mean, mean), (self.moving_variance, variance)):
            moving.assign(self.momentum * moving.value + (1 - self.momentum) * value)
        return outputs


def dense(layer: layers.Dense, x: Any) -> Any:
    """On a matrix, TensorFlow runs a dense layer and its gradient much faster than on a stack."""
    flat = layer(tf.reshape(x, (-1, x.shape[-1])))
    return tf.reshape(flat, (*tf.unstack(tf.shape(x))[:-1], layer.units))
