"""The steps of ``ocr2tex train``, and the order in which they rebuild the shipped models.

Every step keeps what it has finished, so an interrupted command can be given again.
TensorFlow is imported only by the steps that train.
"""

from __future__ import annotations

import logging
import multiprocessing
import zlib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from typing import Any

import cv2
import numpy as np
from tqdm import tqdm

from ocr2tex.evaluation.labelled import read_labelled
from ocr2tex.ink import finder
from ocr2tex.layout import network
from ocr2tex.modes.tokens import VOCABULARY
from ocr2tex.page import network as page
from ocr2tex.recognizer import Recognizer
from ocr2tex.training.datasets.corpus import VALIDATION_SPLIT
from ocr2tex.training.samples.crops import true_crops
from ocr2tex.training.samples.harvest import harvest, load_harvest, save_harvest
from ocr2tex.training.samples.lines import LineSample, load_lines, save_lines
from ocr2tex.training.samples.sampling import SIZES, Sampler
from ocr2tex.training.samples.shards import list_shards, load_shard, shard_path, shuffled_batches
from ocr2tex.training.steps.job import Job, record, start_run
from seq2seq import runtime
from symbol_cnn import SymbolClassifier, classifier
from symbol_cnn.networks.folder import NetworkFolder, update_settings

logger = logging.getLogger(__name__)
PRESET_MINUTES = 30
#: Each step of the full recipe, with its number of shards or its minutes and where it pauses.
RECIPE: tuple[tuple[str, dict[str, Any]], ...] = (
    ("scenes", {"shards": 20}),
    ("finder", {"minutes": 30}),
    ("pages", {"shards": 20}),
    ("page", {"minutes": 30}),
    ("crops", {"shards": 40}),
    ("symbols", {"minutes": 75, "until": 0.38}),
    ("outlines", {"shards": 14}),
    ("readings", {"shards": 10}),
    ("layout", {"minutes": 50, "until": 0.13}),
    ("harvest", {}),
    ("crops", {"shards": 57}),
    ("symbols", {"minutes": 75}),
    ("outlines", {"shards": 26}),
    ("readings", {"shards": 28}),
    ("layout", {"minutes": 50}),
    ("seq2seq", {"minutes": 20}),
    ("calibrate", {}),
)


def run_step(step: str, job: Job) -> None:
    """Run one step. A budget that ``job`` leaves open is the full recipe's."""
    if step.startswith("preset-"):
        from ocr2tex.training.steps.presets import train_reference

        timed = step != "preset-a-ocr" and not job.minutes
        job = replace(job, minutes=PRESET_MINUTES) if timed else job
        return train_reference(step.removeprefix("preset-"), job)
    if step == "all":
        done = job.work / "steps-done"
        for index, (name, budget) in enumerate(RECIPE):
            if not (done / f"{index}-{name}").exists():
                given = {
                    key: getattr(job, key) for key in ("shards", "minutes") if getattr(job, key)
                }
                run_step(name, replace(job, **budget | given))
                (done / f"{index}-{name}").mkdir(parents=True)
        return
    budget = {key: value for key, value in dict(RECIPE)[step].items() if getattr(job, key) is None}
    job = replace(job, **budget)
    if step in SIZES:
        _make_shards(step, job)
    else:
        trainers = {"symbols": _train_symbols, "layout": _train_layout, "seq2seq": _train_decoder}
        trainers |= {kind: partial(_train_unet, kind) for kind in (finder.KIND, page.KIND)}
        (trainers | {"harvest": _harvest, "calibrate": _calibrate})[step](job)


def _make_shards(kind: str, job: Job) -> None:
    folder = job.samples(kind)
    missing = [n for n in range(job.shards or 0) if not shard_path(folder, n).exists()]
    # The first shard also fills the cache, which two processes must not do at once.
    alone = missing if job.jobs == 1 else missing[:1]
    with tqdm(total=len(missing), desc=kind, unit="shard") as bar:
        for number in alone:
            bar.update(_make_shard(kind, job, number))
        if rest := missing[len(alone) :]:
            with ProcessPoolExecutor(job.jobs, multiprocessing.get_context("spawn")) as pool:
                for done in pool.map(_make_shard, [kind] * len(rest), [job] * len(rest), rest):
                    bar.update(done)
    _sampler.cache_clear()


def _make_shard(kind: str, job: Job, number: int) -> int:
    path = shard_path(job.samples(kind), number)
    seed = zlib.crc32(f"{job.seed} {path.parent.name} {number}".encode())
    _sampler(kind, job).write(kind, path, seed, job.shard_size or SIZES[kind])
    return 1


@cache
def _sampler(kind: str, job: Job) -> Sampler:
    cv2.setNumThreads(1)
    judged = kind == "readings" or (job.out / classifier.KIND).is_dir()
    judge = job.network(classifier.KIND) if judged else None
    return Sampler(job.corpus, load_harvest(job.work / "harvest"), judge)


