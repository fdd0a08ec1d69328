"""Reads a whole page with a reference system, for comparison with our own modes."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from ocr2tex.elements import Line
from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.light import dark_on_light
from ocr2tex.inputs.sources import Page
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import Relation, from_edges, numbered, to_edges
from ocr2tex.modes.scored_line import line_of, symbol_at
from ocr2tex.modes.seq2seq import GRAMMAR, allowed_tokens
from ocr2tex.modes.tokens import from_tokens
from seq2seq.presets.runtime import LeftToRightOcr, TrainedPreset, decode
from symbol_cnn.classes import KAGGLE_FOLDERS, WORDS

MOST_CONTOURS = 300
#: A Kaggle folder that holds both cases of a letter is mostly lower case.
_LABELS = [min(labels, key=str.isupper) for labels in KAGGLE_FOLDERS.values()]


class PresetReader:
    """These systems do not locate symbols, so each of a decoder's has the box of all the ink."""

    def __init__(
        self, system: LeftToRightOcr | Sequence[TrainedPreset], allowed: np.ndarray, beam_width: int
    ) -> None:
        self._system, self._allowed, self._width = system, allowed_tokens(allowed), beam_width
        self._allowed[GRAMMAR.index[WORDS]] = False

    def read(self, page: Page, ink: Ink) -> list[Line]:
        if isinstance(self._system, LeftToRightOcr):
            grey = dark_on_light(page.pixels, ink.light)
            boxes, chances = self._system.read(grey, MOST_CONTOURS)
            labels = [_LABELS[index] for index in chances.argmax(1)]
            edges = [(index - 1, int(Relation.RIGHT)) for index in range(len(labels))]
            return _lines(
                labels, edges, _mapped(boxes, page.to_source), float(chances.max(1).prod())
            )
        tokens, score = decode(self._system, ink.mask, GRAMMAR, self._width, self._allowed)
        x, y, width, height = cv2.boundingRect(ink.mask)
        box = _mapped(
            _mapped(np.array([x, y, x + width, y + height]), ink.to_source), page.to_source
        )
        labels, edges = from_tokens(tokens)
        return _lines(labels, edges, box.repeat(len(labels), 0), float(np.exp(score)))


def _mapped(boxes: np.ndarray, transform: np.ndarray) -> np.ndarray:
    corners = boxes.reshape(-1, 2, 2) @ transform[:, :2].T + transform[:, 2]
    return np.rint(np.sort(corners, 1)).astype(int).reshape(-1, 4)


def _lines(
    labels: list[str], edges: list[tuple[int, int]], boxes: np.ndarray, chance: float
) -> list[Line]:
    rows, lines = from_edges(labels, edges), []
    for row in rows:
        each = chance ** (1 / len(labels))
        parts = zip(*to_edges(numbered([row])), boxes, strict=False)
        symbols = [symbol_at(label, edge, box, each, []) for label, edge, box in parts]
        lines.append(line_of(write_row(row), symbols, chance ** (1 / len(rows)), []))
    return lines
