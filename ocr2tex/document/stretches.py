"""Lines as the steps that find a page's structure see them: upright, and easy to cut."""

from __future__ import annotations

import itertools
import re
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ocr2tex.elements import Box, Line, Sheet, box_around
from ocr2tex.markup.characters import CHARACTERS
from ocr2tex.markup.grids import in_column
from ocr2tex.markup.symbols import tree_of
from ocr2tex.markup.tree import GAP, Node, Row, walk
from ocr2tex.markup.words import is_words, words_label, words_of

#: In ems: the usual widths of characters, from which the size of writing in a picture is told.
NARROW, USUAL, BROAD = 0.28, 0.48, 0.7
#: In pixels. Typed LaTeX has empty boxes, and lengths are divided by this.
SMALLEST_EM = 1.0


@dataclass(frozen=True)
class Stretch:
    """Some neighbouring nodes of a ``line``. ``boxes`` are its symbols', turned upright."""

    row: Row
    line: Line
    boxes: Sequence[Box]

    @cached_property
    def box(self) -> Box:
        return self.box_of(self.row)

    def box_of(self, nodes: Row) -> Box:
        return box_around(self.boxes[node.symbol] for node in walk(nodes) if node.symbol >= 0)

    @property
    def source_box(self) -> Box:
        """As the result has it."""
        return box_around(self.line.symbols[n.symbol].box for n in walk(self.row) if n.symbol >= 0)

    @cached_property
    def words(self) -> list[Node]:
        return [node for node in self.row if is_words(node.label)]

    @cached_property
    def text(self) -> str:
        """Roughly, to match patterns against. A node that holds others is one odd character."""
        return " ".join("".join(map(text_of, self.row)).split())

    @property
    def typed(self) -> bool:
        """Whether it is a PDF's own text, whose size is exact."""
        return self.line.size > 0

    @cached_property
    def em(self) -> float:
        """Its font size, or what would be that."""
        if self.typed:
            return self.line.size
        if letters := "".join(words_of(node.label) for node in self.words):
            width = sum(self.boxes[n.symbol].right - self.boxes[n.symbol].left for n in self.words)
            return max(width / sum(map(_width, letters)), SMALLEST_EM)
        heights = sorted(box.bottom - box.top for box in self.boxes)
        return max(1.5 * heights[2 * len(heights) // 3], SMALLEST_EM)

    def style_of(self, node: Node) -> str:
        return self.line.symbols[node.symbol].style if node.symbol >= 0 else ""

    def is_all(self, style: str) -> bool:
        return bool(self.words) and all(style in self.style_of(node) for node in self.words)

    def cut(self, start: int, stop: int | None = None) -> Stretch:
        """Without a gap at either end."""
        row = self.row[start:stop]
        inked = [index for index, node in enumerate(row) if node.label != GAP]
        return replace(self, row=row[inked[0] : inked[-1] + 1] if inked else ())

    def without_start(self, count: int) -> Stretch:
        """Without so many characters of the words that it starts with."""
        first = self.row[0]
        if not (rest := words_of(first.label)[count:].strip()):
            return self.cut(1)
        return replace(self, row=(replace(first, label=words_label(rest)), *self.row[1:]))

    def pieces(self, gap: float) -> list[Stretch]:
        """Cut wherever there is a space of that many pixels."""
        inked = [(i, self.box_of((node,))) for i, node in enumerate(self.row) if node.label != GAP]
        cuts = [i for (_, a), (i, b) in itertools.pairwise(inked) if b.left - a.right > gap]
        spans = itertools.pairwise([0, *cuts, len(self.row)])
        return [self.cut(*span) for span in spans] if cuts else [self]


def stretches_of(lines: Iterable[Line], sheet: Sheet) -> list[Stretch]:
    return [
        Stretch(row, line, [upright(symbol.box, sheet) for symbol in line.symbols])
        for line in lines
        for row in in_column(tree_of(line.symbols))
    ]


def upright(box: Box, sheet: Sheet) -> Box:
    width, height = sheet.size
    for _ in range(sheet.turns):
        box = Box(height - box.bottom, box.left, height - box.top, box.right)
        width, height = height, width
    return box


def body_em(lines: Sequence[Stretch]) -> float:
    """The size of most of the text."""
    prose = [line for line in lines if line.words and not line.is_all("code")]
    sizes = [line.em for line in prose for _ in range(len(line.text) // 8 + 1)]
    return statistics.median(sizes or [line.em for line in lines] or [SMALLEST_EM])


def text_of(node: Node) -> str:
    if is_words(node.label):
        return f" {words_of(node.label)} "
    if node != Node(node.label, node.symbol):
        return "\N{OBJECT REPLACEMENT CHARACTER}"
    return " " if node.label == GAP else CHARACTERS.get(node.label, node.label)


def _width(character: str) -> float:
    if re.match(r"[ijlftrI .,:;'()!-]", character):
        return NARROW
    return BROAD if character.isupper() or character in "mw" else USUAL
