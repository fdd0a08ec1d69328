"""Whether a reading holds when its picture changes in a way that should not matter."""

from __future__ import annotations

from collections.abc import Iterator

import cv2
import numpy as np

from benchmarks.bench import Bench, Table, table
from benchmarks.pages import real_lines
from ocr2tex import recognize
from ocr2tex.batch import Settings
from ocr2tex.evaluation.comparison import rightness
from ocr2tex.evaluation.metrics import normalise
from ocr2tex.evaluation.pages import distance_within, is_exact
from ocr2tex.inputs.sources import OpenSource

#: One picture in so many is used.
EVERY = 4
#: In pixels, where symbols are about 30 high: the room within a box, and between two formulas.
ROOM, APART = 14, 90


def stability(bench: Bench) -> Iterator[Table]:
    rows = []
    if bench.has("lines"):
        images = (OpenSource(path).page(0).pixels for path, _ in real_lines(bench)[::EVERY])
        same = [is_exact(recognize(i).markdown, recognize(i[1:, 1:]).markdown) for i in images]
        rows.append(_row("lines", "one pixel cropped", same))
    rights = rightness(*bench.on_set("crohme2014", Settings()))
    known = [e for e, right in zip(bench.examples("crohme2014"), rights, strict=True) if right][
        ::EVERY
    ]
    inks = [OpenSource(example.path).page(0).pixels for example in known]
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
        "Every fourth line, which keeps its reading or not, and every fourth CROHME formula that "
        "is read rightly, which is still found in the answer or not."
    )
    yield table("Stability", method, rows)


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
