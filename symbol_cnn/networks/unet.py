"""A small Keras U-Net, which gives an answer for each place in a picture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from keras import layers

from symbol_cnn.networks.layers import FusedBatchNormalization, Upsampling


def unet(image: Any, widths: Sequence[int], finest: int) -> Any:
    """Features at stride ``2 ** (finest + 1)``. ``widths`` are the channels at strides 2, 4, 8...

    The image's sides must be multiples of the largest stride.
    """
    x = layers.ZeroPadding2D(1)(image)
    x = layers.Conv2D(widths[0], 4, strides=2, activation="relu")(x)
    skips = [x]
    for level, width in enumerate(widths[1:], 2):
        x = _convolved(x, width, stride=2)
        for _ in range(2 if level == len(widths) else 1):
            x = layers.Add()([x, _convolved(x, width)])
        skips.append(x)
    for skip in skips[finest:-1][::-1]:
        width = skip.shape[-1]
        x = Upsampling(width)(x)
        x = _convolved(layers.Add()([x, skip]), width)
    return x


def _convolved(x: Any, width: int, stride: int = 1) -> Any:
    # With a stride, "same" would be exported as a padding that is worked out anew in every run.
    x, padding = (layers.ZeroPadding2D(((0, 1), (0, 1)))(x), "valid") if stride > 1 else (x, "same")
    x = layers.Conv2D(width, 3, strides=stride, padding=padding, use_bias=False)(x)
    return layers.ReLU()(FusedBatchNormalization(momentum=0.97)(x))
