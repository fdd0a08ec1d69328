"""What the line reader should say of a line: the characters of each track, with their levels."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ocr2tex.markup.labels import network_label
from ocr2tex.markup.latex_reader import read_latex
from ocr2tex.markup.tree import ACCENTS, GAP, UNDER_ACCENTS, Node, Row
from ocr2tex.markup.words import is_words, words_label, words_of
from ocr2tex.reader.alphabet import AS_LABEL, CHARACTER_INDEX, FOREIGN, SPACE, STOPS, Level, Track
from ocr2tex.training.synthesis.scripts import WIDE
from symbol_cnn.classes import BOX, FUNCTION_NAMES

_ARGUMENT = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
#: The tree holds these on relations only. On other symbols, scripts stand in the same places.
_REWRITES = (
    (rf"\\overset{_ARGUMENT}{_ARGUMENT}", r"{\2}^{\1}"),
    (rf"\\underset{_ARGUMENT}{_ARGUMENT}", r"{\2}_{\1}"),
)
_PLAIN = str.maketrans({"’": "'", "‘": "'", "“": '"', "”": '"', "\N{EN DASH}": "-", "—": "-"})
_LAST_LATIN = "\u024f"
#: The track of each row of a grid, by how many rows it has. Taller grids cannot be said.
_ROW_TRACKS = {1: [Track.MIDDLE], 2: [Track.UPPER, Track.LOWER], 3: list(Track)}


class Said(NamedTuple):
    """One character, and the symbol of the tree that it spells."""

    track: Track
    character: str
    level: Level
    symbol: int


def rows_of_markdown(markdown: str) -> tuple[Row, ...]:
    """Prose with inline ``$…$`` as a tree, in which each stretch of prose is one node."""
    for pattern, replacement in _REWRITES:
        markdown = re.sub(pattern, replacement, markdown)
    parts = re.split(r"(?<!\\)\$+", unicodedata.normalize("NFC", markdown).translate(_PLAIN))
    parts[::2] = [words_label(re.sub(r"\\(\W)", r"\1", prose)) for prose in parts[::2]]
    return read_latex(" ".join(parts), styled=True)


def transcript(lines: Sequence[Row]) -> np.ndarray | None:
    """(n, 3): each character's track, index and level. None if the reader cannot say it all."""
    if len(lines) != 1:
        return None
    said = list(spoken(lines[0]))
    if not said or any(own.character not in CHARACTER_INDEX for own in said):
        return None
    return np.array([(track, CHARACTER_INDEX[c], level) for track, c, level, _ in said], np.int16)


def spoken(row: Row) -> Iterator[Said]:
    return _row(row, Track.MIDDLE, Level.BASELINE)


def _row(row: Row, track: Track, level: Level) -> Iterator[Said]:
    for node in row:
        # What is off the middle track stays on its side, however it nests.
        upper, lower = (Track.UPPER, Track.LOWER) if track == Track.MIDDLE else (track, track)
        if node.label in ACCENTS:
            side = lower if node.label in UNDER_ACCENTS else upper
            yield Said(side, node.label, level, node.symbol)
        else:
            yield from (Said(track, *own, node.symbol) for own in _own(node, level))
        if node.cells and len(node.cells) not in _ROW_TRACKS:
            yield Said(track, "a tall grid", level, node.symbol)
        for cells, own in zip(node.cells, _ROW_TRACKS.get(len(node.cells), ()), strict=False):
            yield from _row(sum(cells, ()), own if track == Track.MIDDLE else track, Level.CELL)
        yield from _row(node.above, upper, Level.ABOVE)
        yield from _row(node.below, lower, Level.BELOW)
        yield from _row(node.inside, track, level)
        yield from _row(node.sub, lower, Level.SUB)
        yield from _row(node.sup, upper, Level.SUP)


def _own(node: Node, level: Level) -> Iterator[tuple[str, Level]]:
    if is_words(node.label):
        yield from _prose(words_of(node.label), level)
    elif node.label in FUNCTION_NAMES:
        yield from ((letter, level) for letter in node.label[1:])
    elif node.label not in (GAP, BOX, ""):
        yield network_label(node.label), level


def _prose(text: str, level: Level) -> Iterator[tuple[str, Level]]:
    """Signs that stand alone belong to the mathematics, on whichever side of a dollar they were."""
    after_word = False
    for token in text.split():
        is_word = any(character.isalnum() or character in "&\"'" for character in token)
        if is_word and after_word:
            yield SPACE, Level.PROSE
        core = token.rstrip(STOPS)
        is_spelled = len(core) > 1 and all(c.isalpha() and c > _LAST_LATIN for c in core)
        if is_spelled or core > chr(WIDE):
            yield from [(FOREIGN, Level.PROSE)] * (len(core) // (1 + (core < chr(WIDE))))
            token = token[len(core) :]
        yield from ((AS_LABEL.get(c, c), Level.PROSE if is_word else level) for c in token)
        after_word = is_word
