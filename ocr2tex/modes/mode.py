"""What the pipeline asks of a mode."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ocr2tex.modes.scored_line import ScoredLine
from ocr2tex.segmentation.shortlist import Shortlist


class Mode(Protocol):
    def read(self, shortlist: Shortlist, boxes: np.ndarray) -> list[ScoredLine]:
        """The lines that ``shortlist`` holds. ``boxes`` are its candidates', in the source."""
