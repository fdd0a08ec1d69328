"""Has the CNN score a line's candidates, and keeps those that some good segmentation uses."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ocr2tex.page.contours import InkLine, Words
from ocr2tex.segmentation.candidates import Candidate, propose_symbols
from ocr2tex.segmentation.classification import CandidateScorer
from ocr2tex.segmentation.cover import Cover, best_covers
from symbol_cnn.classes import CLASS_INDEX, CLASSES, WEIGHTS, WORDS
from symbol_cnn.classifier import FEATURES, SymbolClassifier

#: In log-odds: how much worse than the best a segmentation may be and still be parsed.
MARGIN = 7.0
#: Candidates on the list beyond the best segmentation's: this many, and this share of its length.
SPARE, SPARE_SHARE = 6, 0.5
#: Unions and parts that the CNN gives less than this are forgotten at once.
HOPELESS = 0.004
#: Two segmentations whose boxes all agree within this many symbol heights are the same one.
SAME_BOX = 0.12


@dataclass(frozen=True)
class Shortlist:
    """Candidates that may overlap, from left to right, and the segmentations that they make up.

    ``boxes`` are in symbol heights. ``probabilities``, ``features`` and ``weights`` are the CNN's,
    and ``classes`` the ones that it knows. ``words`` has the candidates that are runs of words.
    """

    candidates: list[Candidate]
    pieces: list[int]
    boxes: np.ndarray
    probabilities: np.ndarray
    features: np.ndarray
    weights: np.ndarray
    classes: Sequence[str]
    covers: list[tuple[float, Cover]]
    words: Mapping[int, Words] = field(default_factory=dict)

    def overlaps(self) -> np.ndarray:
        """(n, n): whether two different candidates share ink."""
        shared = np.array([[bool(own & other) for other in self.pieces] for own in self.pieces])
        np.fill_diagonal(shared, False)
        return shared


def cover_score(not_a_symbol: float) -> float:
    """What a candidate adds to a cover. Full log-odds would reward cutting into many parts."""
    doubt = min(not_a_symbol, 1 - 1e-5)
    return math.log1p(-doubt) - 0.3 * math.log(max(doubt, 0.01)) - 0.7


def shortlist_symbols(
    line: InkLine, classifier: SymbolClassifier, prior: np.ndarray | None = None
) -> Shortlist:
    """``prior`` weighs the CNN's classes; a zero rules a class out."""
    shortlist = _of_symbols(line, classifier, prior) if len(line.boxes) else None
    if shortlist and not line.words:
        return shortlist
    return _with_words(shortlist, line, classifier)


def _with_words(
    symbols: Shortlist | None, line: InkLine, classifier: SymbolClassifier
) -> Shortlist:
    """Each run of words is a candidate of its own, which every segmentation has."""
    count, before = len(line.words), len(symbols.boxes) if symbols else 0
    bit = max(symbols.pieces).bit_length() if symbols else 0
    sizes = [(w.box[3] - w.box[1], w.box[2] - w.box[0]) for w in line.words]
    candidates = [
        Candidate(frozenset(), words.box, np.full(size, 255, np.uint8))
        for words, size in zip(line.words, sizes, strict=True)
    ]
    pieces = [1 << (bit + index) for index in range(count)]
    arrays = {
        "boxes": np.array([words.box for words in line.words], np.float32) / np.float32(line.unit),
        "probabilities": np.eye(len(CLASSES), dtype=np.float32)[[CLASS_INDEX[WORDS]] * count],
        "features": np.zeros((count, FEATURES), np.float32),
        "weights": np.eye(len(WEIGHTS), dtype=np.float32)[[0] * count],
    }
    if symbols:
        candidates, pieces = symbols.candidates + candidates, symbols.pieces + pieces
        arrays = {name: np.vstack([getattr(symbols, name), own]) for name, own in arrays.items()}
    order = np.argsort(arrays["boxes"][:, 0], kind="stable")
    place, added = np.argsort(order), range(before, before + count)
    covers = symbols.covers if symbols else [(0.0, ())]
    return Shortlist(
        candidates=[candidates[index] for index in order],
        pieces=[pieces[index] for index in order],
        classes=classifier.classes,
        covers=[(score, tuple(sorted(place[[*own, *added]].tolist()))) for score, own in covers],
        words=dict(zip(place[added].tolist(), line.words, strict=True)),
        **{name: array[order] for name, array in arrays.items()},
    )


def _of_symbols(line: InkLine, classifier: SymbolClassifier, prior: np.ndarray | None) -> Shortlist:
    scorer = CandidateScorer(line, classifier, prior)
    proposal = propose_symbols(line, scorer)
    probabilities, features, weights = scorer.outputs()
    boxes = np.array([c.box for c in proposal.candidates], np.float32) / np.float32(line.unit)
    covers = _distinct_covers(
        proposal.pieces, probabilities[:, -1].tolist(), boxes, len(line.boxes)
    )
    used = dict.fromkeys(index for _, cover in covers for index in cover)
    chosen = sorted(used, key=lambda index: proposal.candidates[index].box[0])
    return Shortlist(
        [proposal.candidates[i] for i in chosen],
        [proposal.pieces[i] for i in chosen],
        boxes[chosen],
        probabilities[chosen],
        features[chosen],
        weights[chosen],
        classifier.classes,
        [(score, tuple(sorted(map(chosen.index, cover)))) for score, cover in covers],
    )


def _distinct_covers(
    pieces: Sequence[int], doubts: Sequence[float], boxes: np.ndarray, contours: int
) -> list[tuple[float, list[int]]]:
    """The best segmentations, as far as the list has room. The candidates start with ``contours``
    whole ones, and ``doubts`` has each one's chance of being no symbol."""
    index = [i for i, doubt in enumerate(doubts) if i < contours or doubt < 1 - HOPELESS]
    scores, edges = [cover_score(doubts[i]) for i in index], boxes.tolist()

    def same(one: int, other: int) -> bool:
        pairs = zip(edges[one], edges[other], strict=True)
        return all(abs(edge - rival) < SAME_BOX for edge, rival in pairs)

    chosen: set[int] = set()
    covers: list[tuple[float, list[int]]] = []
    for score, cover in best_covers([pieces[i] for i in index], scores, MARGIN):
        used = [index[i] for i in cover]
        if covers and len(chosen.union(used)) > SPARE + (1 + SPARE_SHARE) * len(covers[0][1]):
            continue
        if not any(
            len(earlier) == len(used)
            and all(a == b or same(a, b) for a, b in zip(earlier, used, strict=True))
            for _, earlier in covers
        ):
            chosen.update(used)
            covers.append((score, used))
    return covers
