"""The default mode: from one line of ink to lines of the result."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ocr2tex.elements import Symbol
from ocr2tex.layout.decode import IMPOSSIBLE
from ocr2tex.layout.network import LayoutScorer
from ocr2tex.layout.parser import Parse, parse_line
from ocr2tex.markup.labels import LABELS
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import GAP, Row, from_edges, walk
from ocr2tex.modes.confidence import calibrated, doubt_features
from ocr2tex.modes.finishing import finished
from ocr2tex.modes.scored_line import (
    ALTERNATIVES,
    NEGLIGIBLE,
    Named,
    ScoredLine,
    line_of,
    rival_lines,
    symbols_of,
)
from ocr2tex.result import tree_of
from ocr2tex.segmentation.shortlist import Shortlist


class LayoutReader:
    """Reads with the layout network, using only the labels that are ``allowed``."""

    def __init__(self, scorer: LayoutScorer, allowed: np.ndarray) -> None:
        self._scorer = scorer
        self._bias = np.where(allowed, 0, IMPOSSIBLE)

    def read(self, shortlist: Shortlist, boxes: np.ndarray) -> list[ScoredLine]:
        parses = parse_line(shortlist, self._scorer, self._bias)
        readings = [
            finished(
                from_edges([LABELS[i] for i in p.labels], p.tree.edges), p.candidates, shortlist
            )
            for p in parses
        ]
        scores = [parse.score for parse in parses]
        return [
            self._line(rows, parses[0], shortlist, boxes, rival_lines(readings, scores, index))
            for index, rows in enumerate(readings[0])
        ]

    def _line(
        self,
        rows: Sequence[Row],
        parse: Parse,
        shortlist: Shortlist,
        boxes: np.ndarray,
        rivals: list[tuple[str, float]],
    ) -> ScoredLine:
        """``rivals`` has the LaTeX of other segmentations, and their odds against this one."""
        settings = self._scorer.folder.settings
        order = [node.symbol for row in rows for node in walk(row) if node.label != GAP]
        scores = parse.tree.label_scores[order]
        best, wholeness = scores.max(1), parse.wholeness[order]
        symbol_features = list(map(doubt_features, best.tolist(), wholeness.tolist()))
        named = {
            symbol: Named(candidate, calibrated(own, settings.get("symbol_confidence")), others)
            for symbol, candidate, own, others in zip(
                order,
                parse.candidates[order].tolist(),
                symbol_features,
                _rivals(scores),
                strict=True,
            )
        }
        symbols, spelled = symbols_of(rows, named, shortlist, boxes)

        latex = write_latex(rows)
        against = sum(odds for text, odds in rivals if text != latex)
        parts = best, parse.tree.edge_scores[order], wholeness, parse.dropping - math.log1p(against)
        features = [*doubt_features(*parts), math.log(len(order))]
        confidence = spelled * calibrated(features, settings.get("line_confidence"))
        line = line_of(latex, symbols, confidence, [*rivals, *_swapped(symbols)])
        return ScoredLine(line, features, symbol_features, float(np.exp(best + wholeness).mean()))


def _swapped(symbols: Sequence[Symbol]) -> Iterator[tuple[str, float]]:
    """The likeliest lines with another label for one symbol, and their odds against this one."""
    swaps = [
        (o.confidence / s.confidence, i, o) for i, s in enumerate(symbols) for o in s.alternatives
    ]
    for odds, index, other in sorted(swaps, key=lambda swap: -swap[0])[:ALTERNATIVES]:
        swapped = list(symbols)
        swapped[index] = replace(symbols[index], label=other.latex)
        yield write_latex(tree_of(swapped)), odds


def _rivals(scores: np.ndarray) -> list[list[tuple[str, float]]]:
    """For each row of log-probabilities, the next best labels, with their odds against the best."""
    odds = np.exp(scores - scores.max(1, keepdims=True))
    rivals: list[list[tuple[str, float]]] = [[] for _ in range(len(scores))]
    rows, labels = np.nonzero(odds > NEGLIGIBLE)
    for row, label, own in zip(
        rows.tolist(), labels.tolist(), odds[rows, labels].tolist(), strict=True
    ):
        rivals[row].append((LABELS[label], own))
    return [sorted(own, key=lambda rival: -rival[1])[1 : ALTERNATIVES + 1] for own in rivals]
