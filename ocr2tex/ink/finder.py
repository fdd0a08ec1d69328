"""Runs the finder: a small network that tells where writing is, dark or light, and how large."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.tiling import TiledNetwork

KIND = "finder"
GRAPH = "finder.onnx"
SHIPPED = Path(__file__).parent / "weights"
CHANNELS = 3
#: In pixels: the symbol height at which the finder tells ink from ruling and dirt best.
TYPICAL_HEIGHT = 25


@dataclass(frozen=True)
class FinderMap:
    """``writing`` is each pixel's chance of being that, in 0-255.

    At half that size, ``light`` is the log-odds that the writing there is lighter than its ground,
    and ``log_height`` the log of its symbol height in pixels.
    """

    writing: np.ndarray
    light: np.ndarray
    log_height: np.ndarray


class Finder:
    def __init__(self, folder: Path = SHIPPED) -> None:
        opened = NetworkFolder.open(folder, KIND)
        self._network = TiledNetwork(opened, GRAPH, 2, finder_input, _answers)

    def look(self, grey: np.ndarray) -> FinderMap:
        found = self._network.run(grey)
        ink = np.empty((2 * found.shape[1], 2 * found.shape[2]), np.uint8)
        ink[::2, ::2], ink[::2, 1::2], ink[1::2, ::2], ink[1::2, 1::2] = found[:4]
        return FinderMap(np.ascontiguousarray(ink[: grey.shape[0], : grey.shape[1]]), *found[4:])


def _answers(outputs: np.ndarray) -> np.ndarray:
    """The chances of a cell's four pixels, and then its ``light`` and ``log_height``."""
    outputs[:4] = 255 / (1 + np.exp(-outputs[:4].clip(-20, 20)))
    outputs[5] += np.float32(np.log(TYPICAL_HEIGHT))
    return outputs


def finder_input(grey: np.ndarray) -> np.ndarray:
    """(h, w, 3): brightness, relief against the local contrast, and fine relief in grey levels."""
    values = grey.astype(np.float32)
    relief = values - cv2.blur(values, (31, 31))
    contrast = np.sqrt(np.abs(cv2.blur(relief * relief, (63, 63))))
    fine = values - cv2.blur(values, (9, 9))
    return cv2.merge(
        [values / 128 - 1, relief / (2 * contrast + 4), fine / (np.abs(fine) + 10) * 2]
    )
