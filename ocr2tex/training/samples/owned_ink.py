"""Tells what each of the segmenter's candidates really is, from the owner of each pixel."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import cv2
import numpy as np

from ocr2tex.elements import box_around
from ocr2tex.ink.marks import Marks, square
from ocr2tex.markup.words import is_words, words_of
from ocr2tex.page.contours import InkLine, SpelledWord, Words, find_contours
from ocr2tex.page.lines import LevelLine
from ocr2tex.page.parts import parts_of
from ocr2tex.segmentation.candidates import Candidate
from ocr2tex.training.synthesis.rendering import Rendering

#: What a candidate is, where it is not the symbol of that index.
STRAY_MARK, WRONG_GROUP, BORDERLINE = -1, -2, -3
#: Intersection over union with a symbol's ink: the least for a match, and the most for a miss.
MATCH, MISS = 0.78, 0.66
#: Gives the runs of words in a line, and which marks they consist of.
WordFinder = Callable[[Marks], tuple[list[Words], np.ndarray]]


class OwnedInk:
    """All the ink of a training picture as one line, and the symbol that each pixel belongs to."""

    def __init__(self, line: InkLine, owners: np.ndarray, labels: Sequence[str]) -> None:
        self.line, self._owners, self._count = line, owners, (count := len(labels))
        self._words = np.array(list(map(is_words, labels)))
        inked = line.contours > 0
        pairs = (line.contours[inked].astype(int) - 1) * (count + 1) + owners[inked]
        shared = np.bincount(pairs, minlength=len(line.boxes) * (count + 1)).reshape(-1, count + 1)
        self.areas = shared.sum(0)[1:]
        # A contour is a part of a symbol if it holds a fair share of it, or is mostly that symbol.
        self._holds = shared[:, 1:] > np.minimum(0.12 * self.areas, 0.5 * shared.sum(1)[:, None])
        crumb = shared[:, 1:] < 0.006 * line.unit**2
        self._needs = self._holds & ~(crumb & (shared[:, 1:] < 0.03 * self.areas))

    @classmethod
    def of(
        cls, level: LevelLine, picture: Rendering, labels: Sequence[str], words: WordFinder | None
    ) -> OwnedInk | None:
        """The ink of a picture of these symbols, without the marks that ``words`` takes for words,
        or else without those that are. None if there are too many marks for one line."""
        to_owners = level.to_picture * picture.zoom
        to_owners[:, 2] += (picture.zoom - 1) / 2
        flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
        owners = cv2.warpAffine(
            _spread(picture.owners), to_owners, level.mask.shape[::-1], flags=flags
        )
        owners, marks = (
            _spread(_spread(_spread(owners))),
            find_contours(level.mask, level.ink.dilation),
        )
        runs, taken = words(marks) if words else _true_words(marks, owners, labels)
        parts = list(parts_of(level, marks, np.flatnonzero(~taken), runs, None))
        return cls(parts[0], owners, labels) if len(parts) == 1 else None

    @property
    def complete(self) -> bool:
        """Whether there is mathematics, and some ink of each of its symbols was found."""
        return bool(((self.areas > 0) | self._words).all() and not self._words.all())

    def symbol_masks(self) -> list[Candidate]:
        """The true segmentation of a complete picture."""
        found = []
        for symbol in range(self._count):
            mask = ((self._owners == symbol + 1) & (self.line.contours > 0)).view(np.uint8) * 255
            x, y, width, height = cv2.boundingRect(mask)
            box = (x, y, x + width, y + height)
            found.append(Candidate(frozenset(), box, mask[y : y + height, x : x + width]))
        return found

    def match(self, candidates: Sequence[Candidate]) -> tuple[np.ndarray, np.ndarray]:
        """For each candidate, its symbol's index or one of the constants above, and the overlap."""
        symbols, overlaps = zip(*map(self._match, candidates), strict=True)
        return np.array(symbols), np.array(overlaps)

    def _match(self, candidate: Candidate) -> tuple[int, float]:
        left, top, right, bottom = candidate.box
        if not candidate.parts:
            return self._match_words(self._owners[top:bottom, left:right])
        owners = self._owners[top:bottom, left:right][candidate.mask > 0]
        stray, *shared = np.bincount(owners, minlength=self._count + 1)
        contours = [contour for contour, _ in candidate.parts]
        if stray > 0.8 * len(owners):
            if len(contours) > 1:
                return WRONG_GROUP, 0.0
            # Labels leave out boxes and rings, so one that holds symbols may be either.
            held = np.count_nonzero(self._owners[top:bottom, left:right])
            return BORDERLINE if held > len(owners) else STRAY_MARK, 1.0
        symbol = int(np.argmax(shared))
        if self._words[symbol]:
            return BORDERLINE, 0.0
        overlap = shared[symbol] / (len(owners) - 0.6 * stray + self.areas[symbol] - shared[symbol])
        missing = self._needs[:, symbol].sum() > self._needs[contours, symbol].sum()
        swallowed = any(
            share > 0.7 * area > 0
            for other, (share, area) in enumerate(zip(shared, self.areas, strict=True))
            if other != symbol
        )
        if overlap < MISS or swallowed or not self._holds[contours, symbol].all():
            return WRONG_GROUP, overlap
        if missing:
            return WRONG_GROUP, overlap
        return symbol if overlap >= MATCH else BORDERLINE, overlap

    def _match_words(self, owners: np.ndarray) -> tuple[int, float]:
        """A run of words is its whole box."""
        shared, whole = (
            np.bincount(part.ravel(), minlength=self._count + 1)[1:] * self._words
            for part in (owners, self._owners)
        )
        symbol = int(shared.argmax())
        overlap = shared[symbol] / max(shared.sum() + whole[symbol] - shared[symbol], 1)
        return symbol if overlap >= MATCH else BORDERLINE, overlap


def _true_words(
    marks: Marks, owners: np.ndarray, labels: Sequence[str]
) -> tuple[list[Words], np.ndarray]:
    runs, taken = [], np.zeros(len(marks), bool)
    for symbol, label in enumerate(labels, 1):
        if (
            is_words(label)
            and (own := marks.shares(cv2.inRange(owners, symbol, symbol)) > 0.5).any()
        ):
            box = box_around(marks.boxes[own].tolist())
            runs.append(Words((SpelledWord([(words_of(label), 1.0)], box),)))
            taken |= own
    return runs, taken


def _spread(owners: np.ndarray) -> np.ndarray:
    """Blur spreads the ink a little beyond what was drawn."""
    return np.where(owners > 0, owners, cv2.dilate(owners, square(3)))
