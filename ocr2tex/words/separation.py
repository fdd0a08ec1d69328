"""Finds the runs of words in a line, and takes their marks out of its mathematics."""

from __future__ import annotations

import itertools
import string
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ocr2tex.elements import box_around
from ocr2tex.ink.marks import Marks
from ocr2tex.markup.functions import FUNCTIONS
from ocr2tex.page.contours import SpelledWord, Words
from ocr2tex.reader.alphabet import CHARACTER_INDEX, FOREIGN, PROSE_OF, SPACE, STOPS, Level, Track
from ocr2tex.reader.network import Frames
from ocr2tex.words.lexicon import Lexicon
from ocr2tex.words.spelling import spellings

#: In symbol heights: a mark belongs to a character this near, and words this far apart to two runs.
NEAR, RUN_GAP = 0.6, 3.0
#: A word is in another script if more than the first share of what the reader says of it is that.
#: From the second share of a line's prose on, all its words are, as some letters look like ours.
FOREIGN_SHARE, FOREIGN_LINE = 0.3, 0.15
#: In symbol heights: a word and the mathematics beside it are seldom closer than this.
WORD_GAP = 0.15
NO_OWNER = -1
_LONE = frozenset(string.ascii_letters + STOPS)


class Token(NamedTuple):
    """A word or a stretch of mathematics: its characters' frames, and all that are its own.
    ``foreign`` counts the characters of another script. Numbers and signs are no prose.
    ``is_lone`` says that it is one letter or stop on the middle track."""

    track: int
    peaks: np.ndarray
    frames: slice
    is_word: bool
    is_prose: bool
    foreign: int
    is_lone: bool


def find_words(
    frames: Frames, marks: Marks, unit: float, lexicon: Callable[[], Lexicon]
) -> tuple[list[Words], np.ndarray]:
    """The runs of words, and which of ``marks`` are words, of a script that we read or another.
    Formulas load no ``lexicon``."""
    gaps = _gaps(marks.boxes, WORD_GAP * unit)
    tokens = [token for track in Track for token in _tokens(frames, track, gaps, unit)]
    if not any(token.is_word or token.foreign for token in tokens):
        return [], np.zeros(len(marks), bool)
    owners, words = _owners(tokens, frames.xs, marks.boxes, unit), dict[int, SpelledWord]()
    foreign = _foreign(tokens)
    for index, token in enumerate(tokens):
        # A word that the pen joined to the one before has no mark of its own, and shares its box.
        own = marks.boxes[owners == index]
        if token.is_word and index not in foreign and (len(own) or index - 1 in words):
            box = box_around(own.tolist()) if len(own) else words[index - 1].box
            found = spellings(frames.characters[token.track, token.frames], lexicon())
            words |= {index: SpelledWord(found, box)} if found else {}
    taken, runs = np.isin(owners, [*words, *foreign]), list[Words]()
    for index, word in words.items():
        follows = index - 1 in words and tokens[index - 1].track == tokens[index].track
        if follows and _is_clear(runs[-1].box, word.box, marks.boxes[~taken], unit):
            runs[-1] = Words((*runs[-1].words, word))
        else:
            runs.append(Words((word,)))
    return runs, taken


def _foreign(tokens: Sequence[Token]) -> set[int]:
    """The tokens that are in another script. In a line of it, so are the marks with no owner, and
    lone letters: its words of one letter cannot be told from our variables."""
    found = {i for i, own in enumerate(tokens) if own.foreign > FOREIGN_SHARE * len(own.peaks)}
    prose = {index: token for index, token in enumerate(tokens) if token.is_prose}
    said = sum(len(token.peaks) for token in prose.values())
    if sum(token.foreign for token in prose.values()) > max(FOREIGN_LINE * said, 1):
        found |= {*prose, NO_OWNER, *(i for i, own in enumerate(tokens) if own.is_lone)}
    return found


def _is_clear(run: Sequence[int], word: Sequence[int], others: np.ndarray, unit: float) -> bool:
    """Whether the way from a run to the next word is short, and no other symbol stands in it."""
    x, y = ((others[:, :2] + others[:, 2:]) / 2).T
    between = (run[2] < x) & (x < word[0]) & (min(run[1], word[1]) < y) & (y < word[3])
    return word[0] - run[2] < RUN_GAP * unit and not between.any()


