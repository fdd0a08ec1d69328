"""The default mode: from one line of ink to lines of the result."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator, Sequence

import numpy as np

from ocr2tex.elements import Symbol
from ocr2tex.layout.decode import IMPOSSIBLE, Tree
from ocr2tex.layout.network import LayoutScorer
from ocr2tex.layout.parser import Parse, parse_line
from ocr2tex.markup.labels import LABELS
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.symbols import edges_of
from ocr2tex.markup.tree import GAP, Row, from_edges, walk
from ocr2tex.modes.confidence import calibrated, doubt_features
from ocr2tex.modes.finishing import finished
from ocr2tex.modes.scored_line import (
    ALTERNATIVES,
    Named,
    ScoredLine,
    line_of,
    rival_lines,
    symbols_of,
)
from ocr2tex.segmentation.shortlist import Shortlist


class LayoutMode:
    """Reads with the layout network, using only the labels that are ``allowed``."""

    def __init__(self, scorer: LayoutScorer, allowed: np.ndarray) -> None:
        self._scorer = scorer
        self._bias = np.where(allowed, 0, IMPOSSIBLE)

    def read(self, shortlist: Shortlist, boxes: np.ndarray) -> list[ScoredLine]:
        parses = parse_line(shortlist, self._scorer, self._bias)
        readings = [
            finished(
                from_edges([LABELS[i] for i in p.tree.labels], p.tree.edges),
                p.candidates,
                shortlist,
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
        best, hanging, wholeness = (
            [values[symbol] for symbol in order]
            for values in (parse.tree.naming, parse.tree.edge_scores, parse.wholeness)
        )
        symbol_features = list(map(doubt_features, best, wholeness))
        weights, others = settings.get("symbol_confidence"), _rivals(parse.tree)
        named = {
            symbol: Named(parse.candidates[symbol], calibrated(own, weights), others[symbol])
            for symbol, own in zip(order, symbol_features, strict=True)
        }
        symbols, spelled = symbols_of(rows, named, shortlist, boxes)

        latex = write_latex(rows)
        against = sum(odds for text, odds in rivals if text != latex)
        parts = sum(best), sum(hanging), sum(wholeness), parse.dropping - math.log1p(against)
        features = [*doubt_features(*parts), math.log(len(order))]
        confidence = spelled * calibrated(features, settings.get("line_confidence"))
        line = line_of(latex, symbols, confidence, [*rivals, *_swapped(symbols)])
        plausibility = sum(map(math.exp, map(operator.add, best, wholeness))) / len(order)
        return ScoredLine(line, features, symbol_features, plausibility)


def _swapped(symbols: Sequence[Symbol]) -> Iterator[tuple[str, float]]:
    """The likeliest lines with another label for one symbol, and their odds against this one."""
    swaps = [
        (o.confidence / s.confidence, i, o) for i, s in enumerate(symbols) for o in s.alternatives
    ]
    labels, edges = [symbol.label for symbol in symbols], edges_of(symbols)
    for odds, index, other in sorted(swaps, key=lambda swap: -swap[0])[:ALTERNATIVES]:
        swapped = [*labels[:index], other.latex, *labels[index + 1 :]]
        yield write_latex(from_edges(swapped, edges)), odds


def _rivals(tree: Tree) -> list[list[tuple[str, float]]]:
    """For each symbol, the next best labels, with their odds against the best."""
    odds = np.exp(np.minimum(tree.label_scores - np.array(tree.naming)[:, None], 0))
    ranked = np.argsort(-odds, 1, kind="stable")[:, : ALTERNATIVES + 1].tolist()
    return [
        [(LABELS[other], row.item(other)) for other in others if other != label]
        for row, others, label in zip(odds, ranked, tree.labels, strict=True)
    ]
