"""What every section of the report is given, and what it gives back."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar

import ocr2tex
import seq2seq
import symbol_cnn
from ocr2tex.batch import Settings
from ocr2tex.evaluation.comparison import Prediction, predict, rightness
from ocr2tex.evaluation.labelled import Example, read_labelled
from ocr2tex.inputs.sources import Source
from ocr2tex.models import SHIPPED
from ocr2tex.training.datasets.corpus import Corpus

T = TypeVar("T")
#: A table of the report: "title", "method", "rows", and perhaps "chart" and "long".
Table = dict[str, Any]
SETS = (
    "crohme2014",
    "crohme2016",
    "matrices",
    "im2latex",
    "photos",
    "university",
    "print",
    "school",
)
CROHME = SETS[:2]
#: The sets that the product was developed on. Their figures are optimistic.
DEVELOPMENT = SETS[4:]
QUICK_COUNT = 20


def table(title: str, method: str, rows: Sequence[dict[str, Any]], **more: Any) -> Table:
    """``chart`` says how to draw the rows. A ``long`` table is left out of the docs."""
    return {"title": title, "method": method, "rows": list(rows), **more}


@cache
def library_code() -> bytes:
    folders = [Path(package.__path__[0]) for package in (ocr2tex, symbol_cnn, seq2seq)]
    return b"".join(path.read_bytes() for f in folders for path in sorted(f.rglob("*.py")))


@dataclass(frozen=True)
class Bench:
    """``models`` holds trained presets and ablations, each in a folder named after it."""

    data: Path
    out: Path
    models: Path
    quick: bool = False
    jobs: int = 1
    katex: Path | None = None
    release: Path | None = None

    @cached_property
    def corpus(self) -> Corpus:
        return Corpus(self.data, self.out / "cache" / "data")

    def some(self, items: Sequence[T], quick: int = QUICK_COUNT) -> Sequence[T]:
        """All of ``items``, or in a quick run a few, evenly spread."""
        return items[:: max(len(items) // quick, 1)][:quick] if self.quick else items

    def has(self, name: str) -> bool:
        return (self.data / "eval" / name).is_dir()

    @property
    def sets(self) -> list[str]:
        """Those of ``SETS`` that the data folder has."""
        return list(filter(self.has, SETS))

    def examples(self, name: str) -> Sequence[Example]:
        return self.some(read_labelled(self.data / "eval" / name))

    def cached(self, name: str, compute: Callable[[], T], models: Sequence[Path] = ()) -> T:
        """Keep a JSON value, so that an interrupted run resumes. New weights or code void it."""
        manifests = [folder / "manifest.json" for folder in SHIPPED.values()]
        manifests += sorted(path for folder in models for path in folder.rglob("manifest.json"))
        key = hashlib.sha256(f"{name} {self.quick} {self.data.resolve()}".encode())
        key.update(library_code())
        key.update(b"".join(path.read_bytes() for path in manifests if path.exists()))
        path = self.out / "cache" / f"{key.hexdigest()[:24]}.json"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.with_suffix(".partial").write_text(json.dumps(compute()))
            path.with_suffix(".partial").replace(path)
        return json.loads(path.read_text())

    def predictions(
        self, name: str, settings: Settings, sources: Callable[[], Sequence[Source]]
    ) -> list[Prediction]:
        def compute() -> list[dict[str, Any]]:
            return [asdict(p) for p in predict(settings, sources(), jobs=self.jobs, title=name)]

        return [Prediction(**p) for p in self.cached(f"{name} {settings}", compute, settings.model)]

    def on_set(self, name: str, settings: Settings) -> tuple[list[str], list[Prediction]]:
        """The truths and the answers of one evaluation set."""
        examples = self.examples(name)
        found = self.predictions(name, settings, lambda: [example.path for example in examples])
        return [example.latex for example in examples], found


def exact(truths: Sequence[str], predictions: Sequence[Prediction]) -> float:
    return sum(rightness(truths, predictions)) / len(truths)
