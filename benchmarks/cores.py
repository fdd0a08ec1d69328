"""One page on one core and on two. Run it on an otherwise idle machine."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import cv2
import numpy as np

from benchmarks.bench import Bench, Table, table
from benchmarks.pages import note_pages
from benchmarks.scaling import DENSE, DENSE_SENTENCES, SENTENCE, full_board
from benchmarks.speed import seconds
from ocr2tex import recognize
from symbol_cnn.networks.threads import side_by_side

ROUNDS = 5
_DISPLAYED = "$ integral_0^1 (x^2 + 1)/(x + 2) d x = sum_(k=1)^n a_k $\n"
#: What is hashed, in bytes and in times: about as long as a page takes.
_BLOCK, _BLOCKS = 2**20, 1000


def two_cores(bench: Bench) -> Iterator[Table]:
    import typst

    def typeset(body: str) -> list[Any]:
        return [typst.compile(body.encode(), format="png", ppi=200)]

    def read(pages: Sequence[bytes]) -> None:
        for page in pages:
            recognize(page)

    paragraphs, sentences = (2, 6) if bench.quick else (7, DENSE_SENTENCES)
    board = cv2.imencode(".jpg", full_board(bench.corpus.crohme("2014")))[1].tobytes()
    pages = {
        "A4 page of printed words and formulas": typeset(
            (SENTENCE.format(3) * 2 + _DISPLAYED) * paragraphs
        ),
        "dense A4 page": typeset(DENSE + SENTENCE.format(3) * sentences),
        "simulated 12-megapixel board": [board],
    }
    if notes := note_pages(bench):
        pages["the notes, one after another"] = [path.read_bytes() for path in notes]
    jobs: dict[str, Callable[[], Any]] = {name: partial(read, own) for name, own in pages.items()}
    jobs["control: hashing"] = partial(side_by_side, hashlib.sha256, [bytes(_BLOCK)] * _BLOCKS)
    for work in jobs.values():
        _on_cores(2, work)  # To warm up.
    rounds = np.array([
        [[_on_cores(count, work) for count in (2, 1)] for work in jobs.values()]
        for _ in range(1 if bench.quick else ROUNDS)
    ])  # fmt: skip
    rows = [
        {
            "work": name, "one core, s": one, "two cores, s": two,
            "times as fast": round(one / two, 2),
            "in each round": ", ".join(f"{alone / shared:.2f}" for shared, alone in own),
        }
        for name, (two, one), own in zip(
            jobs, np.median(rounds, 0).tolist(), rounds.swapaxes(0, 1), strict=True
        )
    ]  # fmt: skip
    method = (
        f"From the bytes of a file; the median of {len(rounds)} rounds. The networks run side by "
        "side, but Python does not, so words gain more than formulas. The control needs no Python, "
        "and shows what the machine's second core was worth at the time."
    )
    yield table("Two cores for one page", method, rows)


def _on_cores(count: int, work: Callable[[], Any]) -> float:
    cv2.setNumThreads(count)
    return seconds(work)
