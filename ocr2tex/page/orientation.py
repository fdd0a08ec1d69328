"""Which way is up, for writing that was photographed sideways or upside down."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.page.contours import then
from ocr2tex.page.network import PageMap

#: In log-probability: how much likelier upright is before anything is seen, and how far behind the
#: likeliest another turn may be and still be read.
UPRIGHT_PRIOR, WORTH_READING = 1.0, 2.5


def likely_turns(pages: Sequence[PageMap]) -> dict[int, float]:
    """The clockwise quarter turns that may set the writing upright, with their log-odds."""
    totals = sum(np.tensordot(page.ink, page.turns, 2) for page in pages)
    scores = totals / max(sum(float(page.ink.sum()) for page in pages), 1e-6)
    scores = scores + np.array([UPRIGHT_PRIOR, 0, 0, 0])
    best = scores.max()
    return {turns: float(s - best) for turns, s in enumerate(scores) if s > best - WORTH_READING}


def turned(ink: Ink, turns: int) -> Ink:
    """``ink`` after so many clockwise quarter turns."""
    for _ in range(turns):
        layers = {
            name: np.ascontiguousarray(np.rot90(layer, -1))
            for name in ("mask", "blurred", "seen", "strokes")
            if (layer := getattr(ink, name)) is not None
        }
        back = np.array([[0, 1, 0], [-1, 0, len(ink.mask) - 1]])
        ink = replace(ink, to_source=then(back, ink.to_source), **layers)  # type: ignore[arg-type]
    return ink


def top_down(inks: Sequence[Ink], pages: Sequence[PageMap]) -> list[tuple[Ink, PageMap]]:
    """Regions in the order in which their writing starts, downwards as the reader sees it."""

    def top(region: tuple[Ink, PageMap]) -> float:
        x, y, _, _ = cv2.boundingRect(region[0].mask)
        down = region[0].to_source[:, 1]
        return float(region[0].to_source @ (x, y, 1) @ down / np.hypot(*down))

    return sorted(zip(inks, pages, strict=True), key=top)
