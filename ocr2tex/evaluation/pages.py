"""Measures for whole pages: formulas to be found on one, and notes with words."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ocr2tex.evaluation.metrics import Tokens, edit_distance, normalise

#: A bullet or the mark of a heading, which labels mostly leave out.
_LINE_MARK = re.compile(r"(?m)^ *(?:#+|\\?[-*+]|\$\\(?:bullet|cdot|circ)\$) +")


def distance_within(formula: Tokens, page: Tokens) -> int:
    """The edit distance from ``formula`` to the nearest stretch of ``page``."""
    tokens, places = np.array(page, object), np.arange(len(page) + 1)
    row = np.zeros(len(page) + 1, int)
    for token in formula:
        row = np.r_[row[0] + 1, np.minimum(row[1:] + 1, row[:-1] + (tokens != token))]
        row = np.minimum.accumulate(row - places) + places
    return int(row.min())


def score_notes(truths: Sequence[str], answers: Sequence[str]) -> tuple[float, float]:
    """From Markdown: the F1 of words of three letters or more, and the token error of all."""
    shared = words = errors = length = 0
    for truth, answer in zip(truths, answers, strict=True):
        (true_words, true_tokens), (found_words, found_tokens) = (
            content_of(truth),
            content_of(answer),
        )
        shared += (true_words & found_words).total()
        words += true_words.total() + found_words.total()
        errors, length = (
            errors + edit_distance(true_tokens, found_tokens),
            length + len(true_tokens),
        )
    return 2 * shared / max(words, 1), errors / max(length, 1)


def is_exact(truth: str, answer: str) -> bool:
    """Whether two texts in Markdown have the same letters and tokens."""
    return content_of(truth)[1] == content_of(answer)[1]


def content_of(markdown: str) -> tuple[Counter[str], list[str]]:
    """Each letter of a word is a token. Words within a formula count as words too."""
    parts = re.split(r"(?<!\\)\$+", _LINE_MARK.sub("", markdown))
    prose = parts[::2] + re.findall(r"\\text\{([^{}]*)\}", " ".join(parts[1::2]))
    tokens = [
        token
        for index, part in enumerate(parts)
        for token in (normalise(part) if index % 2 else re.sub(r"[\s\\]", "", part))
        if token != "\\\\"
    ]
    return Counter(re.findall(r"[a-z]{3,}", " ".join(prose).lower())), tokens
