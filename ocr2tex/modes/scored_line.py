"""What both modes make of a line: symbols with boxes in the source, and alternatives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ocr2tex.drawing.origin import Attention
from ocr2tex.elements import Alternative, Box, Line, Symbol
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import Relation, Row
from ocr2tex.page.lines import InkLine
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
    features: np.ndarray
    symbol_features: list[np.ndarray]
    plausibility: float
    attention: Sequence[Attention] = ()


def source_boxes(shortlist: Shortlist, line: InkLine, to_source: np.ndarray) -> np.ndarray:
    """(n, 4): each candidate's box in the source's coordinates."""
    boxes = []
    turned = bool(to_source[0, 1])
    for candidate in shortlist.candidates:
        left, top, right, bottom = candidate.box
        corners = np.array([(left, top), (right - 1, bottom - 1)])
        points = np.argwhere(candidate.mask)[:, ::-1] + (left, top) if turned else corners
        points = (points + line.origin) @ to_source[:, :2].T + to_source[:, 2]
        half = abs(to_source[0, 0]) / 2
        boxes.append(
            [*np.floor(points.min(0) + 0.501 - half), *np.ceil(points.max(0) + 0.499 + half)]
        )
    return np.array(boxes, int)


def rival_lines(
    readings: Sequence[Sequence[Row]], scores: Sequence[float], index: int
) -> list[tuple[str, float]]:
    """Line ``index`` of each later reading with as many lines, and its odds against the first."""
    return [
        (write_row(rows[index]), float(np.exp(score - scores[0])))
        for rows, score in zip(readings[1:], scores[1:], strict=True)
        if len(rows) == len(readings[0])
    ]


def symbol_at(
    label: str,
    edge: tuple[int, int],
    box: np.ndarray,
    confidence: float,
    rivals: Sequence[tuple[str, float]],
) -> Symbol:
    parent, relation = None if edge[0] < 0 else edge[0], Relation(edge[1]).name.lower()
    others = _alternatives(label, confidence, rivals)
    return Symbol(label, Box(*box.tolist()), confidence, others, parent, relation)


def line_of(
    latex: str, symbols: Sequence[Symbol], confidence: float, rivals: Sequence[tuple[str, float]]
) -> Line:
    left, top, right, bottom = zip(*(symbol.box for symbol in symbols), strict=True)
    box = Box(min(left), min(top), max(right), max(bottom))
    return Line(latex, box, confidence, tuple(symbols), _alternatives(latex, confidence, rivals))


def clipped(line: Line, width: int, height: int) -> Line:
    """``line`` with every box inside an image of that size."""

    def inside(box: Box) -> Box:
        left, top = min(max(box.left, 0), width - 1), min(max(box.top, 0), height - 1)
        return Box(
            left, top, max(min(box.right, width), left + 1), max(min(box.bottom, height), top + 1)
        )

    symbols = tuple(replace(symbol, box=inside(symbol.box)) for symbol in line.symbols)
    return replace(line, box=inside(line.box), symbols=symbols)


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