def _harvest(job: Job) -> None:
    cnn = SymbolClassifier(job.network(classifier.KIND))
    scorer = network.LayoutScorer(job.network(network.KIND))
    examples = read_labelled(job.corpus.unpacked("school-train"))[: job.shard_size]
    found = [hit for e in tqdm(examples, desc="harvest") if (hit := harvest(e, cnn, scorer))]
    logger.warning("found the symbols of %d of %d photos", len(found), len(examples))
    if found:
        save_harvest(job.work / "harvest", found)


def _train_unet(kind: str, job: Job) -> None:
    run = start_run(kind, job, 3e-3)
    from ocr2tex.ink.model import build_finder
    from ocr2tex.page.model import build_page_network
    from ocr2tex.training.steps.unets import save_unet, train_finder, train_page
    from symbol_cnn.networks.export import load_weights

    build, train, samples = {
        finder.KIND: (build_finder, train_finder, "scenes"),
        page.KIND: (build_page_network, train_page, "pages"),
    }[kind]
    model, earlier = build(), job.earlier(kind)
    if earlier:
        load_weights(model, NetworkFolder.open(earlier, kind))
    curve = train(model, job.samples(samples), run)
    save_unet(model, build, job.out / kind, record(kind, job, curve, earlier))


def _train_symbols(job: Job) -> None:
    run = start_run("symbols", job, 2e-3)
    from symbol_cnn.model import build_classifier
    from symbol_cnn.training import BATCH_SIZE, load_classifier, save_classifier, train_classifier

    typical = load_shard(list_shards(job.samples("crops"))[-1])["crops"]
    batches = shuffled_batches(
        job.samples("crops"),
        ("crops", "classes", "weights"),
        BATCH_SIZE,
        np.random.default_rng(job.seed),
    )
    earlier = job.earlier(classifier.KIND)
    model = load_classifier(earlier) if earlier else build_classifier()
    curve = train_classifier(model, batches, run, true_crops(job.corpus.crohme(VALIDATION_SPLIT)))
    sample = typical[:: len(typical) // 1500 + 1]
    save_classifier(
        model, job.out / classifier.KIND, sample, record("symbols", job, curve, earlier)
    )


def _validation(job: Job) -> list[LineSample]:
    path = job.samples("readings") / "validation.npz"
    if not path.exists():
        save_lines(path, _sampler("readings", job).validation_lines())
    return load_lines([path])


def _train_layout(job: Job) -> None:
    run = start_run("layout", job, 1.5e-3)
    from ocr2tex.layout.model import LayoutNetwork
    from ocr2tex.training.steps.layout import load_layout, save_layout, train_layout

    # It reads probabilities only, so those of earlier CNNs serve too.
    folders = sorted((job.work / "readings").glob("*")) or [job.samples("readings")]
    readings = load_lines([path for folder in folders for path in list_shards(folder)])
    outlines = load_lines(list_shards(job.samples("outlines")))
    earlier = job.earlier(network.KIND)
    model = load_layout(earlier) if earlier else LayoutNetwork()
    curve = train_layout(model, readings, outlines, _validation(job), run)
    save_layout(model, job.out / network.KIND, record("layout", job, curve, earlier), {})


def _train_decoder(job: Job) -> None:
    run = start_run("seq2seq", job, 2e-3)
    from ocr2tex.training.steps.decoder import (
        decoder_samples,
        endless_samples,
        is_complete,
        new_decoder,
    )
    from seq2seq.training import save_decoder, train_decoder

    readings = load_lines(list_shards(job.samples("readings")))
    outlines = load_lines(list_shards(job.samples("outlines")))
    checks = [decoder_samples([r], None)[0] for r in _validation(job) if is_complete(r)]
    model = new_decoder(readings[0])
    samples = endless_samples(readings, outlines, np.random.default_rng(job.seed))
    curve = train_decoder(model, VOCABULARY, samples, run, checks)
    settings = {"encoder": SymbolClassifier(job.network(classifier.KIND)).checksum}
    save_decoder(model, job.out / runtime.KIND, VOCABULARY, record("seq2seq", job, curve), settings)


def _calibrate(job: Job) -> None:
    from ocr2tex.training.steps.calibration import fit_confidence

    recognizer = Recognizer(model=job.out)
    formulas = job.corpus.crohme(VALIDATION_SPLIT)[: job.shard_size]
    for mode, kind in (("layout", network.KIND), ("seq2seq", runtime.KIND)):
        if (job.out / kind).is_dir():
            update_settings(job.out / kind, kind, fit_confidence(recognizer, mode, formulas))
    if (job.out / runtime.KIND).is_dir():  # It builds on the two confidences just fitted.
        fitted = fit_confidence(Recognizer(model=job.out), "combined", formulas, symbols_too=False)
        update_settings(
            job.out / runtime.KIND,
            runtime.KIND,
            {"combined_confidence": fitted.get("line_confidence")},
        )
