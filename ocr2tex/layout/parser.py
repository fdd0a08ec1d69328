"""Chooses a line's segmentation, labels and tree together.

The layout network first sees the whole shortlist, and says in context which candidates are symbols.
Where several segmentations are close, it then reads each alone, and the one that reads best wins.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ocr2tex.layout.decode import IMPOSSIBLE, Tree, decode_tree
from ocr2tex.layout.network import LayoutScorer, LayoutScores
from ocr2tex.markup.labels import NOT_A_SYMBOL_INDEX, STRAY_INDEX
from ocr2tex.segmentation.cover import best_covers
from ocr2tex.segmentation.shortlist import Shortlist, cover_scores
from symbol_cnn.networks.scores import log_softmax, softmax

#: In log-odds: segmentations this close to the best are read in full, up to the given number.
MARGIN = 2.5
MOST_READ = 3
#: The weights in a parse's score, chosen on CROHME 2013.
CNN_WEIGHT, WHOLENESS_WEIGHT, LABEL_WEIGHT, EDGE_WEIGHT = 0.2, 0.5, 0.7, 0.7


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
    whole = scorer.score(shortlist.probabilities, shortlist.boxes, shortlist.overlaps())
    doubt = softmax(whole.labels + bias)[:, NOT_A_SYMBOL_INDEX]
    scores = cover_scores(doubt) + CNN_WEIGHT * cover_scores(shortlist.probabilities[:, -1])
    parses = []
    covers = best_covers(shortlist.pieces, scores.tolist(), margin)[:most]
    for score, cover in covers:
        chosen = np.sort(cover)
        alone = whole
        if len(covers) == 1:
            alone = whole.only(chosen)
        elif len(chosen) < count:
            apart = np.zeros((len(chosen),) * 2, bool)
            alone = scorer.score(shortlist.probabilities[chosen], shortlist.boxes[chosen], apart)
        parses.append(_parse(score, chosen, alone, bias, doubt[chosen]))
    return sorted(parses, key=lambda parse: -parse.score)


def _parse(
    score: float, chosen: np.ndarray, scores: LayoutScores, bias: np.ndarray, doubt: np.ndarray
) -> Parse:
    logits = scores.labels + bias
    doubt_alone = softmax(logits)[:, NOT_A_SYMBOL_INDEX]
    score += WHOLENESS_WEIGHT * np.log(1.001 - doubt_alone).sum()
    logits[:, NOT_A_SYMBOL_INDEX] = IMPOSSIBLE
    stray = softmax(logits)[:, STRAY_INDEX]
    kept = stray < 0.5
    dropping = float(np.log(stray[~kept]).sum())
    wholeness = np.log((1 - (doubt + doubt_alone) / 2) * (1 - stray) + 1e-6)[kept]
    logits[:, STRAY_INDEX] = IMPOSSIBLE
    if not kept.any():
        nothing = Tree([], np.zeros(0), logits[kept])
        return Parse(score + dropping, chosen[kept], chosen[kept], nothing, wholeness, dropping)
    tree = decode_tree(scores.only(np.flatnonzero(kept)), log_softmax(logits[kept]))
    score += LABEL_WEIGHT * (
        tree.label_scores.max(1).sum() + np.log1p(-stray[kept]).sum() + dropping
    )
    score += EDGE_WEIGHT * tree.edge_scores.sum()
    return Parse(float(score), chosen[kept], tree.label_scores.argmax(1), tree, wholeness, dropping)
