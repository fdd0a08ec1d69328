"""Has the layout network hang the glyphs of one formula, whose labels are known."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ocr2tex.elements import Box, box_around
from ocr2tex.ink.marks import symbol_height
from ocr2tex.inputs.pdf_text import Glyph
from ocr2tex.layout.decode import IMPOSSIBLE
from ocr2tex.layout.network import LayoutScorer
from ocr2tex.layout.parser import parse_line
from ocr2tex.markup.fonts import LETTERED, ROMAN
from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.markup.labels import DRAWN_AS, LABEL_INDEX, LABELS, STRAY_INDEX, network_label
from ocr2tex.markup.negation import NEGATED
from ocr2tex.markup.tree import FRACTION, UNDERLINE, Node, Row, from_edges
from ocr2tex.markup.words import words_label
from ocr2tex.pdf.fonts import is_mathematical, is_slanted, label_of
from ocr2tex.pdf.glyphs import BAR
from ocr2tex.pdf.tokens import SPACE
from ocr2tex.segmentation.shortlist import known_symbols
from symbol_cnn.classes import CLASSES

#: Gives the CNN's probabilities for glyphs that the PDF does not name.
Namer = Callable[[Sequence[Glyph]], np.ndarray]
#: So many letters of a text font together are a word, in a script or a fraction too.
SHORTEST_WORD = 4
_SHORT_WORDS = {"if", "for", "and", "or", "all", "odd"}


class Formula(NamedTuple):
    """The nodes' symbols index ``boxes``."""

    row: Row
    boxes: list[Box]
    confidence: float


def parse_formula(glyphs: Sequence[Glyph], scorer: LayoutScorer, name: Namer) -> Formula:
    labels, parts = zip(*sorted(_labelled(glyphs), key=lambda own: own[1].box.left), strict=True)
    boxes = [glyph.box for glyph in parts]
    if len(labels) == 1 and labels[0]:
        return Formula((Node(labels[0], 0),), boxes, 1.0)
    chances = np.full((len(labels), len(CLASSES)), 1e-6, np.float32)
    bias = np.full((len(labels), len(LABELS)), IMPOSSIBLE)
    for index, (label, glyph) in enumerate(zip(labels, parts, strict=True)):
        if label:
            allowed = _roles(label, glyph)
            bias[index, allowed], chances[index, DRAWN_AS[allowed[0]]] = 0, 1
    if unknown := [index for index, label in enumerate(labels) if not label]:
        chances[unknown, :STRAY_INDEX] += name([parts[index] for index in unknown])[:, :STRAY_INDEX]
        bias[unknown] = np.where(DRAWN_AS < STRAY_INDEX, 0, IMPOSSIBLE)
    array = np.array(boxes, np.float32)
    unit = symbol_height(array, (array[:, 2:] - array[:, :2]).sum(1))
    shortlist = known_symbols(array / unit, chances / chances.sum(1, keepdims=True))
    tree = parse_line(shortlist, scorer, bias)[0].tree
    named = [
        label if label and glyph.font.name != BAR.name else LABELS[found]
        for label, glyph, found in zip(labels, parts, tree.labels, strict=True)
    ]
    confidence = float(np.exp(sum(tree.edge_scores) + sum(tree.naming[i] for i in unknown)))
    return Formula(sum(from_edges(named, tree.edges), ()), boxes, confidence)


def _roles(label: str, glyph: Glyph) -> list[int]:
    """The labels that the network may give it."""
    if glyph.font.name == BAR.name:
        names = [FRACTION] if glyph.font.weight else [r"\overline", UNDERLINE]
    elif label in LETTERED:
        names = [LETTERED[label][1]]
    else:
        names = [label if label in LABEL_INDEX else network_label(NEGATED.get(label, label))]
    return [LABEL_INDEX[name] for name in names]


def _labelled(glyphs: Sequence[Glyph]) -> Iterator[tuple[str | None, Glyph]]:
    """Letters in a row make a function or a word, or else are upright if they are printed so."""
    ordered = sorted(glyphs, key=lambda glyph: (round(glyph.baseline), glyph.start))
    for run in _letter_runs(ordered):
        text, labels = "".join(glyph.text for glyph in run), list(map(label_of, run))
        whole = run[0]._replace(box=box_around(glyph.box for glyph in run))
        if "\\" + text in FUNCTIONS:
            named = "\\" + text in LABEL_INDEX
            yield from [("\\" + text, whole)] if named else zip(text, run, strict=True)
        elif _is_word(text) and not is_mathematical(run[0]):
            yield words_label(text), whole
        else:
            for label, glyph in zip(labels, run, strict=True):
                upright = f"{ROMAN}{{{label}}}"
                yield upright if upright in LETTERED and not is_slanted(glyph) else label, glyph


def _is_word(text: str) -> bool:
    return text in _SHORT_WORDS or (len(text) >= SHORTEST_WORD and text[1:].islower())


def _letter_runs(glyphs: Sequence[Glyph]) -> Iterator[list[Glyph]]:
    run = list(glyphs[:1])
    for before, glyph in itertools.pairwise(glyphs):
        alike = before.font == glyph.font and round(before.baseline) == round(glyph.baseline)
        letters = all(own.text.isalpha() and own.text < "\u0370" for own in (before, glyph))
        if not (alike and letters and glyph.start - before.end < SPACE * glyph.size):
            yield run
            run = []
        run.append(glyph)
    yield run
