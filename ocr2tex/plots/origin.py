"""What a result keeps, so that it can be drawn later."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import OpenSource, Picture, Source, naming, source_name


class Attention(NamedTuple):
    """Where the decoder looked for one token: the candidates' boxes, and the weight of each."""

    token: str
    boxes: np.ndarray
    weights: np.ndarray


@dataclass(frozen=True)
class Origin:
    """What a result was read from, so that it can be drawn later. ``folders`` are the networks',
    by kind, and ``turns`` those that the picture was given."""

    source: Source
    page: int
    ink: InkOptions
    folders: Mapping[str, Path]
    turns: int = 0
    attention: Sequence[Attention] = ()

    def load(self) -> Picture:
        with naming(source_name(self.source)), OpenSource(self.source) as document:
            return document.page(self.page)


def in_pixels(boxes: Sequence[Sequence[int]] | np.ndarray, picture: Picture) -> np.ndarray:
    corners = np.reshape(boxes, (-1, 2, 2)).astype(float)
    return cv2.transform(corners, cv2.invertAffineTransform(picture.to_source)).reshape(-1, 4)
