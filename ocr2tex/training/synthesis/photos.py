"""A real photo of one line whose symbols are known."""

from __future__ import annotations

import zlib
from typing import NamedTuple

from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.synthesis.rendering import Rendering

#: The source of the school photos, whose writers are not known.
SCHOOL = "school"
#: One source of real lines in so many is kept from the CNN.
UNSEEN_EVERY = 6


class Photo(NamedTuple):
    """The symbols as traced strokes and as owners of pixels. A ``source`` is mostly one writer."""

    formula: PenFormula
    picture: Rendering
    source: str

    @property
    def unseen(self) -> bool:
        """Whether the CNN never trains on it, and so errs on it as on a new writer."""
        return self.source != SCHOOL and zlib.crc32(self.source.encode()) % UNSEEN_EVERY == 0
