"""The parts of a result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

#: The chance that a reading is whole although some writing is left out of it. On the development
#: sets that is mostly clutter, and many boxes of it say no more than one.
UNREAD_CHANCE = 0.7


class Box(NamedTuple):
    """Half-open, in pixels of the upright input. For pen strokes, in the pen's coordinates."""

    left: int
    top: int
    right: int
    bottom: int


def box_around(boxes: Iterable[Sequence[int]]) -> Box:
    left, top, right, bottom = zip(*boxes, strict=True)
    return Box(min(left), min(top), max(right), max(bottom))


@dataclass(frozen=True)
class Alternative:
    """Another reading of a symbol or a line, and the chance that it is the right one."""

    latex: str
    confidence: float


@dataclass(frozen=True)
class Word:
    """One word of a run, the chance that it is spelled right, and other spellings as text."""

    text: str
    confidence: float
    alternatives: tuple[Alternative, ...] = ()


@dataclass(frozen=True)
class Symbol:
    """One written symbol. ``label`` is its LaTeX, and ``confidence`` the chance that it is right.

    It hangs from the symbol at index ``parent`` of its line, in ``relation``: "right", "sup",
    "sub", "above", "below", "inside", "next_cell" or "next_row". The line's first symbol has no
    parent. A run of words is one symbol, and has its ``words``.
    """

    label: str
    box: Box
    confidence: float
    alternatives: tuple[Alternative, ...] = ()
    parent: int | None = None
    relation: str = "right"
    words: tuple[Word, ...] = ()


@dataclass(frozen=True)
class Line:
    """One line of writing. Its symbols are in the order in which its LaTeX names them."""

    latex: str
    box: Box
    confidence: float
    symbols: tuple[Symbol, ...]
    alternatives: tuple[Alternative, ...] = ()


@dataclass(frozen=True)
class Answer:
    """The solution of ``problem``, as plain text and as LaTeX, or else the reason for none."""

    problem: str
    text: str = ""
    latex: str = ""
    error: str | None = None
