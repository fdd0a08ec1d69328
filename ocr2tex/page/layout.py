"""From a page's ink to its level lines, at a given turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.page.contours import then
from ocr2tex.page.lines import LevelLine, find_lines
from ocr2tex.page.network import PageNetwork
from ocr2tex.page.runs import Run, find_runs


@dataclass(frozen=True)
class RegionLayout:
    """A region's turned ink, its runs, and the (n, 2) points of its figures."""

    ink: Ink
    runs: list[Run]
    figures: np.ndarray

    @cached_property
    def lines(self) -> list[LevelLine]:
        """In reading order."""
        return find_lines(self.runs, self.ink) if self.runs else []


@dataclass(frozen=True)
class PageLayout:
    """The regions from the top down, and the page network's log-odds that they are upright."""

    regions: list[RegionLayout]
    turns: int
    upright_odds: float

    @property
    def lines(self) -> list[LevelLine]:
        return [line for region in self.regions for line in region.lines]


def lay_out(inks: Sequence[Ink], turns: int, network: PageNetwork) -> PageLayout:
    """After so many clockwise quarter ``turns``."""
    for _ in range(turns):
        inks = list(map(_turned, inks))
    regions, votes, amount = [], np.zeros(4), 1e-6
    for ink in sorted(inks, key=_top):
        page = network.map(ink.mask, ink.unit)
        regions.append(RegionLayout(ink, *find_runs(ink, page)))
        votes, amount = votes + np.tensordot(page.ink, page.turns, 2), amount + page.ink.sum()
    return PageLayout(regions, turns, float(votes[0] - votes[1:].max()) / amount)


def _turned(ink: Ink) -> Ink:
    layers = (ink.mask, ink.blurred, ink.writing)
    mask, blurred, writing = (cv2.rotate(layer, cv2.ROTATE_90_CLOCKWISE) for layer in layers)
    to_picture = then(np.array([[0, 1, 0], [-1, 0, len(ink.mask) - 1]]), ink.to_picture)
    return replace(ink, mask=mask, blurred=blurred, writing=writing, to_picture=to_picture)


def _top(ink: Ink) -> float:
    """Where its writing starts, downwards as the reader sees it."""
    x, y, _, _ = cv2.boundingRect(ink.mask)
    down = ink.to_picture[:, 1]
    return float(ink.to_picture @ (x, y, 1) @ down / np.hypot(*down))
