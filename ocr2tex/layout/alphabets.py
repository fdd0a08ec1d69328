"""Limits the symbols that a reading may use."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.markup.labels import DRAWN_AS, LABEL_INDEX, LABELS, NOT_A_SYMBOL_INDEX, STRAY_INDEX
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.tree import walk
from symbol_cnn.classes import DIGITS, LATIN

_ARITHMETIC = (*DIGITS, *r"+ - \times \div \cdot / = ( ) . , \frac \sqrt \%".split())
ALPHABETS = {
    "digits": DIGITS,
    "arithmetic": _ARITHMETIC,
    "algebra": (*_ARITHMETIC, *LATIN[:26], *r"< > \leq \geq \neq \pm [ ] \{ \} | \pi".split()),
}
Alphabet = str | Iterable[str] | None


def allowed_labels(alphabet: Alphabet) -> np.ndarray:
    """Which of ``LABELS`` a preset's name or a list of symbols in LaTeX allows."""
    if alphabet is None:
        return np.ones(len(LABELS), bool)
    if isinstance(alphabet, str):
        if alphabet not in ALPHABETS:
            presets = ", ".join(ALPHABETS)
            raise Ocr2TexError(f"alphabet must be {presets} or a list of symbols, not {alphabet!r}")
        alphabet = ALPHABETS[alphabet]
    allowed = np.zeros(len(LABELS), bool)
    for symbol in alphabet:
        labels = [node.label for line in read_latex(str(symbol)) for node in walk(line)]
        if not labels or not set(labels) <= LABEL_INDEX.keys():
            raise Ocr2TexError(f"alphabet: {symbol} is not a symbol that ocr2tex reads")
        allowed[[LABEL_INDEX[label] for label in labels]] = True
    if not allowed.any():
        raise Ocr2TexError("alphabet: the list of symbols is empty")
    allowed[[STRAY_INDEX, NOT_A_SYMBOL_INDEX]] = True
    return allowed


def class_prior(allowed: np.ndarray) -> np.ndarray | None:
    """Weights for the CNN's classes that rule out those which no allowed label is drawn as."""
    return None if allowed.all() else (np.bincount(DRAWN_AS, allowed) > 0).astype(np.float32)
