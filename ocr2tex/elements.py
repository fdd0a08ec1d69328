"""The parts of a result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

#: The chance that a reading is whole although some writing is left out of it. On the development
#: sets that is mostly clutter, and many boxes of it say no more than one.
UNREAD_CHANCE = 0.7
#: The style of the mark that starts a footnote.
NOTE_STYLE = "note"


class Box(NamedTuple):
    """Half-open, in pixels of the upright input. For pen strokes, in the pen's coordinates."""

    left: int
    top: int
    right: int
    bottom: int


def box_around(boxes: Iterable[Sequence[int]]) -> Box:
    left, top, right, bottom = zip(*boxes, strict=True)
    return Box(min(left), min(top), max(right), max(bottom))


def place_among(boxes: Sequence[Box], box: Box) -> int:
    """Where ``box`` goes among ``boxes`` in reading order: before the first that stands under it,
    or else after the last that stands over it or beside it."""
    middle, indices = (box.top + box.bottom) / 2, range(len(boxes))
    shared = [i for i in indices if boxes[i].left < box.right and box.left < boxes[i].right]
    end = next((i for i in shared if boxes[i].top > middle), len(boxes))
    earlier = [i for i in indices[:end] if boxes[i].top <= middle]
    return earlier[-1] + 1 if earlier and shared else end if shared else _under(boxes, middle)


def _under(boxes: Sequence[Box], y: float) -> int:
    return next((index for index, box in enumerate(boxes) if box.top > y), len(boxes))


@dataclass(frozen=True)
class Figure:
    """A drawing or a picture on a page, as PNG."""

    box: Box
    picture: bytes = field(repr=False)


@dataclass(frozen=True)
class Table:
    """Where a ruled table's columns and rows start, and where the last ones end."""

    xs: tuple[int, ...]
    ys: tuple[int, ...]

    @property
    def box(self) -> Box:
        return Box(self.xs[0], self.ys[0], self.xs[-1], self.ys[-1])


@dataclass(frozen=True)
class Sheet:
    """What a page has beside its lines: its width and height, or zeros if it has none, the
    clockwise quarter ``turns`` that set it upright, its figures and its tables, and the dots
    that may be ``bullets``."""

    size: tuple[int, int] = (0, 0)
    turns: int = 0
    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()
    bullets: tuple[Box, ...] = ()

    def with_parts_of(self, other: Sheet, top: int) -> Sheet:
        """With what is on a sheet that lies on this one, from ``top`` down."""

        def lower(box: Box) -> Box:
            return box._replace(top=box.top + top, bottom=box.bottom + top)

        return replace(
            self,
            figures=(*self.figures, *(replace(f, box=lower(f.box)) for f in other.figures)),
            tables=(
                *self.tables,
                *(Table(t.xs, tuple(y + top for y in t.ys)) for t in other.tables),
            ),
            bullets=(*self.bullets, *map(lower, other.bullets)),
        )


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
    parent. A run of words is one symbol, and has its ``words`` and its ``style``: "", "bold",
    "italic", "bold italic", "code", or "note" for the mark that starts a footnote.
    """

    label: str
    box: Box
    confidence: float
    alternatives: tuple[Alternative, ...] = ()
    parent: int | None = None
    relation: str = "right"
    words: tuple[Word, ...] = ()
    style: str = ""


@dataclass(frozen=True)
class Line:
    """One line of writing. Its symbols are in the order in which its LaTeX names them.

    ``size`` is the font size in pixels of a line from a PDF's own text, and else 0.
    """

    latex: str
    box: Box
    confidence: float
    symbols: tuple[Symbol, ...]
    alternatives: tuple[Alternative, ...] = ()
    size: float = 0.0


@dataclass(frozen=True)
class Answer:
    """The solution of ``problem``, as plain text and as LaTeX, or else the reason for none."""

    problem: str
    text: str = ""
    latex: str = ""
    error: str | None = None
