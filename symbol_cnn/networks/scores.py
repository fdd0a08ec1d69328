"""Logits to log-probabilities. SciPy's version has more overhead than work on small arrays."""

from __future__ import annotations

import functools
import math

import numpy as np


def log_softmax(logits: np.ndarray, axis: int = -1) -> np.ndarray:
    shifted = logits - np.maximum.reduce(logits, axis, keepdims=True)
    return shifted - np.log(np.add.reduce(np.exp(shifted), axis, keepdims=True))


def softmax(logits: np.ndarray, axis: int = -1) -> np.ndarray:
    odds = np.exp(logits - np.maximum.reduce(logits, axis, keepdims=True))
    return odds / np.add.reduce(odds, axis, keepdims=True)


def chance(log_odds: float) -> float:
    return (1 + math.tanh(log_odds / 2)) / 2


def spread(values: np.ndarray, places: np.ndarray, count: int, fill: float) -> np.ndarray:
    """A network's outputs at their ``places`` among ``count``, with ``fill`` for what it lacks."""
    if places.tobytes() == _in_order(count):
        return values
    wider = np.full((*values.shape[:-1], count), fill, values.dtype)
    wider[..., places] = values
    return wider


def gathered(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The ``values`` at a network's ``places``. If that is all of them, they are not copied."""
    return values if places.tobytes() == _in_order(values.shape[-1]) else values.take(places, -1)


@functools.cache
def _in_order(count: int) -> bytes:
    return np.arange(count).tobytes()
