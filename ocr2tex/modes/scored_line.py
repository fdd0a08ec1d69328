"""What both modes make of a line: symbols with boxes in the source, and alternatives."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np

from ocr2tex.elements import Alternative, Box, Line, Symbol, Word, box_around
from ocr2tex.layout.network import RELATION_NAMES
from ocr2tex.markup.labels import is_label
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import GAP, Row, numbered, to_edges, walk
from ocr2tex.markup.words import is_words, words_label
from ocr2tex.page.contours import Words
from ocr2tex.plots.origin import Attention
from ocr2tex.segmentation.shortlist import Shortlist

ALTERNATIVES = 4
#: Alternatives less likely than this are not worth showing.
NEGLIGIBLE = 0.002


@dataclass(frozen=True)
class ScoredLine:
    """A line, with the features that its confidence and its symbols' confidences came from.

    ``plausibility`` is the mean chance that one of its symbols is a symbol, with that label.
    """

    line: Line
    features: list[float]
    symbol_features: list[list[float]]
    plausibility: float
    attention: Sequence[Attention] = ()


class Named(NamedTuple):
    """What a mode says of one symbol: its candidate, its confidence, and other labels' odds."""

    candidate: int
    confidence: float
    rivals: Sequence[tuple[str, float]]


def source_boxes(shortlist: Shortlist, to_source: np.ndarray) -> np.ndarray:
    """(n, 4): each candidate's box in the source's coordinates. The map starts at its line."""
    boxes = []
    for _, box, mask in shortlist.candidates:
        # On a sloping line the ink itself must be mapped, or its box would grow.
        outlines, _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
        ink = to_source[:, :2] @ (np.concatenate(outlines).reshape(-1, 2) + box[:2]).T
        boxes.append((*ink.min(1), *ink.max(1)))
    # From the middle of the outermost pixel to the edge of the box.
    half, shift = np.hypot(*to_source[:, :2].T) / 2 - 0.001, to_source[:, 2] + 0.5
    low, high = np.array(boxes).reshape(-1, 2, 2).swapaxes(0, 1) + shift
    return np.hstack([np.floor(low - half), np.ceil(high + half)]).astype(int)


def rival_lines(
    readings: Sequence[Sequence[Sequence[Row]]], scores: Sequence[float], index: int
) -> list[tuple[str, float]]:
    """Line ``index`` of each later reading with as many lines, and its odds against the first."""
    return [
        (write_latex(lines[index]), math.exp(score - scores[0]))
        for lines, score in zip(readings[1:], scores[1:], strict=True)
        if len(lines) == len(readings[0])
    ]


def symbols_of(
    rows: Sequence[Row], named: Mapping[int, Named], shortlist: Shortlist, boxes: np.ndarray
) -> tuple[list[Symbol], float]:
    """The symbols of one line, and the chance that all its words are spelled right."""
    nodes = [node for row in rows for node in walk(row)]
    symbols, spelled = list[Symbol](), 1.0
    for index, (label, edge) in enumerate(zip(*to_edges(numbered(rows)), strict=True)):
        if label == GAP:
            before = max(symbols, key=lambda symbol: symbol.box.right).box
            after = boxes[named[nodes[index + 1].symbol].candidate]
            left = min(before.right, after[0] - 1)
            symbols.append(
                symbol_at(GAP, edge, np.array([left, after[1], after[0], after[3]]), 1.0, [])
            )
            continue
        candidate, confidence, rivals = named[nodes[index].symbol]
        rivals = [(other, odds) for other, odds in rivals if is_label(other)]
        symbols.append(symbol_at(label, edge, boxes[candidate], confidence, rivals))
        if (words := shortlist.words.get(candidate)) and is_words(label):
            symbols[-1] = _with_words(symbols[-1], words)
            spelled *= symbols[-1].confidence
    return symbols, spelled


def _with_words(symbol: Symbol, run: Words) -> Symbol:
    """Its alternatives are the run with one word spelled otherwise."""
    words, swaps, texts = [], [], [word.spellings[0][0] for word in run.words]
    for index, ((text, chance), *rest) in enumerate(word.spellings for word in run.words):
        odds = [(other, own / chance) for other, own in rest[:ALTERNATIVES]]
        words.append(Word(text, chance, _alternatives(text, chance, odds)))
        swaps += [(own, index, other) for other, own in odds]
    rivals = [
        (words_label(" ".join([*texts[:index], other, *texts[index + 1 :]])), own)
        for own, index, other in sorted(swaps, key=lambda swap: -swap[0])[:ALTERNATIVES]
    ]
    confidence = math.prod(word.confidence for word in words)
    others = _alternatives(symbol.label, confidence, rivals)
    return replace(symbol, confidence=confidence, alternatives=others, words=tuple(words))


def symbol_at(
    label: str,
    edge: tuple[int, int],
    box: np.ndarray,
    confidence: float,
    rivals: Sequence[tuple[str, float]],
) -> Symbol:
    parent, relation = None if edge[0] < 0 else edge[0], RELATION_NAMES[edge[1]]
    others = _alternatives(label, confidence, rivals)
    return Symbol(label, Box(*box.tolist()), confidence, others, parent, relation)


def line_of(
    latex: str, symbols: Sequence[Symbol], confidence: float, rivals: Sequence[tuple[str, float]]
) -> Line:
    box = box_around(symbol.box for symbol in symbols)
    return Line(latex, box, confidence, tuple(symbols), _alternatives(latex, confidence, rivals))


def _alternatives(
    chosen: str, confidence: float, rivals: Sequence[tuple[str, float]]
) -> tuple[Alternative, ...]:
    """Rivals, given with their odds against ``chosen``, share what its confidence leaves."""
    odds: dict[str, float] = {}
    for latex, value in sorted(rivals, key=lambda rival: -rival[1]):
        if latex != chosen and value > NEGLIGIBLE and len(odds) < ALTERNATIVES:
            odds.setdefault(latex, min(value, 1))
    scale = min(confidence, (1 - confidence) / max(sum(odds.values()), NEGLIGIBLE))
    return tuple(Alternative(latex, value * scale) for latex, value in odds.items())
