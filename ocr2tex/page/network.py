"""Runs the page network, which sees ink and tells lines, words, figures and which way is up."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

import cv2
import numpy as np

from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.scores import log_softmax, softmax
from symbol_cnn.networks.tiling import TiledNetwork

KIND = "page"
GRAPH = "page.onnx"
SHIPPED = Path(__file__).parent / "weights"
#: In pixels: the symbol height that the network sees, and the side of a cell of its answer.
PAGE_UNIT, STRIDE = 14, 4
#: Where each answer stands among the network's outputs. The slope is scaled up to weigh as much.
KINDS, AXIS, OFFSET, SLOPE, TURNS, OUTPUTS = slice(0, 3), 3, 4, 5, slice(6, 10), 10
SLOPE_SCALE = 8


class Kind(IntEnum):
    NOTHING = 0
    MATH = 1
    WORDS = 2
    FIGURE = 3


@dataclass(frozen=True)
class PageMap:
    """Answers by cell. A cell is ``cell`` pixels of the ink wide and high.

    ``kinds`` has the chances of mathematics, words and a figure, and ``axis`` that of lying on the
    middle of a line. ``offset`` is how many cells below it a cell's own line has its middle, and
    ``slope`` that line's. ``turns`` has the log-probabilities that the writing has been turned
    anticlockwise by 0 to 3 quarters. ``ink`` is the share of the cell that is inked.
    """

    cell: float
    ink: np.ndarray
    kinds: np.ndarray
    axis: np.ndarray
    offset: np.ndarray
    slope: np.ndarray
    turns: np.ndarray


class PageNetwork:
    def __init__(self, folder: Path = SHIPPED) -> None:
        opened = NetworkFolder.open(folder, KIND)
        self._network = TiledNetwork(opened, GRAPH, STRIDE, _page_input, _answers)
        self._network.session()  # A graph that cannot be loaded is refused now.

    def map(self, mask: np.ndarray, unit: float) -> PageMap:
        """``mask`` is 255 on ink, with symbols ``unit`` pixels high."""
        scale = min(PAGE_UNIT / unit, 1)
        # Room around the ink, for a line whose middle lies at its very edge.
        rim = round(STRIDE / scale)
        mask = cv2.copyMakeBorder(mask, 0, rim, 0, rim, cv2.BORDER_CONSTANT)
        small = cv2.resize(mask, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        found = self._network.run(small)
        ink = cv2.resize(small, found.shape[:0:-1], interpolation=cv2.INTER_AREA) / np.float32(255)
        kinds, turns = (found[part].transpose(1, 2, 0) for part in (KINDS, TURNS))
        return PageMap(STRIDE / scale, ink, kinds, found[AXIS], found[OFFSET], found[SLOPE], turns)


def _page_input(small: np.ndarray) -> np.ndarray:
    return small[..., None] / np.float32(255)


def _answers(outputs: np.ndarray) -> np.ndarray:
    """As a ``PageMap`` has them."""
    outputs[KINDS], outputs[TURNS] = softmax(outputs[KINDS], 0), log_softmax(outputs[TURNS], 0)
    outputs[AXIS] = 1 / (1 + np.exp(-outputs[AXIS].clip(-20, 20)))
    outputs[OFFSET] *= PAGE_UNIT / STRIDE
    outputs[SLOPE] /= SLOPE_SCALE
    return outputs
