"""Time and memory. Run it on an otherwise idle machine."""

from __future__ import annotations

import itertools
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from benchmarks.bench import Bench, Table, table
from ocr2tex import InkOptions, recognize, recognize_many
from ocr2tex.evaluation.metrics import normalise
from ocr2tex.ink.extraction import find_ink
from ocr2tex.inputs.sources import Document
from ocr2tex.layout.alphabets import allowed_labels
from ocr2tex.modes.choice import MODES
from ocr2tex.modes.layout import LayoutReader
from ocr2tex.modes.models import SHIPPED, Models
from ocr2tex.modes.scored_line import source_boxes
from ocr2tex.page.lines import find_lines
from ocr2tex.segmentation.shortlist import shortlist_symbols
from ocr2tex.training.synthesis.rendering import Camera, bitmap, photograph, render
from symbol_cnn.networks.folder import MANIFEST, NetworkFolder

#: Reads the files in argv[2:] until argv[1] are done, and prints its peak memory at each tenth.
#: The peak in getrusage would include that of the process which started this one.
_MEMORY = """
import itertools, re, sys, ocr2tex
count = int(sys.argv[1])
files = itertools.islice(itertools.cycle(sys.argv[2:]), count)
for done, _ in enumerate(ocr2tex.recognize_many(files, jobs=1), 1):
    if done % max(count // 10, 1) == 0:
        print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024)
"""


def seconds(work: Callable[[], Any]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def latency(bench: Bench) -> Iterator[Table]:
    examples = bench.examples("crohme2016")[::5]
    timed: dict[str, Callable[[Any], Any]] = {
        mode: partial(lambda mode, example: recognize(example.path, mode=mode), mode)
        for mode in MODES
    }
    timed["preset D, full width, beam 10"] = _full_width_d(bench.out / "cache" / "full-d")
    rows = []
    for name, work in timed.items():
        work(examples[0])
        times = [1000 * seconds(partial(work, e)) for e in examples]
        rows.append(
            {
                "system": name,
                "count": len(times),
                "median_ms": float(np.median(times)),
                "mean_ms": float(np.mean(times)),
            }
        )
    method = (
        "The same CROHME 2016 bitmaps from file to answer, in one run, on onnxruntime with one "
        "thread. D has untrained weights, is one model and no ensemble, and decodes as many steps "
        "as the truth has tokens."
    )
    yield table("Time for one image", method, rows)


def stages(bench: Bench) -> Iterator[Table]:
    models, spent = Models(), defaultdict[str, float](float)
    reader, examples = (
        LayoutReader(models.scorer, allowed_labels(None)),
        bench.examples("crohme2016")[::5],
    )

    def timing(stage: str, work: Callable[..., Any], *arguments: Any) -> Any:
        started = time.perf_counter()
        result = work(*arguments)
        spent[stage] += time.perf_counter() - started
        return result

    cnn: Any = models.classifier
    cnn.run = partial(timing, "CNN", cnn.run)
    for example in examples:
        page = timing("decoding", lambda path: Document(path).page(0), example.path)
        ink = timing("ink", find_ink, page.pixels, InkOptions())
        for line in timing("lines", find_lines, ink):
            shortlist = timing("candidates and crops", shortlist_symbols, line, models.classifier)
            timing("layout", reader.read, shortlist, source_boxes(shortlist, line, ink.to_source))
    spent["candidates and crops"] -= spent["CNN"]
    rows = [
        {"stage": stage, "mean_ms": 1000 * total / len(examples)} for stage, total in spent.items()
    ]
    yield table(
        "Time by stage",
        "The layout mode on CROHME 2016.",
        rows,
        chart={"x": "stage", "y": ["mean_ms"], "bars": True},
    )


def scaling(bench: Bench) -> Iterator[Table]:
    paths = [example.path for example in bench.examples("crohme2016")]
    writing = next(w for w in bench.corpus.crohme("2014") if 12 <= len(w.labels) <= 16)
    photo = bench.out / "cache" / "12-megapixels.jpg"
    ink = render(writing, unit=110, pen=8).image
    sheet = np.zeros((3000, 4000), np.uint8)
    sheet[1200 : 1200 + len(ink), 300 : 300 + ink.shape[1]] = ink[:1800, :3700]
    grey = photograph(sheet, 110, Camera(paper="ruled", shadow=0.3), np.random.default_rng(0))
    cv2.imwrite(str(photo), cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR))

    def best(work: Callable[[], Any]) -> float:
        return float(np.median([seconds(work) for _ in range(2 if bench.quick else 5)]))

    def run(*arguments: str | Path) -> bytes:
        return subprocess.check_output([sys.executable, *arguments])

    few, many = (best(partial(recognize, np.tile(bitmap(writing).image, (n, 1)))) for n in (4, 40))
    one, two = (_images_a_second(paths * (1 if jobs == 1 else 2), jobs) for jobs in (1, 2))
    manifests = {k: NetworkFolder.open(f, k).manifest for k, f in SHIPPED.items()}
    figures: dict[str, Any] = {
        "12-megapixel ruled JPEG, seconds": best(partial(recognize, photo)),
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
        count = 200 if bench.quick else 10_000
        peaks = bench.cached(
            "memory", lambda: list(map(int, run("-c", _MEMORY, str(count), *paths[:1000]).split()))
        )
        figures["12-megapixel ruled JPEG, peak MB"] = int(run("-c", _MEMORY, "1", photo))
        figures |= {
            f"peak MB after {count // 10:,} images": peaks[0],
            f"peak MB after {count:,} images": peaks[-1],
        }
    rows = [{"measure": name, "value": value} for name, value in figures.items()]
    yield table(
        "Scaling and memory", "The layout mode. Throughput leaves out the workers' start.", rows
    )


def _images_a_second(paths: list[Path], jobs: int) -> float:
    results = recognize_many(itertools.chain(paths[:40], paths), jobs=jobs)
    for _ in paths[:40]:
        next(results)
    return len(paths) / seconds(lambda: sum(1 for _ in results))


def _full_width_d(folder: Path) -> Callable[[Any], None]:
    from ocr2tex.modes.tokens import VOCABULARY
    from seq2seq.presets.catalogue import PRESETS
    from seq2seq.presets.runtime import KIND, TrainedPreset

    if not (folder / MANIFEST).exists():
        from seq2seq.presets.model import ImageToLatex
        from seq2seq.presets.training import save_preset

        model = ImageToLatex(PRESETS["d"], len(VOCABULARY), 1.0)
        save_preset(model, folder, VOCABULARY, {}, {"preset": "d", "width": 1.0, "scale": 1.0})
    preset = TrainedPreset(NetworkFolder.open(folder, KIND), VOCABULARY)

    def decode(example: Any) -> None:
        state, memory = preset.start(cv2.imread(str(example.path), cv2.IMREAD_GRAYSCALE))
        state = [part.repeat(10, 0) for part in state]
        for _ in normalise(example.latex):
            _, state = preset.step(np.zeros(10), state, memory)

    return decode
