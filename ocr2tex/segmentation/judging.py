"""The networks that judge a line's candidates, and the CNN's part in the search."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ocr2tex.page.contours import InkLine
from ocr2tex.segmentation.candidates import Candidate
from ocr2tex.segmentation.scout import Scout
from ocr2tex.segmentation.sieve import Part
from symbol_cnn.classes import CLASS_INDEX, STRAY
from symbol_cnn.classifier import SymbolClassifier
from symbol_cnn.crops import Cropper

#: Crossed-out work looks like a tangle of touching symbols. So what seems stray is split like what
#: seems no symbol, and a part or a union keeps only this share of its chance of being stray.
STRAY_PART = 0.15
_STRAY = CLASS_INDEX[STRAY]


@dataclass(frozen=True)
class Judges:
    """The CNN can do without the others: less accurately, and more slowly."""

    classifier: SymbolClassifier
    referee: SymbolClassifier | None = None
    scout: Scout | None = None


class CnnJudge:
    """Judges one line's candidates, and keeps what it saw. ``prior`` weighs the classes."""

    def __init__(
        self, line: InkLine, classifier: SymbolClassifier, prior: np.ndarray | None = None
    ) -> None:
        self.opinions: dict[frozenset[Part], np.ndarray] = {}
        self._cropper, self._classifier, self._prior = _cropper(line), classifier, prior
        self._outputs: list[tuple[np.ndarray, ...]] = []

    def __call__(self, candidates: Sequence[Candidate]) -> np.ndarray:
        crops = _crops(self._cropper, candidates)
        probabilities, features, weights = self._classifier.describe(crops)
        probabilities = weighted(probabilities, self._prior)
        if self._outputs:  # The first call has the contours.
            probabilities[:, -1] += (1 - STRAY_PART) * probabilities[:, _STRAY]
            probabilities[:, _STRAY] *= STRAY_PART
        self._outputs.append((crops, probabilities, features, weights))
        self.opinions.update(zip([c.parts for c in candidates], probabilities, strict=True))
        return np.maximum(1 - probabilities[:, -1] - probabilities[:, _STRAY], 0)

    def outputs(self) -> list[np.ndarray]:
        """The crops, probabilities, features and weights of all candidates, in the order judged."""
        if len(self._outputs) == 1:
            return list(self._outputs[0])
        return [np.concatenate(column) for column in zip(*self._outputs, strict=True)]


def weighted(probabilities: np.ndarray, prior: np.ndarray | None) -> np.ndarray:
    if prior is None:
        return probabilities
    scaled = (probabilities + 1e-9) * prior
    return scaled / scaled.sum(1, keepdims=True)


def crops_of(line: InkLine, candidates: Sequence[Candidate]) -> np.ndarray:
    return _crops(_cropper(line), candidates)


def _cropper(line: InkLine) -> Cropper:
    return Cropper(cv2.inRange(line.contours, 1, 2**16), line.unit)


def _crops(cropper: Cropper, candidates: Sequence[Candidate]) -> np.ndarray:
    return cropper.crops([c.mask for c in candidates], [c.box for c in candidates])
