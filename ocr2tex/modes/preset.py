"""Reads a whole page with a reference system, for comparison with our own modes."""

from __future__ import annotations

import math
from collections.abc import Sequence

import cv2
import numpy as np

from ocr2tex.elements import Line
from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.light import dark_on_light
from ocr2tex.ink.marks import pen_width
from ocr2tex.inputs.sources import Picture
from ocr2tex.markup.decoder_tokens import from_tokens
from ocr2tex.markup.latex_writer import write_row
from ocr2tex.markup.tree import Relation, from_edges, numbered, to_edges
from ocr2tex.modes.scored_line import line_of, symbol_at
from ocr2tex.modes.seq2seq import GRAMMAR, allowed_tokens
from ocr2tex.page.contours import mapped_boxes, then
from ocr2tex.plots.origin import Attention
from seq2seq.presets.runtime import Hypothesis, LeftToRightOcr, TrainedPreset, decode
from symbol_cnn.classes import KAGGLE_FOLDERS, WORDS

MOST_CONTOURS = 300
#: In pixels: the ``pen_width`` of CROHME's bitmaps, and of all that these systems learn from.
PEN = 3.2
SCALES = ("  (coarse)", "  (fine)")
#: A Kaggle folder that holds both cases of a letter is mostly lower case.
_LABELS = [min(labels, key=str.isupper) for labels in KAGGLE_FOLDERS.values()]


class PresetMode:
    """These systems do not locate symbols, so each of a decoder's has the box of all the ink."""

    def __init__(
        self, system: LeftToRightOcr | Sequence[TrainedPreset], allowed: np.ndarray, beam_width: int
    ) -> None:
        self._system, self._allowed, self._width = system, allowed_tokens(allowed), beam_width
        self._allowed[GRAMMAR.index[WORDS]] = False

    def read(self, picture: Picture, ink: Ink) -> tuple[list[Line], list[Attention]]:
        if isinstance(self._system, LeftToRightOcr):
            grey = dark_on_light(picture.pixels, ink.light)
            boxes, chances = self._system.read(grey, MOST_CONTOURS)
            labels = [_LABELS[index] for index in chances.argmax(1)]
            edges = [(index - 1, int(Relation.RIGHT)) for index in range(len(labels))]
            boxes = mapped_boxes(boxes, picture.to_source)
            return _lines(labels, edges, boxes, float(chances.max(1).prod())), []
        mask, to_picture = _within_pen(ink)
        best = decode(self._system, mask, GRAMMAR, self._width, self._allowed)
        x, y, width, height = cv2.boundingRect(mask)
        to_source = then(to_picture, picture.to_source)
        box = picture.clipped(mapped_boxes(np.array([x, y, x + width, y + height]), to_source))
        labels, edges = from_tokens(best.tokens)
        lines = _lines(labels, edges, box.repeat(len(labels), 0), float(np.exp(best.score)))
        return lines, _attention(best, self._system[0], mask, to_source)


def _within_pen(ink: Ink) -> tuple[np.ndarray, np.ndarray]:
    """The mask and its map to the picture, enlarged no further than to strokes of ``PEN``.

    A formula with many scripts is taken for small writing, and these systems know only one size.
    """
    scale = max(PEN / pen_width(ink.mask), math.hypot(*ink.to_picture[:, 0]))
    if scale >= 1:
        return ink.mask, ink.to_picture
    small = cv2.resize(ink.mask, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    shift = (1 / scale - 1) / 2
    to_ink = np.array([[1 / scale, 0, shift], [0, 1 / scale, shift]])
    return cv2.inRange(small, int(small.max()) // 2 + 1, 255), then(to_ink, ink.to_picture)


def _attention(
    best: Hypothesis, member: TrainedPreset, mask: np.ndarray, to_source: np.ndarray
) -> list[Attention]:
    """A step for each token and scale, in which the cell that is most looked at weighs one."""
    scales = []
    for sums in zip(*best.sums, strict=True):
        if (cells := member.cells(mask, sums[0].shape)) is not None:
            looks = np.diff(np.reshape(sums, (len(sums), -1)), axis=0, prepend=0).clip(0)
            scales.append((mapped_boxes(cells, to_source), looks / looks.max(1, keepdims=True)))
    names = SCALES if len(scales) == len(SCALES) else ("",)
    return [
        Attention(token + name, boxes, looks[step])
        for step, token in enumerate(best.tokens)
        for name, (boxes, looks) in zip(names, scales, strict=False)
    ]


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
