"""Large pictures, long documents and batches. Run it on an otherwise idle machine."""

from __future__ import annotations

import compileall
import itertools
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from benchmarks.bench import Bench, Table, table
from benchmarks.pages import note_pages
from benchmarks.speed import ROOT, seconds
from benchmarks.typeset import dense_page, printed_pages
from ocr2tex import recognize, recognize_many
from ocr2tex.models import SHIPPED
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.synthesis.rendering import Camera, bitmap, photograph, render
from symbol_cnn.networks.folder import NetworkFolder

#: Reads the files in argv[2:] until argv[1] are done, and prints its peak memory at each tenth.
#: The peak in getrusage would include that of the process which started this one.
_MEMORY = """
import itertools, re, sys, cv2, ocr2tex
cv2.setNumThreads(1)
count = int(sys.argv[1])
files = itertools.islice(itertools.cycle(sys.argv[2:]), count)
for done, _ in enumerate(ocr2tex.recognize_many(files, jobs=1), 1):
    if done % max(count // 10, 1) == 0:
        print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024)
"""
_PAGES = """
import re, sys, time, cv2, ocr2tex
cv2.setNumThreads(1)
recognizer = ocr2tex.Recognizer(pdf_text=sys.argv[2] == "True")
started = time.perf_counter()
recognizer.recognize_document(sys.argv[1]).markdown
print(time.perf_counter() - started)
print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024)
"""


def scaling(bench: Bench) -> Iterator[Table]:
    paths = [example.path for example in bench.examples("crohme2016")]
    writing = next(w for w in bench.corpus.crohme("2014") if 12 <= len(w.labels) <= 16)
    photo = bench.out / "cache" / "12-megapixels.jpg"
    ink = render(writing, unit=110, pen=8).image
    sheet = np.zeros((3000, 4000), np.uint8)
    sheet[1200 : 1200 + len(ink), 300 : 300 + ink.shape[1]] = ink[:1800, :3700]
    grey = photograph(sheet, 110, Camera(paper="ruled", shadow=0.3), np.random.default_rng(0))
    cv2.imwrite(str(photo), cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR))

    board = bench.out / "cache" / "12-megapixel-board.jpg"
    cv2.imwrite(str(board), full_board(bench.corpus.crohme("2014")))

    best = partial(_median_seconds, 2 if bench.quick else 5)

    def run(*arguments: str | Path) -> bytes:
        return subprocess.check_output([sys.executable, *arguments])

    for package in ("ocr2tex", "seq2seq", "symbol_cnn"):  # As installing does.
        compileall.compile_dir(ROOT / package, quiet=1)
    few, many = (best(partial(recognize, np.tile(bitmap(writing).image, (n, 1)))) for n in (4, 40))
    one, two = (_images_a_second(paths * (1 if jobs == 1 else 2), jobs) for jobs in (1, 2))
    manifests = {k: NetworkFolder.open(f, k).manifest for k, f in SHIPPED.items()}
    figures: dict[str, Any] = {
        "12-megapixel ruled JPEG, seconds": best(partial(recognize, photo)),
        "12-megapixel full board, seconds": best(partial(recognize, board)),
        "page of 4 lines, seconds": few,
        "page of 40 lines, seconds": many,
        "images a second, one job": one,
        "images a second, two jobs": two,
        "cold start of the command, seconds": best(partial(run, "-m", "ocr2tex", paths[0])),
        "importing cv2, onnxruntime and skimage.morphology, seconds": best(
            partial(run, "-c", "import cv2, onnxruntime, skimage.morphology")
        ),
        **{f"parameters, {kind}": m["training"]["parameters"] for kind, m in manifests.items()},
    }
    if sys.platform == "linux":
        count = 200 if bench.quick else 2_000
        peaks = bench.cached(
            "memory", lambda: list(map(int, run("-c", _MEMORY, str(count), *paths[:1000]).split()))
        )
        figures["12-megapixel ruled JPEG, peak MB"] = int(run("-c", _MEMORY, "1", photo))
        figures |= {
            "12-megapixel full board, peak MB": int(run("-c", _MEMORY, "1", board)),
            f"peak MB after {count // 10:,} images": peaks[0],
            f"peak MB after {count:,} images": peaks[-1],
        }
    rows = [{"measure": name, "value": value} for name, value in figures.items()]
    yield table(
        "Scaling and memory",
        "The layout mode, on one thread. The photos are simulated, from CROHME 2014 ink. "
        "Throughput leaves out the workers' start.",
        rows,
    )


def documents(bench: Bench) -> Iterator[Table]:
    folder, few, rows = bench.out / "cache", 1 if bench.quick else 5, []
    dense = dense_page(folder / "dense.pdf")
    works = [("dense A4 page", dense, pdf_text) for pdf_text in (True, False)]
    works += [
        (f"{count} short pages", printed_pages(folder / f"{count}.pdf", count, 2), pdf_text)
        for pdf_text in (True, False)
        for count in (few, 10 * few)
    ]
    if written := note_pages(bench, "pages"):
        largest = max(written, key=lambda path: path.stat().st_size)
        works.append(("the largest handwritten page", largest, False))
    for name, path, pdf_text in works:
        spent, peak = subprocess.check_output(
            [sys.executable, "-c", _PAGES, path, str(pdf_text)]
        ).split()
        row = {"document": name, "read as": "text" if pdf_text else "pictures"}
        rows.append(row | {"seconds": round(float(spent), 2), "peak MB": int(peak)})
    method = (
        "From the file to Markdown, each in a new process with one thread. The time includes "
        "loading the networks. The printed pages are PDFs of prose with inline mathematics."
    )
    yield table("Long documents", method, rows)


def _median_seconds(count: int, work: Callable[[], Any]) -> float:
    return float(np.median([seconds(work) for _ in range(count)]))


def full_board(formulas: Sequence[PenFormula]) -> np.ndarray:
    ink, top = np.zeros((3000, 4000), np.uint8), 80
    drawn = (render(formula, unit=62, pen=5, margin=0.3).image for formula in formulas)
    fitting = (image for image in drawn if len(image) < 240 and image.shape[1] < 1500)
    while top < 2700:
        left = 80
        while left + (image := next(fitting)).shape[1] < 3950:
            ink[top : top + len(image), left : left + image.shape[1]] = image
            left += image.shape[1] + 200
        top += 240
    grey = photograph(ink, 62, Camera(paper="blackboard"), np.random.default_rng(0))
    return cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR)


def _images_a_second(paths: list[Path], jobs: int) -> float:
    results = recognize_many(itertools.chain(paths[:40], paths), jobs=jobs)
    for _ in paths[:40]:
        next(results)
    return len(paths) / seconds(lambda: sum(1 for _ in results))
