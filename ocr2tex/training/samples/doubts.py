"""Thins out the crops that the CNN is sure of, as the referee is never asked about those."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ocr2tex.markup.labels import NOT_A_SYMBOL_INDEX
from ocr2tex.training.samples.shards import load_shard
from symbol_cnn import SymbolClassifier

#: The share kept of sure symbols and of sure non-symbols, so that the referee does not forget them.
SURE_SYMBOLS, SURE_OTHERS = 0.3, 0.06
#: The CNN's doubt from which every crop is kept.
ALL_KEPT_FROM = 0.2


class DoubtfulCrops:
    """Loads shards of crops. The choice ignores their true classes, and so does not bias them."""

    def __init__(self, classifier: SymbolClassifier, rng: np.random.Generator) -> None:
        self._classifier, self._rng = classifier, rng
        self._shares: dict[Path, np.ndarray] = {}

    def load(self, path: Path) -> dict[str, np.ndarray]:
        shard = load_shard(path)
        if path not in self._shares:
            found, _ = self._classifier.run(shard["crops"])
            sure = np.where(found.argmax(1) == NOT_A_SYMBOL_INDEX, SURE_OTHERS, SURE_SYMBOLS)
            self._shares[path] = np.maximum(sure, (1 - found.max(1)) / ALL_KEPT_FROM)
        kept = self._rng.random(len(shard["crops"])) < self._shares[path]
        return {name: array[kept] for name, array in shard.items()}
