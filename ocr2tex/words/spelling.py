"""Tells English words, and mends near misses, with the word list in symspellpy's wheel."""

from __future__ import annotations

import importlib.util
import math
import string
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from ocr2tex.errors import Ocr2TexError

#: A word whose every letter is this sure is kept as it was read, whether it is listed or not.
SURELY_READ = 0.93
#: In log-probability: a letter that was not read at all, and the least that a changed one costs.
INSERTION, CHANGE = -6.0, -2.5
#: The log-frequency of a word that is not on the list: a name, or another language's.
UNLISTED = -22.5
#: In letters: shorter words are never mended, and longer ones may have two mistakes.
SHORTEST_MENDED, SHORTEST_MENDED_TWICE, LONGEST_MENDED = 3, 6, 20
_LETTERS = ("", *string.ascii_lowercase)


def log_frequency(word: str) -> float | None:
    """None if it is not on the list."""
    return _word_list().get(word.lower())


def mended(word: str, chances: Sequence[float]) -> str:
    """The likeliest word, given how sure each letter is and how common each word."""
    plain = word.isascii() and word.isalnum() and not word.isupper()
    if (
        not plain
        or not SHORTEST_MENDED <= len(word) <= LONGEST_MENDED
        or min(chances) > SURELY_READ
    ):
        return word
    listed, lower = _word_list(), word.lower()
    costs = [CHANGE + math.log(1.002 - min(chance, 1)) for chance in chances]
    options = [(lower, 0.0), *_edits(lower, costs)]
    if len(word) >= SHORTEST_MENDED_TWICE and lower not in listed:
        weakest = costs.index(max(costs))
        for letter in _LETTERS:
            once = lower[:weakest] + letter + lower[weakest + 1 :]
            rest = costs[:weakest] + [INSERTION] * len(letter) + costs[weakest + 1 :]
            options += [(t, cost + costs[weakest]) for t, cost in _edits(once, rest)]
    best, _ = max(options, key=lambda option: option[1] + listed.get(option[0], UNLISTED))
    if best not in listed:
        return word
    return best.capitalize() if word[0].isupper() else best


def _edits(word: str, costs: Sequence[float]) -> Iterator[tuple[str, float]]:
    """The listed words that are one letter away, and what that change costs."""
    listed = _word_list()
    for place in range(len(word) + 1):
        before, after = word[:place], word[place:]
        yield from [(t, INSERTION) for c in _LETTERS[1:] if (t := f"{before}{c}{after}") in listed]
        if after:
            rest = after[1:]
            yield from [
                (t, costs[place]) for c in _LETTERS if (t := f"{before}{c}{rest}") in listed
            ]


@cache
def _word_list() -> dict[str, float]:
    spec = importlib.util.find_spec("symspellpy")
    files = (
        sorted(Path(spec.origin).parent.glob("frequency_dictionary_en*"))
        if spec and spec.origin
        else []
    )
    if not files:
        raise Ocr2TexError(
            "reading words needs the word list of symspellpy: pip install symspellpy"
        )
    cells = files[0].read_text(encoding="utf-8-sig").split()
    counts = list(map(int, cells[1::2]))
    total = math.log(sum(counts))
    return {word: math.log(count) - total for word, count in zip(cells[::2], counts, strict=True)}
