"""Measures of how close a predicted formula is to the true one.

Every measure takes tokens from ``normalise``, so that only what was written counts.
"""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ocr2tex.errors import import_extra
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.tree import ENCLOSING, FRACTION, Row
from symbol_cnn.classes import BOX, FUNCTION_NAMES

Tokens = Sequence[str]
_STRUCTURAL = {"{", "}", "^", "_", "&", "\\\\", FRACTION, *ENCLOSING}


def normalise(latex: str) -> list[str]:
    r"""One spelling: arguments in braces, subscripts first, no spacing, functions as letters.

    >>> " ".join(normalise(r"\left(x^2_i\right) \le \frac12"))
    '( x _ { i } ^ { 2 } ) \\leq \\frac { 1 } { 2 }'
    """
    return list(_joined("\\\\", [list(_tokens(line)) for line in read_latex(latex)]))


def edit_distance(truth: Tokens, answer: Tokens) -> int:
    return import_extra("rapidfuzz.distance", "bench", "Scoring").Levenshtein.distance(
        truth, answer
    )


def levenshtein_similarity(truth: Tokens, answer: Tokens) -> float:
    """1 - the edit distance over the longer length."""
    return 1 - edit_distance(truth, answer) / max(len(truth), len(answer), 1)


def jaccard(truth: Tokens, answer: Tokens) -> float:
    """The tokens in both over the tokens in either, as sets."""
    either = {*truth, *answer}
    return len({*truth} & {*answer}) / len(either) if either else 1.0


def lms(truth: Tokens, answer: Tokens) -> float:
    """The longest run of tokens that are equal at the same positions, over the longer length."""
    same = (a == b for a, b in zip(truth, answer, strict=False))
    longest = max((len(list(run)) for equal, run in itertools.groupby(same) if equal), default=0)
    return longest / max(len(truth), len(answer)) if truth or answer else 1.0


def same_structure(truth: Tokens, answer: Tokens) -> bool:
    """Whether the two would be equal if every symbol were named right."""
    shapes = [[t if t in _STRUCTURAL else "" for t in tokens] for tokens in (truth, answer)]
    return shapes[0] == shapes[1]


def sentence_bleu(truth: Tokens, answer: Tokens) -> float:
    """NLTK's BLEU-4, with add-one smoothing of the longer n-grams, as formulas are short."""
    bleu = _nltk()
    smoothing = bleu.SmoothingFunction().method2
    return float(
        bleu.sentence_bleu([truth], answer, smoothing_function=smoothing, auto_reweigh=True)
    )


def corpus_bleu(truths: Sequence[Tokens], answers: Sequence[Tokens]) -> float:
    """NLTK's corpus BLEU-4, unsmoothed."""
    with warnings.catch_warnings(action="ignore"):  # It warns when the score is zero.
        return float(_nltk().corpus_bleu([[truth] for truth in truths], answers))


@dataclass(frozen=True)
class Scores:
    """Shares and means over ``count`` formulas. A missing answer is an empty one."""

    count: int
    exact: float
    within_1: float
    within_2: float
    within_3: float
    structure: float
    token_error: float
    bleu: float
    sentence_bleu: float
    levenshtein: float
    jaccard: float
    lms: float


def score(truths: Sequence[str], answers: Sequence[str]) -> Scores:
    """All measures, from the LaTeX of the truths and of the answers."""
    pairs = [(normalise(t), normalise(a)) for t, a in zip(truths, answers, strict=True)]
    distances = np.array([edit_distance(*pair) for pair in pairs])
    exact, *within = (float(np.mean(distances <= errors)) for errors in range(4))
    measures = (same_structure, sentence_bleu, levenshtein_similarity, jaccard, lms)
    structure, *means = (float(np.mean([m(*pair) for pair in pairs])) for m in measures)
    token_error = float(distances.sum() / max(sum(len(truth) for truth, _ in pairs), 1))
    bleu = corpus_bleu([truth for truth, _ in pairs], [answer for _, answer in pairs])
    return Scores(len(pairs), *(exact, *within, structure, token_error, bleu, *means))


def _nltk() -> Any:
    return import_extra("nltk.translate.bleu_score", "bench", "BLEU")


def _joined(separator: str, parts: Sequence[list[str]]) -> Iterator[str]:
    for index, part in enumerate(parts):
        yield from [separator, *part] if index else part


def _tokens(row: Row) -> Iterator[str]:
    for node in row:
        if node.label in FUNCTION_NAMES:
            yield from node.label[1:]
        elif node.label in (r"\|", r"\parallel"):
            yield from "||"
        elif node.label not in ("", BOX):
            yield node.label
        # Only a matrix has columns; the "&" of a braced system is spacing.
        column = "" if node.label == r"\{" else "&"
        rows = [list(_joined(column, [list(_tokens(c)) for c in cells])) for cells in node.cells]
        yield from filter(None, _joined("\\\\", rows))
        if node.label == FRACTION:
            yield from ("{", *_tokens(node.above), "}", "{", *_tokens(node.below), "}")
        elif node.label == BOX:
            yield from _tokens(node.inside)
        elif node.label in ENCLOSING:
            yield from ("[", *_tokens(node.above), "]") if node.above else ()
            yield from ("{", *_tokens(node.inside), "}")
        for mark, script in (("_", node.sub), ("^", node.sup)):
            yield from (mark, "{", *_tokens(script), "}") if script else ()
