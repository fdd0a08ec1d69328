"""The gate's samples: glances at drawings, and whether the page stages bettered each."""

from __future__ import annotations

import logging
import random
from collections.abc import Iterator

import numpy as np
from PIL import Image

from ocr2tex.evaluation.metrics import edit_distance, normalise
from ocr2tex.ink.drawings import as_drawing
from ocr2tex.ink.extraction import find_inks
from ocr2tex.inputs.sources import Page
from ocr2tex.markup.words import is_words
from ocr2tex.modes.doubt import Attempt
from ocr2tex.modes.glance import whole_line
from ocr2tex.modes.glance_measures import gate_input, with_map
from ocr2tex.modes.preset import PresetReader
from ocr2tex.page.orientation import Facing
from ocr2tex.recognizer import Recognizer
from ocr2tex.training.synthesis.scenes import Mix, Scenes

GLANCE_ARRAYS = ("measures", "labels", "bettered")
#: The shares of drawings that are turned by quarters and that slope, and the slopes in degrees.
TURNED, SLOPING, SLOPES = 0.2, 0.16, (4, 22)
#: A model that finds no single line in this many drawings running has not learned to read yet.
MOST_MISSES = 40
logger = logging.getLogger(__name__)


def glances(scenes: Scenes, mix: Mix, recognizer: Recognizer) -> Iterator[tuple[np.ndarray, ...]]:
    """Without end, unless ``recognizer`` cannot read."""
    reader, misses = recognizer._reader("layout"), 0
    assert not isinstance(reader, PresetReader)
    while misses < MOST_MISSES:
        formula, picture = scenes.scene(mix)
        if not as_drawing(image := _askew(picture.image, scenes.random)):
            continue
        page, inks = Page(image), find_inks(image, recognizer._models.finder, recognizer._ink)
        if not inks or not (whole := whole_line(inks)):
            continue
        glance = recognizer._glance(whole, inks[0], page, reader)
        misses = 0 if len(glance.attempt.lines) == 1 else misses + 1
        if not misses:
            level = Facing.of(inks, 0, recognizer._models.page)
            as_page = recognizer._as_page(glance, level, page, reader)
            closer = _errors(as_page, formula.latex) < _errors(glance.attempt, formula.latex)
            # The edit distance cannot tell words from their letters.
            bettered = closer or any(map(is_words, formula.labels))
            measures, labels = gate_input(glance.attempt, whole.mask, inks[0].unit)
            yield with_map(measures, level), labels, np.array(bettered)
    logger.warning("the model reads too little to make glances with")


def _askew(image: np.ndarray, rng: random.Random) -> np.ndarray:
    if (kind := rng.random()) < TURNED:
        return np.ascontiguousarray(np.rot90(image, rng.choice((1, 2, 2, 3))))
    if kind > TURNED + SLOPING:
        return image
    angle, ground = rng.choice((-1, 1)) * rng.uniform(*SLOPES), np.atleast_1d(image[0, 0]).tolist()
    smooth, picture = Image.Resampling.BILINEAR, Image.fromarray(image)
    return np.asarray(picture.rotate(angle, smooth, expand=True, fillcolor=tuple(ground)))


def _errors(attempt: Attempt, latex: str) -> int:
    read = r" \\ ".join(scored.line.latex for scored in attempt.lines)
    return edit_distance(normalise(latex), normalise(read))
