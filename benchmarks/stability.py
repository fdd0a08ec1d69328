"""Whether a reading holds when its picture changes in a way that should not matter."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from benchmarks.bench import Bench, Table, exact, table
from benchmarks.pages import line_scores, real_lines
from ocr2tex import recognize
from ocr2tex.batch import Settings
from ocr2tex.evaluation.comparison import rightness
from ocr2tex.evaluation.metrics import normalise
from ocr2tex.evaluation.pages import distance_within, is_exact
from ocr2tex.inputs.sources import OpenSource

#: In pixels, where symbols are about 30 high: the room within a box, and between two formulas.
ROOM, APART = 14, 90


def _surrounded(image: np.ndarray, rim: int, level: int) -> np.ndarray:
    return cv2.copyMakeBorder(image, rim, rim, rim, rim, cv2.BORDER_CONSTANT, value=(level,) * 3)


def _resized(image: np.ndarray, scale: float) -> np.ndarray:
    scale = min(scale, (70e6 / (image.shape[0] * image.shape[1])) ** 0.5)  # Within the limits.
    how = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    return cv2.resize(image, None, fx=scale, fy=scale, interpolation=how)


CHANGES: dict[str, Callable[[np.ndarray], Any]] = {
    "thin border": lambda image: _surrounded(image, 5, 255 if image.mean() < 190 else 0),
    "wide dark surround": lambda image: _surrounded(image, max(image.shape) // 3, 20),
    "quarter turn": lambda image: np.rot90(image).copy(),
    "half turn": lambda image: np.rot90(image, 2).copy(),
    "half size": lambda image: _resized(image, 0.5),
    "triple size": lambda image: _resized(image, 3),
    "JPEG quality 70": lambda image: cv2.imencode(
        ".jpg", image[..., ::-1] if image.ndim == 3 else image, (cv2.IMWRITE_JPEG_QUALITY, 70)
    )[1].tobytes(),
}


def changed_lines(bench: Bench) -> Iterator[Table]:
    if not bench.has("lines"):
        return
    rows = []
    for name, change in CHANGES.items():
        changed = ((change(_pixels(path)), truth) for path, truth in real_lines(bench))
        scores = bench.cached(f"lines {name}", partial(line_scores, changed, "layout"))
        rows.append(
            {"change": name} | {key: scores[key] for key in ("exact", "token_error", "words")}
        )
    yield table("Changed lines", "The layout mode on all the real lines, after one change.", rows)


def invariance(bench: Bench) -> Iterator[Table]:
    rights = rightness(*bench.on_set("photos", Settings()))
    examples = [e for e, right in zip(bench.examples("photos"), rights, strict=True) if right]
    rows = []
    for name, change in CHANGES.items():
        found = [
            bench.predictions(f"{name} {e.name}", Settings(), _changed(change, e.path))[0]
            for e in examples
        ]
        rows.append(
            {
                "change": name,
                "count": len(found),
                "exact": exact([e.latex for e in examples], found),
            }
        )
    method = "The photos that are read rightly, after one change each."
    yield table("Changed photos", method, rows, long=True)


def stability(bench: Bench) -> Iterator[Table]:
    rows = []
    if bench.has("lines"):
        images = (_pixels(path) for path, _ in real_lines(bench))
        same = [is_exact(recognize(i).markdown, recognize(i[1:, 1:]).markdown) for i in images]
        rows.append(_row("lines", "one pixel cropped", same))
    rights = rightness(*bench.on_set("crohme2014", Settings()))
    known = [e for e, right in zip(bench.examples("crohme2014"), rights, strict=True) if right]
    inks = [_pixels(example.path) for example in known]
    for change, pictures in (
        ("a box round it", map(_boxed, inks)),
        ("another beside it", map(_beside, inks, [*inks[1:], *inks[:1]])),
    ):
        found = (normalise(recognize(picture).latex) for picture in pictures)
        kept = [
            not distance_within(normalise(e.latex), f) for e, f in zip(known, found, strict=True)
        ]
        rows += [_row("crohme2014", change, kept)] if kept else []
    method = (
        "Every line, which keeps its reading or not, and every CROHME formula that "
        "is read rightly, which is still found in the answer or not."
    )
    yield table("Stability", method, rows)


def _changed(change: Callable[[np.ndarray], Any], path: Path) -> Callable[[], list[Any]]:
    """One at a time, since at three times the size they do not fit in memory together."""
    return lambda: [change(_pixels(path))]


def _pixels(path: Path) -> np.ndarray:
    return OpenSource(path).page(0).pixels


def _row(name: str, change: str, kept: list[bool]) -> dict[str, object]:
    return {"set": name, "change": change, "count": len(kept), "exact": float(np.mean(kept))}


def _boxed(ink: np.ndarray) -> np.ndarray:
    picture = cv2.copyMakeBorder(ink, *[2 * ROOM] * 4, cv2.BORDER_CONSTANT)
    corner = picture.shape[1] - ROOM, len(picture) - ROOM
    return cv2.rectangle(picture, (ROOM, ROOM), corner, (255,) * 3, 2)


def _beside(ink: np.ndarray, other: np.ndarray) -> np.ndarray:
    rooms = [(part, max(len(ink), len(other)) - len(part)) for part in (ink, other)]
    return np.hstack(
        [cv2.copyMakeBorder(p, r // 2, r - r // 2, 0, APART, cv2.BORDER_CONSTANT) for p, r in rooms]
    )
