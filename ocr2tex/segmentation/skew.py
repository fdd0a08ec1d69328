"""Measures how far the lines of writing are turned from the horizontal."""

from __future__ import annotations

import numpy as np

#: In degrees. The networks are trained to read through anything less than the first.
MIN_SKEW, MAX_SKEW = 3.5, 24
#: In symbol heights. In shorter writing, scripts pass for slope.
MIN_LENGTH = 4.0
#: How much more tightly the ink must gather into lines when turned.
MIN_GAIN = 1.12


def measure_skew(mask: np.ndarray, unit: float) -> float:
    """Degrees clockwise, or 0 if the writing is level or too short to tell."""
    ys, xs = np.nonzero(mask)
    if not len(xs) or np.ptp(xs) < MIN_LENGTH * unit:
        return 0.0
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
    turned = abs(angles[best]) >= MIN_SKEW and sharpness[best] > MIN_GAIN * sharpness[MAX_SKEW]
    return float(angles[best]) if turned else 0.0
