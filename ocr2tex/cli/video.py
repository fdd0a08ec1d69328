"""Reads a video or a camera, and reports each reading once it holds still."""

from __future__ import annotations

import os
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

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
    # Before OpenCV 4.13 the function stands at the top. Level 0 is silent.
    getattr(cv2.utils, "logging", cv2).setLogLevel(0)
    with _opened(source) as capture:
        capture.set(cv2.CAP_PROP_ORIENTATION_AUTO, 1)  # OpenCV 4.11 has it off.
        rate, count, due = capture.get(cv2.CAP_PROP_FPS) or 30, 0, 0.0
        shown: list[np.ndarray] = []
        while capture.grab():
            # A frame's own time stamp holds when the rate varies. Some containers have none.
            stamp = capture.get(cv2.CAP_PROP_POS_MSEC) / 1000 or count / rate
            now, count = time.monotonic() if isinstance(source, int) else stamp, count + 1
            if now >= due and (frame := capture.retrieve()[1]) is not None:
                # A frame that stays on show is seen again, as it would be at a steady rate.
                held = int((now - due) / SECONDS_BETWEEN_FRAMES) if isinstance(source, str) else 0
                yield from shown * min(held, STABLE_FRAMES)
                due, shown = (
                    now + SECONDS_BETWEEN_FRAMES - 1e-3,
                    [cv2.cvtColor(frame, cv2.COLOR_BGR2RGB)],
                )
                yield from shown
        if not count:
            raise Ocr2TexError(f"{name}: cannot be opened as video")


@contextmanager
def _opened(source: str | int) -> Iterator[Any]:
    with ExitStack() as stack:
        if isinstance(source, str):
            source = os.path.abspath(source)
            if any("\ud800" <= character <= "\udfff" for character in source):
                # OpenCV crashes on a name that is not UTF-8, so it is given another.
                link = os.path.join(stack.enter_context(tempfile.TemporaryDirectory()), "video")
                os.symlink(source, link)
                source = link
        capture = cv2.VideoCapture(source)
        stack.callback(capture.release)
        yield capture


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
