"""Reads a line of text with the recogniser in rapidocr's wheel.

Only its graph is used, through onnxruntime. So none of rapidocr's code runs, and nothing can
download or log.
"""

from __future__ import annotations

import importlib.util
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from symbol_cnn.networks.folder import new_session
from symbol_cnn.networks.threads import run_network

#: In pixels: the height that the recogniser reads, and the widest stretch given to it at once.
HEIGHT, WIDEST = 48, 2400
_LOADING = threading.Lock()


@dataclass(frozen=True)
class Token:
    """What stands between two spaces: each character, its x in pixels, and its chance."""

    text: str
    places: np.ndarray
    chances: np.ndarray


def read_tokens(grey: np.ndarray) -> list[Token]:
    """The tokens of a dark-on-light picture of one line."""
    scale = HEIGHT / len(grey)
    width = max(round(grey.shape[1] * scale), 16)
    line = cv2.resize(grey, (width, HEIGHT), interpolation=cv2.INTER_AREA)
    letters = [letter for start, end in _stretches(line) for letter in _letters(line, start, end)]
    tokens, word = [], []
    for letter in [*letters, (" ", 0.0, 1.0)]:
        if not letter[0].isspace():
            word.append(letter)
        elif word:
            text, places, chances = zip(*word, strict=True)
            places_in_picture = np.array(places) * grey.shape[1] / width
            tokens.append(Token("".join(text), places_in_picture, np.array(chances)))
            word = []
    return tokens


def _stretches(line: np.ndarray) -> Iterator[tuple[int, int]]:
    """A very long line is parted where it is lightest."""
    start, light = 0, cv2.blur(line.min(0)[None], (HEIGHT // 4, 1))[0]
    while line.shape[1] - start > WIDEST + HEIGHT:
        end = start + WIDEST // 2 + int(light[start + WIDEST // 2 : start + WIDEST].argmax())
        yield start, end
        start = end
    yield start, line.shape[1]


def _letters(line: np.ndarray, start: int, end: int) -> list[tuple[str, float, float]]:
    with _LOADING:
        session, characters = _recogniser()
    pixels = np.repeat((line[None, None, :, start:end] / np.float32(127.5)) - 1, 3, 1)
    (steps,) = run_network(session, {session.get_inputs()[0].name: pixels})[0]
    best, stride = steps.argmax(1), (end - start) / len(steps)
    # A character is written once for each run of steps that name it. The first class is "none".
    firsts = np.flatnonzero(np.r_[True, best[1:] != best[:-1]])
    chances = np.maximum.reduceat(steps[np.arange(len(best)), best], firsts)
    return [
        (characters[best[step]], start + (step + 0.5) * stride, float(chance))
        for step, chance in zip(firsts.tolist(), chances, strict=True)
        if best[step]
    ] + [(" ", end, 1.0)]


@cache
def _recogniser() -> tuple[Any, list[str]]:
    spec = importlib.util.find_spec("rapidocr")
    folder = Path(spec.origin).parent / "models" if spec and spec.origin else None
    if not folder or not (graphs := sorted(folder.glob("PP-OCRv6_rec_*.onnx"))):
        raise Ocr2TexError('reading words needs rapidocr: pip install "rapidocr>=3.10,<3.11"')
    session = new_session(graphs[0].read_bytes())
    listed = session.get_modelmeta().custom_metadata_map["character"]
    return session, ["", *listed.rstrip("\n").split("\n"), " "]
