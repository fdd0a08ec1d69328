"""Finds where along a line the reader would say a known transcript: CTC forced alignment."""

from __future__ import annotations

import numpy as np

from ocr2tex.reader.alphabet import Track
from ocr2tex.reader.network import Frames

#: No chance counts as less, so that a character which the reader misses can still be placed.
LEAST_CHANCE = 1e-6


def forced(frames: Frames, transcript: np.ndarray) -> tuple[Frames, np.ndarray] | None:
    """The frames of a reader who is sure of ``transcript``, and the x of each of its characters.
    None if the line is too short for it."""
    characters, levels = np.zeros_like(frames.characters), np.zeros_like(frames.levels)
    characters[..., 0], xs = 1, np.zeros(len(transcript))
    for track in Track:
        if not len(own := np.flatnonzero(transcript[:, 0] == track)):
            continue
        _, said, level = transcript[own].T
        chances = frames.characters[track][:, said] * frames.levels[track][:, level]
        if (path := _likeliest_path(chances, frames.characters[track, :, 0], said)) is None:
            return None
        at = np.flatnonzero(path % 2)
        which = path[at] // 2
        characters[track, at, 0], characters[track, at, said[which]] = 0, 1
        levels[track, at, level[which]] = 1
        xs[own] = np.bincount(which, frames.xs[at]) / np.bincount(which)
    return Frames(characters, levels, frames.xs), xs


def _likeliest_path(chances: np.ndarray, blanks: np.ndarray, said: np.ndarray) -> np.ndarray | None:
    """Each frame's state, by Viterbi. State 2i + 1 is character i, and the even ones are blanks."""
    scores = np.repeat(np.log(blanks + LEAST_CHANCE)[:, None], 2 * len(said) + 1, 1)
    scores[:, 1::2] = np.log(chances + LEAST_CHANCE)
    skip = np.full(scores.shape[1], -np.inf)
    skip[1], skip[3::2] = 0, np.where(said[1:] == said[:-1], -np.inf, 0)
    best, steps = np.full(len(skip) + 2, -np.inf), []
    best[2] = 0
    for frame in scores:
        ways = np.stack([best[2:], best[1:-1], best[:-2] + skip])
        steps.append(ways.argmax(0))
        best[2:] = ways.max(0) + frame
    if best[-2:].max() == -np.inf:
        return None
    path = [len(skip) - 2 + int(best[-2:].argmax())]
    for step in steps[:0:-1]:
        path.append(path[-1] - step[path[-1]])
    return np.array(path[::-1])
