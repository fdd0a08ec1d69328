"""Real scenes: lines and pages of notes, printed documents, and whole boards."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.bench import Bench, Table, table
from ocr2tex import Ocr2TexError, Result, recognize, recognize_document
from ocr2tex.evaluation.blocks import score_documents
from ocr2tex.evaluation.labelled import read_label_list, read_lines, read_notes
from ocr2tex.evaluation.metrics import normalise
from ocr2tex.evaluation.pages import distance_within, is_exact, score_notes
from ocr2tex.evaluation.statistics import calibration_error
from ocr2tex.inputs.sources import Source
from ocr2tex.modes.choice import MODES


def lines(bench: Bench) -> Iterator[Table]:
    rows: list[dict[str, Any]] = []
    if bench.has("lines"):
        truths = real_lines(bench)
        rows = [{"set": "lines", "system": mode, **line_scores(truths, mode)} for mode in MODES[:2]]
    if whole := note_pages(bench, "pages"):
        words, error = score_notes(list(whole.values()), [_read(path).markdown for path in whole])
        row = {"set": "pages", "system": MODES[0], "count": len(whole)}
        rows.append(row | {"token_error": error, "words": words})
    method = (
        "Lines and whole pages of lecture notes and homework, by writers whom no network has seen. "
        "Both are model-labelled development sets. A line is exact if all its letters and tokens "
        "are. The token error counts a word's letters as tokens, and words is the F1 of words of "
        "three letters or more."
    )
    yield table("Real lines and pages", method, rows)


def real_lines(bench: Bench) -> list[tuple[Path, str]]:
    return list(bench.some(read_lines(bench.data / "eval" / "lines")))


def line_scores(lines: Iterable[tuple[Source, str]], mode: str) -> dict[str, Any]:
    truths, results = zip(*((truth, _read(own, mode)) for own, truth in lines), strict=True)
    answers = [result.markdown for result in results]
    rights, (words, error) = list(map(is_exact, truths, answers)), score_notes(truths, answers)
    return {
        "count": len(truths),
        "exact": float(np.mean(rights)),
        "token_error": error,
        "words": words,
        "calibration error": round(calibration_error([r.confidence for r in results], rights), 3),
    }


def pages(bench: Bench) -> Iterator[Table]:
    rows: list[dict[str, Any]] = []
    if bench.has("boards"):
        formulas = bench.some(read_label_list(bench.data / "eval" / "boards" / "formulas.tsv"), 4)
        read = {path: normalise(_read(path).latex) for path in {e.path for e in formulas}}
        errors = [distance_within(normalise(e.latex), read[e.path]) for e in formulas]
        rows.append({
            "set": "boards", "count": len(errors), "exact": errors.count(0) / len(errors),
            "token_error": sum(errors) / sum(len(normalise(e.latex)) for e in formulas),
        })  # fmt: skip
    if notes := note_pages(bench):
        words, error = score_notes(list(notes.values()), [_read(path).markdown for path in notes])
        rows.append({"set": "notes", "count": len(notes), "words": words, "token_error": error})
    method = (
        "The layout mode, on two model-labelled development sets. A board's formulas are each "
        "looked for anywhere in its answer. The notes are parts of pages, of 4 to 9 lines."
    )
    yield table("Boards and notes", method, rows)


def structure(bench: Bench) -> Iterator[Table]:
    rows = []
    for name, is_pdf in (("PDFs", True), ("pictures", False), ("all", None)):
        truths = note_pages(bench, "documents")
        if files := [path for path in truths if is_pdf in (None, path.suffix == ".pdf")]:
            scores = score_documents([truths[path] for path in files], list(map(_document, files)))
            row = {"files": name, "count": len(files), "blocks": scores.blocks}
            rows.append(row | {"token_error": scores.token_error})
    method = (
        "Printed pages, a model-labelled development set. Blocks is the F1 of headings, "
        "paragraphs, list items, code, and rows of tables and displays. One is right if at "
        "most 3% of its tokens are wrong. The rules of structure were written on these pages."
    )
    yield table("Documents", method, rows)


@functools.cache
def _document(path: Path) -> str:
    return recognize_document(path, keep_going=True).markdown


def against_rapidocr(bench: Bench) -> Iterator[Table]:
    from rapidocr import RapidOCR

    if not (notes := note_pages(bench)):
        return
    threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
    alone = RapidOCR(params={"Global.log_level": "critical", **threads})
    systems: dict[str, Callable[[Path], str]] = {
        "ocr2tex": lambda path: _read(path).markdown,
        "RapidOCR alone": lambda path: "\n".join(alone(str(path)).txts or ()).replace("$", " "),
    }
    rows = []
    for name, read in systems.items():
        read(next(iter(notes)))
        started = time.perf_counter()
        answers = list(map(read, notes))
        spent = (time.perf_counter() - started) / len(notes)
        words, _ = score_notes(list(notes.values()), answers)
        rows.append({"system": name, "words": words, "seconds a page": spent})
    yield table("Beside RapidOCR", "The notes, on one thread, with its default settings.", rows)


def note_pages(bench: Bench, name: str = "notes") -> dict[Path, str]:
    return dict(bench.some(read_notes(bench.data / "eval" / name), 2))


def _read(source: Source, mode: str = "layout") -> Result:
    with suppress(Ocr2TexError):  # A refused page counts as an empty answer.
        return recognize(source, mode=mode)
    return Result()
