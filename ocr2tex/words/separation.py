"""Finds the runs of words in a line, and takes their marks out of its mathematics."""

from __future__ import annotations

import itertools
import statistics
from collections.abc import Iterator

import cv2
import numpy as np

from ocr2tex.ink.extraction import Ink
from ocr2tex.ink.marks import Marks, square
from ocr2tex.page.contours import Words
from ocr2tex.page.lines import LevelLine
from ocr2tex.words.reader import read_tokens
from ocr2tex.words.verdict import Word, spaced, words_among

#: The page network's chances: a mark over the first may be part of a word, and marks over the
#: second must be this many symbol heights wide in all before anything is read.
MAYBE, LIKELY, NARROWEST = 0.3, 0.6, 0.5
#: In symbol heights: wordy marks are read together if this near across and this near in height.
ACROSS, HEIGHT = 7.0, 0.85
#: In symbol heights: a gap that ends a word, what is read beyond the wordy marks, and the gap that
#: parts two runs.
SPACE, CONTEXT, RUN_GAP = 0.3, 4.0, 3.0
#: In symbol heights: the room that the recogniser gets around the writing.
RIM = 0.25
#: In symbol heights: taller marks than the first are cut off this far beyond the others.
TALLEST, LOOPS = 1.7, 0.35


def find_words(line: LevelLine, marks: Marks, ink: Ink) -> tuple[list[Words], np.ndarray]:
    """The runs of words, and which of ``marks`` they consist of."""
    runs, taken = list[Words](), np.zeros(len(marks), bool)
    if line.wordiness is None:
        return runs, taken
    chances = marks.means(line.wordiness)
    for members in _stretches(marks.boxes / ink.unit, chances):
        members = members[~taken[members]]
        for run, own in _read(line, marks, members, chances, ink) if len(members) else ():
            runs.append(run)
            taken[own] = True
    return runs, taken


def _stretches(boxes: np.ndarray, chances: np.ndarray) -> Iterator[np.ndarray]:
    """The marks of each level stretch that has words in it, with what stands between and beside."""
    middles, sizes = (boxes[:, :2] + boxes[:, 2:]) / 2, boxes[:, 2:] - boxes[:, :2]
    # The middle of a letter with an ascender or a descender is off the line's by up to this.
    slack = np.minimum(sizes[:, 1] - 0.8, 2.4).clip(0) / 2 * (chances > MAYBE)
    groups, ys = list[list[int]](), middles[:, 1].tolist()
    for mark in np.argsort(boxes[:, 0], kind="stable").tolist():
        if chances[mark] > MAYBE and sizes[mark, 1] > SPACE:
            near = [g for g in groups if boxes[mark, 0] - boxes[g[-1], 2] < ACROSS]
            misses = [abs(statistics.median(ys[i] for i in g[-6:]) - ys[mark]) for g in near]
            if misses and min(misses) < HEIGHT + slack[mark]:
                near[misses.index(min(misses))].append(mark)
            else:
                groups.append([mark])
    for group in sorted(groups, key=len, reverse=True):
        if sizes[group, 0] @ (chances[group] > LIKELY) < NARROWEST:
            continue
        # The middle is followed along the line, which a hand lets drift.
        order = np.argsort(middles[group, 0])
        path = cv2.medianBlur(middles[group, 1][order].astype(np.float32)[None], 5)[0]
        off = abs(middles[:, 1] - np.interp(middles[:, 0], middles[group, 0][order], path))
        within = (boxes[:, 2] > boxes[group, 0].min() - CONTEXT) & (
            boxes[:, 0] < boxes[group, 2].max() + CONTEXT
        )
        low = sizes[:, 1] < max(2.5, sizes[group, 1].max())
        yield np.union1d(np.flatnonzero((off < HEIGHT + slack) & within & low), group)


