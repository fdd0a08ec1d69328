"""Freehand shapes that no data set has: boxes, rings, strikes, arrows and diagrams.

Each is a list of strokes that about fills the unit square.
"""

from __future__ import annotations

import math
import random
from itertools import pairwise

import numpy as np

from ocr2tex.training.datasets.pen_formula import Glyph


def line(rng: random.Random, *corners: tuple[float, float], wobble: float = 0.015) -> np.ndarray:
    """A stroke through ``corners``, each leg a little bent."""
    ends = np.array([(rng.gauss(x, wobble), rng.gauss(y, wobble)) for x, y in corners])
    along = np.linspace(0, 1, 7)[:, None]
    legs = [
        a + along * (b - a) + np.sin(math.pi * along) * (rng.gauss(0, wobble), rng.gauss(0, wobble))
        for a, b in pairwise(ends)
    ]
    return np.concatenate(legs, dtype=np.float32)


def box(rng: random.Random) -> Glyph:
    wobble = rng.choice((0.002, 0.01, 0.025))
    corners = ((0, 0), (1, 0), (1, 1), (0, 1), (0, rng.choice((0, 0, -0.04, 0.1))))
    if rng.random() < 0.5:
        return [line(rng, *corners, wobble=wobble)]
    return [line(rng, *corners[i : i + 2], wobble=wobble) for i in range(4)]


def ring(rng: random.Random) -> Glyph:
    turns = np.linspace(0, 2 * math.pi * rng.uniform(0.96, 1.12), 40) + rng.uniform(0, 7)
    radius = 0.5 + rng.gauss(0, 0.015) * np.sin(2 * turns + rng.uniform(0, 7))
    radius += np.linspace(0, rng.gauss(0, 0.025), 40)
    points = np.stack([np.cos(turns), np.sin(turns)], 1)
    points = np.copysign(np.abs(points) ** rng.uniform(0.65, 1), points)
    return [(0.5 + radius[:, None] * points).astype(np.float32)]


def long_division(rng: random.Random, aspect: float) -> Glyph:
    """``aspect`` is its width over its height. The side is straight, or bent like ")"."""
    down = np.linspace(1, 0, 9)
    bend, lean = rng.choice((0, 0.05, 0.15, 0.22)), rng.gauss(0.04, 0.08)
    side = np.stack([(bend * np.sin(math.pi * down) - lean * down) / aspect, down], 1)
    return [np.concatenate([side, line(rng, (0, 0), (1, 0), wobble=0.02)[1:]], dtype=np.float32)]


def strike(rng: random.Random) -> Glyph:
    """What crosses out the writing in the unit square."""
    kind = rng.choice(("level", "level", "slash", "cross", "scribble", "scribble", "hatch"))
    if kind == "level":
        heights = [rng.gauss(0.5, 0.12) for _ in range(rng.choice((1, 1, 2, 3)))]
        return [line(rng, (-0.15, y), (1.15, rng.gauss(y, 0.08)), wobble=0.04) for y in heights]
    if kind in ("slash", "cross"):
        ends = [((-0.15, 1), (1.15, 0)), ((-0.15, 0), (1.15, 1))]
        return [line(rng, *end, wobble=0.07) for end in ends[: 1 + (kind == "cross")]]
    steps = np.linspace(0, 1, rng.randint(6, 16))
    zigzag = line(rng, *((x, index % 2) for index, x in enumerate(steps)), wobble=0.07)
    return [zigzag if kind == "scribble" else zigzag[:, ::-1]]


def arrow(rng: random.Random) -> Glyph:
    """A long curved arrow, as is drawn from one line to another."""
    along = np.linspace(0, 1, 24)[:, None]
    a, b, c, d = (np.array([x, rng.random()]) for x in (0, rng.random(), rng.random(), 1))
    shaft = (1 - along) ** 3 * a + 3 * along * (1 - along) * ((1 - along) * b + along * c)
    shaft = (shaft + along**3 * d).astype(np.float32)
    back = shaft[-3] - shaft[-1]
    back *= rng.uniform(0.05, 0.12) / max(float(np.hypot(*back)), 1e-6)
    across = 0.6 * back[::-1] * (1, -1)
    head = shaft[-1] + np.array([back + across, (0, 0), back - across], np.float32)
    return [shaft, head][: rng.choice((1, 2, 2))]


def diagram(rng: random.Random) -> Glyph:
    """A plot, a polygon, a circle with radii, or two sets with arrows between them."""
    kind = rng.choice(("plot", "plot", "polygon", "circle", "sets"))
    if kind == "plot":
        x, y = rng.choice((0, 0.1, 0.5)), rng.choice((1, 0.9, 0.5))
        strokes = [line(rng, (0, y), (1, y)), line(rng, (x, 1), (x, 0))]
        strokes += [line(rng, (t, y - 0.03), (t, y + 0.03)) for t in (0.3, 0.6, 0.8)]
        xs = np.linspace(0.05, 0.95, 30)
        for _ in range(rng.randint(1, 3)):
            ys = 0.5 + rng.uniform(0.1, 0.45) * np.sin(rng.uniform(1, 11) * xs + rng.uniform(0, 7))
            strokes.append(np.stack([xs, ys], 1, dtype=np.float32))
        return strokes
    count, start = rng.choice((3, 3, 4, 5, 6)), rng.uniform(0, 7)
    turns = [start + 2 * math.pi * (i + rng.gauss(0, 0.1)) / count for i in range(count)]
    corners = [(0.5 + math.cos(turn) / 2, 0.5 + math.sin(turn) / 2) for turn in turns]
    spokes = [line(rng, (0.5, 0.5), corner) for corner in corners if rng.random() < 0.4]
    if kind == "polygon":
        return [line(rng, *corners, corners[0]), *spokes]
    if kind == "circle":
        return ring(rng) + spokes
    sets = [ring(rng)[0] * (0.3, 1) + (left, 0) for left in (0, 0.7)]
    return sets + [line(rng, (0.2, y), (0.8, rng.gauss(y, 0.1))) for y in (0.3, 0.5, 0.7)]
