"""What lies around a page or a board: desks, walls, carpets, frames and objects. Grey, 0-255."""

from __future__ import annotations

import math
from functools import cache
from pathlib import Path

import cv2
import numpy as np
import skimage

#: The photos without writing that come with scikit-image.
PHOTOS = (
    "astronaut brick camera chelsea coffee grass gravel motorcycle_left rocket moon ihc".split()
)
_KINDS = {"photo": 0.24, "plain": 0.16, "wood": 0.1, "carpet": 0.24, "fabric": 0.1, "objects": 0.16}


def smooth_noise(shape: tuple[int, ...], wavelength: float, rng: np.random.Generator) -> np.ndarray:
    coarse = rng.standard_normal([round(side / wavelength) + 2 for side in shape], np.float32)
    return cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC)


def ramp(shape: tuple[int, ...], angle: float) -> np.ndarray:
    """Each pixel's distance from the centre along one direction."""
    ys, xs = (np.arange(side, dtype=np.float32) - side / 2 for side in shape)
    return xs * np.float32(math.cos(angle)) + ys[:, None] * np.float32(math.sin(angle))


def streaks(
    shape: tuple[int, ...], across: float, along: float, rng: np.random.Generator
) -> np.ndarray:
    """Noise with a grain in some direction, as wood and wiped chalk have. Sizes are in pixels."""
    side = max(shape) * 1.5
    coarse = rng.standard_normal((round(side / across) + 4, round(side / along) + 4), np.float32)
    angle = rng.choice((0, math.pi / 2, rng.uniform(0, math.pi))) + rng.normal(0, 0.1)
    xs = ramp(shape, angle) / np.float32(along) + np.float32(coarse.shape[1] / 2)
    ys = ramp(shape, angle + math.pi / 2) / np.float32(across) + np.float32(coarse.shape[0] / 2)
    ys += smooth_noise(shape, side / 3, rng) * np.float32(rng.uniform(0, 6) / across)
    return cv2.remap(coarse, xs, ys, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)


def surroundings(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    kind = rng.choice(list(_KINDS), p=list(_KINDS.values()))
    level = np.float32(rng.choice((rng.uniform(0, 40), rng.uniform(30, 255))))
    if kind == "photo" and _photos():
        photo = _photos()[rng.integers(len(_photos()))]
        side = int(min(max(shape) * math.exp(rng.uniform(-0.9, 1.2)), *photo.shape))
        top, left = (rng.integers(extent - side + 1) for extent in photo.shape)
        piece = np.rot90(photo[top : top + side, left : left + side], int(rng.integers(4)))
        return cv2.resize(piece, shape[::-1], interpolation=cv2.INTER_AREA) * np.float32(
            rng.uniform(0.3, 1)
        )
    if kind == "wood":
        return level + rng.uniform(4, 25) * streaks(
            shape, rng.uniform(1, 5), rng.uniform(20, 150), rng
        )
    if kind == "carpet":
        fibres = streaks(shape, rng.uniform(1, 6), math.exp(rng.uniform(0.4, 4.2)), rng)
        fibres = np.tanh(fibres * rng.uniform(0.5, 3) - rng.uniform(-1, 3))
        return (
            level
            + rng.uniform(10, 60) * fibres
            + rng.uniform(0, 12) * smooth_noise(shape, 1.5, rng)
        )
    if kind == "fabric":
        angle, rate = rng.uniform(0, 7), rng.uniform(0.15, 1.3)
        waves = [ramp(shape, angle + turn) * np.float32(rate) for turn in (0, rng.uniform(0.9, 2))]
        motif = np.cos(waves[0] + smooth_noise(shape, 60, rng)) + np.cos(waves[1])
        rings = np.exp(-(((motif - rng.uniform(0.3, 1.6)) / rng.uniform(0.2, 0.7)) ** 2))
        return level + np.float32(rng.uniform(10, 60) * rng.choice((-1, 1))) * rings
    picture = np.full(shape, level, np.float32)
    for _ in range(rng.integers(2, 25) * (kind == "objects")):
        add_object(picture, math.exp(rng.uniform(1.5, 4.6)), rng)
    return picture


def add_object(picture: np.ndarray, size: float, rng: np.random.Generator) -> None:
    """A magnet, a hole, a socket or an eraser: a solid shape, perhaps with a rim or a highlight."""
    centre = tuple((rng.random(2) * picture.shape[::-1]).tolist())
    sides = (size, size * rng.choice((1, rng.uniform(0.12, 1))))
    angle, rounded = rng.choice((0, 90)) + rng.normal(0, 8), rng.random() < 0.45
    for inset in (0, rng.uniform(1, 1 + 0.3 * sides[1]) * 2)[: rng.integers(1, 3)]:
        box = (centre, tuple(max(side - inset, 1) for side in sides), float(angle))
        if rounded:
            cv2.ellipse(picture, box, rng.uniform(0, 255), -1)
        else:
            cv2.fillConvexPoly(picture, cv2.boxPoints(box).astype(np.int32), rng.uniform(0, 255))


def framed(surface: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """``surface`` with edges, perhaps a frame, and what lies beyond. Also where it still shows."""
    shape, start = surface.shape, rng.choice((0, rng.normal(0, 0.06), rng.normal(0, 0.3)))
    sides = rng.choice(4, rng.choice((1, 1, 2, 2, 3, 4, 4)), replace=False)
    outside = np.full(shape, -np.inf, np.float32)
    narrow = rng.random() < 0.25
    for side in sides:
        half = shape[1 - side % 2] / 2
        reach = (
            half - rng.uniform(1, 8) if narrow else half * rng.uniform(0.5 - 1 / len(sides), 0.95)
        )
        angle = start * (1 + rng.normal(0, 0.3)) * (0.2 if narrow else 1) + side * math.pi / 2
        outside = np.maximum(outside, ramp(shape, angle) - np.float32(reach))
    beyond = surroundings(shape, rng)
    bands = np.cumsum(np.exp(rng.uniform(0, 2.8, rng.choice((0, 0, 1, 3, 6, 10)))))
    for edge in bands[::-1]:
        beyond += np.clip(edge - outside, 0, 1) * (np.float32(rng.uniform(0, 255)) - beyond)
    shown = np.clip(-outside, 0, 1)
    return beyond + shown * (surface - beyond), shown > 0.5


@cache
def _photos() -> list[np.ndarray]:
    files = sorted((Path(skimage.__file__).parent / "data").iterdir())
    return [cv2.imread(str(file), cv2.IMREAD_GRAYSCALE) for file in files if file.stem in PHOTOS]
