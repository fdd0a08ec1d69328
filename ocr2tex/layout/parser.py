"""Chooses a line's segmentation, labels and tree together.

The layout network sees the whole shortlist, and says in context which candidates are symbols.
Where several segmentations are close, each gets its tree, and the best total wins.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ocr2tex.layout.decode import IMPOSSIBLE, Tree, decode_tree
from ocr2tex.layout.network import LayoutScorer, LayoutScores
from ocr2tex.markup.labels import LABELS, NOT_A_SYMBOL_INDEX, STRAY_INDEX
from ocr2tex.segmentation.cover import best_covers
from ocr2tex.segmentation.shortlist import Shortlist, cover_score
from symbol_cnn.networks.scores import chance

#: In log-odds: segmentations this close to the best get a tree, up to the given number.
MARGIN = 2.5
MOST_READ = 3
#: The weights in a parse's score, chosen on CROHME 2013.
CNN_WEIGHT, WHOLENESS_WEIGHT, LABEL_WEIGHT, EDGE_WEIGHT = 0.2, 0.5, 0.7, 0.7
#: Added to logits. It outweighs the bans of an alphabet and of a run of words together.
_ONLY_SYMBOLS, _NO_SYMBOLS = np.zeros(len(LABELS)), np.array([STRAY_INDEX, NOT_A_SYMBOL_INDEX])
_ONLY_SYMBOLS[_NO_SYMBOLS] = 4 * IMPOSSIBLE


@dataclass(frozen=True)
class Parse:
    """One reading of a line. Symbols are from left to right, and stray marks are left out.

    ``candidates`` index the shortlist. ``wholeness`` is each one's log-probability of being exactly
    one symbol, and ``dropping`` that of the marks left out being stray.
    """

    score: float
    candidates: list[int]
    tree: Tree
    wholeness: list[float]
    dropping: float


def parse_line(
    shortlist: Shortlist,
    scorer: LayoutScorer,
    bias: np.ndarray,
    *,
    most: int = MOST_READ,
    margin: float = MARGIN,
) -> list[Parse]:
    """The best parses, best first. ``bias`` is added to each label's logit."""
    whole = _Reading.of(scorer.score(shortlist), bias)
    doubts = zip(whole.doubt, shortlist.probabilities[:, -1].tolist(), strict=True)
    merits = [cover_score(own) + CNN_WEIGHT * cover_score(by_cnn) for own, by_cnn in doubts]
    covers = best_covers(shortlist.pieces, merits, margin)[:most]
    parses = [_parse(score, sorted(cover), whole) for score, cover in covers]
    return sorted(parses, key=lambda parse: -parse.score)


class _Reading(NamedTuple):
    """The network's ``scores``, and three steps of naming each candidate: the chance that it is no
    symbol, then that it is stray, and then its labels' log-probabilities."""

    scores: LayoutScores
    doubt: list[float]
    stray: list[float]
    labels: np.ndarray

    @classmethod
    def of(cls, scores: LayoutScores, bias: np.ndarray) -> _Reading:
        logits = scores.labels + bias
        labels = logits + _ONLY_SYMBOLS
        labels -= (peaks := np.maximum.reduce(labels, 1, keepdims=True))
        labels -= (totals := np.log(np.add.reduce(np.exp(labels), 1, keepdims=True)))
        doubt, stray = [], []
        for (symbol,), (mark, none) in zip(
            (peaks + totals).tolist(), logits.take(_NO_SYMBOLS, 1).tolist(), strict=True
        ):
            ink = max(symbol, mark) + math.log1p(math.exp(-abs(symbol - mark)))
            doubt.append(chance(none - ink))
            stray.append(math.exp(mark - ink))
        return cls(scores, doubt, stray, labels)

    def only(self, kept: list[int]) -> _Reading:
        if len(kept) == len(self.doubt):
            return self
        doubt, stray = [self.doubt[i] for i in kept], [self.stray[i] for i in kept]
        rows = np.array(kept)
        return _Reading(self.scores.only(rows), doubt, stray, self.labels.take(rows, 0))


def _parse(score: float, chosen: list[int], whole: _Reading) -> Parse:
    alone = whole.only(chosen)
    own, strays = alone.doubt, alone.stray
    score += WHOLENESS_WEIGHT * sum([math.log(1.001 - doubt) for doubt in own])
    kept = [index for index, stray in enumerate(strays) if stray < 0.5]
    dropping = sum([math.log(stray) for stray in strays if stray >= 0.5], 0.0)
    if not kept:
        return Parse(score + dropping, [], Tree([], [], [], [], alone.labels[:0]), [], dropping)
    wholeness = [math.log((1 - own[i]) * (1 - strays[i]) + 1e-6) for i in kept]
    written = alone.only(kept)
    tree = decode_tree(written.scores, written.labels)
    naming = sum(tree.naming) + sum([math.log1p(-strays[i]) for i in kept])
    score += LABEL_WEIGHT * (naming + dropping) + EDGE_WEIGHT * sum(tree.edge_scores)
    return Parse(score, [chosen[i] for i in kept], tree, wholeness, dropping)
