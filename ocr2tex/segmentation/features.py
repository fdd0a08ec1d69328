"""What the networks that read a line see: candidates' classes and sizes, and pairs' geometry."""

from __future__ import annotations

from typing import Any

import numpy as np

from symbol_cnn.classes import CLASSES

SYMBOL_FEATURES = len(CLASSES) + 10
PAIR_FEATURES = 24
#: In symbol heights: added to sizes, so that ratios stay tame for dots and bars.
PAD = 0.15


def in_classes(probabilities: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Probabilities over the ``known`` classes alone, for a network that was trained on those."""
    kept = probabilities[..., known]
    if len(known) < len(CLASSES):
        lost = np.maximum(1 - kept.sum(-1, keepdims=True), 0)
        # What the other classes held goes to the known symbols, each by its own share.
        symbols = kept[..., :-2] + np.float32(1e-12)
        kept[..., :-2] += lost * symbols / symbols.sum(-1, keepdims=True)
    return kept


def candidate_features(
    probabilities: np.ndarray, boxes: np.ndarray, overlaps: np.ndarray, present: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Symbol features (b, n, .), pair features (b, n, n, .) and the CNN's log-probabilities.

    Takes a batch of candidates in left-to-right order, with boxes in symbol heights. ``present``
    (b, n) is false for padding.
    """
    left, top, right, bottom = np.moveaxis(boxes, -1, 0)
    width, height, x, y = right - left, bottom - top, (left + right) / 2, (top + bottom) / 2
    doubt = probabilities[..., -1]
    given = probabilities[..., :-1] + np.float32(1e-9)
    given /= given.sum(-1, keepdims=True)
    likeness = np.sqrt(given)
    count = present.sum(1, keepdims=True)
    own: list[Any] = [
        doubt,
        np.log(doubt + 1e-3) / 4,
        np.log(1.001 - doubt) / 4,
        np.log(width + PAD),
        np.log(height + PAD),
        np.log((width + PAD) / (height + PAD)),
        _squash(y - (y * present).sum(1, keepdims=True) / count),
        _squash(left - np.where(present, left, np.inf).min(1, keepdims=True)) / 2,
        _squash(np.where(present, right, -np.inf).max(1, keepdims=True) - right) / 2,
        overlaps.any(2),
        np.broadcast_to(np.log(count) / 3, x.shape),
    ]
    symbols = np.concatenate([2 * likeness, np.stack(own, -1, dtype=np.float32)], -1)

    def minus(mine: np.ndarray, theirs: np.ndarray) -> np.ndarray:
        return mine[:, :, None] - theirs[:, None, :]

    tall, wide = (height + PAD)[:, None, :], (width + PAD)[:, None, :]
    rank = np.broadcast_to(np.arange(x.shape[1], dtype=np.float32), x.shape)
    steps = minus(rank, rank)
    distances = [
        *(2 * minus(a, b) for a, b in ((left, right), (right, left), (left, left), (right, right))),
        *(2 * minus(a, b) for a, b in ((top, bottom), (bottom, top), (x, x))),
        *(4 * minus(a, a) for a in (top, bottom, y)),
        *(4 * minus(a, a) / tall for a in (top, bottom, y)),
        4 * minus(y, y) / (height + PAD)[:, :, None],
        3 * minus(x, x) / wide,
        steps,
    ]
    others = [
        2 * minus(own[3], own[3]),
        2 * minus(own[4], own[4]),
        2 * (steps == 1),
        2 * (steps == -1),
        2 * (steps == 0),
        2 * ((minus(x, left) > 0) & (minus(x, right) < 0)),
        2 * overlaps,
        2 * likeness @ likeness.transpose(0, 2, 1),
    ]
    pairs = np.concatenate([_squash(np.array(distances, "f4")), np.array(others, "f4")])
    log_probabilities = np.log(np.concatenate([given, doubt[..., None]], -1) + np.float32(1e-5))
    log_probabilities[..., :-1] += np.log(1.001 - doubt)[..., None]
    return symbols, np.ascontiguousarray(np.moveaxis(pairs, 0, -1)), log_probabilities


def _squash(values: np.ndarray) -> np.ndarray:
    """Linear near zero and logarithmic far from it."""
    return np.copysign(np.log1p(np.abs(values)), values)
