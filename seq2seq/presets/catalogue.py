"""What each reference system is made of, and how it wants its image."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np


@dataclass(frozen=True)
class Preset:
    """``coverage`` has one kernel side for each attended feature map; 0 is attention without it.

    With a ``shape``, every image is scaled to it. Otherwise it keeps its size, padded to a grid.
    """

    title: str
    encoder: str
    cell: str
    state: int
    embedding: int
    coverage: tuple[int, ...]
    shape: tuple[int, int] | None
    published: str


PRESETS = {
    "a": Preset(
        "A: single-vector seq2seq",
        "classifier",
        "lstm",
        256,
        256,
        (),
        (32, 32),
        "learned nothing useful",
    ),
    "b": Preset(
        "B: CNN, attention, LSTM",
        "six layers",
        "lstm",
        512,
        80,
        (0,),
        (100, 250),
        "2.1% exact, BLEU 0.195",
    ),
    "c": Preset(
        "C: B with a row encoder",
        "rows",
        "lstm",
        512,
        80,
        (0,),
        None,
        "25% of tokens, on its own data",
    ),
    "d": Preset(
        "D: multi-scale DenseNet, GRU",
        "densenet",
        "gru",
        256,
        256,
        (11, 7),
        None,
        "52.8% (2014), 50.1% (2016), as an ensemble of 5",
    ),
}
#: System A's other half: its classifier, which reads contours from left to right.
OCR = "a-ocr"
#: In pixels: sides are padded to multiples of these, unless a model names its own; and the margin.
GRID, RIM = (32, 64), 8
LARGEST = (512, 2048)


def prepare(
    ink: np.ndarray, preset: Preset, scale: float = 1.0, grid: Sequence[int] = GRID
) -> np.ndarray:
    """The float32 (h, w, 1) input for a 0/255 mask with some ink in it."""
    x, y, width, height = cv2.boundingRect(ink)
    image = np.pad(ink[y : y + height, x : x + width], RIM).astype(np.float32) / 255
    if preset.shape:
        rows, columns = preset.shape
        fitted = max(image.shape[0] / rows, image.shape[1] / columns)
        spare = round(fitted * rows) - image.shape[0], round(fitted * columns) - image.shape[1]
        image = np.pad(image, [(pad // 2, pad - pad // 2) for pad in spare])
        image = cv2.resize(image, (columns, rows), interpolation=cv2.INTER_AREA)
        if preset.encoder == "classifier":
            return (image > image.mean()).astype(np.float32)[..., None]
        return ((image - image.mean()) / (image.std() + 1e-6))[..., None]
    _, scale = placement(ink, scale)
    size = [max(round(side * scale), 1) for side in image.shape[::-1]]
    image = cv2.resize(image, size, interpolation=cv2.INTER_AREA)
    padding = [(0, -side % step) for side, step in zip(image.shape, grid, strict=True)]
    return np.pad(image, padding)[..., None]


def placement(ink: np.ndarray, scale: float) -> tuple[np.ndarray, float]:
    """For a preset without a shape: its image's corner (x, y) in the mask, and its true scale."""
    x, y, *size = cv2.boundingRect(ink)
    return np.array([x, y]) - RIM, min(scale, *np.divide(LARGEST[::-1], np.add(size, 2 * RIM)))
