"""Runs the trained layout network."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ocr2tex.markup.labels import LABELS
from ocr2tex.segmentation.features import candidate_features
from symbol_cnn.networks.folder import NetworkFolder

KIND = "layout"
GRAPH = "layout.onnx"
SHIPPED = Path(__file__).parent / "weights"


@dataclass(frozen=True)
class LayoutScores:
    """Logits for n candidates: ``labels`` (n, labels), ``edges`` (child, parent, relation),
    ``first`` (n) for starting the expression, and ``childless`` (n, relations)."""

    labels: np.ndarray
    edges: np.ndarray
    first: np.ndarray
    childless: np.ndarray

    def only(self, kept: np.ndarray) -> LayoutScores:
        edges = self.edges[kept][:, kept]
        return LayoutScores(self.labels[kept], edges, self.first[kept], self.childless[kept])


class LayoutScorer:
    def __init__(self, folder: Path = SHIPPED) -> None:
        self.folder = NetworkFolder.open(folder, KIND, LABELS)
        self._session = self.folder.session(GRAPH)

    def score(
        self, probabilities: np.ndarray, boxes: np.ndarray, overlaps: np.ndarray
    ) -> LayoutScores:
        present = np.ones((1, len(boxes)), bool)
        inputs = candidate_features(probabilities[None], boxes[None], overlaps[None], present)
        feed = dict(zip(("symbols", "pairs", "evidence"), inputs, strict=True))
        labels, edges, ends = (output[0] for output in self._session.run(None, feed))
        return LayoutScores(labels, edges, ends[:, 0], ends[:, 1:])
