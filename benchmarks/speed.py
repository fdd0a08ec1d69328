"""The time for one image. Run it on an otherwise idle machine."""

from __future__ import annotations

import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

import ocr2tex.pipeline.stages
from benchmarks.bench import Bench, Table, table
from benchmarks.pages import note_pages
from benchmarks.references import trained_d
from benchmarks.typeset import dense_page
from ocr2tex import recognize
from ocr2tex.batch import Settings
from ocr2tex.modes.choice import MODES
from ocr2tex.modes.layout import LayoutMode
from ocr2tex.page.network import PageNetwork
from symbol_cnn import SymbolClassifier

ROOT = Path(__file__).parent.parent
#: Run in a checkout, it reads each file named on its input with that checkout's code.
_TIMER = """
import sys, time, cv2, ocr2tex
cv2.setNumThreads(1)
for path in sys.stdin:
    started = time.perf_counter()
    ocr2tex.recognize(path.rstrip("\\n"))
    print(1000 * (time.perf_counter() - started), flush=True)
"""
#: Systems take turns after this many images, so that a slow spell of the machine hits them all.
TURN = 20
#: Such a spell can last for minutes, and slows our Python more than it slows D's convolutions.
ROUNDS = 3


def seconds(work: Callable[[], Any]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def latency(bench: Bench) -> Iterator[Table]:
    paths = [example.path for example in bench.examples("crohme2016")[::5]]
    systems = {mode: Settings(mode) for mode in MODES} | trained_d(bench)
    timed = [partial(own.recognizer().recognize, mode=own.mode) for own in systems.values()]
    for work in timed:
        work(paths[0])
    timers, single = [partial(_milliseconds, work) for work in timed], len(MODES)
    rounds = [_in_turns(timers, paths) for _ in range(1 if bench.quick else ROUNDS)]
    times, by_round = np.hstack(rounds), np.median(rounds, 2)
    rows = [
        {
            "system": name,
            "count": len(paths),
            "median_ms": round(float(np.median(own)), 2),
            "mean_ms": float(np.mean(own)),
            "times as fast as one D": round(float(np.median(times[single]) / np.median(own)), 1),
            "in each round": ", ".join(f"{ratio:.1f}" for ratio in by_round[:, single] / medians),
        }
        for name, own, medians in zip(systems, times, by_round.T, strict=True)
    ]
    method = (
        "Every fifth CROHME 2016 bitmap from file to answer, on onnxruntime with one thread. The "
        f"systems take turns every {TURN} images, and go {len(rounds)} times round them all. D is "
        "the trained one, which is narrower than its paper's and reads a picture of half the size."
    )
    yield table("Time for one image", method, rows)


def _milliseconds(work: Callable[[Any], Any], example: Any) -> float:
    return 1000 * seconds(partial(work, example))


def _in_turns(
    timers: Sequence[Callable[[Any], float]], examples: Sequence[Any], each: int = TURN
) -> np.ndarray:
    """(timers, examples): the time that each gives for each."""
    turns = [examples[start : start + each] for start in range(0, len(examples), each)]
    return np.hstack([[list(map(timer, turn)) for timer in timers] for turn in turns])


def against_release(bench: Bench) -> Iterator[Table]:
    if not bench.release:
        return
    repeats, rows = 1 if bench.quick else ROUNDS, []
    dense = {kind: dense_page(bench.out / "cache" / f"dense.{kind}") for kind in ("png", "pdf")}
    works = {
        "handwritten pages": (list(note_pages(bench, "pages")), 1),
        "a dense printed page, as a picture": ([dense["png"]] * repeats, 1),
        "the same, as a PDF with its own text": ([dense["pdf"]] * repeats, 1),
        "CROHME 2016": ([example.path for example in bench.examples("crohme2016")[::4]], TURN),
    }
    with _timer(bench.release) as release, _timer(ROOT) as now:
        _in_turns((release, now), [ROOT / "docs" / "notes.jpg"])  # To load the models.
        for name, (paths, each) in works.items():
            before, after = np.median(_in_turns((release, now), paths, each), 1).tolist()
            rows.append({
                "work": name, "count": len(paths), "release, median ms": round(before, 1),
                "now, median ms": round(after, 1), "times as fast": round(before / after, 2),
            })  # fmt: skip
    method = (
        "The layout mode on one thread, beside a release. Each has a process of its own, and "
        f"they take turns after each page, or every {TURN} formulas."
    )
    yield table("Against the last release", method, rows)


@contextmanager
def _timer(checkout: Path) -> Iterator[Callable[[Path], float]]:
    """Gives the milliseconds that the code of a checkout takes for a file."""
    command, pipe = [sys.executable, "-c", _TIMER], subprocess.PIPE
    with subprocess.Popen(command, cwd=checkout, stdin=pipe, stdout=pipe, text=True) as process:

        def timed(path: Path) -> float:
            assert process.stdin and process.stdout
            print(path.absolute(), file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield timed


def stages(bench: Bench) -> Iterator[Table]:
    """Each stage is timed where the recogniser calls it."""
    spent, examples = defaultdict[str, float](float), bench.examples("crohme2016")[::5]

    def timed(stage: str, owner: Any, name: str) -> Any:
        work = getattr(owner, name)

        def timing(*arguments: Any) -> Any:
            started = time.perf_counter()
            result = work(*arguments)
            spent[stage] += time.perf_counter() - started
            return result

        return patch.object(owner, name, timing)

    with (
        timed("page network", PageNetwork, "map"),
        timed("CNN", SymbolClassifier, "describe"),
        timed("candidates and crops", ocr2tex.pipeline.stages, "shortlist_symbols"),
        timed("layout", LayoutMode, "read"),
    ):
        total = sum(seconds(partial(recognize, e.path)) for e in examples)
    spent["candidates and crops"] -= spent["CNN"]
    spent["decoding, ink and lines"] = total - sum(spent.values())
    rows = [
        {"stage": stage, "mean_ms": 1000 * part / len(examples)} for stage, part in spent.items()
    ]
    chart = {"x": "stage", "y": ["mean_ms"], "bars": True}
    yield table("Time by stage", "The layout mode on CROHME 2016.", rows, chart=chart, long=True)
