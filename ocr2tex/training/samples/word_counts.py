"""Counts the words of the training text, for the line reader's lexicon."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path

import numpy as np

from ocr2tex.training.datasets.corpus import Corpus

#: A word of the real lines counts as this many of the textbooks', which have many more.
REAL_WEIGHT = 4


def save_word_counts(path: Path, corpus: Corpus) -> None:
    counts: Counter[str] = Counter()
    lines = [text for _, text in corpus.real_lines]
    for text in corpus.sentences + REAL_WEIGHT * lines:
        prose = re.sub(r"(?<!\\)\$[^$]*\$", " ", text).lower()
        counts.update(re.findall(r"[^\W\d_]+(?:'[a-z]+)?", prose))
    words = sorted(counts)
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez_compressed(path, words=np.array(words, str), counts=[counts[word] for word in words])
