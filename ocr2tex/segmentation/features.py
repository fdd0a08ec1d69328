"""What the networks that read a line see: candidates' classes and sizes, and pairs' geometry."""

from __future__ import annotations

import itertools
import math

import numpy as np

from symbol_cnn.classes import CLASSES
from symbol_cnn.networks.scores import gathered

#: How many features a candidate has beside one for each class but the last.
_OWN = 11
SYMBOL_FEATURES = len(CLASSES) - 1 + _OWN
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
    kept = gathered(probabilities, known)
    if len(known) < len(CLASSES):
        lost = np.maximum(1 - kept.sum(-1, keepdims=True), 0)
        # What the other classes held goes to the known symbols, each by its own share.
        symbols = kept[..., :-2] + np.float32(1e-12)
        kept[..., :-2] += lost * symbols / symbols.sum(-1, keepdims=True)
    return kept


def likeness(features: np.ndarray) -> np.ndarray:
    """(b, n, n): the cosine of the CNN's features. One writer's glyphs of one letter are nearer
    than their probabilities tell, so a clear one can name a doubtful one."""
    units = features / (np.linalg.norm(features, axis=-1, keepdims=True) + np.float32(1e-6))
    return units @ units.transpose(0, 2, 1)


def candidate_features(
    probabilities: np.ndarray, boxes: np.ndarray, overlaps: np.ndarray, present: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Symbol features (b, n, .), pair features (b, n, n, .) and the CNN's log-probabilities.

    Takes a batch of candidates in left-to-right order, with boxes in symbol heights. ``present``
    (b, n) is false for padding.
    """
    given = probabilities[..., :-1] + np.float32(1e-9)
    given /= np.add.reduce(given, -1, keepdims=True)
    roots = np.sqrt(given)
    lines = probabilities[..., -1].tolist(), boxes.tolist(), overlaps.tolist(), present.tolist()
    own = np.array(list(map(_own_features, *lines)), np.float32)
    symbols = np.concatenate([2 * roots, own[..., :_OWN]], -1, dtype=np.float32)
    logs = np.log(np.concatenate([given, own[..., :1]], -1) + np.float32(1e-5))
    logs[..., :-1] += 4 * own[..., 2:3]
    measures = np.ascontiguousarray(own[..., _OWN:].transpose(2, 0, 1))
    return symbols, _pair_features(measures[:7], measures[7:], overlaps, roots), logs


def _own_features(
    doubts: list[float], boxes: list[list[float]], overlaps: list[list[bool]], present: list[bool]
) -> list[tuple[float, ...]]:
    """For each candidate of a line: its features, the measures of its pairs, and its two sides."""
    lefts, tops, rights, bottoms = zip(*itertools.compress(boxes, present), strict=True)
    start, end, middle = min(lefts), max(rights), (sum(tops) + sum(bottoms)) / (2 * len(tops))
    rows, length = list[tuple[float, ...]](), math.log(len(tops)) / 3
    for rank, (left, top, right, bottom) in enumerate(boxes):
        doubt, width, height = doubts[rank], right - left + PAD, bottom - top + PAD
        log_width, log_height = math.log(width), math.log(height)
        y, before, after = (top + bottom) / 2 - middle, left - start, end - right
        rows.append((
            doubt, math.log(doubt + 1e-3) / 4, math.log(1.001 - doubt) / 4,
            log_width, log_height, log_width - log_height, math.copysign(math.log1p(abs(y)), y),
            math.log1p(abs(before)) / 2, math.log1p(abs(after)) / 2, any(overlaps[rank]), length,
            left, top, right, bottom, rank, log_width, log_height, width, height,
        ))  # fmt: skip
    return rows


def _pair_features(
    measures: np.ndarray, sides: np.ndarray, overlaps: np.ndarray, roots: np.ndarray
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
    pairs[22], pairs[23] = overlaps, roots @ roots.transpose(0, 2, 1)
    spans = pairs[:16]  # Made linear near zero, and logarithmic far from it.
    np.copysign(np.log1p(np.abs(spans)), spans, spans)
    pairs[18:] *= 2
    return np.ascontiguousarray(pairs.transpose(1, 2, 3, 0))
