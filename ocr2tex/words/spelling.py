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
LEXICON_WEIGHT = 0.65
#: The root that is taken of the reader's chances in a doubtful word. It is too sure of new hands.
TEMPERATURE = 1.8
#: A spelling that the reader gives this chance is kept, whether it is listed or not.
SURELY_READ = 0.98
#: The spellings that are followed, and the least chance of a character that is tried in a frame.
BEAM, FAINTEST = 24, 3e-3
#: As a share of the best spelling's chance. The commonest word gains less on an unlisted one.
HOPELESS = 2e-5
_LETTERS = re.compile(r"[^\W\d_]+(?:'[a-z]+)?")
_IS_PROSE = np.array([bool(character) for character in PROSE_OF])


def spellings(frames: np.ndarray, lexicon: Lexicon) -> list[tuple[str, float]]:
    """Of (n, characters) frames, with their chances, best first. One may be several words."""
    odds = read = _search(frames, lexicon)
    if not read:
        return []
    if max(read.values()) <= SURELY_READ:
        tempered = frames ** (1 / TEMPERATURE)
        found = _search(tempered / tempered.sum(1, keepdims=True), lexicon)
        odds = {text: own * _prior(text, lexicon) for text, own in found.items()} or read
    # The lexicon shares out what the reader gave to its spellings, and adds nothing to it.
    total = sum(odds.values()) / min(sum(read.values()), 1)
    return sorted(((text, own / total) for text, own in odds.items()), key=lambda pair: -pair[1])


def _search(frames: np.ndarray, lexicon: Lexicon) -> dict[str, float]:
    """The reader's chance of each spelling that is still followed after the last frame."""
    tried: list[list[tuple[str, float]]] = [[] for _ in frames]
    for place, index in np.argwhere((frames > FAINTEST) & _IS_PROSE).tolist():
        tried[place].append((PROSE_OF[index], frames.item(place, index)))
    #: For each spelling so far, its chance with a blank last, and with its last letter last.
    beam, hope = {"": [1.0, 0.0]}, functools.cache(lambda text: _hope(text, lexicon))
    for silence, characters in zip((frames[:, 0] + 1e-12).tolist(), tried, strict=True):
        grown = {text: [(blank + letter) * silence, 0.0] for text, (blank, letter) in beam.items()}
        for text, (blank, letter) in beam.items():
            for character, chance in characters:
                repeated = text[-1:] == character
                grown[text][1] += letter * chance * repeated
                longer = grown.setdefault(text + character, [0.0, 0.0])
                longer[1] += (blank + letter * (not repeated)) * chance
        chances = {text: blank + letter for text, (blank, letter) in grown.items()}
        least = HOPELESS * max(chances.values())
        kept = [text for text, chance in chances.items() if chance >= least]
        if len(kept) > BEAM:
            kept = sorted(kept, key=lambda text: -chances[text] * hope(text))[:BEAM]
        beam = {text: grown[text] for text in kept}
    read: dict[str, float] = defaultdict(float)
    for text, (blank, letter) in beam.items():
        read[" ".join(text.split())] += blank + letter
    return {text: chance for text, chance in read.items() if text}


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
