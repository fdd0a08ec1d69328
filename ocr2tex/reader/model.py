"""The Keras line reader.

Its body has the shape of PaddleOCR's PP-OCRv6 small recogniser, so that it can start from those
weights. It takes its last stride along the line sooner, which saves a fifth of the work, and it
pools three tracks from the rows where that has one average.
"""

from __future__ import annotations

from typing import Any

import keras
import numpy as np
import tensorflow as tf

from ocr2tex.reader.alphabet import CHARACTERS, Level, Track
from symbol_cnn.networks.layers import compiled_quick_gelu, quick_gelu

#: Channels in and out, strides, and whether the block weighs its channels by the whole picture.
FIXED_BLOCKS = ((96, 96, (1, 1), True), (96, 96, (1, 1), False), (96, 96, (1, 1), False))
TUNED_BLOCKS = (
    (96, 192, (2, 1), False),
    *[(192, 192, (1, 1), True), (192, 192, (1, 1), False)] * 3,
    (192, 384, (2, 2), False),
    (384, 384, (1, 1), True),
    (384, 384, (1, 1), False),
)
FEATURES, WIDTH, HEADS, CONTEXT_WIDTH = 384, 120, 8, 192
TRACKS = len(Track)
DROPOUT = 0.1


class Affine(keras.Layer):
    """A kernel and a bias, each kept as a fixed gain times what is trained.

    PaddleOCR's tensors differ a hundredfold in size. With gains, one learning rate suits them all.
    """

    def __init__(self, *shape: int, outputs: int | None = None, zero: bool = False) -> None:
        super().__init__()
        start = "zeros" if zero else keras.initializers.RandomNormal(0, 0.03)
        self.kernel = self.add_weight(shape, start, name="kernel", autocast=False)
        self.bias = self.add_weight((outputs or shape[-1],), "zeros", name="bias", autocast=False)
        gain = 1 / (0.03 * np.sqrt(np.prod(shape[:-1])))
        gains = keras.initializers.Constant(np.array([gain, 4], np.float32))
        self.gains = self.add_weight((2,), gains, name="gains", trainable=False, autocast=False)
        self.built = True

    def values(self) -> tuple[Any, Any]:
        kernel, bias = self.kernel * self.gains[0], self.bias * self.gains[1]
        return tf.cast(kernel, self.compute_dtype), tf.cast(bias, self.compute_dtype)

    def dense(self, x: Any) -> Any:
        """On the last axis."""
        return _product(x, *self.values())

    def convolve(self, x: Any, stride: int = 1) -> Any:
        kernel, bias = self.values()
        x, padding = _padded(x, stride)
        return tf.nn.bias_add(tf.nn.conv2d(x, kernel, stride, padding), bias)

    def along(self, x: Any) -> Any:
        """``convolve`` for one row and three columns, as a product, which is exported in int8."""
        kernel, bias = self.values()
        x = tf.pad(x, ((0, 0), (0, 0), (1, 1), (0, 0)))
        near = tf.concat([x[:, :, :-2], x[:, :, 1:-1], x[:, :, 2:]], -1)
        return _product(near, tf.reshape(kernel, (-1, kernel.shape[-1])), bias)

    def depthwise(self, x: Any, strides: tuple[int, int] = (1, 1)) -> Any:
        kernel, bias = self.values()
        # TensorFlow has no strides that differ between the axes.
        both = strides[1]
        x, padding = _padded(x, both)
        x = tf.nn.depthwise_conv2d(x, kernel, (1, both, both, 1), padding)
        return tf.nn.bias_add(x[:, ::2] if strides[0] > both else x, bias)

    def normalise(self, x: Any) -> Any:
        kernel, bias = self.values()
        x -= tf.reduce_mean(x, -1, keepdims=True)
        return x / tf.sqrt(tf.reduce_mean(x * x, -1, keepdims=True) + 1e-5) * kernel + bias


