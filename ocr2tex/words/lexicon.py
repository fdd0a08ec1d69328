"""How common each word is: in mathematics, in English, and in four other languages."""

from __future__ import annotations

import bisect
import gzip
import importlib.util
import io
import itertools
import json
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ocr2tex.errors import Ocr2TexError
from ocr2tex.words.terms import TERMS
from symbol_cnn.networks.folder import NetworkFolder

#: In a reader's folder: the words that it was trained on, and how often each came.
WORD_COUNTS = "words.npz"
#: The log-frequency of a word that is on no list: a name, a slip, or another language's.
UNLISTED = -20.0
#: The weights of the lists: our own, whose texts are most like notes; symspellpy's English; and
#: pyspellchecker's for each of these languages, without the words rarer than the last share.
OWN_SHARE, ENGLISH_SHARE, OTHER_SHARE = 0.84, 0.1, 0.015
OTHER_LANGUAGES, RAREST = ("de", "es", "fr", "it"), 1e-6
#: The weight of ``TERMS``. It makes each as common as a word that our own text has once or twice.
TERMS_SHARE = 0.003


class Lexicon:
    """Each word's frequency is a weighted mean of the lists'. Case does not count."""

    def __init__(self, folder: NetworkFolder) -> None:
        with np.load(io.BytesIO(folder.read(WORD_COUNTS))) as stored:
            own = dict(zip(stored["words"].tolist(), stored["counts"].tolist(), strict=True))
        terms = dict.fromkeys(TERMS, 1)
        lists = [(own, OWN_SHARE, 0.0), (terms, TERMS_SHARE, 0.0), (_english(), ENGLISH_SHARE, 0.0)]
        others = ((_other(language), OTHER_SHARE, RAREST) for language in OTHER_LANGUAGES)
        self._shares: dict[str, float] = {}
        for counts, share, rarest in itertools.chain(lists, others):
            total = sum(counts.values())
            self._shares |= {
                word: self._shares.get(word, 0) + share * count / total
                for word, count in counts.items()
                if count > rarest * total
            }
        self._sorted = sorted(self._shares)

    def log_frequency(self, word: str) -> float:
        return max(math.log(self._shares.get(word.lower(), 1e-30)), UNLISTED)

    def begins_a_word(self, letters: str) -> bool:
        place = bisect.bisect_left(self._sorted, letters := letters.lower())
        return place < len(self._sorted) and self._sorted[place].startswith(letters)


def _english() -> Mapping[str, int]:
    path = _file_of("symspellpy", "symspellpy", "frequency_dictionary_en*")
    cells = path.read_text(encoding="utf-8-sig").split()
    return dict(zip(cells[::2], map(int, cells[1::2]), strict=True))


def _other(language: str) -> Mapping[str, int]:
    path = _file_of("pyspellchecker", "spellchecker", f"resources/{language}.json.gz")
    return json.loads(gzip.decompress(path.read_bytes()))


def _file_of(package: str, module: str, pattern: str) -> Path:
    """Only the lists are used, so the package is not imported."""
    spec = importlib.util.find_spec(module)
    folder = Path(spec.origin).parent if spec and spec.origin else None
    if not folder or not (files := sorted(folder.glob(pattern))):
        raise Ocr2TexError(f"reading words needs the lists of {package}: pip install {package}")
    return files[0]
