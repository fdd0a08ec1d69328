"""Runs the trained classifier, without TensorFlow."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Literal

import numpy as np
from PIL import Image, ImageOps

from symbol_cnn.classes import CLASSES, KAGGLE_FOLDERS, SYMBOLS, WEIGHTS
from symbol_cnn.crops import glyph_crop, glyph_ink
from symbol_cnn.networks.folder import KERAS_WEIGHTS, NetworkFolder
from symbol_cnn.networks.scores import softmax, spread
from symbol_cnn.networks.threads import run_network

KIND = "symbol_cnn"
GRAPH = "classifier.onnx"
SHIPPED = Path(__file__).parent / "weights"
#: The graphs that earlier releases shipped. Users' decoders work with no other CNN than their own.
EARLIER = (SHIPPED / "release-0.1", SHIPPED / "release-0.2")
#: The width of the dense layer whose outputs a decoder reads.
FEATURES = 192
#: Larger batches are no faster, and take more memory.
BATCH = 64
#: (symbol, Kaggle folder): 1 where the folder holds the symbol.
IN_KAGGLE_FOLDER = np.array(
    [[s in held for held in KAGGLE_FOLDERS.values()] for s in SYMBOLS], "f4"
)


class SymbolClassifier:
    """Names handwritten symbols. It is safe to share between threads.

    >>> SymbolClassifier().classify("alpha.png", top=1)  # doctest: +SKIP
    [('\\\\alpha', 0.99)]
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self._folder = NetworkFolder.open(Path(folder or SHIPPED), KIND)
        self._places = self._folder.places(CLASSES)
        self._session = self._folder.session(GRAPH, small=True)
        names = [output.name for output in self._session.get_outputs()]
        #: An int8 graph gives probabilities too, after the logits. Those of release 0.1 do not.
        self._finished = [names[3], names[1], names[4]] if len(names) > 3 else None

    @property
    def checksum(self) -> str:
        """Identifies the weights. A network that reads this one's features records it."""
        return self._folder.checksum(KERAS_WEIGHTS)

    @property
    def classes(self) -> list[str]:
        """The classes that these weights know. The others never get any probability."""
        return self._folder.classes

    def run(self, crops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Class probabilities (n, classes) and dense features of (n, 32, 32, 3) uint8 crops."""
        return self.describe(crops)[:2]

    def describe(self, crops: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """What ``run`` gives, and the probabilities of ``WEIGHTS``."""
        parts = [
            run_network(self._session, {"crops": crops[start : start + BATCH]}, self._finished)
            for start in range(0, len(crops), BATCH)
        ]
        whole = parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True))
        classes, features, *weights = whole
        if not self._finished:
            classes, weights = softmax(classes), list(map(softmax, weights))
        if not weights:  # The networks of release 0.1 know nothing of bold.
            weights = [np.eye(len(WEIGHTS), dtype="f4")[[0] * len(crops)]]
        return spread(classes, self._places, len(CLASSES), 0), features, weights[0]

    def classify(
        self,
        image: str | os.PathLike[str] | Image.Image | np.ndarray,
        *,
        names: Literal["latex", "kaggle"] = "latex",
        top: int = 5,
    ) -> list[tuple[str, float]]:
        """The likeliest names of one glyph, best first. A blank image has none.

        ``names="kaggle"`` answers in the 82 folder names of the Kaggle symbols.
        """
        if names not in ("latex", "kaggle"):
            raise ValueError(f'names must be "latex" or "kaggle", not {names!r}')
        ink = glyph_ink(_grey(image))
        if not ink.any():
            return []
        scores, labels = self.run(glyph_crop(ink)[None])[0][0, : len(SYMBOLS)], SYMBOLS
        if names == "kaggle":
            scores, labels = scores @ IN_KAGGLE_FOLDER, tuple(KAGGLE_FOLDERS)
        return [(labels[i], float(scores[i] / scores.sum())) for i in np.argsort(-scores)[:top]]


def _grey(image: str | os.PathLike[str] | Image.Image | np.ndarray) -> np.ndarray:
    if isinstance(image, str | os.PathLike):
        with Image.open(image) as opened:
            return _grey(ImageOps.exif_transpose(opened))
    if isinstance(image, Image.Image):
        image = np.asarray(image if image.mode.startswith(("I", "F")) else image.convert("RGBA"))
    values = np.atleast_3d(image).astype(np.float32)
    grey = values[..., : 3 if values.shape[2] > 2 else 1].mean(2)
    if values.shape[2] in (2, 4) and np.ptp(alpha := values[..., -1]) > 0:
        # On paper with transparent corners the colour is the ink. On nothing, the alpha is.
        seen = grey[opaque := alpha > alpha.max() / 2]
        on_paper = opaque.mean() > 0.5 and np.ptp(seen) > 0.1 * values.max()
        grey = np.where(alpha == alpha.max(), grey, np.median(seen)) if on_paper else alpha
    return (grey * (255 / max(values.max(), 1e-6))).clip(0, 255).astype(np.uint8)
