"""Which way is up, for writing that was photographed sideways or upside down."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import Marks
from ocr2tex.page.contours import then
from ocr2tex.page.network import PageMap, PageNetwork
from symbol_cnn.classes import SYMBOLS
from symbol_cnn.classifier import SymbolClassifier
from symbol_cnn.crops import Cropper

#: In the page network's log-odds. Ink that looks this upright as it lies is not tried turned.
PLAINLY_UPRIGHT = 2.5
#: In those log-odds: the weight of the CNN's legibility, and how far a turn must outdo no turn.
#: Chosen on CROHME 2013 and the development sets, turned each way.
LEGIBILITY_WEIGHT, TURN_MARGIN = 8.0, 4.0
#: The CNN sees at most this many marks.
MARKS_SAMPLED = 48
MappedInk = tuple[Ink, PageMap]


def upright(
    inks: Sequence[Ink], network: PageNetwork, classifier: SymbolClassifier, *, may_turn: bool
) -> list[MappedInk]:
    """A page's inks after the quarter turns that suit them best, with their maps, top down."""
    ways = [_mapped(inks, 0, network)]
    if may_turn and _upright_odds(ways[0]) < PLAINLY_UPRIGHT:
        ways += [_mapped(inks, turns, network) for turns in (1, 2, 3)]
        scores = [
            _upright_odds(way) + LEGIBILITY_WEIGHT * _legibility(way[0][0], classifier)
            for way in ways
        ]
        scores[0] += TURN_MARGIN
        ways = [ways[np.argmax(scores)]]
    return sorted(ways[0], key=lambda mapped: _top(mapped[0]))


def _mapped(inks: Sequence[Ink], turns: int, network: PageNetwork) -> list[MappedInk]:
    """After so many clockwise quarter turns."""
    for _ in range(turns):
        inks = list(map(_turned, inks))
    return [(ink, network.map(ink.mask, ink.unit)) for ink in inks]


def _turned(ink: Ink) -> Ink:
    layers = (ink.mask, ink.blurred, ink.writing)
    mask, blurred, writing = (cv2.rotate(layer, cv2.ROTATE_90_CLOCKWISE) for layer in layers)
    to_picture = then(np.array([[0, 1, 0], [-1, 0, len(ink.mask) - 1]]), ink.to_picture)
    return replace(ink, mask=mask, blurred=blurred, writing=writing, to_picture=to_picture)


def _upright_odds(way: Sequence[MappedInk]) -> float:
    totals = np.sum([np.tensordot(page.ink, page.turns, 2) for _, page in way], 0)
    return float(totals[0] - totals[1:].max()) / max(sum(page.ink.sum() for _, page in way), 1e-6)


def _legibility(ink: Ink, classifier: SymbolClassifier) -> float:
    """The mean log-probability of each mark's likeliest symbol. Few marks count for less."""
    marks = Marks.of(ink.mask)
    sample = list(enumerate(marks.boxes.tolist(), 1))[:: len(marks) // MARKS_SAMPLED + 1]
    masks = [cv2.inRange(marks.labels[b[1] : b[3], b[0] : b[2]], n, n) for n, b in sample]
    chances, _ = classifier.run(Cropper(ink.mask, ink.unit).crops(masks, [b for _, b in sample]))
    return float(np.log(chances[:, : len(SYMBOLS)].max(1) + 0.05).sum() / (len(sample) + 2))


def _top(ink: Ink) -> float:
    """Where its writing starts, downwards as the reader sees it."""
    x, y, _, _ = cv2.boundingRect(ink.mask)
    down = ink.to_picture[:, 1]
    return float(ink.to_picture @ (x, y, 1) @ down / np.hypot(*down))
