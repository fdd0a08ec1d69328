"""Runs the gate: a tiny network that tells whether a glance can stand without the page stages.

Those help where the writing is turned or slopes, or has words in it.
"""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from ocr2tex.markup.labels import LABELS
from ocr2tex.modes.doubt import Attempt
from ocr2tex.modes.glance_measures import gate_input
from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.threads import run_network

KIND = "gate"
GRAPH = "gate.onnx"
SHIPPED = Path(__file__).parent / "weights"
#: A glance stands if the page stages have less chance than this of bettering it. Chosen on CROHME
#: 2013, upright, sloping and turned.
NEEDLESS = 0.07


class Gate:
    def __init__(self, folder: Path = SHIPPED) -> None:
        opened = NetworkFolder.open(folder, KIND)
        self._labels, self._session = opened.places(LABELS), opened.session(GRAPH, small=True)

    def passes(self, glance: Attempt, mask: np.ndarray, unit: float) -> bool:
        """``glance`` was read from ``mask``, in which symbols are ``unit`` pixels high."""
        if len(glance.lines) != 1:
            return False
        measures, labels = gate_input(glance, mask, unit)
        feed = {"measures": measures[None], "labels": labels[None, self._labels]}
        return run_network(self._session, feed)[0][0] < math.log(NEEDLESS / (1 - NEEDLESS))
