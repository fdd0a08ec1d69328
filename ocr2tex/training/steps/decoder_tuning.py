"""Trains the decoder further on a user's images and LaTeX.

No boxes are needed: the decoder itself finds where each token of a label is written.
"""

from __future__ import annotations

import logging
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from tqdm import tqdm

from ocr2tex.errors import Ocr2TexError
from ocr2tex.evaluation.labelled import Example
from ocr2tex.ink.extraction import find_inks
from ocr2tex.ink.options import InkOptions
from ocr2tex.inputs.sources import OpenSource, naming
from ocr2tex.markup.decoder_tokens import TOKEN_LABELS, VOCABULARY, from_tokens, to_tokens
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.models import Models
from ocr2tex.modes.encoding import memory_of
from ocr2tex.modes.seq2seq import GRAMMAR
from ocr2tex.page.contours import as_one_line
from ocr2tex.segmentation.shortlist import shortlist_symbols
from ocr2tex.training.samples.lines import MAX_CANDIDATES, LineSample, line_sample
from ocr2tex.training.samples.owned_ink import WRONG_GROUP
from seq2seq import runtime
from seq2seq.beam import beam_search
from seq2seq.grammar import State
from symbol_cnn import classifier

logger = logging.getLogger(__name__)
LEARNING_RATE = 4e-4
#: Without a budget, each image is seen about this often.
PASSES = 12
BATCH_POSITIONS = 300
MOST_REPORTED = 30


def tune_decoder(
    examples: Sequence[Example],
    models: Models,
    out: Path,
    name: str,
    minutes: float | None,
    steps: int | None,
    seed: int,
) -> int:
    """Write it and its CNN into ``out``, and return the number of images that it learned from."""
    start = models.decoders[0].folder
    readings = []
    for example in tqdm(examples, desc="finding symbols", unit="image"):
        try:
            readings.append(_aligned(example, models))
        except Ocr2TexError as error:
            logger.warning("%s: left out: %s", example.place, error)
    if not readings:
        return 0

    from ocr2tex.training.steps.decoder import decoder_samples, grown_decoder
    from seq2seq.training import Sample, save_decoder, train_decoder
    from symbol_cnn.networks.fitting import Run, configure

    def samples(rng: np.random.Generator) -> Iterator[Sample]:
        while True:
            for index in rng.permutation(len(readings)):
                yield from decoder_samples([readings[index]], rng, models.classifier.classes)

    configure(seed=seed)
    if not minutes and not steps:
        steps = max(PASSES * sum(len(r.symbols) for r in readings) // BATCH_POSITIONS, 60)
    run = Run(
        out / "checkpoint", minutes or 0, steps, seed=seed, learning_rate=LEARNING_RATE, warm_up=20
    )
    decoder = grown_decoder(start.path, readings[0], models.classifier.classes)
    # Muon's full-size steps would only make a few images' worth of batches forget the rest.
    batches = samples(np.random.default_rng(seed))
    curve = train_decoder(decoder, VOCABULARY, batches, run, (), BATCH_POSITIONS, muon=False)
    record = {"command": "ocr2tex finetune", "seed": seed, "images": len(readings), "curve": curve}
    record["data"] = [*start.manifest["training"].get("data", []), name]
    save_decoder(decoder, out / runtime.KIND, VOCABULARY, record, start.settings)
    # The decoder only works with this very CNN, which a later version may no longer ship.
    shutil.copytree(
        models.folders[classifier.KIND],
        out / classifier.KIND,
        ignore=shutil.ignore_patterns("release-*"),
    )
    shutil.rmtree(run.folder)
    return len(readings)


def usable(examples: Sequence[Example], skip_bad: bool) -> list[Example]:
    problems = {example: problem for example in examples if (problem := _problem(example))}
    report = [f"{example.place}: {problem}" for example, problem in problems.items()]
    if report and not skip_bad:
        more = [f"and {len(report) - MOST_REPORTED} more"] * (len(report) > MOST_REPORTED)
        advice = "correct these lines, or leave them out with --skip-bad"
        raise Ocr2TexError("\n".join([*report[:MOST_REPORTED], *more, advice]))
    for line in report:
        logger.warning("%s; left out", line)
    return [example for example in examples if example not in problems]


def _problem(example: Example) -> str | None:
    if not example.path.is_file():
        return f"no such image: {example.name}"
    tokens = to_tokens(read_latex(example.latex))
    if unknown := [
        token or "^ or _ with no base" for token in tokens if token not in GRAMMAR.index
    ]:
        return f"unknown tokens: {' '.join(dict.fromkeys(unknown))}"
    state = State()
    for token in tokens:
        if not GRAMMAR.allowed(state)[GRAMMAR.index[token]]:
            return f"the LaTeX is empty, has an empty group, or nests too deep: {example.latex}"
        state = state.after(token, 0)
    return None


def _aligned(example: Example, models: Models) -> LineSample:
    with naming(example.name), OpenSource(example.path) as document:
        inks = find_inks(document.page(0).pixels, models.finder, InkOptions())
    line = as_one_line(inks[0]) if inks else None
    if line is None or len(line.boxes) > 2 * MAX_CANDIDATES:
        count = len(line.boxes) if line else 0
        raise Ocr2TexError(f"{example.name} has {count} marks; expected one expression")
    shortlist = shortlist_symbols(line, models.classifier)
    tokens = to_tokens(read_latex(example.latex))
    best = beam_search(models.decoders, memory_of(shortlist), GRAMMAR, 8, forced=tokens)[0]
    places = [step.position - 1 for step in best.steps if step.token in TOKEN_LABELS]
    if len(set(places)) < len(places) or shortlist.overlaps()[np.ix_(places, places)].any():
        raise Ocr2TexError(f"fewer symbols were found in {example.name} than its LaTeX has")
    symbols = np.full(len(shortlist.boxes), WRONG_GROUP)
    symbols[places] = np.arange(len(places))
    return line_sample(shortlist, symbols, *from_tokens(tokens))
