"""Runs the gate: a tiny network that turns away most wrong groups of ink, to spare the CNN."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from symbol_cnn.networks.folder import NetworkFolder

KIND = "gate"
GRAPH = "gate.onnx"
SHIPPED = Path(__file__).parent / "weights"
#: A union or a part passes with this chance of being a symbol. Chosen on CROHME 2013 and the
#: school set as the highest that costs no accuracy.
PASSING = 0.03
#: Larger batches are no faster, and take more memory.
BATCH = 256


class Gate:
    def __init__(self, folder: Path = SHIPPED) -> None:
        self._session = NetworkFolder.open(folder, KIND).session(GRAPH)

    def chances(self, crops: np.ndarray) -> np.ndarray:
        """For (n, 32, 32, 3) uint8 crops, each one's chance of being exactly one symbol."""
        starts = range(0, len(crops), BATCH)
        parts = [self._session.run(None, {"crops": crops[i : i + BATCH]})[0] for i in starts]
        return np.concatenate(parts)[:, 0]
