"""The Keras finder."""

from __future__ import annotations

import keras
from keras import layers

from ocr2tex.ink.finder import CHANNELS
from symbol_cnn.networks.unet import unet

WIDTHS = (16, 32, 48, 64, 64)


def build_finder() -> keras.Model:
    """``finder_input`` -> at stride 2: the logits of ink in each of the four pixels, the logit of
    light ink, and the log of the symbol height over ``TYPICAL_HEIGHT``."""
    image = keras.Input((None, None, CHANNELS), name="image")
    return keras.Model(image, layers.Conv2D(6, 1)(unet(image, WIDTHS, 0)), name="finder")
