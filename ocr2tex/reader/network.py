"""Runs the line reader."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ocr2tex.page.lines import LevelLine
from ocr2tex.reader.alphabet import CHARACTERS
from ocr2tex.reader.picture import CELL_WIDTH, framed, strokes_of
from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.scores import spread
from symbol_cnn.networks.threads import run_network

KIND = "reader"
GRAPH = "reader.onnx"
SHIPPED = Path(__file__).parent / "weights"


@dataclass(frozen=True)
class Frames:
    """For each track and each place along a line: the chances of its ``characters``, of which the
    first is the blank, and of their ``levels``. ``xs`` has each place's x in the line's pixels."""

    characters: np.ndarray
    levels: np.ndarray
    xs: np.ndarray


class LineReader:
    def __init__(self, folder: Path = SHIPPED) -> None:
        opened = NetworkFolder.open(folder, KIND)
        self._places, self._session = opened.places(CHARACTERS), opened.session(GRAPH)

    def read(self, line: LevelLine) -> Frames:
        picture = framed(strokes_of(line), line.ink.unit)
        found, levels = (part[0] for part in run_network(self._session, {"line": picture[None]}))
        cells = picture.shape[1] // CELL_WIDTH
        xs = (np.arange(cells) - 0.5) * line.length() / (cells - 2)
        return Frames(spread(found, self._places, len(CHARACTERS), 0), levels, xs)
