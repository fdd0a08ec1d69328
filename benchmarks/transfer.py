"""What the transfer is worth: the same decoder on the trained CNN and on an untrained one.

Both read the candidates that the trained CNN shortlists, so only the encoder differs.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.bench import Bench, Table, table
from ocr2tex import InkOptions
from ocr2tex.evaluation.metrics import normalise
from ocr2tex.ink.extraction import find_inks
from ocr2tex.ink.finder import Finder
from ocr2tex.inputs.sources import OpenSource
from ocr2tex.markup.decoder_tokens import VOCABULARY, from_tokens
from ocr2tex.markup.latex_writer import write_latex
from ocr2tex.markup.tree import from_edges
from ocr2tex.modes.encoding import memory_of
from ocr2tex.modes.seq2seq import GRAMMAR
from ocr2tex.page.contours import InkLine, as_one_line
from ocr2tex.segmentation.classification import crops_of
from ocr2tex.segmentation.shortlist import Shortlist, shortlist_symbols
from ocr2tex.training.samples.crops import owned_ink
from ocr2tex.training.samples.lines import (
    MAX_CANDIDATES,
    LineSample,
    line_sample,
    load_lines,
    outline_of,
    save_lines,
)
from ocr2tex.training.samples.sampling import MIXES
from ocr2tex.training.synthesis.scenes import Scenes
from seq2seq.beam import beam_search
from seq2seq.runtime import TrainedDecoder
from symbol_cnn import SymbolClassifier

READINGS, OUTLINES, STEPS = 2500, 10_000, 600
ENCODERS = ("trained", "untrained")


def transfer(bench: Bench) -> Iterator[Table]:
    method = (
        f"Two decoders, each trained for {STEPS:,} steps on the same {READINGS:,} readings and "
        f"{OUTLINES:,} outlines, a small part of the shipped one's budget. Both read the "
        "candidates that the trained CNN shortlists. CROHME 2014, beam 5."
    )
    if bench.quick:
        yield table("What the transfer is worth", method, [{"frozen_CNN": "not run"}])
        return
    folder = bench.out / "cache" / f"transfer-{SymbolClassifier().checksum[:12]}"
    encoders = {"trained": SymbolClassifier(), "untrained": _untrained(folder / "cnn")}
    _make_samples(bench, folder, encoders)
    decoders = {name: _decoder(folder, name) for name in ENCODERS}
    examples, right = bench.examples("crohme2014"), dict.fromkeys(ENCODERS, 0)
    finder = Finder()
    for example in examples:
        ink, *_ = find_inks(OpenSource(example.path).page(0).pixels, finder, InkOptions())
        for name, shortlist in _encoded(as_one_line(ink), encoders).items():
            best = beam_search([decoders[name]], memory_of(shortlist), GRAMMAR, 5)[0]
            latex = write_latex(from_edges(*from_tokens([step.token for step in best.steps])))
            right[name] += normalise(latex) == normalise(example.latex)
    rows = [{"frozen_CNN": name, "exact": count / len(examples)} for name, count in right.items()]
    yield table("What the transfer is worth", method, rows)


def _untrained(folder: Path) -> SymbolClassifier:
    if not (folder / "manifest.json").exists():
        from symbol_cnn.model import build_classifier
        from symbol_cnn.networks.fitting import configure
        from symbol_cnn.training import save_classifier

        configure(seed=0, threads=1)
        save_classifier(build_classifier(), folder, None, {})
    return SymbolClassifier(folder)


def _encoded(line: InkLine, encoders: dict[str, SymbolClassifier]) -> dict[str, Shortlist]:
    shortlist = shortlist_symbols(line, encoders["trained"])
    probabilities, features = encoders["untrained"].run(crops_of(line, shortlist.candidates))
    return {
        "trained": shortlist,
        "untrained": replace(shortlist, probabilities=probabilities, features=features),
    }


def _make_samples(bench: Bench, folder: Path, encoders: dict[str, SymbolClassifier]) -> None:
    if (folder / "outlines.npz").exists():
        return
    scenes, mix = Scenes(bench.corpus), replace(MIXES["readings"], photos=0, printed=0)
    finder = Finder()
    readings: dict[str, list[LineSample]] = {name: [] for name in ENCODERS}
    while len(readings["trained"]) < READINGS:
        writing, picture = scenes.scene(mix)
        if (truth := owned_ink(picture, writing, finder)) and truth.complete:
            for name, shortlist in _encoded(truth.line, encoders).items():
                if len(shortlist.boxes) <= MAX_CANDIDATES:
                    symbols, _ = truth.match(shortlist.candidates)
                    readings[name].append(
                        line_sample(shortlist, symbols, writing.labels, writing.edges)
                    )
    for name, made in readings.items():
        save_lines(folder / f"{name}.npz", made)
    outlines = [outline_of(scenes.written(MIXES["outlines"]), scenes.rng) for _ in range(OUTLINES)]
    save_lines(folder / "outlines.npz", outlines)


def _decoder(folder: Path, name: str) -> TrainedDecoder:
    if not (folder / name / "manifest.json").exists():
        from ocr2tex.training.steps.decoder import endless_samples, new_decoder
        from seq2seq.training import save_decoder, train_decoder
        from symbol_cnn.networks.fitting import Run, configure

        configure(seed=0, threads=1)
        readings, outlines = (load_lines([folder / f"{n}.npz"]) for n in (name, "outlines"))
        model, samples = (
            new_decoder(readings[0]),
            endless_samples(readings, outlines, np.random.default_rng(0)),
        )
        train_decoder(model, VOCABULARY, samples, Run(folder / f"{name}-run", 0, STEPS))
        save_decoder(model, folder / name, VOCABULARY, {}, {"encoder": name})
    return TrainedDecoder(folder / name, VOCABULARY, name)
