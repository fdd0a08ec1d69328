"""The recipe of reference system D."""

from __future__ import annotations

from collections.abc import Iterator

import cv2
import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.decoder_tokens import TOKEN_LABELS, VOCABULARY, to_tokens
from ocr2tex.markup.tree import from_edges, walk
from ocr2tex.modes.seq2seq import GRAMMAR
from ocr2tex.training.datasets.corpus import VALIDATION_SPLIT
from ocr2tex.training.datasets.pen_formula import PenFormula
from ocr2tex.training.steps.job import Job, record, start_run
from ocr2tex.training.synthesis.rendering import Rendering, bitmap, render
from ocr2tex.training.synthesis.scenes import Mix, Scenes
from seq2seq.presets.catalogue import PRESETS
from seq2seq.presets.guided import BATCH_PIXELS, GRID, Sample, sample_of, train_guided
from seq2seq.presets.model import ImageToLatex
from seq2seq.presets.runtime import KIND
from seq2seq.presets.training import save_preset
from symbol_cnn.networks.export import load_weights, stand_ins
from symbol_cnn.networks.folder import NetworkFolder

STEP = "preset-d"
#: From random weights, and with ``--start``. At the first, a trained member loses more at once than
#: a short run wins back.
LEARNING_RATE, LATER_RATE = 3e-3, 1e-3
DATA = [
    "CROHME train, 2011, 2012 and matrices", "HASYv2", "EMNIST", "UNIPEN", "Detexify", "Omniglot",
    "formulas",
]  # fmt: skip
MIX = Mix(real=0.55, swapped=0.25, photos=0, rare=0.02, unseen=0.08, distortion=0.8)
#: In pixels, before scaling: the range of symbol heights, about that of CROHME's bitmaps.
UNITS = (24, 34)
#: A narrower model reads a smaller picture, but under this scale scripts are no longer legible.
LEAST_SCALE = 0.5
#: A formula that takes more than this share of a batch is not trained on.
LARGEST_SHARE = 0.2
#: Of CROHME 2013, every so many formulas are watched.
VALIDATION_EVERY = 2


def train_system_d(job: Job) -> None:
    run = start_run(STEP, job, LATER_RATE if job.start else LEARNING_RATE)
    scale = max(job.width, LEAST_SCALE)
    model = ImageToLatex(PRESETS["d"], len(VOCABULARY), job.width)
    if earlier := job.earlier(KIND):
        folder = NetworkFolder.open(earlier, KIND)
        if (folder.settings["preset"], folder.settings.get("width")) != ("d", job.width):
            raise Ocr2TexError(f"{earlier}: is no preset-d of --width {job.width:g}")
        load_weights(model, folder, [stand_ins(folder.classes, VOCABULARY)])
    watched = job.corpus.crohme(VALIDATION_SPLIT)[::VALIDATION_EVERY]
    validation = [sample(formula, bitmap(formula), scale) for formula in watched]
    curve = train_guided(model, _samples(Scenes(job.corpus), job.seed, scale), run, validation)
    notes = record(f"{STEP} --width {job.width:g}", job, curve, earlier)
    settings = {"preset": "d", "width": job.width, "scale": scale, "grid": GRID}
    save_preset(model, job.out / KIND, VOCABULARY, notes | {"data": DATA}, settings)


def sample(formula: PenFormula, drawn: Rendering, scale: float) -> Sample:
    lines = from_edges(formula.labels, formula.edges)
    tokens = to_tokens(lines)
    steps = np.zeros(len(formula.labels), int)
    steps[[node.symbol for line in lines for node in walk(line)]] = [
        step for step, token in enumerate(tokens) if token in TOKEN_LABELS
    ]
    return sample_of(drawn.image, drawn.owners, [GRAMMAR.index[t] for t in tokens], steps, scale)


def _samples(scenes: Scenes, seed: int, scale: float) -> Iterator[Sample]:
    scenes.seed(seed)
    while True:
        formula = scenes.written(MIX)
        drawn = render(formula, unit=scenes.random.uniform(*UNITS))
        ink = cv2.inRange(drawn.image, scenes.random.uniform(110, 200), 255)
        own = sample(formula, Rendering(ink, drawn.owners), scale)
        if own.image.size < LARGEST_SHARE * BATCH_PIXELS:
            yield own
