"""One training command: its folders and its budget."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.labels import LABELS
from ocr2tex.models import SHIPPED, Models
from ocr2tex.training.datasets.corpus import Corpus
from symbol_cnn import SymbolClassifier, classifier
from symbol_cnn.networks.folder import MANIFEST

if TYPE_CHECKING:
    from symbol_cnn.networks.fitting import Run

_DATA = [
    "CROHME train, 2011, 2012 and matrices", "Kaggle symbols", "HASYv2", "EMNIST", "UNIPEN",
    "Detexify", "Omniglot", "IAM-OnDB", "MLHME-38K", "formulas", "sentences", "real lines",
]  # fmt: skip
#: What ``--start`` takes, instead of a folder, for the weights in the package.
FROM_SHIPPED = "shipped"


@dataclass(frozen=True)
class Job:
    """Where the data, the working files and the model folder are, and one step's budget."""

    data: Path
    work: Path
    out: Path
    seed: int = 0
    shards: int | None = None
    shard_size: int | None = None
    minutes: float | None = None
    steps: int | None = None
    until: float = 1.0
    width: float = 0.25
    jobs: int = 1
    bfloat16: bool = False
    start: Path | None = None

    @property
    def corpus(self) -> Corpus:
        return Corpus(self.data, self.work / "cache")

    def check_work(self) -> None:
        """Samples hold labels by number, so those made for other labels would teach nonsense."""
        stamp, labels = self.work / "labels.json", json.dumps(LABELS)
        made = any(self.work.glob("*/shard-*.npz"))
        if stamp.read_text() != labels if stamp.exists() else made:
            raise Ocr2TexError(
                f"{self.work}: holds samples of another version; choose a new --work"
            )
        self.work.mkdir(parents=True, exist_ok=True)
        if not stamp.exists():
            stamp.write_text(labels)

    def network(self, kind: str) -> Path:
        """The folder of a network: the one trained so far, or else the shipped one."""
        return self.out / kind if (self.out / kind).is_dir() else SHIPPED[kind]

    def model(self) -> Path | None:
        """The model folder, once it holds a network."""
        return self.out if any((self.out / kind).is_dir() for kind in SHIPPED) else None

    def models(self) -> Models:
        """All those networks together."""
        return Models(self.model())

    def earlier(self, kind: str) -> Path | None:
        """The folder of the network to start from, or None to start from random weights."""
        if self.start == Path(FROM_SHIPPED):
            return SHIPPED[kind] if SHIPPED[kind].is_dir() else None
        return self.start / kind if self.start and (self.start / kind).is_dir() else None

    def samples(self, kind: str) -> Path:
        """Readings hold one CNN's outputs, so each CNN has its own."""
        if kind != "readings":
            return self.work / kind
        return self.work / kind / SymbolClassifier(self.network(classifier.KIND)).checksum[:12]


def start_run(step: str, job: Job, learning_rate: float) -> Run:
    from symbol_cnn.networks.fitting import Run, configure

    configure(seed=job.seed, threads=job.jobs, bfloat16=job.bfloat16)
    return Run(job.work / step, job.minutes or 0, job.steps, job.until, job.seed, learning_rate)


def record(
    step: str, job: Job, curve: list[dict[str, float]], earlier: Path | None = None
) -> dict[str, Any]:
    """How a network was made. "earlier" has the commands behind the weights it started from."""
    budget = f"--steps {job.steps}" if job.steps else f"--minutes {job.minutes:g}"
    command = f"ocr2tex train {step} {budget} --jobs {job.jobs}" + " --bfloat16" * job.bfloat16
    rounded = [{name: round(value, 4) for name, value in point.items()} for point in curve]
    before = []
    if earlier:
        training = json.loads((earlier / MANIFEST).read_bytes())["training"]
        before = [*training.get("earlier", []), training["command"]]
        command += f" --start {FROM_SHIPPED if job.start == Path(FROM_SHIPPED) else 'MODEL'}"
    return {
        "command": command,
        "earlier": before,
        "seed": job.seed,
        "data": _DATA,
        "curve": rounded,
    }
