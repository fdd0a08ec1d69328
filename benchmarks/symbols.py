"""The CNN on single symbols, and how the networks learned."""

from __future__ import annotations

from collections.abc import Iterator

import cv2
import numpy as np
from sklearn.metrics import confusion_matrix, roc_auc_score, roc_curve

from benchmarks.bench import Bench, Table, table
from ocr2tex.ink.finder import Finder
from ocr2tex.models import SHIPPED
from ocr2tex.training.samples.crops import true_crops
from ocr2tex.training.synthesis.rendering import render
from symbol_cnn.classes import KAGGLE_FOLDERS, KAGGLE_NAME, SYMBOLS
from symbol_cnn.classifier import IN_KAGGLE_FOLDER, SymbolClassifier
from symbol_cnn.crops import glyph_crop
from symbol_cnn.networks.folder import NetworkFolder

FOLDERS = list(KAGGLE_FOLDERS)


def symbols(bench: Bench) -> Iterator[Table]:
    classifier = SymbolClassifier()
    crops, classes = true_crops(bench.some(bench.corpus.crohme("2016"), 150), Finder())
    known = np.array([SYMBOLS[index] in KAGGLE_NAME for index in classes])
    truth = np.array([FOLDERS.index(KAGGLE_NAME[SYMBOLS[index]]) for index in classes[known]])
    own = classifier.run(crops)[0][:, : len(SYMBOLS)]
    alone = classifier.run(crops[known] * np.array([1, 0, 0], np.uint8))[0][:, : len(SYMBOLS)]
    scores = own[known] @ IN_KAGGLE_FOLDER
    scores /= scores.sum(1, keepdims=True)
    cases = {
        "82 Kaggle classes, with surroundings": scores.argmax(1) == truth,
        "82 Kaggle classes, the glyph alone": (alone @ IN_KAGGLE_FOLDER).argmax(1) == truth,
        f"all {len(SYMBOLS)} classes, with surroundings": own.argmax(1) == classes,
    }
    rows = [
        {"classes": name, "count": len(r), "accuracy": float(r.mean())} for name, r in cases.items()
    ]
    yield table("Symbols", "The CNN alone, on CROHME 2016 with the true segmentation.", rows)

    matrix = confusion_matrix(truth, scores.argmax(1), labels=range(len(FOLDERS)))
    rows = [
        {"truth": FOLDERS[i], "answer": FOLDERS[j], "count": int(matrix[i, j])}
        for i, j in np.argwhere(matrix)
    ]
    yield table(
        "Confusion matrix",
        "Each row is scaled to its class's size.",
        rows,
        chart={"matrix": FOLDERS},
        long=True,
    )

    areas = {
        c: roc_auc_score(truth == c, scores[:, c])
        for c in np.unique(truth)
        if (truth == c).sum() >= 10
    }
    rows, grid = [], np.geomspace(1e-4, 1, 30)
    for c in sorted(areas, key=areas.__getitem__)[:6]:
        false, true, _ = roc_curve(truth == c, scores[:, c])
        name = f"{FOLDERS[c]} (area {areas[c]:.4f})"
        rows += [
            {
                "class": name,
                "false_positives": x,
                "true_positives": float(np.interp(x, false, true)),
            }
            for x in grid
        ]
    chart = {"x": "false_positives", "y": ["true_positives"], "by": "class", "log": True}
    mean = np.mean(list(areas.values()))
    method = f"The six worst classes. The mean area over {len(areas)} classes is {mean:.4f}."
    yield table("ROC", method, rows, chart=chart, long=True)


def new_classes(bench: Bench) -> Iterator[Table]:
    """The classes that CROHME lacks, each as a lone glyph."""
    in_crohme = {label for writing in bench.corpus.crohme("2013") for label in writing.labels}
    held_out = [w for source in bench.corpus.glyphs(held_out=True).values() for w in source]
    glyphs = bench.some([w for w in held_out if w.labels[0] not in in_crohme], 1000)
    crops = np.array([glyph_crop(cv2.inRange(render(w, unit=44).image, 110, 255)) for w in glyphs])
    ranks = np.argsort(-SymbolClassifier().run(crops)[0][:, : len(SYMBOLS)], axis=1)[:, :3]
    truth = np.array([SYMBOLS.index(w.labels[0]) for w in glyphs])
    rows = [
        {
            "class": SYMBOLS[c],
            "count": int((truth == c).sum()),
            "accuracy": float((ranks[truth == c, 0] == c).mean()),
            "in_top_3": f"{(ranks[truth == c] == c).any(1).mean():.0%}",
        }
        for c in np.unique(truth)
    ]
    method = "Held-out glyphs, alone, so size cannot tell O from o or Sigma from sum."
    yield table("Classes beyond CROHME", method, rows, long=True)


def learning_curves(bench: Bench) -> Iterator[Table]:
    rows = []
    for kind, folder in SHIPPED.items():
        curve = NetworkFolder.open(folder, kind).manifest["training"]["curve"]
        rows += [
            {
                "network": kind,
                "minutes": p["seconds"] / 60,
                "loss": p["loss"],
                "validation": p["validation"],
            }
            for p in curve
            if "validation" in p
        ]
    chart = {"x": "minutes", "y": ["loss", "validation"], "by": "network"}
    method = "Validation is on CROHME 2013: symbols for the CNN, and whole lines for the others."
    yield table("Learning curves", method, rows, chart=chart, long=True)
