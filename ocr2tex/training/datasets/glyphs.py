"""A bank of real handwritten glyphs by class, as strokes, for the synthesiser to set."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import cv2
import numpy as np
from skimage.morphology import skeletonize

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.labels import ROLES
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula, glyph_box
from symbol_cnn.classes import NUMBER_SETS, SYMBOLS

#: HASY's other names for our classes.
_HASY_NAMES = {
    r"\ast": "*", r"\bot": r"\perp", r"\varnothing": r"\emptyset", r"\leqslant": r"\leq",
    r"\geqslant": r"\geq", r"\ohm": r"\Omega", r"\mid": "|", r"\vartriangle": r"\triangle",
    r"\longrightarrow": r"\rightarrow", r"\Longrightarrow": r"\Rightarrow",
    **{name.replace("bb", "ds"): name for name in NUMBER_SETS},
}  # fmt: skip
#: Scaled up to fill HASY's frame, these no longer look like themselves.
_HASY_UNUSABLE = {r"\prime", "-"}
MAX_PER_CLASS = 700
#: One HASY fold and every tenth EMNIST image are never trained on.
HELD_OUT_FOLD = 1


def traced_glyphs(path: Path, *, held_out: bool) -> Iterator[PenFormula]:
    """The glyphs of ``hasy.npz`` or ``emnist.npz`` that are in our classes, traced to strokes."""
    with np.load(path) as stored:
        images, names = stored["images"], stored["classes"][stored["labels"]]
        hasy = "fold" in stored
        fold = stored["fold"] if hasy else np.arange(len(images)) % 10
    counts: dict[str, int] = defaultdict(int)
    for index in np.random.default_rng(0).permutation(len(images)):
        label = _HASY_NAMES.get(str(names[index]), str(names[index]))
        if (fold[index] == HELD_OUT_FOLD) != held_out or label not in SYMBOLS:
            continue
        if hasy and (label in _HASY_UNUSABLE or counts[label] >= MAX_PER_CLASS):
            continue
        if glyph := trace(images[index] / (1 if hasy else 255), 0.4 if hasy else 0.55):
            counts[label] += 1
            yield PenFormula([label], [(-1, 0)], [glyph])


def trace(image: np.ndarray, level: float) -> Glyph:
    """The centre lines of a small picture with ink near 1. The outline of a skeleton is itself."""
    large = cv2.resize(np.pad(image.astype(np.float32), 2), None, fx=3, fy=3)
    skeleton = skeletonize(cv2.GaussianBlur(large, (0, 0), 1.3) > level * large.max())
    outlines, _ = cv2.findContours(skeleton.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    strokes = []
    for outline in outlines:
        points = outline.reshape(-1, 2).astype(np.float32)
        points = sum(np.roll(points, shift, 0) for shift in range(-2, 3)) / np.float32(5)
        points = cv2.approxPolyDP(points, 0.4, True).reshape(-1, 2)
        strokes.append(np.concatenate([points, points[:1]]) / len(large))
    return strokes


class GlyphBank:
    """Glyphs by class and source. A source is drawn from by the square root of its size."""

    def __init__(self, sources: Mapping[str, Sequence[PenFormula]]) -> None:
        self._pools: dict[str, dict[str, list[Glyph]]] = defaultdict(lambda: defaultdict(list))
        for source, writings in sources.items():
            for writing in writings:
                for label, glyph in zip(writing.labels, writing.glyphs, strict=True):
                    self._pools[ROLES.get(label, label)][source].append(glyph)

    def pick(self, label: str, rng: random.Random) -> Glyph:
        """A glyph of the class that ``label`` is drawn as, from the origin, its longer side 1."""
        label = ROLES.get(label, label)
        if label in (":", ";"):  # No source has these.
            upper = [s * 0.12 for s in self.pick(".", rng)]
            size = 0.12 if label == ":" else 0.6
            offset = np.array([rng.gauss(-size / 4, 0.08), rng.uniform(0.5, 0.8)], np.float32)
            lower = [s * size + offset for s in self.pick("." if label == ":" else ",", rng)]
            return _fitted(upper + lower)
        if not (pools := list(self._pools[label].values())):
            raise Ocr2TexError(f"the training data has no example of {label}")
        pool = rng.choices(pools, [len(pool) ** 0.5 for pool in pools])[0]
        return _fitted(rng.choice(pool))


def _fitted(glyph: Glyph) -> Glyph:
    box = glyph_box(glyph)
    size = max(box[2] - box[0], box[3] - box[1], 1e-6)
    return [(stroke - box[:2]) / size for stroke in glyph]
