"""Spells one word, by a beam search over the reader's frames and the lexicon."""

from __future__ import annotations

import functools
import math
import re
from collections import defaultdict

import numpy as np

from ocr2tex.reader.alphabet import PROSE_OF
from ocr2tex.words.lexicon import UNLISTED, Lexicon

#: The power to which a word's frequency counts beside the reader's chance.
LEXICON_WEIGHT = 0.55
#: A spelling that the reader gives this chance is kept, whether it is listed or not.
SURELY_READ = 0.8
#: The spellings that are followed, and the least chance of a character that is tried in a frame.
BEAM, FAINTEST = 24, 3e-4
_LETTERS = re.compile(r"[^\W\d_]+(?:'[a-z]+)?")
_IS_PROSE = np.array([bool(character) for character in PROSE_OF])


def spellings(frames: np.ndarray, lexicon: Lexicon) -> list[tuple[str, float]]:
    """Of (n, characters) frames, with their chances, best first. One may be several words."""
    #: For each spelling so far, its chance with a blank last, and with its last letter last.
    beam, hope = {"": [1.0, 0.0]}, functools.cache(lambda text: _hope(text, lexicon))
    for frame in frames:
        tried = np.flatnonzero((frame > FAINTEST) & _IS_PROSE).tolist()
        grown: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for text, (blank, letter) in beam.items():
            grown[text][0] += (blank + letter) * (frame.item(0) + 1e-12)
            for index in tried:
                character, chance = PROSE_OF[index], frame.item(index)
                repeated = text[-1:] == character
                grown[text][1] += letter * chance * repeated
                grown[text + character][1] += (blank + letter * (not repeated)) * chance
        ranked = sorted(grown, key=lambda text: -sum(grown[text]) * hope(text))
        least = FAINTEST**2 * sum(grown[ranked[0]])
        beam = {text: grown[text] for text in ranked[:BEAM] if sum(grown[text]) >= least}
    read: dict[str, float] = defaultdict(float)
    for text, chances in beam.items():
        read[" ".join(text.split())] += sum(chances)
    read.pop("", None)
    sure = [text for text, chance in read.items() if chance > SURELY_READ]
    odds = read if sure else {text: own * _prior(text, lexicon) for text, own in read.items()}
    # The lexicon shares out what the reader gave to these spellings, and adds nothing to it.
    total = sum(odds.values()) / min(sum(read.values()), 1) if read else 1
    return sorted(((text, own / total) for text, own in odds.items()), key=lambda pair: -pair[1])


def _prior(text: str, lexicon: Lexicon) -> float:
    """Capitals within a word, and digits among its letters, are as rare as an unlisted word."""
    words = _LETTERS.findall(text)
    odd = re.search(r"[a-z][A-Z]|[A-Z]{2}[a-z]{2}|[a-zA-Z]\d|\d[a-zA-Z]{3}", text)
    frequencies = map(lexicon.log_frequency, words)
    return math.exp(LEXICON_WEIGHT * (sum(frequencies) + UNLISTED / 3 * (bool(odd) + (not words))))


def _hope(text: str, lexicon: Lexicon) -> float:
    """What an unfinished spelling's chance is weighed by."""
    unlisted = sum(not lexicon.begins_a_word(word) for word in _LETTERS.findall(text))
    return math.exp(LEXICON_WEIGHT * UNLISTED / 3 * (unlisted + text.count(" ")))
