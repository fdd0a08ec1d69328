"""System A's classifier, and what the Kaggle download's duplicates do to its score."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.bench import Bench, Table, table
from ocr2tex.inputs.strokes import draw_pen
from ocr2tex.training.datasets.pen_formula import Glyph, PenFormula, glyph_box
from ocr2tex.training.samples.sampling import KAGGLE_HELD_OUT
from seq2seq.presets.catalogue import OCR
from seq2seq.presets.runtime import KIND, LeftToRightOcr, glyph_a, kaggle_arrays
from symbol_cnn.classes import KAGGLE_FOLDERS, KAGGLE_NAME
from symbol_cnn.kaggle import read_kaggle
from symbol_cnn.networks.folder import MANIFEST, NetworkFolder

#: The Kaggle download's files over its distinct images.
COPIES = 375_974 / 83_501
KAGGLE_SIDE = 45


def classifier_a(bench: Bench) -> Iterator[Table]:
    rows: list[dict[str, Any]] = [{"split": "duplicate-free: not run"}]
    if (folder := bench.models / f"preset-{OCR}" / KIND).is_dir():
        rows = list(_measured(bench, NetworkFolder.open(folder, KIND)))
    method = (
        "One classifier for each split, trained for the same number of steps. The random split "
        f"deals the distinct Kaggle images out again, to the download's {COPIES:.1f} files an "
        "image, so its copies are not the download's own. The last column has the symbols of "
        "CROHME 2016, drawn as Kaggle's are; they share no ink with either split."
    )
    published = {"split": "published by Verma 2019", "accuracy": 0.93}
    yield table("System A's classifier", method, [*rows, published])


def random_split(distinct: int) -> tuple[np.ndarray, np.ndarray]:
    """The image behind each training file and each test file, with duplicates left in."""
    rng = np.random.default_rng(0)
    copies = rng.integers(distinct, size=round((COPIES - 1) * distinct))
    files = rng.permutation(np.concatenate([np.arange(distinct), copies]))
    cut = round(KAGGLE_HELD_OUT * len(files))
    return files[cut:], files[:cut]


def _measured(bench: Bench, folder: NetworkFolder) -> Iterator[dict[str, Any]]:
    glyphs = read_kaggle(bench.corpus.unpacked("kaggle-symbols"))
    images, classes = kaggle_arrays(glyphs)
    unseen = _as_kaggle(bench.some(bench.corpus.crohme("2016"), 150))

    def row(split: str, net: NetworkFolder, train: np.ndarray, test: np.ndarray) -> dict[str, Any]:
        ocr = LeftToRightOcr(net)
        return {
            "split": split,
            "test_images": len(test),
            "also_trained_on": float(np.isin(test, train).mean()),
            "accuracy": _accuracy(ocr, images[test], classes[test]),
            "on_crohme2016": _accuracy(ocr, *unseen),
        }

    held = np.array([glyph.held_out(KAGGLE_HELD_OUT) for glyph in glyphs])
    yield row("duplicate-free", folder, np.flatnonzero(~held), np.flatnonzero(held))
    if bench.quick:
        yield {"split": "random, with duplicates: not run"}
        return
    train, test = random_split(len(glyphs))
    steps = int(folder.manifest["training"]["curve"][-1]["step"])
    place = bench.out / "cache" / f"duplicates-{len(glyphs)}-{steps}"
    twin = _trained(place, images[train], classes[train], steps)
    yield row("random, with duplicates", twin, train, test)


def _trained(folder: Path, images: np.ndarray, classes: np.ndarray, steps: int) -> NetworkFolder:
    if not (folder / KIND / MANIFEST).exists():
        from seq2seq.presets import encoders, training
        from symbol_cnn.networks.fitting import Run, configure

        configure(seed=0, threads=1)
        model = encoders.classifier_a()
        run = Run(folder, 0, steps, learning_rate=training.LEARNING_RATE)
        training.train_classifier_a(model, images, classes, run)
        training.save_classifier_a(model, folder / KIND, {})
    return NetworkFolder.open(folder / KIND, KIND)


def _accuracy(ocr: LeftToRightOcr, images: np.ndarray, classes: np.ndarray) -> float:
    return float(np.mean(ocr.classify(images).argmax(1) == classes))


def _as_kaggle(writings: Sequence[PenFormula]) -> tuple[np.ndarray, np.ndarray]:
    """The images and classes of the symbols that Kaggle has a folder for."""
    folders = list(KAGGLE_FOLDERS)
    known = [
        (glyph_a(_thin(glyph)), folders.index(KAGGLE_NAME[label]))
        for writing in writings
        for label, glyph in zip(writing.labels, writing.glyphs, strict=True)
        if label in KAGGLE_NAME
    ]
    images, classes = zip(*known, strict=True)
    return np.array(images), np.array(classes)


def _thin(glyph: Glyph) -> np.ndarray:
    """Strokes one pixel wide, centred in a square that their longer side fills."""
    low, high = glyph_box(glyph).reshape(2, 2)
    reach = KAGGLE_SIDE - 1
    scale = reach / max((high - low).max(), 1e-6)
    ink = np.zeros((KAGGLE_SIDE, KAGGLE_SIDE), np.uint8)
    strokes = [(stroke - (low + high) / 2) * scale + reach / 2 for stroke in glyph]
    draw_pen(ink, strokes, 255, 1, smooth=False)
    return ink
