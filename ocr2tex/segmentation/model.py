"""The Keras gate, which does about a tenth of the CNN's arithmetic."""

from __future__ import annotations

import keras
from keras import layers

from symbol_cnn.crops import SIZE
from symbol_cnn.networks.layers import FusedBatchNormalization

#: (filters, stride) after the stem.
BLOCKS = ((32, 2), (64, 2), (64, 1), (64, 2))


def build_gate() -> keras.Model:
    """Crops (n, 32, 32, 3) in 0-1 -> the log-odds (n, 1) of being exactly one symbol."""
    crops = keras.Input((SIZE, SIZE, 3), name="crops")
    x = layers.Conv2D(16, 4, strides=2, padding="same", activation="relu")(crops)
    for filters, stride in BLOCKS:
        x = layers.Conv2D(filters, 3, strides=stride, padding="same", use_bias=False)(x)
        x = layers.ReLU()(FusedBatchNormalization(momentum=0.95)(x))
    x = layers.Dense(64, "relu")(layers.Flatten()(x))
    return keras.Model(crops, layers.Dense(1, dtype="float32")(x), name="gate")
