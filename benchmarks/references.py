"""The reference systems: short runs of A to C, and the trained system D."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.bench import CROHME, Bench, Table, table
from ocr2tex.batch import Settings
from ocr2tex.evaluation import metrics
from seq2seq.presets.catalogue import OCR, PRESETS
from seq2seq.presets.runtime import KIND
from symbol_cnn.networks.folder import NetworkFolder

#: The members of system D that the repository keeps. The first is the single model.
KEPT_D = tuple(sorted((Path(__file__).parent / "models").glob("preset-d*")))
#: As in D's paper.
BEAM_OF_D = 10
_MEASURES = ("exact", "within_1", "within_2", "within_3", "token_error")
#: Those measures in D's paper, for its ensemble of five.
_PUBLISHED_D = {
    "crohme2014": (0.528, 0.681, 0.720, 0.727, 0.129),
    "crohme2016": (0.501, 0.638, 0.674, 0.685, 0.137),
}
#: The title and the published score of each of the other systems.
_SHORT_RUNS = {OCR: ("A: left-to-right OCR", "BLEU 0.076")} | {
    name: (preset.title, preset.published) for name, preset in PRESETS.items() if name != "d"
}


def short_runs(bench: Bench) -> dict[str, Settings]:
    """Those of systems A to C that have been trained."""
    folders = (bench.models / f"preset-{name}" for name in _SHORT_RUNS)
    return {own.name: Settings("seq2seq", (own,), beam_width=5) for own in folders if own.is_dir()}


def trained_d(bench: Bench) -> dict[str, Settings]:
    """One model and the ensemble: the user's own, or else the kept ones."""
    members = tuple(sorted(bench.models.glob("preset-d*"))) or KEPT_D
    groups = {f"D, ensemble of {len(members)}": members} if len(members) > 1 else {}
    return {
        name: Settings("seq2seq", folders, beam_width=BEAM_OF_D)
        for name, folders in ({"D, one model": members[:1]} | groups).items()
    }


def system_d(bench: Bench) -> Iterator[Table]:
    rows: list[dict[str, Any]] = []
    for year in filter(bench.has, CROHME):
        for name, settings in trained_d(bench).items():
            scores = _scores(bench, year, settings)
            figures = {key: getattr(scores, key) for key in (*_MEASURES, "bleu")}
            rows.append({"set": year, "system": name, "count": scores.count} | figures)
        published = dict(zip(_MEASURES, _PUBLISHED_D[year], strict=True))
        rows.append({"set": year, "system": "published, ensemble of 5"} | published)
    method = (
        f"Beam {BEAM_OF_D}. A failed image counts as wrong. The published figures are from the "
        "system's paper, and were scored with its authors' tools."
    )
    yield table("System D", method, rows, long=True)


def presets(bench: Bench) -> Iterator[Table]:
    rows, curves = [], []
    for name, (title, published) in _SHORT_RUNS.items():
        row: dict[str, Any] = {"system": title, "budget": "not run"}
        row |= dict.fromkeys(("width", "parameters", *CROHME))
        if settings := short_runs(bench).get(f"preset-{name}"):
            manifest = NetworkFolder.open(settings.model[0] / KIND, KIND).manifest
            training = manifest["training"]
            row |= {
                "budget": _budget(training),
                "width": manifest["settings"].get("width", 1.0),
                "parameters": training["parameters"],
            }
            for year in CROHME:
                scores = _scores(bench, year, settings)
                row[year] = f"{scores.exact:.1%} exact, BLEU {scores.bleu:.3f}"
            curves += [
                {"system": title, "minutes": point["seconds"] / 60, "loss": point["loss"]}
                for point in training["curve"]
            ]
        rows.append(row | {"published": published})
    method = (
        "These runs say what a CPU buys in the stated time, not what the architectures can do. "
        "Each is one model, from one seed; width 1 is the published size. The published scores "
        "are from the systems' own reports, with their own test sets and scoring."
    )
    yield table("Reference systems", method, rows, long=not curves)
    if curves:
        method = "Training loss: for a symbol in the OCR, and for a token in the others."
        chart = {"x": "minutes", "y": ["loss"], "by": "system"}
        yield table("Reference systems' learning curves", method, curves, chart=chart, long=True)


def _scores(bench: Bench, name: str, settings: Settings) -> metrics.Scores:
    truths, found = bench.on_set(name, settings)
    return metrics.score(truths, [prediction.latex for prediction in found])


def _budget(training: dict[str, Any]) -> str:
    end, cores = training["curve"][-1], int(training["command"].partition("--jobs ")[2].split()[0])
    threads = "1 core" if cores == 1 else f"{cores} cores"
    return f"{end['seconds'] / 60:.0f} min on {threads}, {end['step']:,} steps"
