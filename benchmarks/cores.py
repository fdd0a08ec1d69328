"""The same work on one core and on two. Run it on an otherwise idle machine."""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image

from benchmarks.bench import Bench, Table, table
from benchmarks.pages import note_pages
from benchmarks.speed import ROUNDS, seconds
from benchmarks.typeset import dense_page
from ocr2tex import recognize
from symbol_cnn.networks.threads import side_by_side

#: The pages of the handwritten PDF, and the dots an inch at which they are put into it.
PDF_PAGES, DOTS = 20, 200
#: The pages that each of two commands reads, which share nothing but the machine.
CONTROL_PAGES = "1-4"
#: What is hashed, in bytes and in times: about as long as a page takes.
_BLOCK, _BLOCKS = 2**20, 1000


def two_cores(bench: Bench) -> Iterator[Table]:
    folder = bench.out / "cache"
    works: dict[str, Callable[[int], float]] = {
        "a dense printed page": partial(
            _on_threads, partial(recognize, dense_page(folder / "dense.png"))
        )
    }
    if pages := [Image.open(path) for path in note_pages(bench, "pages")][:PDF_PAGES]:
        pdf = folder / "handwritten.pdf"
        pages[0].save(pdf, save_all=True, append_images=pages[1:], resolution=DOTS, quality=90)
        works[f"a handwritten PDF of {len(pages)} pages"] = partial(_by_command, pdf)
        commands = partial(side_by_side, partial(_by_command, pdf, 1), [CONTROL_PAGES] * 2)
        works["control: two separate commands"] = partial(_on_threads, commands)
    blocks = [bytes(_BLOCK)] * _BLOCKS
    works["control: hashing"] = partial(_on_threads, partial(side_by_side, hashlib.sha256, blocks))
    works["a dense printed page"](2)  # To warm up.
    rounds = np.array([
        [[work(count) for count in (2, 1)] for work in works.values()]
        for _ in range(1 if bench.quick else ROUNDS)
    ])  # fmt: skip
    rows = [
        {
            "work": name, "one core, s": one, "two cores, s": two,
            "times as fast": round(one / two, 2),
            "in each round": ", ".join(f"{alone / shared:.2f}" for shared, alone in own),
        }
        for name, (two, one), own in zip(
            works, np.median(rounds, 0).tolist(), rounds.swapaxes(0, 1), strict=True
        )
    ]  # fmt: skip
    method = (
        f"The median of {len(rounds)} rounds. One page has two threads, in which the networks run "
        "side by side and Python does not. The PDF is read by the command with --jobs, and its "
        "start counts. The controls show what the machine's second core was worth at the time."
    )
    yield table("Two cores", method, rows)


def _by_command(path: Path, count: int, pages: str = "1-") -> float:
    command = [sys.executable, "-m", "ocr2tex", str(path), "--jobs", str(count), "--pages", pages]
    threads = dict.fromkeys(("OPENCV_FOR_THREADS_NUM", "OPENBLAS_NUM_THREADS"), "1")
    return seconds(partial(subprocess.check_output, command, env=os.environ | threads))


def _on_threads(work: Callable[[], Any], count: int) -> float:
    cv2.setNumThreads(count)
    return seconds(work)
