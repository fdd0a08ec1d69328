"""Reads the text of one InkML trace, by the grammar in section 3.2.1 of the W3C recommendation."""

from __future__ import annotations

import re
from contextlib import suppress

import numpy as np

_VALUE = re.compile(
    r"""([!'"]?)\s*(-?\s*#[0-9A-Fa-f]+|[-+]?\s*(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|[TF*?])"""
)
_PLAIN = re.compile(r"[\d\s.,eE+-]*")


def trace_points(text: str, x: int, y: int) -> np.ndarray:
    """(n, 2), from the channels with those indices. Raises ``ValueError`` or ``IndexError``."""
    if _PLAIN.fullmatch(text):
        with suppress(ValueError, IndexError):  # A minus can part two values as a space does.
            return np.array([(float(p[x]), float(p[y])) for p in map(str.split, text.split(","))])
    # A prefix makes a channel's values first (') or second (") differences, until "!" ends that.
    # "*" repeats the last value or difference, and "?" is a value that was not measured.
    points, position, velocity, orders, last = [], [0.0, 0.0], [0.0, 0.0], ["!", "!"], [0.0, 0.0]
    for point in " ".join(text.split()).split(","):
        if _VALUE.sub("", point).strip():
            raise ValueError(point)
        values = _VALUE.findall(point)
        for axis, (order, value) in enumerate((values[x], values[y])):
            orders[axis] = order or orders[axis]
            kept = {"!": position[axis], "'": velocity[axis], '"': last[axis]}[orders[axis]]
            number = kept if value in "*?" else _number(value.replace(" ", ""))
            step = {"!": -position[axis], "'": 0.0, '"': velocity[axis]}[orders[axis]]
            last[axis], velocity[axis] = step + number - velocity[axis], step + number
            position[axis] += velocity[axis]
        if "?" not in (values[x][1], values[y][1]):
            points.append(tuple(position))
    return np.array(points).reshape(-1, 2)


def _number(value: str) -> float:
    return float.fromhex(value.replace("#", "0x")) if "#" in value else float(value)
