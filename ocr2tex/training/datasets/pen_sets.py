"""Reads folders of InkML with a ``labels.tsv``: single glyphs, words, and lines of words."""

from __future__ import annotations

import random
import zlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from ocr2tex.inputs.inkml import parse_inkml
from ocr2tex.inputs.traces import read_traces
from ocr2tex.training.datasets.glyphs import MAX_PER_CLASS, class_named
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula, glyph_box, simplified
from symbol_cnn.classes import WORDS

#: One writer in this many is kept from the CNN, so that later networks meet its real mistakes.
HELD_OUT_EVERY = 6
MOST_WORD_FILES = 14_000
#: In digit heights: the band that holds the middle 70% of a word's ink, and a gap between words.
WORD_BODY, WORD_GAP = 0.62, 0.55
#: A stroke whose points lie further apart than this share of the glyph is smoothed.
COARSE = 0.07


def pen_glyphs(folder: Path, *, held_out: bool) -> Iterator[PenFormula]:
    """The glyphs that are in our classes. Where writers are unknown, files are held out."""
    writers = dict(_rows(folder / "writers.tsv")) if (folder / "writers.tsv").exists() else {}
    counts: Counter[str] = Counter()
    for name, text in _rows(folder / "labels.tsv"):
        held = zlib.crc32(writers.get(name, name).encode()) % HELD_OUT_EVERY == 0
        label = class_named(text)
        if label is None or held != held_out or counts[label] >= 2 * MAX_PER_CLASS:
            continue
        if strokes := _strokes(folder / name):
            box = glyph_box(strokes)
            glyph = [(s - box[:2]) / max(*(box[2:] - box[:2]), 1e-6) for s in strokes]
            counts[label] += 1
            yield PenFormula([label], [(-1, 0)], [[simplified(_smooth(s)) for s in glyph]])


def pen_words(folder: Path) -> Iterator[PenFormula]:
    """Each file's words as glyphs, level, in digit heights, with their middle at y = 0."""
    rows = [row for row in _rows(folder / "labels.tsv") if sum(map(str.isalpha, row[1])) > 1]
    for name, text in rows[:MOST_WORD_FILES]:
        if not any(map(str.isdigit, text)) and (strokes := _levelled(folder / name, text)):
            words = _split(strokes) if " " in text else [strokes]
            yield PenFormula([WORDS] * len(words), [(i - 1, 0) for i in range(len(words))], words)


def pen_lines(folder: Path) -> Iterator[tuple[PenFormula, str]]:
    """Each file as one such glyph, with its text."""
    for name, text in _rows(folder / "labels.tsv"):
        if strokes := _levelled(folder / name, text):
            yield PenFormula([WORDS], [(-1, 0)], [strokes]), text


def _levelled(path: Path, text: str) -> Glyph:
    if not (strokes := _strokes(path)):
        return []
    xs, ys = np.concatenate(strokes).T
    slope = np.polyfit(xs, ys, 1)[0] if " " in text and np.ptp(xs) else 0
    low, middle, high = np.percentile(ys - slope * xs, (15, 50, 85))
    if high <= low:
        return []
    level = np.array([[1, -slope], [0, 1]])
    scaled = [(s @ level - (0, middle)) * (WORD_BODY / (high - low)) for s in strokes]
    return [simplified(stroke, 0.015) for stroke in scaled]


def _rows(path: Path) -> list[tuple[str, str]]:
    """Shuffled, so that the first so many are by all writers."""
    cells = [line.split("\t") for line in path.read_text(encoding="utf-8-sig").splitlines()]
    random.Random(0).shuffle(cells)
    return [(row[0], row[1]) for row in cells if len(row) > 1]


def _strokes(path: Path) -> Glyph:
    return [points.astype(np.float32) for _, points in read_traces(parse_inkml(path.read_bytes()))]


def _smooth(stroke: np.ndarray) -> np.ndarray:
    if len(stroke) < 5 or np.median(np.hypot(*np.diff(stroke, axis=0).T)) < COARSE:
        return stroke
    finer = cv2.resize(stroke.astype(np.float32), (2, 3 * len(stroke)))
    return cv2.blur(finer, (1, 3), borderType=cv2.BORDER_REPLICATE)


def _split(strokes: Glyph) -> list[Glyph]:
    words: list[Glyph] = []
    right = -np.inf
    for stroke in sorted(strokes, key=lambda stroke: stroke[:, 0].min()):
        if stroke[:, 0].min() - right > WORD_GAP:
            words.append([])
        words[-1].append(stroke)
        right = max(right, stroke[:, 0].max())
    return words
