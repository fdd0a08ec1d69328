"""The systems side by side on the evaluation sets."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from benchmarks.bench import CROHME, DEVELOPMENT, Bench, Table, exact, table
from benchmarks.references import short_runs
from ocr2tex.batch import Settings
from ocr2tex.evaluation import metrics, statistics
from ocr2tex.evaluation.comparison import compare, rightness
from ocr2tex.modes.choice import MODES

LENGTHS = ((1, 5), (6, 10), (11, 15), (16, 20), (21, 30), (31, 999))
PUBLISHED = (
    ("Best CROHME entry, from strokes", None, 37.2, 49.6, "System D's paper"),
    ("System D, ensemble of 5", None, 52.8, 50.1, "its paper"),
    ("BTTR", "6M", 53.96, 52.31, "TAMER's README"),
    ("CoMER", "6M", 59.33, 59.81, "PosFormer's poster, TAMER's README"),
    ("PosFormer", "6M", 62.68, 61.03, "its poster"),
    ("Uni-MuMER, with extra data", "3B", 82.05, 77.94, "its repository"),
)
_HEADLINE = (
    "system",
    "count",
    "exact",
    "exact_interval",
    "within_1",
    "token_error",
    "bleu",
    "failed",
)


def systems(bench: Bench, name: str) -> dict[str, Settings]:
    """Our two modes. On CROHME also both combined, and the trained ones of systems A to C."""
    found = {mode: Settings(mode) for mode in MODES if mode != "combined" or name in CROHME}
    return found | (short_runs(bench) if name in CROHME else {})


def accuracy(bench: Bench) -> Iterator[Table]:
    rows: list[dict[str, Any]] = []
    for name in bench.sets:
        answers = {system: bench.on_set(name, s)[1] for system, s in systems(bench, name).items()}
        rows += [
            {"set": name, **row}
            for row in compare([e.latex for e in bench.examples(name)], answers)
        ]
    yield table(
        "Accuracy",
        "Whole expressions, after normalising the LaTeX. A failed image counts as wrong. photos, "
        "university and print (all model-labelled) and school are development sets, so their "
        "figures are optimistic. matrices is pen input. The language prior descends from one that "
        "saw 176 of the im2latex formulas as text. Any presets are short CPU runs.",
        [{key: row[key] for key in ("set", *_HEADLINE)} for row in rows],
    )
    rest = [{k: v for k, v in row.items() if k not in _HEADLINE[1:]} for row in rows]
    yield table(
        "Further metrics", "The p-value is McNemar's, against the layout mode.", rest, long=True
    )
    columns = ("system", "parameters", "2014 (%)", "2016 (%)", "read from")
    yield table(
        "Published exact match",
        "Not measured here, and scored with their authors' tools. All but the last learn "
        "handwriting from CROHME's training set alone. We train on more kinds of data, and on "
        "none of HME100K.",
        [dict(zip(columns, row, strict=True)) for row in PUBLISHED],
    )


def pen_input(bench: Bench) -> Iterator[Table]:
    examples = bench.examples(CROHME[1])
    folder = bench.corpus.unpacked("crohme-inkml") / "2016"
    paths = [folder / f"{example.path.stem}.inkml" for example in examples]
    truths, bitmaps = bench.on_set(CROHME[1], Settings())
    answers = {"bitmaps": bitmaps, "InkML": bench.predictions("inkml", Settings(), lambda: paths)}
    rows = [
        {"input": name, "count": len(p), "exact": exact(truths, p)} for name, p in answers.items()
    ]
    yield table("Pen input", "The layout mode on CROHME 2016, with the same labels.", rows)


def by_length(bench: Bench) -> Iterator[Table]:
    rows = []
    for system, settings in systems(bench, CROHME[1]).items():
        pairs = list(zip(*bench.on_set(CROHME[1], settings), strict=True))
        for low, high in LENGTHS:
            chosen = [(t, p.latex) for t, p in pairs if low <= len(metrics.normalise(t)) <= high]
            if chosen:
                scores = metrics.score(*zip(*chosen, strict=True))
                tokens = f"{low}-{high}" if high < 999 else f"{low}+"
                rows.append(
                    {
                        "system": system,
                        "tokens": tokens,
                        "count": len(chosen),
                        "exact": scores.exact,
                        "bleu": scores.bleu,
                    }
                )
    chart = {"x": "tokens", "y": ["exact", "bleu"], "by": "system"}
    yield table("By length", "CROHME 2016, by the truth's tokens.", rows, chart=chart, long=True)


def calibration(bench: Bench) -> Iterator[Table]:
    rows, curve = [], []
    developed = [name for name in bench.sets if name in DEVELOPMENT]
    for name, parts in {CROHME[1]: [CROHME[1]], ", ".join(developed): developed}.items():
        for mode in (mode for mode in MODES if mode in systems(bench, parts[0])):
            pairs = [bench.on_set(part, Settings(mode)) for part in parts]
            given = [p.confidence or 0 for _, found in pairs for p in found]
            right = [r for pair in pairs for r in rightness(*pair)]
            sure = [r for r, confidence in zip(right, given, strict=True) if confidence > 0.9]
            rows.append({
                "set": name, "system": mode,
                "calibration_error": statistics.calibration_error(given, right),
                "surest_30": statistics.accuracy_of_surest(given, right, 0.3),
                "right above 0.9": f"{sum(sure)} of {len(sure)}",
            })  # fmt: skip
            bins = statistics.reliability(given, right) if name == CROHME[1] else []
            curve += [
                {"system": mode, "confidence": c, "accuracy": a, "count": n} for c, a, n in bins
            ]
    yield table(
        "Confidence",
        "Ten equal bins. No confidence is fitted on these sets, but the factor for unread writing "
        "was chosen on the development sets.",
        rows,
    )
    chart = {"x": "confidence", "y": ["accuracy"], "by": "system", "diagonal": True}
    yield table("Reliability", "CROHME 2016.", curve, chart=chart, long=True)


def beams(bench: Bench) -> Iterator[Table]:
    rows = [
        {
            "beam": width,
            "set": name,
            "exact": exact(*bench.on_set(name, Settings("seq2seq", beam_width=width))),
        }
        for name in CROHME
        for width in (1, 3, 5, 10)
    ]
    yield table("Beam width", "The seq2seq mode.", rows, long=True)
