"""Has the CNN score a line's candidates, and keeps those that some good segmentation uses."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ocr2tex.page.contours import InkLine, Words
from ocr2tex.reader.evidence import Evidence, Placing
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
#: The CNN never sees words. They are handed on as if it were certain.
_OUTPUTS_FOR_WORDS = (
    np.eye(1, len(CLASSES), CLASS_INDEX[WORDS], np.float32),
    np.zeros((1, FEATURES), np.float32),
    np.eye(1, len(WEIGHTS), dtype=np.float32),
)


@dataclass(frozen=True)
class Shortlist:
    """Candidates that may overlap, from left to right, and the segmentations that they make up.

    ``boxes`` are in symbol heights. ``probabilities``, ``features`` and ``weights`` are the CNN's,
    and ``classes`` the ones that it knows. ``words`` has the candidates that are runs of words,
    and ``placing`` is the line reader's.
    """

    candidates: list[Candidate]
    pieces: list[int]
    boxes: np.ndarray
    probabilities: np.ndarray
    features: np.ndarray
    weights: np.ndarray
    classes: Sequence[str]
    covers: list[tuple[float, Cover]]
    words: Mapping[int, Words]
    placing: Placing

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
    line: InkLine,
    classifier: SymbolClassifier,
    prior: np.ndarray | None = None,
    evidence: Evidence | None = None,
) -> Shortlist:
    """``prior`` weighs the CNN's classes; a zero rules a class out.

    Each run of words is a candidate of its own, which every segmentation has.
    """
    scorer = CandidateScorer(line, classifier, prior, evidence)
    proposal = propose_symbols(line, scorer)
    added = range(len(proposal.candidates), len(proposal.candidates) + len(line.words))
    candidates = proposal.candidates + [_candidate_of(words) for words in line.words]
    bit = max(proposal.pieces, default=0).bit_length()
    pieces = proposal.pieces + [1 << (bit + index) for index in range(len(added))]
    outputs = zip(*scorer.outputs, *[_OUTPUTS_FOR_WORDS] * len(added), strict=True)
    probabilities, features, weights = map(np.concatenate, outputs)
    boxes = np.array([candidate.box for candidate in candidates], np.float32)
    covers = _good_covers(pieces, probabilities[:, -1].tolist(), len(line.boxes))
    chosen = sorted({index for _, cover in covers for index in cover}, key=lambda i: boxes[i, 0])
    placing = Placing.silent(len(chosen))
    if evidence:
        placing = evidence.placing(probabilities[chosen], boxes[chosen])
    return Shortlist(
        [candidates[index] for index in chosen],
        [pieces[index] for index in chosen],
        boxes[chosen] / np.float32(line.unit),
        probabilities[chosen],
        features[chosen],
        weights[chosen],
        classifier.classes,
        [(score, tuple(sorted(map(chosen.index, cover)))) for score, cover in covers],
        dict(zip(map(chosen.index, added), line.words, strict=True)),
        placing,
    )


def known_symbols(boxes: np.ndarray, probabilities: np.ndarray) -> Shortlist:
    """Of symbols that need no search and have no ink, as a PDF's glyphs. From left to right."""
    count = len(boxes)
    pieces, covers = [1 << index for index in range(count)], [(0.0, tuple(range(count)))]
    features, weights = (np.repeat(part, count, 0) for part in _OUTPUTS_FOR_WORDS[1:])
    return Shortlist(
        [],
        pieces,
        boxes,
        probabilities,
        features,
        weights,
        CLASSES,
        covers,
        {},
        Placing.silent(count),
    )


def _candidate_of(words: Words) -> Candidate:
    left, top, right, bottom = words.box
    return Candidate(frozenset(), words.box, np.full((bottom - top, right - left), 255, np.uint8))


def _good_covers(
    pieces: Sequence[int], doubts: Sequence[float], contours: int
) -> list[tuple[float, list[int]]]:
    """The best segmentations, as far as the list has room. The candidates start with ``contours``
    whole ones, and ``doubts`` has each one's chance of being no symbol."""
    index = [i for i, doubt in enumerate(doubts) if i < contours or doubt < 1 - HOPELESS]
    scores, chosen, covers = [cover_score(doubts[i]) for i in index], set[int](), []
    for score, cover in (found := best_covers([pieces[i] for i in index], scores, MARGIN)):
        used = [index[i] for i in cover]
        if len(chosen.union(used)) <= SPARE + (1 + SPARE_SHARE) * len(found[0][1]):
            chosen.update(used)
            covers.append((score, used))
    return covers
