"""The Keras symbol classifier."""

from __future__ import annotations

import keras
from keras import layers

from symbol_cnn.classes import CLASSES, WEIGHTS
from symbol_cnn.classifier import FEATURES
from symbol_cnn.crops import SIZE
from symbol_cnn.networks.layers import FusedBatchNormalization

#: (filters, stride) after the stem. Strides train much faster than max-pools on a CPU.
BLOCKS = ((64, 2), (96, 1), (96, 1), (160, 2), (160, 1), (160, 2))


def build_classifier() -> keras.Model:
    """Crops (n, 32, 32, 3) in 0-1 -> class logits, dense features (n, 192) and weight logits."""
    crops = keras.Input((SIZE, SIZE, 3), name="crops")
    x = layers.Conv2D(32, 4, strides=2, padding="same", activation="relu")(crops)
    for filters, stride in BLOCKS:
        y = layers.Conv2D(filters, 3, strides=stride, padding="same", use_bias=False)(x)
        y = FusedBatchNormalization(momentum=0.95)(y)
        x = layers.ReLU()(layers.Add()([x, y]) if x.shape == y.shape else y)
    x = layers.Dense(FEATURES, use_bias=False)(layers.Flatten()(x))
    features = layers.ReLU()(layers.BatchNormalization(momentum=0.95)(x))
    logits = layers.Dense(len(CLASSES), dtype="float32")(layers.Dropout(0.15)(features))
    # After the logits, so that its variables come last, where release 0.1 has none.
    weights = layers.Dense(len(WEIGHTS), dtype="float32")(layers.Identity()(features))
    return keras.Model(crops, [logits, features, weights], name="symbol_cnn")
