"""Runs the trained layout network."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ocr2tex.layout.corrections import corrections
from ocr2tex.markup.labels import LABELS, WORDS_INDEX
from ocr2tex.markup.tree import Relation
from ocr2tex.segmentation.features import candidate_features, in_classes, likeness
from ocr2tex.segmentation.shortlist import Shortlist
from symbol_cnn.classes import CLASSES
from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.scores import spread
from symbol_cnn.networks.threads import run_network

KIND = "layout"
GRAPH = "layout.onnx"
SHIPPED = Path(__file__).parent / "weights"
INPUTS = ("symbols", "pairs", "evidence", "said", "places", "likeness")
IMPOSSIBLE = -1e4
RELATION_NAMES = tuple(relation.name.lower() for relation in Relation)
#: The relations of a manifest that names none, as those of release 0.1 do not.
RELEASED_RELATIONS = "right sup sub above below inside next_cell next_row".split()
#: Words were told from mathematics before, and no alphabet takes that back.
_ONLY_WORDS = np.where(np.arange(len(LABELS)) == WORDS_INDEX, 0, 2 * IMPOSSIBLE)


@dataclass(frozen=True)
class LayoutScores:
    """Logits for n candidates: ``labels`` (n, labels), ``edges`` (child, parent, relation),
    ``first`` (n) for starting the expression, and ``childless`` (n, relations)."""

    labels: np.ndarray
    edges: np.ndarray
    first: np.ndarray
    childless: np.ndarray

    def only(self, kept: np.ndarray) -> LayoutScores:
        """``kept`` are indices, in order."""
        if len(kept) == len(self.labels):
            return self
        edges = self.edges.take(kept, 0).take(kept, 1)
        return LayoutScores(
            self.labels.take(kept, 0), edges, self.first[kept], self.childless.take(kept, 0)
        )


class LayoutScorer:
    def __init__(self, folder: Path = SHIPPED) -> None:
        self.folder = NetworkFolder.open(folder, KIND)
        self._labels = self.folder.places(LABELS)
        #: The labels start with the classes that the network reads; the roles follow.
        self._classes = self._labels[self._labels < len(CLASSES)]
        relations = self.folder.settings.get("relations", RELEASED_RELATIONS)
        self._relations = self.folder.places(RELATION_NAMES, relations)
        self._session = self.folder.session(GRAPH, small=True)

    def score(self, shortlist: Shortlist) -> LayoutScores:
        probabilities, (said, places) = shortlist.probabilities, shortlist.placing
        known = in_classes(probabilities, self._classes)
        line = known, shortlist.boxes, shortlist.overlaps(), np.ones(len(known), bool)
        inputs = (
            *candidate_features(*(part[None] for part in line)),
            said[None, :, self._labels],
            places[None],
            likeness(shortlist.features[None]),
        )
        # The networks of earlier releases take the first three only.
        feed = dict(zip(INPUTS[: len(self._session.get_inputs())], inputs, strict=False))
        labels, edges, ends = (output[0] for output in run_network(self._session, feed))
        labels = spread(labels, self._labels, len(LABELS), IMPOSSIBLE)
        labels += corrections(probabilities)
        labels[:, WORDS_INDEX] = IMPOSSIBLE
        if 1 in (words := probabilities[:, WORDS_INDEX]).tolist():
            labels[words == 1] = _ONLY_WORDS
        edges = spread(edges, self._relations, len(Relation), IMPOSSIBLE)
        childless = spread(ends[:, 1:], self._relations, len(Relation), 0)
        return LayoutScores(labels, edges, ends[:, 0], childless)
