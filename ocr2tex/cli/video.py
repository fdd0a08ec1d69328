"""Reads a video or a camera, and reports each reading once it holds still."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Iterator

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.result import Result

SECONDS_BETWEEN_FRAMES = 0.2
STABLE_FRAMES = 3
#: A room with no writing in it can be misread in the same way for a long time.
MIN_CONFIDENCE = 0.05


def frames(source: str | int) -> Iterator[np.ndarray]:
    """RGB frames of a file or of the camera with that number, five for each second."""
    name = f"camera {source}" if isinstance(source, int) else source
    if isinstance(source, str) and not os.path.isfile(source):
        raise Ocr2TexError(f"{name}: no such file")
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
    capture = cv2.VideoCapture(source if isinstance(source, int) else os.path.abspath(source))
    try:
        rate, count, due = capture.get(cv2.CAP_PROP_FPS) or 30, 0, 0.0
        while capture.grab():
            now, count = time.monotonic() if isinstance(source, int) else count / rate, count + 1
            if now >= due and (frame := capture.retrieve()[1]) is not None:
                due = now + SECONDS_BETWEEN_FRAMES - 1e-3
                yield cv2.cvtColor(frame, cv2.COLOR_BGR2RGB)
        if not count:
            raise Ocr2TexError(f"{name}: cannot be opened as video")
    finally:
        capture.release()


def stable_readings(
    images: Iterable[np.ndarray], read: Callable[[np.ndarray], Result]
) -> Iterator[Result]:
    seen, last, run = set(), "", 0
    for image in images:
        try:
            result = read(image)
        except Ocr2TexError:  # A frame of clutter is no reason to stop watching.
            result = Result()
        run, last = run + 1 if result.latex == last else 1, result.latex
        if run >= STABLE_FRAMES and result.confidence >= MIN_CONFIDENCE and last not in seen:
            seen.add(last)
            yield result
