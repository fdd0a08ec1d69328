"""The Keras gate."""

from __future__ import annotations

import keras
from keras import layers

from ocr2tex.markup.labels import LABELS
from ocr2tex.modes.glance_measures import MEASURES

WIDTH, LABEL_WIDTH = 64, 8


def build_gate() -> keras.Model:
    """From ``gate_input`` to the log-odds that the page stages would better a glance."""
    measures, labels = keras.Input((MEASURES,)), keras.Input((len(LABELS),))
    x = layers.Concatenate()([measures, layers.Dense(LABEL_WIDTH, use_bias=False)(labels)])
    for _ in range(2):
        x = layers.Dense(WIDTH, "relu")(x)
    return keras.Model([measures, labels], layers.Dense(1)(x), name="gate")
