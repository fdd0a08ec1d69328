"""The CNN's part in the search for a line's symbols."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from ocr2tex.markup.labels import STRAY_INDEX
from ocr2tex.page.contours import InkLine
from ocr2tex.reader.evidence import Evidence
from ocr2tex.segmentation.candidates import Candidate
from symbol_cnn.classifier import SymbolClassifier
from symbol_cnn.crops import Cropper


class CandidateScorer:
    """Scores one line's candidates, and keeps what the CNN said. ``prior`` weighs the classes,
    and so does the line reader's ``evidence``."""

    def __init__(
        self,
        line: InkLine,
        classifier: SymbolClassifier,
        prior: np.ndarray | None,
        evidence: Evidence | None,
    ) -> None:
        self._cropper, self._classifier, self._prior = _cropper(line), classifier, prior
        self._evidence = evidence
        #: The probabilities, features and weights of each batch of candidates.
        self.outputs: list[tuple[np.ndarray, ...]] = []

    def __call__(self, candidates: Sequence[Candidate]) -> np.ndarray:
        chances, features, weights = self._classifier.describe(_crops(self._cropper, candidates))
        if self._evidence:
            chances = self._evidence.joined(chances, np.array([c.box for c in candidates]))
        if self._prior is not None:
            chances = (chances + 1e-9) * self._prior
            chances /= chances.sum(1, keepdims=True)
        self.outputs.append((chances, features, weights))
        return np.maximum(1 - chances[:, -1] - chances[:, STRAY_INDEX], 0)


def crops_of(line: InkLine, candidates: Sequence[Candidate]) -> np.ndarray:
    return _crops(_cropper(line), candidates)


def _cropper(line: InkLine) -> Cropper:
    return Cropper(cv2.inRange(line.contours, 1, 2**16), line.unit)


def _crops(cropper: Cropper, candidates: Sequence[Candidate]) -> np.ndarray:
    return cropper.crops([c.mask for c in candidates], [c.box for c in candidates])
