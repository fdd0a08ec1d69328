"""The CNN's part in the search for a line's symbols."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from ocr2tex.markup.labels import STRAY_INDEX
from ocr2tex.page.contours import InkLine
from ocr2tex.segmentation.candidates import Candidate
from symbol_cnn.classifier import SymbolClassifier
from symbol_cnn.crops import Cropper

#: Crossed-out work looks like a tangle of touching symbols. So what seems stray is split like what
#: seems no symbol, and a part or a union keeps only this share of its chance of being stray.
STRAY_PART = 0.15


class CandidateScorer:
    """Scores one line's candidates, and keeps what the CNN said. ``prior`` weighs the classes."""

    def __init__(
        self, line: InkLine, classifier: SymbolClassifier, prior: np.ndarray | None = None
    ) -> None:
        self._cropper, self._classifier, self._prior = _cropper(line), classifier, prior
        self._outputs: list[tuple[np.ndarray, ...]] = []

    def __call__(self, candidates: Sequence[Candidate]) -> np.ndarray:
        chances, features, weights = self._classifier.describe(_crops(self._cropper, candidates))
        if self._prior is not None:
            chances = (chances + 1e-9) * self._prior
            chances /= chances.sum(1, keepdims=True)
        if self._outputs:  # The first call has the contours.
            chances[:, -1] += (1 - STRAY_PART) * chances[:, STRAY_INDEX]
            chances[:, STRAY_INDEX] *= STRAY_PART
        self._outputs.append((chances, features, weights))
        return np.maximum(1 - chances[:, -1] - chances[:, STRAY_INDEX], 0)

    def outputs(self) -> list[np.ndarray]:
        """The probabilities, features and weights of all candidates, in the order scored."""
        return [np.concatenate(column) for column in zip(*self._outputs, strict=True)]


def crops_of(line: InkLine, candidates: Sequence[Candidate]) -> np.ndarray:
    return _crops(_cropper(line), candidates)


def _cropper(line: InkLine) -> Cropper:
    return Cropper(cv2.inRange(line.contours, 1, 2**16), line.unit)


def _crops(cropper: Cropper, candidates: Sequence[Candidate]) -> np.ndarray:
    return cropper.crops([c.mask for c in candidates], [c.box for c in candidates])
