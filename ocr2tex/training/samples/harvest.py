"""Photos whose label has been aligned with their ink. Their boxes are model-labelled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.evaluation.labelled import read_labelled
from ocr2tex.ink.extraction import find_inks
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import OpenSource
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.tree import Row, rewritten
from ocr2tex.models import Models
from ocr2tex.page.contours import then
from ocr2tex.page.lines import LevelLine, level_line
from ocr2tex.page.runs import find_runs
from ocr2tex.training.datasets.corpus import Corpus
from ocr2tex.training.datasets.glyphs import trace
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula, load_formulas, save_formulas
from ocr2tex.training.samples.alignment import Aligned, align
from ocr2tex.training.samples.shards import load_shard, save_shard
from ocr2tex.training.samples.transcripts import rows_of_markdown
from ocr2tex.training.synthesis.gaps import without_gaps
from ocr2tex.training.synthesis.photos import SCHOOL, Photo
from ocr2tex.training.synthesis.rendering import Rendering
from symbol_cnn.classes import BOX

#: In pixels: the symbol height at which photos are kept. Few have larger writing.
KEPT_UNIT = 30
#: In symbol heights: the paper that is kept around the ink.
RIM = 0.4


def labelled_photos(corpus: Corpus) -> Iterator[tuple[Path, Sequence[Row], str]]:
    """The path, the label and the source of each real line and each school photo."""
    for path, text in corpus.real_lines:
        yield path, rows_of_markdown(text), path.stem.split("-")[0]
    for example in read_labelled(corpus.unpacked("school-train")):
        yield example.path, read_latex(example.latex, styled=True), SCHOOL


def harvest(path: Path, lines: Sequence[Row], source: str, models: Models) -> Photo | None:
    """None unless every symbol of the label is found."""
    try:
        with OpenSource(path) as document:
            image = document.page(0).pixels
        inks = find_inks(image, models.finder, InkOptions())
    except Ocr2TexError:
        return None
    if not inks or len(lines) != 1:
        return None
    runs, _ = find_runs(inks[0], models.page.map(inks[0].mask, inks[0].unit))
    (row,), _ = without_gaps([rewritten(lines[0], _without_boxes)])
    if not runs or not (aligned := align(line := level_line(runs, inks[0]), row, models)):
        return None
    glyphs = [_traced(aligned.owners == n + 1, line.ink.unit) for n in range(len(aligned.labels))]
    formula = PenFormula(aligned.labels, aligned.edges, glyphs)
    return Photo(formula, _picture(image, line, aligned), source)


def _without_boxes(row: Row) -> Row:
    """Most labels leave them out."""
    return tuple(part for node in row for part in (node.inside if node.label == BOX else (node,)))


def _traced(own: np.ndarray, unit: float) -> Glyph:
    x, y, width, height = cv2.boundingRect(own.view(np.uint8))
    strokes = trace(own[y : y + height, x : x + width], 0.5, zoom=1)
    side = height + 4  # What ``trace`` scales by, with its padding.
    strokes = [stroke * side - 2 for stroke in strokes] or [np.zeros((1, 2))]
    return [((stroke + np.array([x, y])) / unit).astype(np.float32) for stroke in strokes]


def _picture(image: np.ndarray, line: LevelLine, aligned: Aligned) -> Rendering:
    """The photo turned level, as recognition sees a line."""
    scale, rim = line.ink.unit / KEPT_UNIT, RIM * line.ink.unit
    to_line = np.array([[scale, 0, -rim], [0, scale, -rim]])
    size = [round((side + 2 * rim) / scale) for side in line.mask.shape[::-1]]
    paper = np.atleast_1d(np.percentile(image[::4, ::4], 60, axis=(0, 1))).tolist()
    smooth, nearest = (how | cv2.WARP_INVERSE_MAP for how in (cv2.INTER_CUBIC, cv2.INTER_NEAREST))
    return Rendering(
        cv2.warpAffine(image, then(to_line, line.to_picture), size, None, smooth, 0, paper),
        cv2.warpAffine(aligned.owners, to_line, size, flags=nearest),
    )


def save_harvest(path: Path, found: Sequence[Photo]) -> None:
    """As a shard of pictures, with their formulas in a file beside it."""
    images = {f"image{index}": photo.picture.image for index, photo in enumerate(found)}
    owners = {f"owners{index}": photo.picture.owners for index, photo in enumerate(found)}
    path.parent.mkdir(parents=True, exist_ok=True)
    save_formulas(_formulas_beside(path), [photo.formula for photo in found])
    save_shard(path, **images, **owners, sources=np.array([photo.source for photo in found]))


def load_harvest(folder: Path) -> list[Photo]:
    photos = []
    for path in sorted(folder.glob("shard-*.npz")):
        stored = load_shard(path)
        for index, formula in enumerate(load_formulas(_formulas_beside(path))):
            picture = Rendering(stored[f"image{index}"], stored[f"owners{index}"])
            photos.append(Photo(formula, picture, str(stored["sources"][index])))
    return photos


def _formulas_beside(path: Path) -> Path:
    return path.with_name("formulas-" + path.name)
