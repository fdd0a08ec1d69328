"""The ink of a real page, for the finder to train on. It is model-labelled."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from ocr2tex.ink.extraction import find_inks
from ocr2tex.ink.finder import Finder
from ocr2tex.ink.light import brightness
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import OpenSource


class InkedPage(NamedTuple):
    """``ink`` is 255 where the threshold made a mark that the finder confirmed. ``unit`` is the
    symbol height of the whole page, which is steadier than that of any piece."""

    grey: np.ndarray
    ink: np.ndarray
    unit: float
    light: bool


def inked_page(path: Path, finder: Finder) -> InkedPage | None:
    """None unless its writing is of one size and one polarity."""
    with OpenSource(path) as opened:
        image = opened.page(0).pixels
    if len(inks := find_inks(image, finder, InkOptions())) != 1:
        return None
    ink = cv2.warpAffine(inks[0].mask, inks[0].to_picture, image.shape[1::-1])
    return InkedPage(brightness(image), ink, inks[0].unit_in_picture, inks[0].light)
