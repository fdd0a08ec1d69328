"""Measures how far the lines of writing are turned from the horizontal."""

from __future__ import annotations

import numpy as np

#: In degrees. The networks are trained to read through anything less than the first.
MIN_SKEW, MAX_SKEW = 3.5, 24
#: In symbol heights. In shorter writing, scripts pass for slope.
MIN_LENGTH = 4.0
#: How much more tightly the ink must gather into lines when turned: a share, and a further one
#: that is divided by the writing's length.
MIN_GAIN, SHORT_GAIN = 1.05, 1.3


def measure_skew(mask: np.ndarray, unit: float) -> list[float]:
    """The likeliest skew in degrees clockwise and, where that is in doubt, the other one."""
    ys, xs = np.nonzero(mask)
    if not len(xs) or np.ptp(xs) < MIN_LENGTH / 2 * unit:
        return [0.0]
    every = len(xs) // 1500 + 1
    angles = np.arange(-MAX_SKEW, MAX_SKEW + 1, 1.0)
    turns = np.radians(angles)[:, None]
    heights = (ys[::every] * np.cos(turns) - xs[::every] * np.sin(turns)) / (unit / 8)
    bins = (heights - heights.min(1, keepdims=True)).astype(int)
    count = bins.max() + 1
    profiles = np.bincount(
        (bins + count * np.arange(len(angles))[:, None]).ravel(), None, count * len(angles)
    )
    sharpness = (profiles.reshape(len(angles), count).astype(float) ** 2).sum(1)
    best = int(np.convolve(sharpness, [1, 2, 3, 2, 1], "same").argmax())
    angle, length, gain = (
        float(angles[best]),
        np.ptp(xs) / unit,
        sharpness[best] / sharpness[MAX_SKEW],
    )
    if abs(angle) < MIN_SKEW:
        return [0.0]
    turned = length >= MIN_LENGTH and gain > MIN_GAIN + SHORT_GAIN / length
    return [angle, 0.0] if turned else [0.0, angle]
