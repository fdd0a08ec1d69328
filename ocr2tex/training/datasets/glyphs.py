"""The names that glyph sets give our classes, and small pictures of glyphs traced to strokes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from skimage.morphology import skeletonize

from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula
from symbol_cnn.classes import CALLIGRAPHIC, NUMBER_SETS, SYMBOLS

_OTHER_NAMES = {
    r"\ast": "*", r"\bot": r"\perp", r"\varnothing": r"\emptyset", r"\leqslant": r"\leq",
    r"\geqslant": r"\geq", r"\ohm": r"\Omega", r"\mid": "|", r"\vartriangle": r"\triangle",
    r"\longrightarrow": r"\rightarrow", r"\Longrightarrow": r"\Rightarrow", r"\dag": r"\dagger",
    r"\|": r"\parallel", r"\backslash": r"\setminus", "\\": r"\setminus", r"\vDash": r"\models",
    r"\lhd": r"\triangleleft", r"\bigcup": r"\cup", r"\bigcap": r"\cap", r"\cdots": r"\ldots",
    r"\dots": r"\ldots", r"\longmapsto": r"\mapsto", "~": r"\sim", "^": r"\wedge",
    **{character: "\\" + character for character in "{}%#"},
    **{name.replace("bb", "ds"): name for name in NUMBER_SETS},
    **{name.replace("cal", "scr"): name for name in CALLIGRAPHIC},
}  # fmt: skip
#: Scaled up to fill HASY's frame, these no longer look like themselves.
_HASY_UNUSABLE = {r"\prime", "-"}
MAX_PER_CLASS = 700
#: One HASY fold and every tenth EMNIST image are never trained on.
HELD_OUT_FOLD = 1


def class_named(name: str) -> str | None:
    """The class that a data set calls ``name``, if it is one of ours."""
    name = _OTHER_NAMES.get(name, name)
    return name if name in SYMBOLS else None


def traced_glyphs(path: Path, *, held_out: bool) -> Iterator[PenFormula]:
    """The glyphs of ``hasy.npz`` or ``emnist.npz`` that are in our classes, traced to strokes."""
    with np.load(path) as stored:
        images, names = stored["images"], stored["classes"][stored["labels"]]
        hasy = "fold" in stored
        fold = stored["fold"] if hasy else np.arange(len(images)) % 10
    counts: dict[str, int] = defaultdict(int)
    for index in np.random.default_rng(0).permutation(len(images)):
        label = class_named(str(names[index]))
        if (fold[index] == HELD_OUT_FOLD) != held_out or label is None:
            continue
        if hasy and (label in _HASY_UNUSABLE or counts[label] >= MAX_PER_CLASS):
            continue
        if glyph := trace(images[index] / (1 if hasy else 255), 0.4 if hasy else 0.55):
            counts[label] += 1
            yield PenFormula([label], [(-1, 0)], [glyph])


def trace(image: np.ndarray, level: float, zoom: int = 3) -> Glyph:
    """The centre lines of a small picture with ink near 1. The outline of a skeleton is itself."""
    large = cv2.resize(np.pad(image.astype(np.float32), 2), None, fx=zoom, fy=zoom)
    skeleton = skeletonize(cv2.GaussianBlur(large, (0, 0), 0.43 * zoom) > level * large.max())
    outlines, _ = cv2.findContours(skeleton.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    strokes = []
    for outline in outlines:
        points = outline.reshape(-1, 2).astype(np.float32)
        points = sum(np.roll(points, shift, 0) for shift in range(-2, 3)) / np.float32(5)
        points = cv2.approxPolyDP(points, 0.4, True).reshape(-1, 2)
        strokes.append(np.concatenate([points, points[:1]]) / len(large))
    return strokes
