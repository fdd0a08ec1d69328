"""The parts of a document."""

from __future__ import annotations

from dataclasses import dataclass, field

from ocr2tex.elements import Box

BLOCK_KINDS = ("heading", "paragraph", "item", "display", "table", "code", "figure", "footnote")
SPAN_KINDS = ("text", "math", "note")
#: The style of a formula that a person typed, which is written as it was typed.
TYPED = "typed"
BULLET = "\N{BULLET}"


@dataclass(frozen=True)
class Span:
    """Some "text", the LaTeX of some "math", or the mark of a "note". Text has its own spaces, and
    a ``style``: "", "bold", "italic", "bold italic" or "code"."""

    text: str
    kind: str = "text"
    style: str = ""


@dataclass(frozen=True)
class Passage:
    """One written line of a block, or one cell of a table.

    In a display, a line of two spans is aligned between them, and ``tag`` is its equation number.
    """

    spans: tuple[Span, ...]
    box: Box
    confidence: float
    tag: str = ""


@dataclass(frozen=True)
class Block:
    """A "heading", "paragraph", list "item", "display", "table", "code", "figure" or "footnote".

    A table has ``rows`` of cells, a figure has a ``picture`` as PNG, and the others have ``lines``.
    ``level`` is a heading's, from 1, or else how many list items the block is or lies within.
    ``marker`` is an item's bullet or label, or a footnote's mark. A paragraph that ``continues``
    is the rest of the one that ended the page before.
    """

    kind: str
    box: Box
    confidence: float
    lines: tuple[Passage, ...] = ()
    rows: tuple[tuple[Passage, ...], ...] = ()
    level: int = 0
    marker: str = ""
    continues: bool = False
    picture: bytes = field(default=b"", repr=False)


@dataclass(frozen=True)
class Page:
    """The blocks of one page, in reading order. ``number`` is its own in its ``source``, from 1.

    ``unread`` and ``error`` are as in ``Result``.
    """

    blocks: tuple[Block, ...] = ()
    source: str = ""
    number: int = 1
    unread: tuple[Box, ...] = ()
    error: str | None = None
