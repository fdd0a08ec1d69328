"""What the decoder reads: the frozen CNN's view of each candidate symbol of a line."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

COVERAGE_FEATURES = 4


@dataclass(frozen=True)
class Memory:
    """Arrays by position, from left to right. Position 0 is nowhere, where attention ends.

    ``features`` (n, f) has the CNN's dense features, its class probabilities and the box's size.
    ``pairs`` (n, n, p) has the geometry of each box against each other. ``evidence`` (n, tokens)
    is the CNN's log-probability for each token. ``overlaps`` (n, n) marks candidates that share
    ink. ``omission`` (n) is the log-probability that a candidate's ink may go unwritten.
    ``corrections`` (n, tokens) are added to the decoder's logits in a search.
    """

    features: np.ndarray
    pairs: np.ndarray
    evidence: np.ndarray
    overlaps: np.ndarray
    omission: np.ndarray
    corrections: np.ndarray


def coverage(written: np.ndarray, overlaps: np.ndarray) -> np.ndarray:
    """(..., n, 4) features from ``written`` (..., n), the sum of the attention on symbols so far.

    They tell whether a candidate is written, whether a rival for its ink is, and how much ink is
    still open to its left and to its right.
    """
    taken = np.minimum(written @ overlaps, 1)
    unread = np.maximum(1 - written - taken, 0) / (1 + overlaps.sum(-1))
    unread[..., 0] = 0
    left = unread.cumsum(-1) - unread
    right = unread.sum(-1, keepdims=True) - left
    return np.stack([2 * written, 2 * taken, np.log1p(left), np.log1p(right)], -1, dtype=np.float32)
