"""Faster forms of Keras layers for training on a CPU."""

from __future__ import annotations

from typing import Any

import tensorflow as tf
from keras import layers

#: The steepness of the gate in ``quick_gelu`` that is nearest to GELU's for inputs within one.
GATE_SLOPE = 1.64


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


class Upsampling(layers.Conv2DTranspose):
    """Doubles both sides. It is exported as two operations, where the layer's own needs twenty."""

    def __init__(self, filters: int) -> None:
        super().__init__(filters, 2, strides=2, use_bias=False)

    def call(self, inputs: Any) -> Any:
        kernel = tf.transpose(tf.convert_to_tensor(self.kernel), (3, 0, 1, 2))
        kernel = tf.cast(tf.reshape(kernel, (1, 1, -1, 4 * self.filters)), inputs.dtype)
        return tf.nn.depth_to_space(tf.nn.conv2d(inputs, kernel, 1, "VALID"), 2)


def dense(layer: layers.Dense, x: Any) -> Any:
    """On a matrix, TensorFlow runs a dense layer and its gradient much faster than on a stack."""
    flat = layer(tf.reshape(x, (-1, x.shape[-1])))
    if x.shape[:-1].as_list().count(None) < 2:  # A constant shape spares the graph six operations.
        return tf.reshape(flat, (*(side or -1 for side in x.shape[:-1]), layer.units))
    return tf.reshape(flat, (*tf.unstack(tf.shape(x))[:-1], layer.units))


def quick_gelu(x: Any) -> Any:
    """Within 0.03 of GELU, with a gate that onnxruntime can look up in int8."""
    return x * tf.sigmoid(GATE_SLOPE * x)


def compiled_quick_gelu(x: Any) -> Any:
    """For training. In bfloat16, its separate operations take as long as the products around it."""

    @tf.custom_gradient
    def gelu(flat: Any) -> Any:
        return _gelu(flat), lambda gradient: _gelu_gradient(flat, gradient)

    return tf.ensure_shape(tf.reshape(gelu(tf.reshape(x, (-1,))), tf.shape(x)), x.shape)


@tf.function(jit_compile=True)
def _gelu(x: Any) -> Any:
    return tf.cast(quick_gelu(tf.cast(x, tf.float32)), x.dtype)


@tf.function(jit_compile=True)
def _gelu_gradient(x: Any, gradient: Any) -> Any:
    steep = GATE_SLOPE * tf.cast(x, tf.float32)
    gate = tf.sigmoid(steep)
    return tf.cast(gate * (1 + steep * (1 - gate)) * tf.cast(gradient, tf.float32), x.dtype)
