"""The Keras page network."""

from __future__ import annotations

import keras
from keras import layers

from ocr2tex.page.network import OUTPUTS
from symbol_cnn.networks.unet import unet

WIDTHS = (16, 32, 64, 80, 96)


def build_page_network() -> keras.Model:
    """Ink (n, h, w, 1) in 0-1 -> ``OUTPUTS`` for each cell of four by four pixels."""
    ink = keras.Input((None, None, 1), name="ink")
    return keras.Model(ink, layers.Conv2D(OUTPUTS, 1)(unet(ink, WIDTHS, 1)), name="page")