def _product(x: Any, kernel: Any, bias: Any) -> Any:
    """TensorFlow is fastest on a plain matrix, and onnxruntime on its one line as it is."""
    if x.shape[0] == 1 or x.shape.rank == 2:
        return tf.nn.bias_add(x @ kernel, bias)
    flat = tf.nn.bias_add(tf.reshape(x, (-1, kernel.shape[0])) @ kernel, bias)
    return tf.reshape(flat, (*tf.unstack(tf.shape(x))[:-1], kernel.shape[1]))


def _padded(x: Any, stride: int) -> tuple[Any, str]:
    """With a stride, TensorFlow's "SAME" would pad one side only, where PaddleOCR pads both."""
    return (tf.pad(x, ((0, 0), (1, 1), (1, 1), (0, 0))), "VALID") if stride > 1 else (x, "SAME")


class Block(keras.Layer):
    """Mixes neighbours within each channel, and then channels at each place."""

    def __init__(self, inputs: int, outputs: int, strides: tuple[int, int], weighs: bool) -> None:
        super().__init__()
        self.strides, self.is_residual = strides, strides == (1, 1)
        self.spatial = Affine(3, 3, inputs, 1, outputs=inputs)
        sides = ((inputs, inputs // 4), (inputs // 4, inputs)) if weighs else ()
        self.weighing = [Affine(*shape) for shape in sides]
        self.widen, self.narrow = Affine(inputs, 2 * inputs), Affine(2 * inputs, outputs)
        self.built = True

    def parts(self) -> list[Affine]:
        return [self.spatial, *self.weighing, self.widen, self.narrow]

    def mix(self, x: Any, activation: Any) -> Any:
        x = self.spatial.depthwise(x, self.strides)
        if self.weighing:
            squeeze, excite = self.weighing
            mean = tf.cast(tf.reduce_mean(tf.cast(x, tf.float32), (1, 2), keepdims=True), x.dtype)
            x *= tf.nn.relu6(excite.dense(tf.nn.relu(squeeze.dense(mean))) + 3) / 6
        # As one matrix, so that TensorFlow joins each product with its bias and activation.
        y = self.narrow.dense(activation(self.widen.dense(tf.reshape(x, (-1, x.shape[-1])))))
        y = tf.reshape(y, (*tf.unstack(tf.shape(x))[:-1], y.shape[-1]))
        return x + y if self.is_residual else y


class Attention(keras.Layer):
    """Lets each place see the line's other glyphs, on all tracks."""

    def __init__(self) -> None:
        super().__init__()
        self.before, self.between = Affine(WIDTH), Affine(WIDTH)
        self.qkv, self.out = Affine(WIDTH, 3 * WIDTH), Affine(WIDTH, WIDTH)
        self.widen, self.narrow = Affine(WIDTH, 2 * WIDTH), Affine(2 * WIDTH, WIDTH)
        self.built = True

    def parts(self) -> list[Affine]:
        return [self.before, self.qkv, self.out, self.between, self.widen, self.narrow]

    def mix(self, x: Any) -> Any:
        size, shape = WIDTH // HEADS, tf.shape(x)
        qkv = self.qkv.dense(self.before.normalise(x))
        qkv = tf.transpose(tf.reshape(qkv, (shape[0], -1, 3 * HEADS, size)), (0, 2, 1, 3))
        query, key, value = tf.split(qkv, 3, 1)
        weights = tf.nn.softmax(tf.matmul(query * size**-0.5, key, transpose_b=True))
        seen = tf.reshape(tf.transpose(weights @ value, (0, 2, 1, 3)), shape)
        x += self.out.dense(tf.ensure_shape(seen, x.shape))
        return x + self.narrow.dense(tf.nn.silu(self.widen.dense(self.between.normalise(x))))


class LineReaderNetwork(keras.Model):
    """From uint8 pictures (b, h, w) to the logits of characters and of levels, each
    (b, tracks, w / 8, .). The stem and the first stage stay as PaddleOCR trained them."""

    def __init__(self) -> None:
        super().__init__(name="reader")
        shapes = (3, 3, 1, 48), (2, 2, 48, 24), (2, 2, 24, 48), (3, 3, 96, 48), (48, 96)
        self.stem = [Affine(*shape) for shape in shapes]
        self.fixed = [Block(*block) for block in FIXED_BLOCKS]
        self.tuned = [Block(*block) for block in TUNED_BLOCKS]
        self.rows = Affine(FEATURES, TRACKS, zero=True)
        self.skip, self.reduce = Affine(FEATURES, WIDTH), Affine(FEATURES, WIDTH)
        self.along = Affine(1, 7, WIDTH, 1, outputs=WIDTH)
        self.attentions, self.last = [Attention(), Attention()], Affine(WIDTH)
        self.gathers = [Affine(1, 3, TRACKS * WIDTH, CONTEXT_WIDTH) for _ in range(3)]
        self.spreads = [Affine(CONTEXT_WIDTH, TRACKS * WIDTH, zero=True) for _ in range(3)]
        self.characters, self.levels = Affine(WIDTH, len(CHARACTERS)), Affine(WIDTH, len(Level))
        for layer in list[Any]([*self.stem, *self.fixed]):
            layer.trainable = False
        self.built = True

    def call(self, pictures: Any, training: bool = False) -> tuple[Any, Any]:
        x = tf.cast(1 - tf.cast(pictures, tf.float32)[..., None] / 127.5, self.compute_dtype)
        x = self._stem(tf.ensure_shape(x, (None, None, None, 1)))
        gelu = compiled_quick_gelu if training else quick_gelu
        for block in self.fixed:
            x = block.mix(x, gelu)
        x = tf.stop_gradient(x)
        for block in self.tuned:
            x = block.mix(x, gelu)
        return self.head(x, training)

    def head(self, features: Any, training: bool = False) -> tuple[Any, Any]:
        """From the body's (b, h / 16, w / 8, features) to the logits."""
        tracks = self._tracks(features)
        tracks = tf.nn.dropout(tracks, DROPOUT) if training else tracks
        x = tf.nn.silu(self.reduce.dense(tracks))
        x = self._with_neighbours(x + tf.nn.silu(self.along.depthwise(x)), 0)
        for attention in self.attentions:
            x = attention.mix(x)
        x = self.last.normalise(x) + tf.nn.silu(self.skip.dense(tracks))
        x = self._with_neighbours(self._with_neighbours(x, 1), 2)
        characters, levels = self.characters.dense(x), self.levels.dense(x)
        return tf.cast(characters, tf.float32), tf.cast(levels, tf.float32)

    def _stem(self, x: Any) -> Any:
        first, narrow, wide, second, mix = self.stem
        x = tf.nn.relu(first.convolve(x, 2))
        fine = tf.nn.relu(wide.convolve(tf.nn.relu(narrow.convolve(x))))
        x = tf.concat([tf.nn.max_pool2d(x, 2, 1, "SAME"), fine], -1)
        return tf.nn.relu(mix.dense(tf.nn.relu(second.convolve(x, 2))))

    def _tracks(self, x: Any) -> Any:
        """Each track takes its own mean of the rows. It starts out leaning to its side."""
        count = tf.shape(x)[1]
        place = (tf.cast(tf.range(count), tf.float32) + 0.5) / tf.cast(count, tf.float32) - 0.5
        leaning = tf.cast(place[:, None, None] * (-8.0, 0.0, 8.0), x.dtype)
        weights = tf.nn.softmax(tf.transpose(self.rows.dense(x) + leaning, (0, 2, 3, 1)))
        tracks = tf.transpose(weights @ tf.transpose(x, (0, 2, 1, 3)), (0, 2, 1, 3))
        return tf.ensure_shape(tracks, (None, TRACKS, None, FEATURES))

    def _with_neighbours(self, x: Any, layer: int) -> Any:
        """Each place learns what stands beside, above and below it."""
        batch = tf.shape(x)[0]
        stacked = tf.reshape(tf.transpose(x, (0, 2, 1, 3)), (batch, 1, -1, TRACKS * WIDTH))
        news = self.spreads[layer].dense(tf.nn.relu(self.gathers[layer].along(stacked)))
        return x + tf.transpose(tf.reshape(news, (batch, -1, TRACKS, WIDTH)), (0, 2, 1, 3))
