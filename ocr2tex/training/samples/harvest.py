"""Finds the symbols in photos that are labelled with LaTeX alone.

The pipeline reads each photo while limited to the symbols of its label. Where a reading has the
label's shape, its segmentation is taken as the truth. These boxes are model-labelled.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from ocr2tex.evaluation.labelled import Example
from ocr2tex.ink.extraction import Ink, find_inks
from ocr2tex.ink.finder import Finder
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import OpenSource
from ocr2tex.layout.alphabets import allowed_labels, class_prior
from ocr2tex.layout.decode import IMPOSSIBLE
from ocr2tex.layout.network import LayoutScorer
from ocr2tex.layout.parser import Parse, parse_line
from ocr2tex.markup.labels import DRAWN_AS, LABEL_INDEX, LABELS, network_label
from ocr2tex.markup.tree import from_edges, to_edges, walk
from ocr2tex.markup.words import is_words
from ocr2tex.page.contours import InkLine, as_one_line
from ocr2tex.segmentation.shortlist import Shortlist, shortlist_symbols
from ocr2tex.training.datasets.formula_lists import read_formula
from ocr2tex.training.datasets.glyphs import trace
from ocr2tex.training.datasets.pen_formula import PenFormula, load_formulas, save_formulas
from ocr2tex.training.samples.shards import load_shard, save_shard
from ocr2tex.training.synthesis.gaps import without_gaps
from ocr2tex.training.synthesis.rendering import Rendering
from symbol_cnn import SymbolClassifier

#: The share of a label's symbols that the reading may name differently.
MAX_RENAMED = 0.25
FORMULAS = "formulas.npz"
SEGMENTATIONS_TRIED, MOST_MARKS = 10, 80
HarvestedPhoto = tuple[PenFormula, Rendering]


def harvest(
    example: Example, finder: Finder, classifier: SymbolClassifier, scorer: LayoutScorer
) -> HarvestedPhoto | None:
    """The example's symbols as traced strokes and as owners of its pixels, if they are found."""
    if not (lines := read_formula(example.latex)):
        return None
    labels, edges = to_edges(without_gaps(lines)[0])
    if any(map(is_words, labels)):
        return None
    labels = list(map(network_label, labels))
    with OpenSource(example.path) as document:
        image = document.page(0).pixels
    inks = find_inks(image, finder, InkOptions())
    if not inks or len((line := as_one_line(ink := inks[0])).boxes) > MOST_MARKS:
        return None
    allowed = allowed_labels({*labels, "."})
    shortlist = shortlist_symbols(line, classifier, class_prior(allowed))
    bias = np.where(allowed, 0, IMPOSSIBLE)
    parses = parse_line(shortlist, scorer, bias, most=SEGMENTATIONS_TRIED, margin=12)
    matches = [match for parse in parses if (match := _aligned(parse, labels))]
    if not matches:
        return None
    chosen = min(matches, key=lambda match: match[0])[1]
    glyphs = []
    for index in chosen:
        mask, corner = shortlist.candidates[index].mask, shortlist.candidates[index].box[:2]
        side = len(mask) + 4  # What ``trace`` scales by, with its padding.
        strokes = [stroke * side - 2 for stroke in trace(mask / 255, 0.5)] or [np.zeros((1, 2))]
        glyphs.append([((stroke + corner) / line.unit).astype(np.float32) for stroke in strokes])
    return PenFormula(labels, edges, glyphs), _picture(image, ink, line, shortlist, chosen)


def _aligned(parse: Parse, labels: Sequence[str]) -> tuple[int, list[int]] | None:
    """The number of differences, and the candidate for each of the label's symbols."""
    lines = from_edges([LABELS[label] for label in parse.tree.labels], parse.tree.edges)
    order = [node.symbol for line in lines for node in walk(line)]
    read = DRAWN_AS[parse.tree.labels][order]
    true = DRAWN_AS[[LABEL_INDEX[label] for label in labels]]
    steps = Levenshtein.editops(read.tolist(), true.tolist())
    extra = {step.src_pos for step in steps if step.tag == "delete"}
    renamed = {step.dest_pos for step in steps if step.tag == "replace"}
    # Labels leave out specks, and what a crop cuts off at either end.
    if len(order) - len(extra) != len(labels) or len(renamed) > MAX_RENAMED * len(labels):
        return None
    if any(0 < i < len(order) - 1 and LABELS[read[i]] not in ".," for i in extra):
        return None
    # Two neighbours that are both misread are more likely cut in the wrong place.
    if any(place + 1 in renamed for place in renamed) or (extra and renamed):
        return None
    return len(steps), [parse.candidates[s] for i, s in enumerate(order) if i not in extra]


def _picture(
    image: np.ndarray, ink: Ink, line: InkLine, shortlist: Shortlist, chosen: Sequence[int]
) -> Rendering:
    owners = np.zeros(ink.mask.shape, np.uint16)
    for symbol, index in enumerate(chosen, 1):
        left, top, right, bottom = np.add(
            shortlist.candidates[index].box, np.tile(line.to_ink[:, 2].astype(int), 2)
        )
        owners[top:bottom, left:right][shortlist.candidates[index].mask > 0] = symbol
    # At the working scale, so that a pixel has one owner even where the photo is tiny.
    scale = float(np.hypot(*ink.to_picture[0, :2]))
    image = cv2.resize(image, None, fx=1 / scale, fy=1 / scale, interpolation=cv2.INTER_CUBIC)
    to_image = ink.to_picture / scale
    to_image[:, 2] += 0.5 / scale - 0.5
    return Rendering(
        image, cv2.warpAffine(owners, to_image, image.shape[1::-1], flags=cv2.INTER_NEAREST)
    )


def save_harvest(folder: Path, found: Sequence[HarvestedPhoto]) -> None:
    images = {f"image{index}": picture.image for index, (_, picture) in enumerate(found)}
    owners = {f"owners{index}": picture.owners for index, (_, picture) in enumerate(found)}
    save_shard(folder / "pictures.npz", **images, **owners)
    save_formulas(folder / FORMULAS, [formula for formula, _ in found])


def load_harvest(folder: Path) -> list[HarvestedPhoto]:
    if not (folder / FORMULAS).exists():
        return []
    stored = load_shard(folder / "pictures.npz")
    return [
        (formula, Rendering(stored[f"image{index}"], stored[f"owners{index}"]))
        for index, formula in enumerate(load_formulas(folder / FORMULAS))
    ]
