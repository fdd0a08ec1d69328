"""Which way is up, for writing that was photographed sideways or upside down."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink, ink_variants
from ocr2tex.ink.finder import Finder
from ocr2tex.ink.options import InkOptions
from ocr2tex.page.contours import then
from ocr2tex.page.network import PageMap, PageNetwork

#: In log-odds: how much likelier it is, before anything is seen, that a picture is upright. A clean
#: drawing comes from a screen, and is hardly ever turned.
UPRIGHT_PHOTO, UPRIGHT_DRAWING = 2.4, 4.5
#: The log-probability of lying on its side from which the ink is also looked at that way.
MAYBE_SIDEWAYS = -3.0


@dataclass(frozen=True)
class Facing:
    """A page's regions after so many clockwise quarter ``turns``, from the top down.

    ``chances`` are the page network's log-probabilities that 0 to 3 more would set them upright.
    """

    regions: list[tuple[Ink, PageMap]]
    turns: int
    chances: np.ndarray

    @classmethod
    def of(cls, inks: Sequence[Ink], turns: int, network: PageNetwork) -> Facing:
        inks = [turned(ink, turns) for ink in inks]
        pages = [network.map(ink.mask, ink.unit) for ink in inks]
        totals = sum((np.tensordot(page.ink, page.turns, 2) for page in pages), np.zeros(4))
        chances = totals / max(sum(float(page.ink.sum()) for page in pages), 1e-6)
        return cls(_top_down(inks, pages), turns, chances)

    @property
    def odds(self) -> float:
        """Of being upright. The network leans towards that, but by as much in every facing."""
        drawn = all(ink.seen is None for ink, _ in self.regions)
        prior = 0 if self.turns else UPRIGHT_DRAWING if drawn else UPRIGHT_PHOTO
        return float(self.chances[0] - self.chances[1:].max()) + prior


def facings(level: Facing, network: PageNetwork) -> Iterator[Facing]:
    """The ways in which the writing may be upright, of which ``level`` is the one with no turn.
    The half turn is made last, and on demand."""
    found, inks = [level], [ink for ink, _ in level.regions]
    if level.chances[1::2].max() > MAYBE_SIDEWAYS:
        found += [Facing.of(inks, turns, network) for turns in (1, 3)]
    yield from sorted(found, key=lambda facing: -facing.odds)
    yield Facing.of(inks, 2, network)


def turned(ink: Ink, turns: int) -> Ink:
    """``ink`` after so many clockwise quarter turns."""
    for _ in range(turns):
        layers = {
            name: np.ascontiguousarray(np.rot90(layer, -1))
            for name in ("mask", "blurred", "seen", "strokes")
            if (layer := getattr(ink, name)) is not None
        }
        back = _turned_back(len(ink.mask))
        ink = replace(ink, to_source=then(back, ink.to_source), **layers)  # type: ignore[arg-type]
    return ink


def upright_variants(
    picture: np.ndarray, turns: int, finder: Finder, options: InkOptions
) -> Iterator[list[Ink]]:
    """``ink_variants`` of the turned picture, in which the finder tells ruling from ink better."""
    back = np.eye(2, 3)
    for _ in range(turns):
        picture, back = np.rot90(picture, -1), then(_turned_back(len(picture)), back)
    for inks in ink_variants(np.ascontiguousarray(picture), finder, options):
        yield [replace(ink, to_source=then(ink.to_source, back)) for ink in inks]


def _turned_back(height: int) -> np.ndarray:
    """The map to a picture of that height, from the same after a clockwise quarter turn."""
    return np.array([[0, 1, 0], [-1, 0, height - 1]])


def _top_down(inks: Sequence[Ink], pages: Sequence[PageMap]) -> list[tuple[Ink, PageMap]]:
    """Regions in the order in which their writing starts, downwards as the reader sees it."""

    def top(region: tuple[Ink, PageMap]) -> float:
        x, y, _, _ = cv2.boundingRect(region[0].mask)
        down = region[0].to_source[:, 1]
        return float(region[0].to_source @ (x, y, 1) @ down / np.hypot(*down))

    return sorted(zip(inks, pages, strict=True), key=top)
