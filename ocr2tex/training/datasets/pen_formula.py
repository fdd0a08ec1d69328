"""Handwriting whose truth is known: the strokes of each symbol, and the tree."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import from_edges

#: A symbol's strokes, each (n, 2) with y downwards.
Glyph = list[np.ndarray]


@dataclass(frozen=True)
class PenFormula:
    """Labels, edges and glyphs by symbol. Coordinates are in symbol heights."""

    labels: list[str]
    edges: list[tuple[int, int]]
    glyphs: list[Glyph]

    @property
    def latex(self) -> str:
        return write_latex(from_edges(self.labels, self.edges))

    def boxes(self) -> np.ndarray:
        return np.array([glyph_box(glyph) for glyph in self.glyphs])

    def points(self) -> np.ndarray:
        return np.concatenate([stroke for glyph in self.glyphs for stroke in glyph])

    def moved_to(self, points: np.ndarray) -> PenFormula:
        """The same writing with new coordinates, given in the order of ``points()``."""
        glyphs: list[Glyph] = [[] for _ in self.glyphs]
        start = 0
        for old, new in zip(self.glyphs, glyphs, strict=True):
            for stroke in old:
                new.append(points[start : start + len(stroke)])
                start += len(stroke)
        return replace(self, glyphs=glyphs)


def glyph_box(glyph: Glyph) -> np.ndarray:
    """Left, top, right, bottom."""
    points = np.concatenate(glyph)
    return np.concatenate([points.min(0), points.max(0)])


def simplified(stroke: np.ndarray, tolerance: float = 0.004) -> np.ndarray:
    """Without the points that change it by less than ``tolerance``, so that it draws faster."""
    points = stroke.astype(np.float32)
    # OpenCV takes a stroke that ends where it began for a closed curve, and drops its end.
    if (points[0] == points[-1]).all():
        return points
    return cv2.approxPolyDP(points, tolerance, False).reshape(-1, 2)


def save_formulas(path: Path, formulas: Sequence[PenFormula]) -> None:
    index = [(w.labels, w.edges, [[len(s) for s in g] for g in w.glyphs]) for w in formulas]
    points = np.concatenate([writing.points() for writing in formulas]).astype(np.float32)
    partial = path.with_suffix(".partial.npz")
    np.savez(partial, points=points, index=np.frombuffer(json.dumps(index).encode(), np.uint8))
    partial.replace(path)


def load_formulas(path: Path) -> list[PenFormula]:
    with np.load(path) as stored:
        points, index = stored["points"], json.loads(stored["index"].tobytes())
    lengths = [length for _, _, glyphs in index for glyph in glyphs for length in glyph]
    strokes = iter(np.split(points, np.cumsum(lengths)[:-1]))
    return [
        PenFormula(labels, [(p, r) for p, r in edges], [[next(strokes) for _ in g] for g in glyphs])
        for labels, edges, glyphs in index
    ]
