"""Logits to log-probabilities. SciPy's version has more overhead than work on small arrays."""

from __future__ import annotations

import numpy as np


def log_softmax(logits: np.ndarray) -> np.ndarray:
    shifted = logits - logits.max(-1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(-1, keepdims=True))


def spread(values: np.ndarray, places: np.ndarray, count: int, fill: float) -> np.ndarray:
    """A network's outputs at their ``places`` among ``count``, with ``fill`` for what it lacks."""
    wider = np.full((*values.shape[:-1], count), fill, values.dtype)
    wider[..., places] = values
    return wider
