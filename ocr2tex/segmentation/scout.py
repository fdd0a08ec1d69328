"""Runs the scout: a tiny network that tells which unions and splits are worth the CNN's time.

It needs no crop. It sees their geometry, and what the CNN made of the ink that they come from.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ocr2tex.segmentation.candidates import Options, Part
from symbol_cnn.classes import CLASSES
from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.threads import run_network

KIND = "scout"
GRAPH = "scout.onnx"
SHIPPED = Path(__file__).parent / "weights"
#: An option with less chance than this of making a symbol is dropped. Chosen on CROHME 2013 and
#: the development sets, as the most that costs them nothing.
HOPELESS = 0.012
#: The CNN's probabilities for each candidate that it has judged.
Opinions = Mapping[frozenset[Part], np.ndarray]


class Scout:
    def __init__(self, folder: Path = SHIPPED) -> None:
        opened = NetworkFolder.open(folder, KIND)
        self._classes, self._session = opened.places(CLASSES), opened.session(GRAPH, small=True)

    def sift(self, opinions: Opinions, options: Options) -> np.ndarray:
        measures, looks = scout_input(opinions, options)
        feed = {"measures": measures, "looks": looks[..., self._classes]}
        return run_network(self._session, feed)[0] > math.log(HOPELESS / (1 - HOPELESS))


def scout_input(opinions: Opinions, options: Options) -> tuple[np.ndarray, np.ndarray]:
    """The (n, 13) measures, and (n, 2, classes): each side's roots of probabilities, summed."""
    looks = options.shares @ np.sqrt([opinions[parts] for parts in options.judged], dtype="f4")
    return options.measures.astype(np.float32), looks.transpose(1, 0, 2)