def _read(
    line: LevelLine, marks: Marks, members: np.ndarray, chances: np.ndarray, ink: Ink
) -> Iterator[tuple[Words, np.ndarray]]:
    boxes = marks.boxes[members]
    picture, left = _picture(line, marks, members, ink)
    gaps = _gaps(boxes, SPACE * ink.unit) - left
    if not (tokens := [part for token in read_tokens(picture) for part in spaced(token, gaps)]):
        return
    places = np.concatenate([token.places for token in tokens]) + left
    token_of = np.repeat(np.arange(len(tokens)), [len(token.places) for token in tokens])
    outside = np.maximum(boxes[:, :1] - places, places - boxes[:, 2:3]).clip(0)
    nearness = outside + 0.2 * abs(places - boxes[:, ::2].mean(1, keepdims=True))
    owner = np.where(outside.min(1) < ink.unit, token_of[nearness.argmin(1)], -1)
    # Words that the pen joined share a mark, and each has its look.
    shares = [
        (owner == t) | (outside[:, token_of == t] == 0).any(1) & (owner != t).all()
        for t in range(len(tokens))
    ]
    wordiness = [
        np.average(chances[members[s]], weights=marks.areas[members[s]]) if s.any() else 0
        for s in shares
    ]
    found = list(zip(words_among(tokens, wordiness), shares, strict=True))
    for is_word, group in itertools.groupby(found, lambda pair: pair[0] is not None):
        words = [(word, members[own]) for word, own in group if word and own.any()]
        if is_word and words:
            yield from _runs(words, marks, ink.unit)


def _gaps(boxes: np.ndarray, least: float) -> np.ndarray:
    """The x in the middle of each clear gap of that width."""
    boxes = boxes[np.argsort(boxes[:, 0], kind="stable")]
    ends, starts = np.maximum.accumulate(boxes[:-1, 2]), boxes[1:, 0]
    return ((starts + ends) / 2)[starts - ends > least]


def _runs(
    words: list[tuple[Word, np.ndarray]], marks: Marks, unit: float
) -> Iterator[tuple[Words, np.ndarray]]:
    spans = np.array([(marks.boxes[own, 0].min(), marks.boxes[own, 2].max()) for _, own in words])
    cuts = np.flatnonzero(spans[1:, 0] - spans[:-1, 1] > RUN_GAP * unit) + 1
    for start, end in itertools.pairwise([0, *cuts.tolist(), len(words)]):
        run = words[start:end]
        own = np.concatenate([members for _, members in run])
        left, top = marks.boxes[own, :2].min(0).tolist()
        right, bottom = marks.boxes[own, 2:].max(0).tolist()
        # The dots and bars of its letters lie within it.
        middles = (marks.boxes[:, :2] + marks.boxes[:, 2:]) / 2
        inside = ((middles > (left, top - RIM * unit)) & (middles < (right, bottom))).all(1)
        own = np.union1d(own, np.flatnonzero(inside & (marks.sizes < unit)))
        confidence = float(np.prod([word.confidence for word, _ in run]))
        yield (
            Words(" ".join(word.text for word, _ in run), (left, top, right, bottom), confidence),
            own,
        )


def _picture(
    line: LevelLine, marks: Marks, members: np.ndarray, ink: Ink
) -> tuple[np.ndarray, int]:
    """Those marks alone, in the photo's own greys on white, and the x at which that starts."""
    rim, boxes = round(RIM * ink.unit), marks.boxes[members]
    (left, top), (right, bottom) = boxes[:, :2].min(0), boxes[:, 2:].max(0)
    # Long loops would shrink the letters, since the recogniser reads one height.
    heights = boxes[:, 3] - boxes[:, 1]
    if (small := heights < TALLEST * ink.unit).sum() > 2:
        top = max(top, round(np.percentile(boxes[small, 1], 10) - LOOPS * ink.unit))
        bottom = min(bottom, round(np.percentile(boxes[small, 3], 90) + LOOPS * ink.unit))
    own = marks.mask(np.isin(np.arange(len(marks)), members))[top:bottom, left:right]
    own = np.pad(own, ((rim, rim), (2 * rim, 2 * rim)))
    to_ink = line.to_ink.copy()
    to_ink[:, 2] += to_ink[:, :2] @ (left - 2 * rim, top - rim)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    grey = cv2.warpAffine(
        ink.blurred, to_ink, own.shape[::-1], flags=flags, borderMode=cv2.BORDER_REPLICATE
    )
    relief = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, square(ink.unit / 2)) & cv2.dilate(
        own, square(3)
    )
    darkest = max(float(np.percentile(relief[own > 0], 90)), 1)
    return ~cv2.convertScaleAbs(relief, alpha=230 / darkest), int(left - 2 * rim)
