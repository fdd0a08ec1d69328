"""Runs the scout: a tiny network that tells which unions, cuts and splits are worth trying.

It needs no crop. It sees their geometry, and what the CNN made of the ink that they come from.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ocr2tex.segmentation.sieve import Options, Part
from symbol_cnn.classes import CLASSES
from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.scores import gathered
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

    def sift(self, opinions: Opinions, options: Options, *, photo: bool) -> list[bool]:
        measures, looks = scout_input(opinions, options)
        feed = {"measures": measures, "looks": gathered(looks, self._classes)}
        in_drawing = HOPELESS_CUT if options.are_cuts else HOPELESS
        least = HOPELESS_IN_PHOTO if photo else in_drawing
        least_odds = math.log(least / (1 - least))
        return [odds > least_odds for odds in run_network(self._session, feed)[0].tolist()]


def scout_input(opinions: Opinions, options: Options) -> tuple[np.ndarray, np.ndarray]:
    """The (n, 13) measures, and (n, 2, classes): each side's roots of probabilities, summed."""
    roots = np.sqrt(np.array([opinions[parts] for parts in options.judged], np.float32))
    looks = np.dot(options.shares.reshape(-1, len(roots)), roots)
    return np.array(options.measures, np.float32), looks.reshape(len(options.makes), 2, -1)
