"""Runs the scout: a tiny network that tells which unions, cuts and splits are worth trying.

It needs no crop. It sees their geometry, and what the CNN made of the ink that they come from.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ocr2tex.segmentation.candidates import CUT, Options, Part
from symbol_cnn.classes import CLASSES
from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.threads import run_network

KIND = "scout"
GRAPH = "scout.onnx"
SHIPPED = Path(__file__).parent / "weights"
#: A union or a split with less chance than the first of making a symbol is dropped, and a cut with
#: less than the second. Chosen on CROHME 2013 and the development sets, as what costs them nothing.
HOPELESS, HOPELESS_CUT = 0.012, 0.02
#: The chance for all three in a photo, whose ink is rougher. With the others, about twice as many
#: of the development photos are misread after JPEG compression at quality 70.
HOPELESS_IN_PHOTO = 0.006
#: The CNN's probabilities for each candidate that it has judged.
Opinions = Mapping[frozenset[Part], np.ndarray]


class Scout:
    def __init__(self, folder: Path = SHIPPED) -> None:
        opened = NetworkFolder.open(folder, KIND)
        self._classes, self._session = opened.places(CLASSES), opened.session(GRAPH, small=True)

    def sift(self, opinions: Opinions, options: Options, *, photo: bool) -> np.ndarray:
        measures, looks = scout_input(opinions, options)
        feed = {"measures": measures, "looks": looks.take(self._classes, 2)}
        in_drawing = HOPELESS_CUT if measures[0, -1] == CUT else HOPELESS
        least = HOPELESS_IN_PHOTO if photo else in_drawing
        return run_network(self._session, feed)[0] > math.log(least / (1 - least))


def scout_input(opinions: Opinions, options: Options) -> tuple[np.ndarray, np.ndarray]:
    """The (n, 13) measures, and (n, 2, classes): each side's roots of probabilities, summed."""
    looks = options.shares @ np.sqrt(np.array([opinions[parts] for parts in options.judged], "f4"))
    return options.measures.astype(np.float32), looks.transpose(1, 0, 2)
