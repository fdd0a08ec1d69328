"""Runs the gate: a tiny network that tells whether a glance can stand without the page stages.

Those help where the writing is turned or slopes, or has words in it.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ocr2tex.markup.labels import LABELS
from ocr2tex.modes.glance import Glance
from ocr2tex.modes.glance_measures import gate_input, with_map
from ocr2tex.page.orientation import Facing
from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.scores import chance, gathered
from symbol_cnn.networks.threads import run_network

KIND = "gate"
GRAPH = "gate.onnx"
SHIPPED = Path(__file__).parent / "weights"
#: A glance stands if the page stages have less chance than this of bettering it: before its page is
#: mapped, and after. Chosen on CROHME 2013, upright, sloping and turned.
NEEDLESS, NEEDLESS_MAPPED = 0.07, 0.05


class Gate:
    def __init__(self, folder: Path = SHIPPED) -> None:
        opened = NetworkFolder.open(folder, KIND)
        self._labels, self._session = opened.places(LABELS), opened.session(GRAPH, small=True)

    def passes(self, glance: Glance, unit: float, level: Callable[[], Facing]) -> bool:
        """``level`` maps the page, in which symbols are ``unit`` pixels high. That takes a fifth as
        long as the glance, so the gate first tries without."""
        if len(glance.attempt.lines) != 1 or glance.attempt.unread:
            return False
        measures, labels = gate_input(glance.attempt, glance.whole.mask, unit)
        if self._chance(measures, labels) < NEEDLESS:
            return True
        return self._chance(with_map(measures, level()), labels) < NEEDLESS_MAPPED

    def _chance(self, measures: np.ndarray, labels: np.ndarray) -> float:
        feed = {"measures": measures[None], "labels": gathered(labels, self._labels)[None]}
        return chance(run_network(self._session, feed)[0].item())
