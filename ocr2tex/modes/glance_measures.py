"""What the gate sees of a glance: what was read, how surely, how the ink lies, and its page map."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import cv2
import numpy as np

from ocr2tex.elements import Symbol
from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.markup.labels import LABEL_INDEX, LABELS, network_label
from ocr2tex.markup.tree import GAP
from ocr2tex.modes.doubt import Attempt
from ocr2tex.page.network import Kind
from ocr2tex.page.orientation import Facing
from ocr2tex.words.spelling import log_frequency

#: How many numbers describe a glance, beside its labels. The last few are of its page map.
MEASURES, MAP_MEASURES = 36, 12
#: In symbols: the longest word that is looked up. A longer run of letters speaks for itself.
LONGEST_WORD = 7
#: In symbol heights: a wider gap sets letters off no more than this one does.
WIDE_GAP = 0.8


def gate_input(glance: Attempt, mask: np.ndarray, unit: float) -> tuple[np.ndarray, np.ndarray]:
    """The measures of a glance at one line, and each label's share of its symbols."""
    symbols = [symbol for symbol in glance.lines[0].line.symbols if symbol.label != GAP]
    labels = np.bincount([LABEL_INDEX[network_label(s.label)] for s in symbols], None, len(LABELS))
    height = sum(max(symbol.box.bottom - symbol.box.top, 1) for symbol in symbols) / len(symbols)
    row = glance.lines[0].line.symbols
    measures = [
        *_sureness(glance),
        *_spelling(row, height),
        *_lie(row, height),
        *_shape(mask, unit),
        *[0] * MAP_MEASURES,
    ]
    return np.array(measures, np.float32), labels.astype(np.float32) / len(symbols)


def with_map(measures: np.ndarray, facing: Facing) -> np.ndarray:
    """``measures``, with what the page network makes of the ink as it lies."""
    ((ink, page),) = facing.regions
    inked = page.ink > 0
    weights = page.ink[inked] / max(page.ink.sum(), 1e-6)
    kinds, slope = page.kinds[inked], float(weights @ page.slope[inked])
    words, drawing = kinds[:, Kind.WORDS - 1], kinds[:, Kind.DRAWING - 1]
    shares = weights @ words, words.max(initial=0), drawing.max(initial=0)
    middles = (inked.nonzero()[0] + page.offset[inked]) * (page.cell / ink.unit)
    spread = math.sqrt(weights @ (middles - weights @ middles) ** 2)
    lie = 8 * slope, 4 * math.sqrt(abs(slope)), 3 * math.sqrt(spread)
    turns = [math.log(1.001 - math.exp(min(facing.chances[0], 0))), *facing.chances[1:]]
    own = [1, 4 * math.sqrt(shares[0]), *(3 * math.sqrt(share) for share in shares[1:]), *lie]
    own += [*(turn / 2 + 1 for turn in turns), facing.odds / 2 - 2]
    return np.concatenate([measures[:-MAP_MEASURES], own], dtype=np.float32)


def _sureness(glance: Attempt) -> list[float]:
    line = glance.lines[0].line
    logs = [math.log(symbol.confidence + 0.02) for symbol in line.symbols]
    overall = math.log(line.confidence + 1e-3) / 2, glance.legibility / 2 - 3, bool(glance.unread)
    return [*overall, 2 * sum(logs) / len(logs), min(logs), math.log(len(logs)) - 2, 3 / len(logs)]


def _spelling(symbols: Sequence[Symbol], height: float) -> list[float]:
    """How long the runs of letters are, and how much of a word the likeliest part of one is."""
    runs = _letter_runs(symbols)
    best = [0.0, 0.0, 0.0, 0.0]
    for run in runs:
        for start, end in itertools.combinations(range(len(run) + 1), 2):
            if 1 < end - start <= LONGEST_WORD:
                text = "".join(symbols[index].label.lstrip("\\") for index in run[start:end])
                if frequency := log_frequency(text):
                    apart = min(_gap(symbols, i, height) for i in (run[start], run[end - 1] + 1))
                    parts = [4 + frequency / 4, len(text) / 2, 4 * apart]
                    best = max(best, [sum(parts) / 3, *parts])
    widest = max((_gap(symbols, run[0], height) for run in runs if run[0]), default=0)
    return [math.sqrt(max(map(len, runs), default=0)), 3 * widest, *best]


def _letter_runs(symbols: Sequence[Symbol]) -> list[list[int]]:
    """The places of two or more letters or function names side by side."""
    runs: list[list[int]] = [[]]
    for index, symbol in enumerate(symbols):
        if symbol.label.isalpha() or symbol.label in FUNCTIONS:
            if symbol.relation != "right" or [symbol.parent] != runs[-1][-1:]:
                runs.append([])
            runs[-1].append(index)
    return [run for run in runs if len(run) > 1]


def _gap(symbols: Sequence[Symbol], index: int, height: float) -> float:
    """Before the symbol at ``index``, in symbol heights."""
    if not 0 < index < len(symbols) or GAP in (symbols[index - 1].label, symbols[index].label):
        return WIDE_GAP
    return min(max(symbols[index].box.left - symbols[index - 1].box.right, 0) / height, WIDE_GAP)


def _lie(symbols: Sequence[Symbol], height: float) -> list[float]:
    """How far the symbols of a row rise or fall, and the shares that are scripts."""
    run = rise = unevenness = 0.0
    for symbol in symbols:
        if symbol.parent is not None and symbol.relation == "right":
            box, before = symbol.box, symbols[symbol.parent].box
            step = box.top + box.bottom - before.top - before.bottom
            run += abs(box.left + box.right - before.left - before.right)
            rise, unevenness = rise + step, unevenness + abs(step)
    relations = [symbol.relation for symbol in symbols]
    scripts = [3 * relations.count(name) / len(symbols) for name in ("sub", "sup")]
    slopes = [3 * math.sqrt(abs(up) / (run + 2 * height)) for up in (rise, unevenness)]
    return [*scripts, *slopes, math.asinh(rise / height)]


def _shape(mask: np.ndarray, unit: float) -> list[float]:
    """The ink's size, its spread across and up, and the slope of its long axis."""
    moments = cv2.moments(mask[::2, ::2])  # A quarter of the pixels tells as much.
    across, up, skew = (
        4 * moments[name] / (moments["m00"] + 1) / unit**2 for name in ("mu20", "mu02", "mu11")
    )
    slope, sizes = skew / (across + 0.5), [*(side / unit for side in mask.shape), across, up]
    return [*(math.log(size + 0.05) / 2 for size in sizes), 5 * slope, 3 * math.sqrt(abs(slope))]
