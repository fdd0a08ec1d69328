"""The stages that come before any reading: from a picture to its level lines."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ocr2tex.ink.extraction import Ink, find_inks
from ocr2tex.ink.finder import Finder
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import Picture
from ocr2tex.page.bands import band_rows
from ocr2tex.page.lines import LevelLine, find_lines
from ocr2tex.page.network import PageMap, PageNetwork
from ocr2tex.page.orientation import upright
from ocr2tex.page.runs import find_runs
from symbol_cnn.classifier import SymbolClassifier


@dataclass(frozen=True)
class RegionLayout:
    """A region's upright ink, its lines in reading order, and the (n, 2) points of its figures."""

    ink: Ink
    lines: list[LevelLine]
    figures: np.ndarray


def lay_out(
    picture: Picture,
    options: InkOptions,
    finder: Finder,
    network: PageNetwork,
    classifier: SymbolClassifier,
) -> Iterator[list[RegionLayout]]:
    """The regions of each band. A pen knows which way is up, and a long page runs downwards."""
    bands = band_rows(picture.pixels)
    may_turn = picture.strokes is None and len(bands) == 1
    for rows in bands:
        down = np.array([[0, 0, 0], [0, 0, rows.start]])
        found = find_inks(picture.pixels[rows], finder, options)
        if inks := [replace(ink, to_picture=ink.to_picture + down) for ink in found]:
            yield [_lines(*own) for own in upright(inks, network, classifier, may_turn=may_turn)]


def _lines(ink: Ink, page: PageMap) -> RegionLayout:
    runs, figures = find_runs(ink, page)
    return RegionLayout(ink, find_lines(runs, ink, page) if runs else [], figures)