def _tokens(frames: Frames, track: Track, gaps: np.ndarray, unit: float) -> Iterator[Token]:
    best = frames.characters[track].argmax(1)
    peaks = np.flatnonzero((best > 0) & (best != np.r_[0, best[:-1]]))
    places = gaps.searchsorted(frames.xs[peaks])
    prose = _shared(frames.levels[track, peaks, Level.PROSE], best[peaks], places) > 0.5
    kinds = np.where(best[peaks] == CHARACTER_INDEX[SPACE], -1, prose)
    # A token has the frames up to halfway to the characters beside it.
    edges, start = [0, *((peaks[1:] + peaks[:-1] + 1) // 2).tolist(), len(best)], 0
    # The reader has seldom seen a gap as wide as that between two cells, and may say no space.
    stretches = np.cumsum(np.diff(frames.xs[peaks], prepend=0) > (RUN_GAP + 1) * unit)
    for (kind, _), group in itertools.groupby(zip(kinds.tolist(), stretches.tolist(), strict=True)):
        end = start + len(list(group))
        if kind >= 0:
            text = "".join(PROSE_OF[index] for index in best[peaks[start:end]])
            spaced = -1 in kinds[max(start - 1, 0) : end + 1]
            is_word = bool(kind) and _is_word(text, spaced or (not start and end < len(peaks)))
            foreign = int((best[peaks[start:end]] == CHARACTER_INDEX[FOREIGN]).sum())
            own = slice(edges[start], edges[end])
            lettered = bool(kind) and (foreign > 0 or any(map(str.isalpha, text)))
            is_lone = track == Track.MIDDLE and end - start == 1 and text in _LONE
            yield Token(track, peaks[start:end], own, is_word, lettered, foreign, is_lone)
        start = end


def _gaps(boxes: np.ndarray, least: float) -> np.ndarray:
    """The middles of the stretches without ink that are at least so wide."""
    starts, ends = np.sort(boxes[:, 0])[1:], np.sort(boxes[:, 2])[:-1]
    return ((starts + ends) / 2)[starts - ends >= least]


def _shared(chances: np.ndarray, characters: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Letters in one place are all prose or all mathematics, so each gets their mean chance."""
    letters = np.array([PROSE_OF[index].isalpha() for index in characters], bool)
    follows = letters & np.r_[False, letters][:-1] & (np.diff(places, prepend=-1) == 0)
    groups = np.cumsum(~follows) - 1
    return (np.bincount(groups, chances) / np.bincount(groups))[groups]


def _is_word(text: str, may_be_number: bool) -> bool:
    """Signs and functions are left to the mathematics. So are numbers, unless they stand among
    words or label the line."""
    core = text.strip(string.punctuation.replace("&", ""))
    return bool(core) and "\\" + core not in FUNCTIONS and (may_be_number or not core[0].isdigit())


def _owners(tokens: list[Token], xs: np.ndarray, boxes: np.ndarray, unit: float) -> np.ndarray:
    """Each mark's token: of those with characters near it, the one whose track is at its height."""
    token_of = np.repeat(np.arange(len(tokens)), [len(token.peaks) for token in tokens])
    places = xs[np.concatenate([token.peaks for token in tokens])]
    tracks = np.array([token.track for token in tokens])[token_of]
    left, top, right, bottom = boxes.T[..., None]
    outside = np.maximum(left - places, places - right).clip(0) / unit
    beside = (right + NEAR * unit > left.T) & (left - NEAR * unit < right.T)
    high, low = np.where(beside, top.T, np.inf).min(1), np.where(beside, bottom.T, 0).max(1)
    height = ((top + bottom).ravel() / 2 - high) / (low - high)
    off_track = abs(height[:, None] - (0.2 + 0.3 * tracks)) * ((low - high) / unit)[:, None]
    off_centre = abs(places - (left + right) / 2) / unit
    costs = (
        outside + 0.1 * off_centre + 0.5 * off_track * (outside < NEAR) + NEAR * (outside >= NEAR)
    )
    return np.where(outside.min(1) < 2 * NEAR, token_of[costs.argmin(1)], NO_OWNER)
