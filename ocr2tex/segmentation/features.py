"""What the networks that read a line see: candidates' classes and sizes, and pairs' geometry."""

from __future__ import annotations

import numpy as np

from symbol_cnn.classes import CLASSES

SYMBOL_FEATURES = len(CLASSES) + 10
PAIR_FEATURES = 24
#: In symbol heights: added to sizes, so that ratios stay tame for dots and bars.
PAD = 0.15
_LEFT, _TOP, _RIGHT, _BOTTOM, _RANK, _LOG_WIDTH, _LOG_HEIGHT = np.eye(7, dtype=np.float32)
_X, _Y = (_LEFT + _RIGHT) / 2, (_TOP + _BOTTOM) / 2
#: The first pair features: so many times a measure of one candidate less a measure of the other.
_DIFFERENCES = (
    (2, _LEFT, _RIGHT), (2, _RIGHT, _LEFT), (2, _LEFT, _LEFT), (2, _RIGHT, _RIGHT),
    (2, _TOP, _BOTTOM), (2, _BOTTOM, _TOP), (2, _X, _X),
    *((4, edge, edge) for edge in (_TOP, _BOTTOM, _Y, _TOP, _BOTTOM, _Y, _Y)),
    (3, _X, _X), (1, _RANK, _RANK), (2, _LOG_WIDTH, _LOG_WIDTH), (2, _LOG_HEIGHT, _LOG_HEIGHT),
)  # fmt: skip
_MINE, _THEIRS = (np.array([row[0] * row[side] for row in _DIFFERENCES]) for side in (1, 2))
_STEPS = np.array([1, -1, 0], np.float32)[:, None, None, None]


def in_classes(probabilities: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Probabilities over the ``known`` classes alone, for a network that was trained on those."""
    kept = probabilities.take(known, -1)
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
    given, doubt = probabilities[..., :-1] + np.float32(1e-9), probabilities[..., -1]
    given /= given.sum(-1, keepdims=True)
    likeness, log_whole = np.sqrt(given), np.log(1.001 - doubt)
    measures = np.empty((7, *present.shape), np.float32)
    measures[:4], measures[4] = boxes.transpose(2, 0, 1), np.arange(present.shape[1])
    sides = measures[2:4] - measures[:2] + np.float32(PAD)
    measures[5:] = np.log(sides)
    left, top, right, bottom, _, log_width, log_height = measures
    count, y = present.sum(1, keepdims=True), (top + bottom) / 2
    places = [
        y - (y * present).sum(1, keepdims=True) / count,
        left - np.where(present, left, np.inf).min(1, keepdims=True),
        np.where(present, right, -np.inf).max(1, keepdims=True) - right,
    ]
    own = np.empty((11, *present.shape), np.float32)
    own[0], own[1], own[2] = doubt, np.log(doubt + 1e-3) / 4, log_whole / 4
    own[3:5], own[5], own[6:9] = measures[5:], log_width - log_height, _squash(np.array(places))
    own[7:9] /= 2
    own[9], own[10] = overlaps.any(2), np.log(count) / 3
    symbols = np.concatenate([2 * likeness, own.transpose(1, 2, 0)], -1, dtype=np.float32)

    logs = np.log(np.concatenate([given, doubt[..., None]], -1) + np.float32(1e-5))
    logs[..., :-1] += log_whole[..., None]
    return symbols, _pair_features(measures, sides, overlaps, likeness), logs


def _pair_features(
    measures: np.ndarray, sides: np.ndarray, overlaps: np.ndarray, likeness: np.ndarray
) -> np.ndarray:
    pairs = np.empty((PAIR_FEATURES, *overlaps.shape), np.float32)
    flat, shape = measures.reshape(len(measures), -1), (-1, *measures.shape[1:])
    mine, theirs = (_MINE @ flat).reshape(shape), (_THEIRS @ flat).reshape(shape)
    np.subtract(mine[..., None], theirs[:, :, None], pairs[:18])
    pairs[10:13] /= sides[1, :, None]
    pairs[13] /= sides[1, :, :, None]
    pairs[14] /= sides[0, :, None]
    pairs[18:21] = pairs[15] == _STEPS
    x = mine[6, :, :, None] / 2
    pairs[21] = (x > measures[0, :, None]) & (x < measures[2, :, None])
    pairs[22], pairs[23] = overlaps, likeness @ likeness.transpose(0, 2, 1)
    pairs[:16] = _squash(pairs[:16])
    pairs[18:] *= 2
    return np.ascontiguousarray(pairs.transpose(1, 2, 3, 0))


def _squash(values: np.ndarray) -> np.ndarray:
    """Linear near zero and logarithmic far from it."""
    return np.copysign(np.log1p(np.abs(values)), values)
