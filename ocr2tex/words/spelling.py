"""Spells one word, by a beam search over the reader's frames and the lexicon."""

from __future__ import annotations

import functools
import heapq
import math
import re
from collections import defaultdict
from collections.abc import Callable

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
#: What an unfinished spelling loses for each space, and for each word that begins no listed one.
_SETBACK = math.exp(LEXICON_WEIGHT * UNLISTED / 3)
#: For each spelling so far, its chance with a blank last, and with its last letter last.
Beam = dict[str, tuple[float, float]]
Hope = Callable[[str], float]


def spellings(frames: np.ndarray, lexicon: Lexicon) -> list[tuple[str, float]]:
    """Of (n, characters) frames, with their chances, best first. One may be several words."""
    hope = functools.cache(functools.partial(_hope, lexicon))
    odds = read = _search(frames, hope)
    if not read:
        return []
    if max(read.values()) <= SURELY_READ:
        tempered = frames ** (1 / TEMPERATURE)
        found = _search(tempered / tempered.sum(1, keepdims=True), hope)
        odds = {text: own * _prior(text, lexicon) for text, own in found.items()} or read
    # The lexicon shares out what the reader gave to its spellings, and adds nothing to it.
    total = sum(odds.values()) / min(sum(read.values()), 1)
    return sorted(((text, own / total) for text, own in odds.items()), key=lambda pair: -pair[1])


def _search(frames: np.ndarray, hope: Hope) -> dict[str, float]:
    """The reader's chance of each spelling that is still followed after the last frame."""
    tried: list[dict[str, float]] = [{} for _ in frames]
    places, indices = np.nonzero((frames > FAINTEST) & _IS_PROSE)
    found = zip(frames[places, indices].tolist(), places.tolist(), indices.tolist(), strict=True)
    for chance, place, index in sorted(found, reverse=True):
        tried[place][PROSE_OF[index]] = tried[place].get(PROSE_OF[index], 0) + chance
    beam = {"": (1.0, 0.0)}
    for silence, characters in zip((frames[:, 0] + 1e-12).tolist(), tried, strict=True):
        beam = _stepped(beam, silence, characters, hope)
    read: dict[str, float] = defaultdict(float)
    for text, (blank, letter) in beam.items():
        read[" ".join(text.split())] += blank + letter
    return {text: chance for text, chance in read.items() if text}


def _stepped(beam: Beam, silence: float, characters: dict[str, float], hope: Hope) -> Beam:
    """After one more frame, whose ``characters`` have their chances, the likeliest first."""
    if not characters:
        return {text: ((blank + letter) * silence, 0.0) for text, (blank, letter) in beam.items()}
    best: list[tuple[float, str, float, float]] = []
    for text, (blank, letter) in beam.items():
        chance = characters.get(text[-1:], 0)
        before = beam.get(text[:-1], (0, 0))
        letter_now = chance * (letter + before[0] + before[1] * (text[-1:] != text[-2:-1]))
        blank_now = (blank + letter) * silence
        best.append(((blank_now + letter_now) * hope(text), text, blank_now, letter_now))
    heapq.heapify(best)
    least = HOPELESS * max(silence, *characters.values()) * max(map(sum, beam.values()))
    for text, (blank, letter) in beam.items():
        own_hope = hope(text)
        for character, chance in characters.items():
            # A longer spelling has no more hope, so the rest cannot enter a full beam.
            most = (blank + letter) * chance
            if most < least or (len(best) == BEAM and most * own_hope < best[0][0]):
                break
            if (longer := text + character) not in beam:
                grown = blank * chance if text[-1:] == character else most
                push = heapq.heappush if len(best) < BEAM else heapq.heappushpop
                push(best, (grown * hope(longer), longer, 0.0, grown))
    best.sort(reverse=True)
    return {text: (blank, letter) for _, text, blank, letter in best if blank + letter >= least}


def _prior(text: str, lexicon: Lexicon) -> float:
    """Capitals within a word, and digits among its letters, are as rare as an unlisted word."""
    words = _LETTERS.findall(text)
    odd = re.search(r"[a-z][A-Z]|[A-Z]{2}[a-z]{2}|[a-zA-Z]\d|\d[a-zA-Z]{3}", text)
    frequencies = map(lexicon.log_frequency, words)
    return math.exp(LEXICON_WEIGHT * (sum(frequencies) + UNLISTED / 3 * (bool(odd) + (not words))))


def _hope(lexicon: Lexicon, text: str) -> float:
    """What an unfinished spelling's chance is weighed by."""
    if text.isalpha():  # As most are.
        return 1 if lexicon.begins_a_word(text) else _SETBACK
    unlisted = sum(not lexicon.begins_a_word(word) for word in _LETTERS.findall(text))
    return _SETBACK ** (unlisted + text.count(" "))
