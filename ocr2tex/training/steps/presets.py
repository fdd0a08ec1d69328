"""The recipes of the reference systems."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.decoder_tokens import VOCABULARY, to_tokens
from ocr2tex.markup.tree import from_edges
from ocr2tex.modes.seq2seq import GRAMMAR
from ocr2tex.training.samples.sampling import KAGGLE_HELD_OUT
from ocr2tex.training.steps.job import Job, record, start_run
from ocr2tex.training.steps.system_d import train_system_d
from ocr2tex.training.synthesis.rendering import bitmap
from ocr2tex.training.synthesis.scenes import Mix, Scenes
from seq2seq.presets import training
from seq2seq.presets.catalogue import OCR, PRESETS, prepare
from seq2seq.presets.encoders import classifier_a
from seq2seq.presets.model import ImageToLatex
from seq2seq.presets.runtime import KIND, kaggle_arrays
from symbol_cnn.kaggle import read_kaggle
from symbol_cnn.networks.fitting import load_checkpoint

EPOCHS_A = 20
#: As published, systems A to C learn from CROHME's own training ink.
MIX = Mix(real=1, swapped=0, photos=0, rare=0, distortion=0.5)


def train_reference(name: str, job: Job) -> None:
    step = f"preset-{name}"
    if name == OCR:
        return _train_classifier(step, job)
    if name == "d":
        return train_system_d(job)
    run = start_run(step, job, training.LEARNING_RATE)
    preset, scale = PRESETS[name], max(job.width, 0.25) ** 0.5
    model = ImageToLatex(preset, len(VOCABULARY), job.width)
    if preset.encoder == "classifier" and not load_checkpoint(
        job.work / f"preset-{OCR}", model.encoder.layers[1]
    ):
        raise Ocr2TexError(
            f"{step} needs its classifier: train preset-{OCR} first, with the same --work"
        )

    def samples(scenes: Scenes) -> Iterator[tuple[np.ndarray, list[int]]]:
        scenes.seed(job.seed)
        while True:
            formula = scenes.written(MIX)
            tokens = to_tokens(from_edges(formula.labels, formula.edges))
            yield prepare(bitmap(formula).image, preset, scale), [GRAMMAR.index[t] for t in tokens]

    curve = training.train_preset(model, samples(Scenes(job.corpus)), run)
    notes = record(f"{step} --width {job.width:g}", job, curve) | {
        "data": ["CROHME train and 2012"]
    }
    training.save_preset(
        model,
        job.out / KIND,
        VOCABULARY,
        notes,
        {"preset": name, "width": job.width, "scale": scale},
    )


def _train_classifier(step: str, job: Job) -> None:
    glyphs = read_kaggle(job.corpus.unpacked("kaggle-symbols"))
    images, classes = kaggle_arrays([g for g in glyphs if not g.held_out(KAGGLE_HELD_OUT)])
    if not job.steps and not job.minutes:
        job = replace(job, steps=EPOCHS_A * max(len(images) // training.CLASSIFIER_BATCH, 1))
    run = start_run(step, job, training.LEARNING_RATE)
    model = classifier_a()
    curve = training.train_classifier_a(model, images, classes, run)
    training.save_classifier_a(
        model, job.out / KIND, record(step, job, curve) | {"data": ["Kaggle symbols"]}
    )
