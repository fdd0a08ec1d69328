"""Training samples for the scout: the options that the search weighs, and their worth."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from ocr2tex.segmentation.candidates import Candidate, propose_symbols
from ocr2tex.segmentation.judging import CnnJudge
from ocr2tex.segmentation.scout import scout_input
from ocr2tex.segmentation.sieve import WHOLE, Options, Part
from ocr2tex.training.samples.owned_ink import OwnedInk
from symbol_cnn import SymbolClassifier

OPTION_ARRAYS = ("measures", "looks", "useful")
#: In intersection over union: a cut this near a symbol's best one is as good.
NEARLY_BEST = 0.08
#: The share of candidates that is doubted anyway. A CNN that doubts nothing would give no options.
DOUBTED = 0.01


def weighed_options(
    truth: OwnedInk, classifier: SymbolClassifier, rng: np.random.Generator
) -> list[tuple[np.ndarray, ...]]:
    """For each option, the scout's input, and whether it made a symbol. A cut did if a part
    of its contour is in one."""
    judge, weighed = CnnJudge(truth.line, classifier), list[Options]()

    def doubting(candidates: Sequence[Candidate]) -> np.ndarray:
        return judge(candidates) * np.where(rng.random(len(candidates)) < DOUBTED, 0.5, 1)

    def keep_all(options: Options) -> list[bool]:
        weighed.append(options)
        return [True] * len(options.makes)

    candidates = propose_symbols(truth.line, doubting, keep_all).candidates
    symbols = _best_matches(truth, candidates)
    parted = {contour for parts in symbols for contour, pieces in parts if pieces != WHOLE}
    wholes = [frozenset([(contour, WHOLE)]) for contour in range(len(truth.line.boxes))]
    useful = symbols.difference(wholes) | {wholes[contour] for contour in parted}
    return [
        (measures, looks.astype(np.float16), np.array(not useful.isdisjoint(made)))
        for options in weighed
        for measures, looks, made in zip(
            *scout_input(judge.opinions, options), options.makes, strict=True
        )
        if made[-1] in judge.opinions  # Else the search had run out of its budget.
    ]


def _best_matches(truth: OwnedInk, candidates: Sequence[Candidate]) -> set[frozenset[Part]]:
    """A symbol that is whole contours is not bettered by a part of itself, however large."""
    symbols, overlaps = truth.match(candidates)
    uncut = np.array([all(pieces == WHOLE for _, pieces in c.parts) for c in candidates])
    merits = overlaps + 2 * NEARLY_BEST * uncut
    best = ((symbols[:, None] == symbols) * merits).max(1)
    chosen = (symbols >= 0) & (merits > best - NEARLY_BEST)
    return {candidate.parts for candidate in itertools.compress(candidates, chosen)}
