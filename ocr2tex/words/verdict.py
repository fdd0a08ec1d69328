"""Decides which tokens of a line are words, from how they look and from what they spell."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.words.reader import Token
from ocr2tex.words.spelling import log_frequency, mended

_PARTS = re.compile(r"""([(\["'“‘]*)([^\W_]+(?:[-'’./][^\W_]+)*/?)([.,;:!?)\]"'”’]*)""")
_MATHEMATICS = {name[1:] for name in FUNCTIONS} | set(
    "mod lcm var cov tr pr re im sgn diag rank span argmin argmax cm mm km kg mg ml mol hz ms rad "
    "sinx cosx tanx logx lnx siny cosy sint cost dx dy dt du".split()
)
_SHORT_WORDS = set(
    "a i an am as at be by do go he if in is it me my no of on or so to up us we ie eg st".split()
)
#: The one short word that is often the only word in a formula.
_CONDITION = "if"
#: In log-odds, beside the page network's: what speaks for a token being a word. A listed one
#: gains for each letter after the second, as letters side by side seldom spell one by chance.
PER_LETTER, MOST_FOR_LETTERS, UNLISTED, NO_WORD_SHAPE, FUNCTION_NAME = 1.0, 4.0, -1.5, -4.0, -6.0
#: What a word beside it adds, and what a token needs in a line that has no word yet.
BESIDE_A_WORD, FIRST_WORD = 1.5, 3.0
#: Rarer words than this, in log-frequency, are too often an accident when they are short.
COMMON = -11.5


class Word(NamedTuple):
    text: str
    confidence: float


def spaced(token: Token, gaps: np.ndarray) -> list[Token]:
    """``token`` parted at the ink's ``gaps``, unless it is a word. The recogniser drops spaces."""
    ends = sorted({0, *np.searchsorted(token.places, gaps).tolist(), len(token.places)})
    parts = _PARTS.fullmatch(token.text)
    if len(ends) == 2 or (parts and log_frequency(_mended_core(token, parts))):
        return [token]
    return [
        Token(token.text[start:end], token.places[start:end], token.chances[start:end])
        for start, end in itertools.pairwise(ends)
    ]


def words_among(tokens: Sequence[Token], wordiness: Sequence[float]) -> list[Word | None]:
    """Each token as a word, or None for mathematics. ``wordiness`` is the page network's chance."""
    judged = [_judged(token, chance) for token, chance in zip(tokens, wordiness, strict=True)]
    odds = [score for _, score, _ in judged]
    if not any(score > FIRST_WORD and listed for _, score, listed in judged):
        return [None] * len(tokens)
    sure = [False, *(score > 0 for score in odds), False]
    return [
        word if score + BESIDE_A_WORD * (sure[index] + sure[index + 2]) > 0 else None
        for index, (word, score, _) in enumerate(judged)
    ]


def _mended_core(token: Token, parts: re.Match[str]) -> str:
    return mended(parts[2], token.chances[parts.start(2) : parts.end(2)].tolist())


def _judged(token: Token, chance: float) -> tuple[Word, float, bool]:
    """It as a word, its log-odds of being one, and whether that word is known."""
    chance = min(max(chance, 0.002), 0.998)
    odds, sureness = math.log(chance / (1 - chance)), float(token.chances.prod())
    if not (parts := _PARTS.fullmatch(token.text)) or not any(map(str.isalpha, parts[2])):
        letters = sum(map(str.isalpha, token.text))
        return Word(token.text, sureness), odds + NO_WORD_SHAPE * (1 if letters > 3 else 1.5), False
    before, core, after = parts.groups()
    fixed = _mended_core(token, parts)
    word = Word(before + fixed + after, sureness)
    if fixed.lower() in _MATHEMATICS or core.lower() in _MATHEMATICS:
        return word._replace(text=token.text), odds + FUNCTION_NAME, False
    if not core.isascii():  # The list knows no other language, so its being sure must do.
        return word, odds + UNLISTED, len(core) > 3 and sureness > 0.9
    pieces = re.split(r"[-'’/]", fixed.replace(".", ""))
    longest = max(pieces, key=len)
    frequency = log_frequency(longest)
    if len(longest) < 3:
        listed = longest.lower() in _SHORT_WORDS and (len(longest) == 1 or not longest.isupper())
        gain = FIRST_WORD * (longest == _CONDITION) if listed else NO_WORD_SHAPE
        return (
            word,
            odds + gain + UNLISTED * (len(longest) == 1),
            listed,
        )
    if frequency is None or (len(longest) < 5 and frequency < COMMON):
        return word, odds + UNLISTED, len(longest) > 5 and sureness > 0.9
    gain = min(PER_LETTER * (len(longest) - 2), MOST_FOR_LETTERS)
    return word, odds + (gain if fixed.lower() == core.lower() else gain / 4), True
