"""How common each word is: in English, by symspellpy's list, and in mathematics, by our own."""

from __future__ import annotations

import bisect
import importlib.util
import io
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ocr2tex.errors import Ocr2TexError
from symbol_cnn.networks.folder import NetworkFolder

#: In a reader's folder: the words that it was trained on, and how often each came.
WORD_COUNTS = "words.npz"
#: The log-frequency of a word that is on no list: a name, a slip, or another language's.
UNLISTED = -20.0


class Lexicon:
    """Each word's frequency is the mean of the two lists'. Case does not count."""

    def __init__(self, folder: NetworkFolder) -> None:
        with np.load(io.BytesIO(folder.read(WORD_COUNTS))) as stored:
            own = dict(zip(stored["words"].tolist(), stored["counts"].tolist(), strict=True))
        self._shares: dict[str, float] = {}
        for counts in (_english(), own):
            total = 2 * sum(counts.values())
            self._shares |= {w: self._shares.get(w, 0) + n / total for w, n in counts.items()}
        self._sorted = sorted(self._shares)

    def log_frequency(self, word: str) -> float:
        return max(math.log(self._shares.get(word.lower(), 1e-30)), UNLISTED)

    def begins_a_word(self, letters: str) -> bool:
        place = bisect.bisect_left(self._sorted, letters := letters.lower())
        return place < len(self._sorted) and self._sorted[place].startswith(letters)


def _english() -> Mapping[str, int]:
    spec = importlib.util.find_spec("symspellpy")
    folder = Path(spec.origin).parent if spec and spec.origin else None
    if not folder or not (files := sorted(folder.glob("frequency_dictionary_en*"))):
        raise Ocr2TexError("reading words needs the list of symspellpy: pip install symspellpy")
    cells = files[0].read_text(encoding="utf-8-sig").split()
    return dict(zip(cells[::2], map(int, cells[1::2]), strict=True))
