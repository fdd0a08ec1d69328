"""The steps that train a network. TensorFlow is imported only when one runs."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.ink import finder
from ocr2tex.layout import network
from ocr2tex.markup.decoder_tokens import VOCABULARY
from ocr2tex.page import network as page
from ocr2tex.reader import network as reader
from ocr2tex.training.datasets.corpus import VALIDATION_SPLIT
from ocr2tex.training.samples.crops import true_crops
from ocr2tex.training.samples.lines import LineSample, load_lines, save_lines
from ocr2tex.training.samples.shards import list_shards, load_shard, shuffled_batches
from ocr2tex.training.samples.strips import DEVELOPMENT, SOURCES, load_strips
from ocr2tex.training.samples.word_counts import save_word_counts
from ocr2tex.training.steps.job import Job, record, start_run
from ocr2tex.training.steps.sampling import sampler
from ocr2tex.words.lexicon import WORD_COUNTS
from seq2seq import runtime
from symbol_cnn import SymbolClassifier, classifier
from symbol_cnn.networks.folder import NetworkFolder, update_settings

#: A network that is trained on fits its new samples and forgets some of the earlier ones, so each
#: weight then goes this share of the way back. That reads better than either end does.
LAYOUT_WAY_BACK, READER_WAY_BACK = 0.5, 0.4


def unet_step(kind: str, job: Job) -> None:
    run = start_run(kind, job, 1e-3 if job.start else 2e-3)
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


def symbols_step(job: Job) -> None:
    run = start_run("symbols", job, 1e-3 if job.start else 2e-3)
    from symbol_cnn.model import build_classifier
    from symbol_cnn.training import BATCH_SIZE, load_classifier, save_classifier, train_classifier

    names, rng = ("crops", "classes", "weights"), np.random.default_rng(job.seed)
    batches = shuffled_batches([job.samples("crops")], names, BATCH_SIZE, rng)
    earlier = job.earlier(classifier.KIND)
    model = load_classifier(earlier) if earlier else build_classifier()
    seeker = finder.Finder(job.network(finder.KIND))
    checks = true_crops(job.corpus.crohme(VALIDATION_SPLIT), seeker)
    curve = train_classifier(model, batches, run, checks)
    typical = load_shard(list_shards(job.samples("crops"))[-1])["crops"]
    sample = typical[:: len(typical) // 1500 + 1]
    save_classifier(
        model, job.out / classifier.KIND, sample, record("symbols", job, curve, earlier)
    )


def reader_step(job: Job) -> None:
    run = start_run(reader.KIND, job, 3e-4)
    from ocr2tex.training.steps.paddle import pretrained_reader
    from ocr2tex.training.steps.reader import load_reader, save_reader, train_reader
    from symbol_cnn.networks.fitting import take_back

    found = {name: job.samples("strips") / f"{name}.npz" for name in (*SOURCES, DEVELOPMENT)}
    if not (sources := {name: load_strips(path) for name, path in found.items() if path.exists()}):
        raise Ocr2TexError(f"{job.samples('strips')}: no samples yet; run the step strips first")
    checks, earlier = sources.pop(DEVELOPMENT, [])[::10], job.earlier(reader.KIND)
    model = load_reader(earlier) if earlier else pretrained_reader()
    before = model.get_weights()
    notes = record(reader.KIND, job, train_reader(model, sources, run, checks), earlier)
    if earlier:
        take_back(model, before, READER_WAY_BACK)
        notes["way_back"] = READER_WAY_BACK
    save_word_counts(job.out / reader.KIND / WORD_COUNTS, job.corpus)
    strips = [strip for own in sources.values() for strip in own]
    save_reader(model, job.out / reader.KIND, strips, notes)


def _validation(job: Job) -> list[LineSample]:
    path = job.samples("readings") / "validation.npz"
    if not path.exists():
        save_lines(path, sampler("readings", job).validation_lines())
    return load_lines([path])


def _readings_folders(job: Job) -> set[Path]:
    """One for each CNN that has read."""
    return set((job.work / "readings").glob("*"))


def _readings_in(folders: set[Path]) -> list[LineSample]:
    return load_lines([path for folder in sorted(folders) for path in list_shards(folder)])


def _earlier_readings(job: Job) -> list[LineSample]:
    """Those of other CNNs. Their probabilities serve, and their features are blanked."""
    readings = _readings_in(_readings_folders(job) - {job.samples("readings")})
    for reading in readings:
        reading.features[:] = 0
    return readings


def layout_step(job: Job) -> None:
    run = start_run("layout", job, 9e-4 if job.start else 1.3e-3)
    from ocr2tex.layout.model import LayoutNetwork
    from ocr2tex.training.steps.layout import load_layout, save_layout, train_layout
    from symbol_cnn.networks.fitting import take_back

    # It reads probabilities only, so those of earlier CNNs serve too.
    readings = _readings_in(_readings_folders(job) or {job.samples("readings")})
    outlines = load_lines(list_shards(job.samples("outlines")))
    earlier = job.earlier(network.KIND)
    model = load_layout(earlier) if earlier else LayoutNetwork()
    before = model.get_weights()
    curve = train_layout(model, readings, outlines, _validation(job), run)
    notes = record("layout", job, curve, earlier)
    if earlier:
        take_back(model, before, LAYOUT_WAY_BACK)
        notes["way_back"] = LAYOUT_WAY_BACK
    save_layout(model, job.out / network.KIND, notes, {})


def decoder_step(job: Job) -> None:
    run = start_run("seq2seq", job, 1e-3 if job.start else 1.5e-3)
    from ocr2tex.training.steps.decoder import (
        decoder_samples,
        endless_samples,
        grown_decoder,
        is_complete,
        new_decoder,
    )
    from seq2seq.training import save_decoder, train_decoder

    readings = load_lines(list_shards(job.samples("readings"))) + _earlier_readings(job)
    outlines = load_lines(list_shards(job.samples("outlines")))
    cnn, earlier = SymbolClassifier(job.network(classifier.KIND)), job.earlier(runtime.KIND)
    checks = [
        decoder_samples([r], None, cnn.classes)[0] for r in _validation(job) if is_complete(r)
    ]
    model = (
        grown_decoder(earlier, readings[0], cnn.classes)
        if earlier
        else new_decoder(readings[0], cnn.classes)
    )
    samples = endless_samples(readings, outlines, np.random.default_rng(job.seed), cnn.classes)
    curve = train_decoder(model, VOCABULARY, samples, run, checks)
    settings = {"encoder": cnn.checksum}
    save_decoder(
        model, job.out / runtime.KIND, VOCABULARY, record("seq2seq", job, curve, earlier), settings
    )


def calibration_step(job: Job) -> None:
    from ocr2tex.training.steps.calibration import fit_confidence, varied_cases

    cases = varied_cases(job.corpus, job.shard_size)
    for mode, kind in (("layout", network.KIND), ("seq2seq", runtime.KIND)):
        if (job.out / kind).is_dir():
            update_settings(job.out / kind, kind, fit_confidence(job.out, mode, cases))
    if (job.out / runtime.KIND).is_dir():  # It builds on the two confidences just fitted.
        fitted = fit_confidence(job.out, "combined", cases[::2], symbols_too=False)
        combined = {"combined_confidence": fitted.get("line_confidence")}
        update_settings(job.out / runtime.KIND, runtime.KIND, combined)
