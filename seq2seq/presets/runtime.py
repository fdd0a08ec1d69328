"""Runs trained reference systems through onnxruntime, as our own modes run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from seq2seq.grammar import END, Grammar, State
from seq2seq.presets.catalogue import GRID, PRESETS, placement, prepare
from symbol_cnn.classes import KAGGLE_FOLDERS
from symbol_cnn.kaggle import KaggleGlyph
from symbol_cnn.networks.folder import NetworkFolder
from symbol_cnn.networks.scores import log_softmax, spread

KIND = "preset"
ENCODE, STEP, CLASSIFY = "encode.onnx", "step.onnx", "classify.onnx"
MAX_STEPS = 150


class Hypothesis(NamedTuple):
    """``score`` is a log-probability. ``sums`` has, after each token, the first member's attention
    so far: an (h, w, 1) map for each scale, coarse first."""

    score: float
    tokens: tuple[str, ...] = ()
    sums: tuple[Sequence[np.ndarray], ...] = ()
    state: State = State()


class TrainedPreset:
    """Tokens go in and come out by their places in ``vocabulary``."""

    def __init__(self, folder: NetworkFolder, vocabulary: Sequence[str]) -> None:
        self._settings, self._places = folder.settings, folder.places(vocabulary)
        self._own = spread(
            np.arange(len(self._places), dtype="i4"), self._places, len(vocabulary), 0
        )
        self._encode, self._step = folder.session(ENCODE), folder.session(STEP)

    def start(self, ink: np.ndarray) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """The first state and the memory, for a 0/255 mask."""
        outputs = self._encode.run(None, {"image": self._image(ink)[None]})
        return outputs[: self._settings["states"]], outputs[self._settings["states"] :]

    def step(
        self, tokens: np.ndarray, state: Sequence[np.ndarray], memory: Sequence[np.ndarray]
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        feed = {f"state{i}": s for i, s in enumerate(state)} | {
            f"memory{i}": m for i, m in enumerate(memory)
        }
        logits, *state = self._step.run(None, feed | {"tokens": self._own[tokens.astype(int)]})
        return spread(log_softmax(logits), self._places, len(self._own), -np.inf), list(state)

    def cells(self, ink: np.ndarray, shape: Sequence[int]) -> np.ndarray | None:
        """The boxes in ``ink`` of a feature map's cells, row by row. A preset that fits every
        image to one shape gives none."""
        if PRESETS[self._settings["preset"]].shape:
            return None
        corner, scale = placement(ink, self._settings["scale"])
        size = np.divide(self._image(ink).shape[1::-1], shape[1::-1]) / scale
        starts = np.indices(shape[:2]).reshape(2, -1)[::-1].T * size + corner
        return np.hstack([starts, starts + size])

    def _image(self, ink: np.ndarray) -> np.ndarray:
        settings = self._settings
        preset, grid = PRESETS[settings["preset"]], settings.get("grid", GRID)
        return prepare(ink, preset, settings["scale"], grid)


def decode(
    ensemble: Sequence[TrainedPreset],
    ink: np.ndarray,
    grammar: Grammar,
    width: int,
    allowed: np.ndarray,
) -> Hypothesis:
    """Beam search, until ``width`` answers have ended. Members average their chances.

    The best score for each token wins, since the best total favours answers that skip symbols.
    """
    states, memories = map(list, zip(*(member.start(ink) for member in ensemble), strict=True))
    live, ended = [Hypothesis(0.0)], list[Hypothesis]()
    while live:
        last = np.array([grammar.index[own.tokens[-1] if own.tokens else END] for own in live])
        steps = [
            m.step(last, *arrays) for m, *arrays in zip(ensemble, states, memories, strict=True)
        ]
        scores = np.logaddexp.reduce([scores for scores, _ in steps]) - np.log(len(steps))
        legal = [grammar.allowed(own.state, hurry=len(own.tokens) > MAX_STEPS) for own in live]
        totals = np.where(allowed & legal, scores + [[own.score] for own in live], -np.inf)
        order = np.argsort(-totals, axis=None, kind="stable")
        top = np.unravel_index(order[: width - len(ended)], totals.shape)
        maps, parents, following = [part for part in steps[0][1] if part.ndim == 4], [], []
        for parent, index in zip(*top, strict=True):
            total, token, own = float(totals[parent, index]), grammar.tokens[index], live[parent]
            sums = (*own.sums, [part[parent] for part in maps])
            if token == END and total > -np.inf:
                ended.append(Hypothesis(total, (*own.tokens, END), sums))
            elif total > -np.inf:
                parents.append(parent)
                following.append(
                    Hypothesis(total, (*own.tokens, token), sums, own.state.after(token, 0))
                )
        live, states = following, [[part[parents] for part in state] for _, state in steps]
    return max(ended, key=lambda own: own.score / len(own.tokens), default=Hypothesis(-np.inf))


def glyph_a(ink: np.ndarray) -> np.ndarray:
    """System A's (32, 32, 1) input: the 0/255 glyph in a square, binarised at its mean."""
    spare = max(ink.shape) - np.array(ink.shape)
    square = np.pad(ink, [(pad // 2, pad - pad // 2) for pad in spare])
    small = cv2.resize(square, (32, 32), interpolation=cv2.INTER_AREA)
    return (small > small.mean())[..., None]


def kaggle_arrays(glyphs: Sequence[KaggleGlyph]) -> tuple[np.ndarray, np.ndarray]:
    """System A's input and class for each glyph."""
    folders = list(KAGGLE_FOLDERS)
    classes = [folders.index(glyph.folder) for glyph in glyphs]
    return np.array([glyph_a(glyph.ink) for glyph in glyphs]), np.array(classes)


class LeftToRightOcr:
    """System A's OCR: fixed 5x5 kernels, one symbol for each contour, no layout."""

    def __init__(self, folder: NetworkFolder) -> None:
        self._session = folder.session(CLASSIFY)

    def classify(self, glyphs: np.ndarray) -> np.ndarray:
        """Probabilities over the Kaggle folders, for outputs of ``glyph_a``."""
        parts = np.array_split(glyphs.astype(np.float32), len(glyphs) // 256 + 1)
        return np.exp(
            log_softmax(np.concatenate([self._session.run(None, {"image": p})[0] for p in parts]))
        )

    def read(self, grey: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray]:
        """The boxes and probabilities of the first ``most`` contours of a dark-on-light image."""
        blurred = cv2.GaussianBlur(grey, (5, 5), 0)
        ink = cv2.adaptiveThreshold(
            blurred, 255, cv2.ADAPTIVE_THRESH_GAUSSIAN_C, cv2.THRESH_BINARY_INV, 11, 2
        )
        outlines, _ = cv2.findContours(
            cv2.dilate(ink, np.ones((5, 5), np.uint8)), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
        )
        boxes = [
            (x, y, x + w, y + h) for x, y, w, h in sorted(map(cv2.boundingRect, outlines))[:most]
        ]
        glyphs = np.array(
            [glyph_a(ink[top:bottom, left:right]) for left, top, right, bottom in boxes]
        )
        return np.array(boxes), self.classify(glyphs) if boxes else np.zeros((0, 1))
