"""Training samples for the line reader: the strokes of one line, with its transcript."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.evaluation.labelled import read_labelled, read_lines
from ocr2tex.ink.extraction import find_inks
from ocr2tex.ink.finder import Finder
from ocr2tex.ink.marks import Marks
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import OpenSource
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.tree import Row, from_edges
from ocr2tex.reader.picture import strokes_alone
from ocr2tex.training.datasets.corpus import Corpus
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.datasets.pen_sets import pen_lines
from ocr2tex.training.samples.shards import load_shard, save_shard
from ocr2tex.training.samples.transcripts import rows_of_markdown, transcript
from ocr2tex.training.synthesis.formulas import FormulaSource
from ocr2tex.training.synthesis.printing import UNIT, Printer
from ocr2tex.training.synthesis.rendering import render, screenshot
from ocr2tex.training.synthesis.scenes import Mix, Scenes
from ocr2tex.training.synthesis.scripts import as_headline, in_other_script, with_rare_words

#: In pixels: the symbol height at which strips are kept, a little over the reader's.
KEPT_UNIT = 26
#: How many strips are made of the sources that have no end, or more than are needed.
PRINTED, WHITEBOARD, SYNTHETIC, REWORDED = 9000, 4000, 6000, 4500
SOURCES = ("lines", "school", "crohme", "whiteboard", "print", "synthetic", "reworded")
#: The real lines that a run is watched by, and never trained on.
DEVELOPMENT = "dev"
#: Synthetic lines bring the symbols and the notation that real ones seldom have.
_RARE = Mix(real=0, swapped=0, photos=0, rare=0.6, unseen=0.2)


class Strip(NamedTuple):
    strokes: np.ndarray
    transcript: np.ndarray


def strips_of(source: str, corpus: Corpus, finder: Finder, seed: int) -> Iterator[Strip]:
    """Those of one source. A data folder may lack the real lines and the whiteboards."""
    rng = random.Random(seed)
    found: Iterator[Strip | None] = iter(())
    if source == "lines" or (source == DEVELOPMENT and corpus.has("eval/lines")):
        real = corpus.real_lines if source == "lines" else read_lines(corpus.unpacked("eval/lines"))
        found = (photographed(path, rows_of_markdown(text), finder) for path, text in real)
    elif source == "school":
        photos = read_labelled(corpus.unpacked("school-train"))
        found = (photographed(e.path, read_latex(e.latex, styled=True), finder) for e in photos)
    elif source == "crohme":
        formulas = corpus.training_formulas
        found = (_drawn(f, from_edges(f.labels, f.edges), rng) for f in formulas)
    elif source == "whiteboard" and corpus.has("words/iam-ondb-lines"):
        lines = itertools.islice(pen_lines(corpus.unpacked("words/iam-ondb-lines")), WHITEBOARD)
        found = (_drawn(formula, rows_of_markdown(text), rng) for formula, text in lines)
    elif source == "print":
        found = itertools.islice(_printed(corpus, rng), PRINTED)
    elif source == "reworded":
        changes = in_other_script, as_headline, with_rare_words
        found = itertools.islice(_printed(corpus, rng, changes), REWORDED)
    elif source == "synthetic":
        scenes = Scenes(corpus)
        scenes.seed(seed)
        written = (scenes.written(_RARE) for _ in range(SYNTHETIC))
        found = (_drawn(f, from_edges(f.labels, f.edges), rng) for f in written)
    return filter(None, found)


def save_strips(path: Path, strips: Sequence[Strip]) -> None:
    arrays = {}
    for name, column in zip(Strip._fields, zip(*strips, strict=True), strict=True):
        arrays[name] = np.concatenate([array.ravel() for array in column])
        arrays[name + "_shapes"] = np.array([array.shape for array in column])
    save_shard(path, **arrays)


def load_strips(path: Path) -> list[Strip]:
    shard, columns = load_shard(path), []
    for name in Strip._fields:
        shapes = shard[name + "_shapes"]
        parts = np.split(shard[name], shapes.prod(1).cumsum()[:-1])
        columns.append([part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)])
    return list(map(Strip, *columns))


def photographed(path: Path, lines: Sequence[Row], finder: Finder) -> Strip | None:
    if (said := transcript(lines)) is None:
        return None
    try:
        with OpenSource(path) as document:
            inks = find_inks(document.page(0).pixels, finder, InkOptions())
    except Ocr2TexError:
        return None
    return _strip(inks[0].blurred, inks[0].mask, inks[0].unit, said) if inks else None


def _drawn(formula: PenFormula, lines: Sequence[Row], rng: random.Random) -> Strip | None:
    ink = render(formula, unit=34, pen=rng.choice((1, 2, 2, 3, 4))).image
    return _clean(~ink, transcript(lines))


def _printed(
    corpus: Corpus, rng: random.Random, changes: Sequence[Callable[..., Sequence[Row]]] = ()
) -> Iterator[Strip | None]:
    """With ``changes``, all lines are prose, and each gets one of those."""
    formulas, printer = FormulaSource(corpus.formulas, corpus.sentences), Printer()
    noise = np.random.default_rng(rng.getrandbits(32))
    while True:
        words = 1 if changes else 0.6
        trees = [formulas.pick(rng, rare=0.1, words=words, printed=True) for _ in range(60)]
        trees = [tuple(rng.choice(changes)(tree, rng)) if changes else tree for tree in trees]
        for printed in printer.print([tree for tree in trees if transcript(tree) is not None], rng):
            image = screenshot(printed.ink, printed.owners, UNIT, noise)
            zoom = image.zoom
            grey = cv2.resize(image.image, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_CUBIC)
            said = transcript(from_edges(printed.formula.labels, printed.formula.edges))
            yield _clean(grey, said, (image.owners > 0).view(np.uint8) * np.uint8(255))


def _clean(
    grey: np.ndarray, said: np.ndarray | None, mask: np.ndarray | None = None
) -> Strip | None:
    """Of ink that needs no finding: its ``mask`` is known, or is all that is dark."""
    mask = cv2.inRange(grey, 0, 160) if mask is None else cv2.resize(mask, grey.shape[::-1])
    if said is None or not mask.any():
        return None
    return _strip(grey, mask, Marks.of(mask).unit, said)


def _strip(grey: np.ndarray, mask: np.ndarray, unit: float, said: np.ndarray) -> Strip:
    x, y, width, height = cv2.boundingRect(mask)
    strokes = strokes_alone(grey, mask, unit)[y : y + height, x : x + width]
    size = [max(round(side * KEPT_UNIT / unit), 1) for side in (width, height)]
    return Strip(cv2.resize(strokes, size, interpolation=cv2.INTER_AREA), said)
