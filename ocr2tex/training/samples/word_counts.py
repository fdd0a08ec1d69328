"""Counts the words of the training text, for the line reader's lexicon."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ocr2tex.training.datasets.corpus import Corpus

#: A word of the real lines counts as this many of the textbooks', which have many more.
REAL_WEIGHT = 4
#: A user's own word counts as this many, which makes it about as common as "matrix".
OWN_WEIGHT = 200


def save_word_counts(path: Path, corpus: Corpus) -> None:
    lines = [text for _, text in corpus.real_lines]
    _save(path, _counted(corpus.sentences + REAL_WEIGHT * lines))


def add_word_counts(start: Path, path: Path, lines: Sequence[str]) -> None:
    """Write the counts of ``start`` to ``path``, with the words of a user's lines."""
    with np.load(start) as stored:
        counts = Counter(
            dict(zip(stored["words"].tolist(), stored["counts"].tolist(), strict=True))
        )
    counts.update({word: OWN_WEIGHT * count for word, count in _counted(lines).items()})
    _save(path, counts)


def _counted(texts: Sequence[str]) -> Counter[str]:
    proses = (re.sub(r"(?<!\\)\$[^$]*\$", " ", text).lower() for text in texts)
    return Counter(word for prose in proses for word in re.findall(r"[^\W\d_]+(?:'[a-z]+)?", prose))


def _save(path: Path, counts: Counter[str]) -> None:
    words = sorted(counts)
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez_compressed(path, words=np.array(words, str), counts=[counts[word] for word in words])
