"""Chooses a line's segmentation, labels and tree together.

The layout network first sees the whole shortlist, and says in context which candidates are symbols.
Where several segmentations are close, it then reads each alone, and the one that reads best wins.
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
from ocr2tex.segmentation.shortlist import Shortlist, cover_scores

#: In log-odds: segmentations this close to the best are read in full, up to the given number.
MARGIN = 2.5
MOST_READ = 3
#: The weights in a parse's score, chosen on CROHME 2013.
CNN_WEIGHT, WHOLENESS_WEIGHT, LABEL_WEIGHT, EDGE_WEIGHT = 0.2, 0.5, 0.7, 0.7
#: Added to logits. It outweighs the bans of an alphabet and of a run of words together.
_ONLY_SYMBOLS = np.zeros(len(LABELS))
_ONLY_SYMBOLS[[NOT_A_SYMBOL_INDEX, STRAY_INDEX]] = 4 * IMPOSSIBLE


@dataclass(frozen=True)
class Parse:
    """One reading of a line. Symbols are from left to right, and stray marks are left out.

    ``candidates`` index the shortlist. ``wholeness`` is each one's log-probability of being exactly
    one symbol, and ``dropping`` that of the marks left out being stray.
    """

    score: float
    candidates: np.ndarray
    labels: np.ndarray
    tree: Tree
    wholeness: np.ndarray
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
    count = len(shortlist.boxes)
    scores = scorer.score(shortlist.probabilities, shortlist.boxes, shortlist.overlaps())
    whole = _Reading.of(scores, bias)
    in_context, by_cnn = cover_scores(np.array([whole.doubt, shortlist.probabilities[:, -1]]))
    merits = (in_context + CNN_WEIGHT * by_cnn).tolist()
    covers = best_covers(shortlist.pieces, merits, margin)[:most]
    parses = []
    for score, cover in covers:
        chosen = np.array(sorted(cover))
        if len(covers) == 1 or len(chosen) == count:
            alone = whole.only(chosen)
        else:
            apart = np.zeros((len(chosen),) * 2, bool)
            scores = scorer.score(shortlist.probabilities[chosen], shortlist.boxes[chosen], apart)
            alone = _Reading.of(scores, bias)
        parses.append(_parse(score, chosen, alone, whole.doubt[chosen].tolist()))
    return sorted(parses, key=lambda parse: -parse.score)


class _Reading(NamedTuple):
    """The network's ``scores``, and three steps of naming each candidate: the chance that it is no
    symbol, then that it is stray, and then its labels' log-probabilities."""

    scores: LayoutScores
    doubt: np.ndarray
    stray: np.ndarray
    labels: np.ndarray

    @classmethod
    def of(cls, scores: LayoutScores, bias: np.ndarray) -> _Reading:
        logits = scores.labels + bias
        labels = logits + _ONLY_SYMBOLS
        peak = labels.max(1)
        symbol = np.log(np.exp(labels - peak[:, None]).sum(1)) + peak
        ink = np.logaddexp(symbol, logits[:, STRAY_INDEX])
        none = logits[:, NOT_A_SYMBOL_INDEX]
        doubt, stray = np.exp(none - np.logaddexp(ink, none)), np.exp(logits[:, STRAY_INDEX] - ink)
        return cls(scores, doubt, stray, labels - symbol[:, None])

    def only(self, kept: np.ndarray) -> _Reading:
        if len(kept) == len(self.doubt):
            return self
        return _Reading(
            self.scores.only(kept), self.doubt[kept], self.stray[kept], self.labels[kept]
        )


def _parse(score: float, chosen: np.ndarray, alone: _Reading, doubts: list[float]) -> Parse:
    """``doubts`` are those of the ``chosen`` candidates when all were seen together."""
    own, strays = alone.doubt.tolist(), alone.stray.tolist()
    score += WHOLENESS_WEIGHT * sum(math.log(1.001 - doubt) for doubt in own)
    kept = [index for index, stray in enumerate(strays) if stray < 0.5]
    dropping = sum((math.log(stray) for stray in strays if stray >= 0.5), 0.0)
    wholeness = np.log([(1 - (doubts[i] + own[i]) / 2) * (1 - strays[i]) + 1e-6 for i in kept])
    if not kept:
        nothing = Tree([], np.zeros(0), alone.labels[:0])
        return Parse(score + dropping, chosen[:0], chosen[:0], nothing, wholeness, dropping)
    written = alone.only(rows := np.array(kept))
    tree = decode_tree(written.scores, written.labels)
    naming = sum(tree.label_scores.max(1).tolist()) + sum(math.log1p(-strays[i]) for i in kept)
    score += LABEL_WEIGHT * (naming + dropping) + EDGE_WEIGHT * sum(tree.edge_scores.tolist())
    return Parse(score, chosen[rows], tree.label_scores.argmax(1), tree, wholeness, dropping)
