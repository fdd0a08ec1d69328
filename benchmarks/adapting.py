"""What fine-tuning on some of one writer's lines does for that writer's other pages."""

from __future__ import annotations

import hashlib
import shutil
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.bench import Bench, Table, table
from benchmarks.pages import real_lines
from benchmarks.speed import ROOT, seconds
from ocr2tex import Recognizer
from ocr2tex.evaluation.pages import score_notes
from ocr2tex.reader import network as reader
from symbol_cnn.networks.folder import MANIFEST

#: A source needs more lines than the first, and is tuned on as many as the second.
FEWEST_LINES, TUNED_ON = 80, 50
#: Of the other writers' lines, one in so many is read.
OTHERS_EVERY = 5
Lines = Sequence[tuple[Path, str]]


def fine_tuning(bench: Bench) -> Iterator[Table]:
    if bench.quick or not bench.has("lines"):
        return
    sources = defaultdict(list)
    for path, text in real_lines(bench):
        sources[path.stem.split("-")[0]].append((path, text))
    rows: list[dict[str, Any]] = [
        {"source": name} | bench.cached(f"tuned {name}", partial(_tuned, bench, name, own))
        for name, own in sorted(sources.items())
        if len(own) > FEWEST_LINES
    ]
    if rows:
        means = {key: np.mean([row[key] for row in rows]).item() for key in list(rows[0])[1:]}
        rows = [*rows, {"source": "mean"} | means]
    method = (
        f"ocr2tex finetune on the first {TUNED_ON} lines of each source that has over "
        f"{FEWEST_LINES}. The token error, in per cent, is that of the same writer's other pages, "
        f"and of one in {OTHERS_EVERY} of the other writers' lines."
    )
    rounded = [{k: v if k == "source" else round(v, 1) for k, v in row.items()} for row in rows]
    yield table("Fine-tuning", method, rounded)


def _tuned(bench: Bench, name: str, own: Lines) -> dict[str, Any]:
    taught = own[:TUNED_ON]
    model, spent = _model(bench.out / "cache" / f"tuned-{name}-{_version()}", taught)
    pages = {_page_of(path) for path, _ in taught}
    same = [line for line in own if _page_of(line[0]) not in pages]
    others = [line for line in real_lines(bench) if line not in own][::OTHERS_EVERY]
    shipped, tuned = Recognizer(), Recognizer(model=model)
    before, after = (_error(same, recognizer) for recognizer in (shipped, tuned))
    return {
        "lines": len(same), "before": before, "after": after,
        "lower by (%)": 100 * (1 - after / before),
        "others before": _error(others, shipped), "others after": _error(others, tuned),
        "seconds": spent,
    }  # fmt: skip


def _model(folder: Path, lines: Lines) -> tuple[Path, float]:
    """The tuned model, and the seconds that the command took."""
    if not (timed := folder / "seconds").exists():
        shutil.rmtree(folder, ignore_errors=True)
        (folder / "lines").mkdir(parents=True)
        for path, _ in lines:
            shutil.copy(path, folder / "lines")
        listing = "".join(f"{path.name}\t{text}\n" for path, text in lines)
        (folder / "lines" / "lines.tsv").write_text(listing, encoding="utf-8")
        command = [sys.executable, "-m", "ocr2tex", "finetune", folder / "lines", "--out"]
        run = partial(subprocess.run, [*command, folder / "model"], check=True, capture_output=True)
        timed.write_text(str(seconds(run)))
    return folder / "model", float(timed.read_text())


def _version() -> str:
    """A tuned model holds for as long as the shipped reader and the way of tuning it do."""
    files = reader.SHIPPED / MANIFEST, ROOT / "ocr2tex" / "training" / "steps" / "fine_tuning.py"
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:12]


def _page_of(path: Path) -> str:
    return path.stem.rpartition("-")[0]


def _error(lines: Lines, recognizer: Recognizer) -> float:
    answers = [next(recognizer.recognize_pages(p, keep_going=True)).markdown for p, _ in lines]
    return 100 * score_notes([text for _, text in lines], answers)[1]
